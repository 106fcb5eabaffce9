"""Compare alternatives, a policy and its renewal, or a quote before and after it was returned."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypedDict

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.display import money, show
from tariffs.models.labels import rate_key
from tariffs.rating import Rating
from tariffs.rating.application import Group
from tariffs.rating.book import Basis, Range
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import title
from tariffs.rating.money import EXACT
from tariffs.rating.summary import by_risk
from underwriting.quotes.models import Quote

# A fact's key, its name and its value. Keys match facts up even if a new version renames them.
Facts = Iterator[tuple[object, str, str]]
# One quote's facts by heading, in a form that can be stored as JSON.
QuoteFacts = dict[str, list[tuple[str, str, str]]]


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


def facts_of(rating: Rating) -> QuoteFacts:
    blocks = {
        _("Terms"): _terms,
        _("Sums insured"): _sums,
        _("Base rates, %"): _base_rates,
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
        _("Insured persons"): sum(person.count for person in application.insured),
    }
    return ((name, name, show(value)) for name, value in facts.items())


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
        sums = spans.get(code) or ([stated] if stated else [])
        ends = dict.fromkeys((min(sums), max(sums))) if sums else ()
        text = " – ".join(display.number(end.normalize(EXACT)) for end in ends)
        yield code, show(risks.get(code, code)), text or "?"


def _base_rates(rating: Rating) -> Facts:
    priced = {total.risk.code: total.bases for total in by_risk(rating)}
    for code, cover in rating.policy.covers.items() if rating.policy else ():
        if rates := [base.rate for base in priced.get(code, cover.rates)]:
            yield code, show(cover.risk), display.allowed(Range(min(rates), max(rates)))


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
        texts[f"{picked}: {value}" if picked else value] = None
    for key, (name, texts) in values.items():
        yield key, name, first_few(texts)


def first_few(texts: Iterable[str]) -> str:
    """Join values that differ from person to person into the text of one cell."""
    listed = list(texts)
    return "; ".join(listed[:5]) + "…" * (len(listed) > 5)


def scope_of(rating: Rating, item: Coefficient) -> str:
    """Describe the persons and risks that a choice is limited to, or return an empty string."""
    kind, *place = item.field.split(".")
    risks = rating.policy.book.risks if rating.policy else {}
    parts = [show(risks[code].label or risks[code]) for code in item.choice.risks if code in risks]
    if kind == "groups":
        parts.append(group_title(int(place[0]), rating.application.groups[int(place[0])]))
    elif kind == "insured":
        parts.append(_("single persons"))
    return ", ".join(parts)


def _premiums(rating: Rating) -> Facts:
    for total in by_risk(rating):
        risk = total.risk
        yield risk.code, show(risk), display.amount(total.premium, rating.currency)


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
    blocks = compare([before, _column(quote, rating)])
    if state["list"] != _list_digest(quote):
        blocks[_("Insured persons")] = [ComparisonRow(_("List of insured"), ["", _("changed")])]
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
    for item in rating.coefficients:
        name = " ".join(filter(None, (show(title(item)), scope_of(rating, item))))
        reasons.setdefault(name, {})[item.choice.reason] = None
    return {
        _("Quote"): [(name, name, value) for name, value in details.items()],
        **facts_of(rating),
        _("Reasons"): [
            (name, name, first_few(filter(None, texts))) for name, texts in reasons.items()
        ],
    }


def _list_digest(quote: Quote) -> str:
    return hashlib.sha256(json.dumps(quote.persons(), sort_keys=True).encode()).hexdigest()
