"""What the pages demand of a quote's texts. The API only warns of these."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError

from tariffs.formats.printing.fonts import unprintable
from tariffs.rating import Rating
from tariffs.rating.application import Choice
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _
from underwriting.documents.audience import SHORT_LIST
from underwriting.office.tax_numbers import has_valid_check_digits, validate_tax_number
from underwriting.quotes.models import Json, Quote

MIN_LETTERS = 3


def weak_reason(text: str) -> Message | None:
    """Why the text is not a reason, or None if it is one. “.”, “123” and “xxx” are not."""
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
    """The quote's load, if it is below the filed one."""
    policy = rating.policy
    return policy.load if policy and policy.load != policy.book.load else None


def unmet_demands(quote: Quote, rating: Rating) -> list[Problem]:
    """As warnings. A missing coefficient reason or a mistyped tax number is always an error."""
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


def _reasons(rating: Rating) -> Iterator[tuple[str, Choice]]:
    """Each choice that has a reason, with the path of that reason."""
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
    """The user's texts that go into the PDFs. A category is given once, at its first person."""
    application = rating.application
    yield "policyholder", quote.policyholder
    yield "address", quote.address
    if lowered_load(rating) is not None:
        yield "load_reason", application.load_reason
    for field, choice in _reasons(rating):
        yield field, choice.reason
    for index, group in enumerate(application.groups):
        yield f"groups.{index}.category", group.category
    is_short, categories = len(application.insured) <= SHORT_LIST, set()
    for index, person in enumerate(application.insured):
        if is_short:
            yield f"insured.{index}.name", person.name
        if person.category not in categories:
            categories.add(person.category)
            yield f"insured.{index}.category", person.category


# Some sums were changed after the currency, so going back to the old one settles nothing.
_MIXED = "*"


def sums_currency_after_edit(
    quote: Quote, stored: list[Json], application: Json, persons: list[Json]
) -> str:
    """`Quote.sums_currency` once the quote, with its `stored` persons, is changed to these."""
    given_in = quote.sums_currency or _currency(quote.application)
    if given_in == _currency(application):
        return ""
    before = _own_sums([*quote.application.get("groups", ()), *stored])
    after = _own_sums([*application.get("groups", ()), *persons])
    if not (before and after):
        return ""
    return _MIXED if quote.sums_currency and before != after else given_in


def sums_currency_after_import(quote: Quote) -> str:
    """A list is read in the quote's currency, but it does not replace the groups' sums."""
    return _MIXED if quote.sums_currency and _own_sums(quote.application.get("groups", ())) else ""


def unconfirmed_sums(quote: Quote) -> list[Problem]:
    why = _("Confirm the sums in the new currency.")
    return [Problem(Code.REQUIRED, "currency", why)] if quote.sums_currency else []


def _currency(application: Json) -> str:
    return str(application.get("currency") or HOME_CURRENCY)[:3]


def _own_sums(owners: Iterable[Json]) -> list[object]:
    """A sum of 0 only leaves a cover out, and means the same in any currency."""
    return [
        amount
        for owner in owners
        for amount in (owner.get("sum_insured"), *owner.get("sums", {}).values())
        if amount not in (None, "0", 0)
    ]
