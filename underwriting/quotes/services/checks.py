"""Checks on a quote that the engine does not make: its texts, dates and unconverted sums."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone

from tariffs.catalogue.load import book_for
from tariffs.formats.printing.fonts import unprintable
from tariffs.models import TariffVersion
from tariffs.rating import RateBook, Rating
from tariffs.rating.application import Choice, GivenAnswer
from tariffs.rating.instalments import PLAN
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.payload import ApplicationJson, PersonJson, SumsOwnerJson
from tariffs.rating.problems import Code, Problem
from tariffs.rating.questions import QuestionType
from tariffs.rating.text import Message
from tariffs.rating.text import message as _
from underwriting.documents.audience import SHORT_LIST
from underwriting.office.tax_numbers import has_valid_check_digits, validate_tax_number
from underwriting.quotes.models import Quote
from underwriting.quotes.services.offer_terms import excluded_but_listed, offer_texts, plan_of

MIN_LETTERS = 3


def weak_reason(text: str) -> Message | None:
    """Return an error message if the text is not a real reason, such as “.”, “123” or “xxx”."""
    if len(set(filter(str.isalpha, text.casefold()))) >= MIN_LETTERS:
        return None
    return _("Give the reason in words: at least %(count)s different letters.", count=MIN_LETTERS)


def tax_number_error(number: str) -> Message | None:
    try:
        validate_tax_number(number)
    except ValidationError as error:
        return Message("%(text)s", (("text", error.messages[0]),))
    return None


def lowered_load(rating: Rating) -> Decimal | None:
    """Return the quote's load if it is below the filed one."""
    policy = rating.policy
    return policy.load if policy and policy.load != policy.book.load else None


def unmet_demands(quote: Quote, rating: Rating) -> list[Problem]:
    """Return warnings about the quote's texts. The pages treat them as errors; the API does not.

    A missing coefficient reason and a mistyped tax number are not here: they are always errors.
    """
    problems = list(_weak_reasons(rating))
    if has_valid_check_digits(quote.tax_number) and (why := tax_number_error(quote.tax_number)):
        problems.append(Problem(Code.DOUBTFUL_TAX_NUMBER, "tax_number", why))
    for field, text in _printed_texts(quote, rating):
        if why := unprintable(text):
            problems.append(Problem(Code.UNPRINTABLE, field, why))
    return problems


def _weak_reasons(rating: Rating) -> Iterator[Problem]:
    reason = rating.application.load_reason
    if lowered_load(rating) is not None and (why := weak_reason(reason)):
        missing = _("Give the reason for lowering the load.")
        yield Problem(Code.WEAK_REASON, "load_reason", why if reason else missing)
    discretionary = {item.choice for item in rating.coefficients if item.is_discretionary}
    for field, choice in _reasons(rating):
        if choice in discretionary and (why := weak_reason(choice.reason)):
            yield Problem(Code.WEAK_REASON, field, why)
    for field, text in _base_reasons(rating):
        if why := weak_reason(text):
            yield Problem(Code.WEAK_REASON, field, why)


def _base_reasons(rating: Rating) -> Iterator[tuple[str, str]]:
    """Yield the path and the text of each reason for a base rate that is chosen in a range."""
    for base in rating.base_ranges:
        if base.choice.reason:
            yield f"{base.field}.reason", base.choice.reason


def _answer_texts(path: str, answers: Mapping[str, GivenAnswer]) -> Iterator[tuple[str, str]]:
    for code, answer in answers.items():
        if isinstance(answer, str):
            yield f"{path}.{code}", answer
        elif isinstance(answer, tuple):
            for index, given in enumerate(answer):
                yield from _answer_texts(f"{path}.{code}.{index}", dict(given))


def _reasons(rating: Rating) -> Iterator[tuple[str, Choice]]:
    """Yield each choice that has a reason, with the path of that reason."""
    application = rating.application
    owners = [
        ("", application.factors),
        *((f"groups.{i}.", group.factors) for i, group in enumerate(application.groups)),
        *((f"insured.{i}.", p.factors) for i, p in enumerate(application.insured) if p.factors),
    ]
    for owner, choices in owners:
        for place, choice in enumerate(choices):
            if choice.reason:
                yield f"{owner}factors.{place}.reason", choice


def _printed_texts(quote: Quote, rating: Rating) -> Iterator[tuple[str, str]]:
    """Yield the user's texts that go into the PDFs. A category comes once, at its first person."""
    application = rating.application
    yield "policyholder", quote.policyholder
    yield "address", quote.address
    yield from offer_texts(quote).items()
    if lowered_load(rating) is not None:
        yield "load_reason", application.load_reason
    for field, choice in _reasons(rating):
        yield field, choice.reason
    yield from _base_reasons(rating)
    yield from _answer_texts("answers", application.answers)
    for index, group in enumerate(application.groups):
        yield f"groups.{index}.category", group.category
        yield from _answer_texts(f"groups.{index}.answers", group.answers)
    is_short, categories = len(application.insured) <= SHORT_LIST, set()
    for index, person in enumerate(application.insured):
        if is_short:
            yield f"insured.{index}.name", person.name
            yield from _answer_texts(f"insured.{index}.answers", person.answers)
        if person.category not in categories:
            categories.add(person.category)
            yield f"insured.{index}.category", person.category


# Some sums were changed after the currency, so going back to the old one settles nothing.
_MIXED = "*"


def sums_currency_after_edit(
    quote: Quote, stored: list[PersonJson], application: ApplicationJson, persons: list[PersonJson]
) -> str:
    """Return `Quote.sums_currency` for a new application and persons, given the `stored` persons.

    The sums of persons and groups, and answers and base rates in money, keep their figures when
    the quote's currency changes. Most of them are out of view, so the underwriter must confirm
    them. Until then `Quote.sums_currency` holds the currency in which they were given.
    """
    given_in = quote.sums_currency or _currency(quote.application)
    if given_in == _currency(application):
        return ""
    book = book_for(quote.version)
    before = _amounts(book, quote.application, stored)
    after = _amounts(book, application, persons)
    if not (before and after):
        return ""
    return _MIXED if quote.sums_currency and before != after else given_in


def sums_currency_after_import(quote: Quote) -> str:
    """Return `Quote.sums_currency` after an import, which settles only the list's own amounts."""
    remain = quote.sums_currency and _amounts(book_for(quote.version), quote.application, [])
    return _MIXED if remain else ""


def unconfirmed_sums(quote: Quote) -> list[Problem]:
    why = _("Confirm the sums in the new currency.")
    return [Problem(Code.REQUIRED, "currency", why)] if quote.sums_currency else []


def _currency(application: ApplicationJson) -> str:
    return str(application.get("currency") or HOME_CURRENCY)[:3]


def _amounts(
    book: RateBook, application: ApplicationJson, persons: list[PersonJson]
) -> list[object]:
    """Return the amounts that need confirming. Zero is the same in any currency."""
    owners: list[SumsOwnerJson] = [*application.get("groups", ()), *persons]
    found: list[object] = [
        amount
        for owner in owners
        for amount in (owner.get("sum_insured"), *owner.get("sums", {}).values())
    ]
    in_money = {code for code, risk in book.risks.items() if risk.in_money}
    found += [c.get("base") for c in application.get("covers", ()) if c["risk"] in in_money]
    for question in book.questions.values():
        if question.type is QuestionType.MONEY:
            for owner in (application, *owners):
                answers = owner.get("answers", {})
                if not question.parent:
                    found.append(answers.get(question.key))
                elif isinstance(sets := answers.get(question.parent), list):
                    found += [each.get(question.key) for each in sets]
    return [amount for amount in found if amount not in (None, "0", 0)]


def quote_warnings(quote: Quote, rating: Rating) -> list[Problem]:
    """Return the warnings that the engine cannot give: it reads no clock and no offer's terms.

    Dates are held against today, or against the day of an issued quote's issue.
    """
    if not (quote.issued_at or quote.is_editable):
        return []
    moment = quote.issued_at or timezone.now()
    return [
        *_start_warnings(quote, rating, moment),
        *_payment_warnings(quote, moment),
        *excluded_but_listed(quote, rating),
    ]


def _payment_warnings(quote: Quote, moment: datetime) -> Iterator[Problem]:
    plan, today = plan_of(quote), timezone.localdate(moment)
    if plan and plan.first_due and plan.first_due < today:
        why = _(
            "The first payment falls due on %(due)s, and the quote is dated %(day)s.",
            due=plan.first_due,
            day=today,
        )
        yield Problem(Code.BACKDATED, f"{PLAN}.first_due", why)


def _start_warnings(quote: Quote, rating: Rating, moment: datetime) -> list[Problem]:
    start, today = rating.application.start, timezone.localdate(moment)
    if start is None or start >= today:
        return []
    backdated = _(
        "Cover is back-dated: it starts on %(start)s, and the quote is dated %(day)s.",
        start=start,
        day=today,
    )
    warnings = [Problem(Code.BACKDATED, "start", backdated)]
    if rating.policy and (current := replacing_version(quote, moment)):
        replaced = _(
            "The quote is priced on tariff version %(old)s, although version %(current)s"
            " has been in force since %(day)s.",
            old=quote.version.number,
            current=current.number,
            day=current.effective_from,
        )
        warnings.append(Problem(Code.OLD_VERSION, "start", replaced))
    return warnings


def replacing_version(quote: Quote, moment: datetime) -> TariffVersion | None:
    """Return the version current at that moment, if it took effect after the quote's start."""
    if quote.start is None:
        return None
    later = TariffVersion.objects.filter(
        product=quote.version.product_id,
        published_at__lte=moment,
        effective_from__gt=quote.start,
        effective_from__lte=timezone.localdate(moment),
    )
    return later.order_by("effective_from", "published_at").last()
