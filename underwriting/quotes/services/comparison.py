"""Compare alternatives, a policy and its renewal, or a quote before and after it was returned."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypedDict

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.catalogue.labels import rate_with_basis
from tariffs.formats import display
from tariffs.formats.display import money, show
from tariffs.models.labels import rate_key
from tariffs.rating import Rating
from tariffs.rating.application import GivenAnswer, Group, Insured
from tariffs.rating.book import Basis, Range, RateBook, Risk
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import title
from tariffs.rating.money import EXACT
from tariffs.rating.summary import by_risk
from underwriting.quotes.models import Quote
from underwriting.quotes.services.answers import ShownAnswer, shown_answers
from underwriting.quotes.services.offer_terms import stated_terms

# A fact's key, its name and its value. Keys match facts up even if a new version renames them.
Facts = Iterator[tuple[object, str, str]]
# One quote's facts by heading, in a form that can be stored as JSON.
QuoteFacts = dict[str, list[tuple[str, str, str]]]
# The answers of a longer list are counted, rather than compared entry by entry.
ENTRIES_COMPARED = 10
# The most values in one cell.
FEW = 5


class ReturnedState(TypedDict):
    """The value of `Quote.returned_state`."""

    # The quote's facts, by language.
    columns: dict[str, QuoteFacts]
    # A digest of the list of insured.
    list: str


class ComparisonRow(NamedTuple):
    name: str
    cells: list[str]

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


def side_by_side(ratings: Sequence[Rating]) -> dict[str, list[ComparisonRow]]:
    return compare([facts_of(rating) for rating in ratings])


def quotes_side_by_side(priced: Sequence[tuple[Quote, Rating]]) -> dict[str, list[ComparisonRow]]:
    """Compare the quotes' ratings, and then the terms of their offers."""
    offers = [_offer_facts(quote, rating) for quote, rating in priced]
    return side_by_side([rating for _quote, rating in priced]) | compare(offers)


def _offer_facts(quote: Quote, rating: Rating) -> QuoteFacts:
    terms = stated_terms(quote, rating)
    return {_("Terms of the offer"): [(name, name, text) for name, text in terms.items()]}


def facts_of(rating: Rating) -> QuoteFacts:
    blocks = {
        _("Terms"): _terms,
        _("Answers"): _answers,
        _("Sums insured"): _sums,
        _("Base rates, %"): _percent_rates,
        _("Base rates"): _money_rates,
        _("Coefficients"): _coefficients,
        _("Premium by risk"): _premiums,
    }
    return {
        heading: [(str(key), name, value) for key, name, value in facts(rating)]
        for heading, facts in blocks.items()
    }


def compare(columns: Sequence[QuoteFacts]) -> dict[str, list[ComparisonRow]]:
    """Return, under each of the last column's headings, the rows that have any value."""
    tables = {heading: _rows(columns, heading) for heading in columns[-1]}
    return {heading: rows for heading, rows in tables.items() if rows}


def _rows(columns: Sequence[QuoteFacts], heading: str) -> list[ComparisonRow]:
    rows: dict[str, ComparisonRow] = {}
    for place, column in enumerate(columns):
        for key, name, value in column.get(heading, ()):
            rows.setdefault(key, ComparisonRow(name, [""] * len(columns))).cells[place] = value
    return [row for row in rows.values() if any(row.cells)]


def _terms(rating: Rating) -> Facts:
    application, book = rating.application, rating.policy.book if rating.policy else None
    facts = {
        _("Tariff version"): book and book.version,
        _("First day of cover"): application.start,
        _("Last day of cover"): application.end,
        _("Share of the yearly premium"): _yearly_share(rating),
        _("Variant"): book and book.variants.get(application.variant),
        _("Currency"): application.currency,
        _("Load, %"): application.load,
        _("Filed load, %"): book.load if book and application.load is not None else None,
        _("Insured days"): application.days,
        _("Trips"): application.trips if application.trips > 1 else None,
        insured_title(book): sum(person.count for person in application.insured),
    }
    return ((name, name, show(value)) for name, value in facts.items())


def insured_title(book: RateBook | None) -> str:
    return show(book.objects_name) if book and book.insures_objects else _("Insured persons")


def shared_answers(rating: Rating) -> list[tuple[str, list[ShownAnswer]]]:
    """Return the answers of the policy, under an empty title, and of each group that has any."""
    application = rating.application
    owners = [("", application.answers)]
    for place, group in enumerate(application.groups):
        owners.append((group_title(place, group), group.answers))
    return [(name, shown_answers(rating, given)) for name, given in owners if given]


def _answers(rating: Rating) -> Facts:
    for owner, answers in shared_answers(rating):
        for answer in answers:
            name = f"{answer.question} ({owner})" if owner else answer.question
            yield (owner, answer.code), name, answer.text
    insured, book = rating.application.insured, rating.policy.book if rating.policy else None
    if len(insured) > ENTRIES_COMPARED:
        yield from _counted_answers(rating)
        return
    namesakes = Counter[str]()
    for place, person in enumerate(insured):
        namesakes[person.name] += 1
        key = person.id or (person.name, namesakes[person.name])
        for answer in shown_answers(rating, person.answers):
            name = f"{person_title(place, person, book)}: {answer.question}"
            yield (key, answer.code), name, answer.text


def _counted_answers(rating: Rating) -> Facts:
    """Yield the commonest answers to each question, as in “car × 120; lorry × 30”."""
    counts: dict[str, Counter[GivenAnswer]] = defaultdict(Counter)
    for person in rating.application.insured:
        for code, given in person.answers.items():
            counts[code][given] += person.count
    for code, counter in counts.items():
        common = [
            (answer, count)
            for given, count in counter.most_common(FEW + 1)
            for answer in shown_answers(rating, {code: given})
        ]
        if common:
            texts = (f"{answer.text} × {display.number(count)}" for answer, count in common)
            yield code, common[0][0].question, first_few(texts)


def _yearly_share(rating: Rating) -> str:
    for cover in rating.policy.covers.values() if rating.policy else ():
        if cover.risk.basis is Basis.YEAR and (share := cover.share):
            return " / ".join(map(show, filter(None, (share.value, share.divisor))))
    return ""


def _sums(rating: Rating) -> Facts:
    """Yield the sums that the lines are priced on, or the cover's own if there is no premium."""
    spans = {total.risk.code: total.sums for total in by_risk(rating)}
    risks = rating.policy.book.risks if rating.policy else {}
    for code, stated in rating.application.covers:
        risk = risks.get(code)
        amount = stated or (risk and risk.fixed_sum)
        sums = spans.get(code) or ([amount] if amount else [])
        ends = dict.fromkeys((min(sums), max(sums))) if sums else ()
        text = " – ".join(display.number(end.normalize(EXACT)) for end in ends) or "?"
        yield code, show(risk or code), f"{text} {risk.sum_currency if risk else ''}".rstrip()


def _percent_rates(rating: Rating) -> Facts:
    for risk, span in _base_rates(rating):
        if not risk.in_money:
            yield risk.code, show(risk), display.allowed(span)


def _money_rates(rating: Rating) -> Facts:
    for risk, span in _base_rates(rating):
        if risk.in_money:
            yield risk.code, show(risk), rate_with_basis(risk, span, rating.currency)


def _base_rates(rating: Rating) -> Iterator[tuple[Risk, Range]]:
    priced = {total.risk.code: total.bases for total in by_risk(rating)}
    for code, cover in rating.policy.covers.items() if rating.policy else ():
        rates = [base.rate for base in priced.get(code, cover.rates)]
        if rates := rates or list(filter(None, [cover.base.value])):
            yield cover.risk, Range(min(rates), max(rates))


def _coefficients(rating: Rating) -> Facts:
    values: dict[tuple[object, ...], tuple[str, dict[str, None]]] = {}
    for item in rating.coefficients or rating.choices:
        where = scope_of(rating, item)
        named = show(title(item)) if item.factor.many else show(item.factor)
        picked = "" if item.factor.many or not item.option else show(item.option.name)
        value = show(item.choice.value if item.value is None else item.value) or "?"
        _name, texts = values.setdefault(
            (*item.slot, where), (f"{named} ({where})" if where else named, {})
        )
        if row := show(item.found):
            value = f"{row} → {value}"
        texts[f"{picked}: {value}" if picked else value] = None
    for key, (name, texts) in values.items():
        yield key, name, first_few(texts)


def first_few(texts: Iterable[str], between: str = "; ") -> str:
    """Join values that differ from person to person into the text of one cell."""
    listed = list(texts)
    return between.join(listed[:FEW]) + "…" * (len(listed) > FEW)


def scope_of(rating: Rating, item: Coefficient) -> str:
    """Describe the persons and risks that a choice is limited to, or return an empty string."""
    kind, *place = item.field.split(".")
    risks = rating.policy.book.risks if rating.policy else {}
    parts = [show(risks[code].label or risks[code]) for code in item.choice.risks if code in risks]
    if kind == "groups":
        parts.append(group_title(int(place[0]), rating.application.groups[int(place[0])]))
    elif kind == "insured":
        of_objects = rating.policy and rating.policy.book.insures_objects
        parts.append(_("single objects") if of_objects else _("single persons"))
    return ", ".join(parts)


def _premiums(rating: Rating) -> Facts:
    for total in by_risk(rating):
        risk = total.risk
        yield risk.code, show(risk), display.amount(total.premium, rating.currency)
    for item in rating.adjustments:
        amount = display.amount(item.amount, rating.currency)
        yield ("adjustment", item.kind), show(item.title), amount


def base_title(risk: Risk) -> str:
    return _("Base rate: %(risk)s") % {"risk": show(risk)}


def person_title(place: int, person: Insured, book: RateBook | None = None) -> str:
    if book and book.insures_objects:
        return person.name or f"{show(book.object_name)} {place + 1}"
    return person.name or _("Insured %(number)s") % {"number": place + 1}


def group_title(place: int, group: Group) -> str:
    title = _("Group %(number)s") % {"number": place + 1}
    conditions = rate_key(filter(None, [group.category]), group.sex, group.age_from, group.age_to)
    return f"{title}: {conditions}" if conditions else title


def snapshot(quote: Quote, rating: Rating) -> ReturnedState:
    """Return the quote's facts in each language, and a digest in place of its list of persons."""
    columns = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            columns[language] = _column(quote, rating)
    return {"columns": columns, "list": _list_digest(quote)}


def changes_since_return(quote: Quote, rating: Rating) -> dict[str, list[ComparisonRow]] | None:
    """Return the rows that differ, by heading, or None if the quote was never returned."""
    state: ReturnedState | None = quote.returned_state
    if not state:
        return None
    before = state["columns"][translation.get_language()[:2]]
    # A quote that an earlier release returned had no terms of its own.
    before = _offer_facts(Quote(), rating) | before
    blocks = compare([before, _column(quote, rating)])
    if state["list"] != _list_digest(quote):
        heading = insured_title(rating.policy.book if rating.policy else None)
        blocks[heading] = [ComparisonRow(_("List of insured"), ["", _("changed")])]
    changed = {heading: [row for row in rows if row.differs] for heading, rows in blocks.items()}
    return {heading: rows for heading, rows in changed.items() if rows}


def _column(quote: Quote, rating: Rating) -> QuoteFacts:
    premium = "" if rating.premium is None else money(rating.premium, rating.currency)
    details = {
        _("Premium"): premium,
        _("Policyholder"): quote.policyholder,
        _("Tax number (INN)"): quote.tax_number,
        _("Address"): quote.address,
    }
    reasons = {_("Load, %"): {rating.application.load_reason: None}}
    for base in rating.base_ranges:
        reasons[base_title(base.risk)] = {base.choice.reason: None}
    for item in rating.coefficients:
        name = " ".join(filter(None, (show(title(item)), scope_of(rating, item))))
        reasons.setdefault(name, {})[item.choice.reason] = None
    return {
        _("Quote"): [(name, name, value) for name, value in details.items()],
        **facts_of(rating),
        **_offer_facts(quote, rating),
        _("Reasons"): [
            (name, name, first_few(filter(None, texts))) for name, texts in reasons.items()
        ],
    }


def _list_digest(quote: Quote) -> str:
    return hashlib.sha256(json.dumps(quote.persons(), sort_keys=True).encode()).hexdigest()
