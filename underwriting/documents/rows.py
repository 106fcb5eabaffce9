"""Group a rating's lines into the rows of a printed table that stays short for any list."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from tariffs.formats.display import briefly, show
from tariffs.rating import Rating
from tariffs.rating.book import Risk
from tariffs.rating.formula import line_premium
from tariffs.rating.lines import Line, Pricing
from tariffs.rating.money import EXACT
from tariffs.rating.summary import Total, by_risk
from underwriting.documents.audience import Audience
from underwriting.documents.facts import Facts
from underwriting.documents.lookups import place_of, rows_of

# Up to this many rows, each different sum insured gets its own row.
ROWS_BY_SUM = 60
# Above this many rows, the risks with the most rates get one row each and refer to the schedule.
ROWS_BY_RATE = 200


@dataclass(frozen=True)
class TableRow:
    """Lines of one risk. Unless `one_rate` is false, they share their rate and its steps."""

    total: Total
    # Who the persons are, where the risk has several rows.
    who: str
    one_rate: bool = True

    @property
    def first(self) -> Line:
        return self.total.first

    @cached_property
    def sums(self) -> tuple[Decimal, Decimal]:
        """The least and the greatest sum insured of one person."""
        sums = self.total.sums
        return min(sums), max(sums)

    @property
    def one_sum(self) -> bool:
        return self.sums[0] == self.sums[1]

    @property
    def one_premium(self) -> bool:
        """Whether all pay the same. A rate in money does not depend on the sum insured."""
        return self.one_rate and (self.one_sum or self.total.risk.in_money)

    @cached_property
    def rates(self) -> tuple[Fraction, Fraction]:
        rates = [
            part.first.rate for part in ([self.total] if self.one_rate else self.total.by_rate())
        ]
        return min(rates), max(rates)

    @property
    def rate_range(self) -> str:
        return " – ".join(map(briefly, self.rates))

    @property
    def equals_rate(self) -> str:
        """The rate with its sign: `= 0.29` or `≈ 0.314167`."""
        rate = briefly(self.first.rate)
        return rate.replace("≈", "≈ ") if rate.startswith("≈") else f"= {rate}"

    @property
    def premium_each(self) -> Fraction:
        """One person's premium, where all pay the same."""
        return Fraction(self.total.premium) / self.total.persons

    @cached_property
    def premium_on_total(self) -> Decimal:
        """The premium on the total of the sums, which an auditor can check without the list."""
        line = self.first
        return line_premium(self.total.rated_sum, line.rate, line.pricing.policy.places)

    @property
    def rounding(self) -> str:
        """What rounding each person's premium adds to `premium_on_total`: `+ 0.07`."""
        gap = EXACT.subtract(self.total.premium, self.premium_on_total)
        return f"{'−' if gap < 0 else '+'} {show(abs(gap))}"


@dataclass(frozen=True)
class CoverRows:
    risk: Risk
    total: Total
    rows: list[TableRow]


def covers(rating: Rating, audience: Audience, facts: Facts | None = None) -> list[CoverRows]:
    """Return the rows of each cover, in the application's order, in as much detail as fits."""

    def describe(part: Total) -> str:
        answers = facts.shared_by(part.entries, facts.kinds) if facts else ()
        return audience.describe(part.entries, answers)

    def order(part: Total) -> tuple[object, ...]:
        return audience.order(part), list(map(place_of, rows_of(part.first)))

    keys = {pricing: _steps_key(pricing) for pricing in rating.pricings}
    risks = by_risk(rating)
    by_rate = [
        risk.split(zip(map(id, risk.bases), map(keys.get, risk.pricings), strict=True))
        for risk in risks
    ]
    parts = _split_by_sum(by_rate) or by_rate
    merged = _too_long(parts)
    found = []
    for index, (risk, own) in enumerate(zip(risks, parts, strict=True)):
        if index in merged or len(own) == 1:
            rows = [TableRow(risk, "", one_rate=index not in merged)]
        else:
            rows = [TableRow(part, describe(part)) for part in sorted(own, key=order)]
        found.append(CoverRows(risk.risk, risk, rows))
    return found


def _steps_key(pricing: Pricing) -> Hashable:
    """Return a key that is equal for the same steps, whatever their owner and reason."""
    items = pricing.additions + pricing.coefficients
    return frozenset((i.factor.code, i.option and i.option.code, i.found, i.value) for i in items)


def _split_by_sum(by_rate: list[list[Total]]) -> list[list[Total]] | None:
    count = sum(len(set(part.sums)) for parts in by_rate for part in parts)
    if count > ROWS_BY_SUM:
        return None
    return [[same for part in parts for same in part.split(part.sums)] for parts in by_rate]


def _too_long(parts: Iterable[list[Total]]) -> set[int]:
    """Return the risks to merge into one row each, longest first, until the table fits."""
    lengths = dict(enumerate(map(len, parts)))
    excess, merged = sum(lengths.values()) - ROWS_BY_RATE, set()
    for index in sorted(lengths, key=lengths.__getitem__, reverse=True):
        if excess > 0 and lengths[index] > 1:
            merged.add(index)
            excess -= lengths[index] - 1
    return merged
