"""Summaries for the quote pages: premium by category, the age and sex chart, and rates by risk."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import rate_with_basis
from tariffs.formats import display
from tariffs.rating import Rating
from tariffs.rating.book import Range, RateBook, Risk
from tariffs.rating.limits import MAX_AGE
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.persons import age_of, category_key
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.summary import Total, premium_of
from tariffs.rating.tables import RateTable

CATEGORIES_SHOWN = 12
BAND_YEARS = 5
# The chart's geometry, in its own units.
BAR_STEP, LONGEST_BAR, LEFT_AXIS, RIGHT_AXIS, TOP, LABEL_GAP = 16, 120, 160, 200, 18, 4


class Category(NamedTuple):
    # None for the row that totals the categories that are not shown.
    name: str | None
    persons: int
    premium: Decimal | None


class PyramidBar(NamedTuple):
    persons: int
    x: int
    width: int
    label_x: int


class AgeBand(NamedTuple):
    ages: str
    y: int
    men: PyramidBar
    women: PyramidBar


class Pyramid(NamedTuple):
    bands: list[AgeBand]
    height: int
    # The number of persons whose sex or age is not given.
    unknown: int


def categories(rating: Rating) -> list[Category]:
    persons = rating.application.insured
    keys = {name: category_key(name) for name in dict.fromkeys(p.category for p in persons)}
    names = {key: name for name, key in reversed(keys.items())}
    heads, entries = Counter[str](), defaultdict(list)
    for index, person in enumerate(persons):
        key = keys[person.category]
        heads[key] += person.count
        entries[key].append(index)
    found = [
        Category(names[key], count, premium_of(rating, entries.pop(key)))
        for key, count in heads.most_common(CATEGORIES_SHOWN)
    ]
    if rest := [index for own in entries.values() for index in own]:
        found.append(Category(None, sum(heads[key] for key in entries), premium_of(rating, rest)))
    return found


def pyramid(rating: Rating) -> Pyramid:
    heads, unknown = Counter[tuple[str, int]](), 0
    for person in rating.application.insured:
        age = age_of(person, rating.application.start)
        if person.sex and age is not None and 0 <= age <= MAX_AGE:
            heads[person.sex, age // BAND_YEARS] += person.count
        else:
            unknown += person.count
    present = [band for _sex, band in heads]
    largest, bands = max(heads.values(), default=1), []
    for row, band in enumerate(range(max(present, default=-1), min(present, default=0) - 1, -1)):
        men, women = heads["M", band], heads["F", band]
        left, right = (-(-count * LONGEST_BAR // largest) for count in (men, women))
        bands.append(
            AgeBand(
                ages=f"{band * BAND_YEARS}–{(band + 1) * BAND_YEARS - 1}",
                y=TOP + row * BAR_STEP,
                men=PyramidBar(men, LEFT_AXIS - left, left, LEFT_AXIS - left - LABEL_GAP),
                women=PyramidBar(women, RIGHT_AXIS, right, RIGHT_AXIS + right + LABEL_GAP),
            )
        )
    return Pyramid(bands, TOP + len(bands) * BAR_STEP, unknown)


def portfolio_context(rating: Rating) -> dict[str, object]:
    """Return the context of `quotes/_portfolio.html`. A single entry needs no summary."""
    if len(rating.application.insured) == 1:
        return {}
    if rating.policy and rating.policy.book.insures_objects:
        found = categories(rating)
        return {"categories": found} if len(found) > 1 else {}
    return {"categories": categories(rating), "pyramid": pyramid(rating)}


# A long list can be priced at hundreds of rates for one risk; the annex has them all.
RATES_SHOWN = 3
# Objects are fewer than persons, and more often each has a rate of its own.
OBJECT_RATES_SHOWN = 10


def rate_span(
    risk: Risk, variant: str, currency: str = HOME_CURRENCY, table: RateTable | None = None
) -> str:
    """Return text such as `0.382% a year`, with a range if the rate depends on the insured."""
    rates = [base.rate for base in variant_rates(risk, variant)]
    span = Range(min(rates), max(rates)) if rates else table and table.span
    return rate_with_basis(risk, span, currency) if span else ""


def head_count(book: RateBook, count: int) -> str:
    text = _("quantity: %(count)s") if book.insures_objects else _("persons: %(count)s")
    return text % {"count": display.number(count)}


class RiskLines(NamedTuple):
    """All lines of one risk."""

    total: Total
    # The insured entry whose rate must be shown, and first.
    entry: int | None = None

    @property
    def risk(self) -> Risk:
        return self.total.risk

    def by_rate(self) -> tuple[list[Total], int]:
        """Return the rates that bring in the most premium, and how many more there are."""
        found = sorted(self.total.by_rate(), key=lambda t: -t.premium)
        if self.entry is not None:
            found.sort(key=lambda total: self.entry not in total.entries)
        of_objects = self.total.column.census.policy.book.insures_objects
        shown = OBJECT_RATES_SHOWN if of_objects else RATES_SHOWN
        return found[:shown], len(found[shown:])
