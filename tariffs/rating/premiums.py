"""The fast path: `formula` applied to a whole list, one cover at a time, in integers.

Python multiplies integers several times faster than decimals, and they are just as exact.
tests/tariffs/rating/test_formula.py checks that both give the same premiums.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import compress, count
from math import gcd, lcm
from operator import add, mul
from typing import NamedTuple

from tariffs.rating.census import Census
from tariffs.rating.formula import NOTIONAL_SUM
from tariffs.rating.lines import Line, Pricing
from tariffs.rating.money import EXACT
from tariffs.rating.plans import Plan
from tariffs.rating.policy_terms import CoverTerms
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import message as _


class _LinearRate(NamedTuple):
    """A line's rate is (base × times + plus) / over, as a share of the sum insured."""

    times: int
    plus: int
    over: int


_ZERO = Decimal(0)
# The rate of a plan that lacks this cover or has an error. `unpriced()` refuses any other case.
_UNPRICED = _LinearRate(0, 0, 1)


class CoverPremiums:
    """The premiums of one cover.

    Each list has an item for every insured entry, which is zero if the entry lacks the cover.
    `hundredths` holds the sums insured, multiplied by 100, and `rated` likewise holds the amounts
    that the rates are a percent of.
    """

    def __init__(
        self, roster: Census, place: int, cover: CoverTerms, hundredths: list[int]
    ) -> None:
        census = roster  # The argument keeps its released name.
        self.census, self.cover, self.hundredths = census, cover, hundredths
        self.bases = {c: base for c in census.distinct_cohorts if (base := c.matches[place].base)}
        self.pricings = {p: found for p in census.distinct_plans if (found := p.pricings[place])}
        # Multiplied by `unit`, every base rate is an integer.
        self.unit = lcm(*(base.rate.as_integer_ratio()[1] for base in self.bases.values()))
        self.units = dict.fromkeys(census.distinct_cohorts, 0) | {
            cohort: int(base.rate * self.unit) for cohort, base in self.bases.items()
        }
        self._linear_rates = dict.fromkeys(census.distinct_plans, _UNPRICED) | {
            plan: _linear_rate(pricing, self.unit) for plan, pricing in self.pricings.items()
        }
        times, plus, whole = _in_minor_units(self._linear_rates, census.policy.places)
        notional = int(NOTIONAL_SUM * 100)
        self.rated = [h and notional for h in hundredths] if cover.risk.in_money else hundredths
        step = int(census.policy.rounding_unit.scaleb(census.policy.places))
        # One person's premium in minor units. The only division comes last, and rounds half up.
        steps = divide_half_up(map(mul, self.rated, self._rates(times, plus)), whole * step)
        self.minor_units = steps if step == 1 else [each * step for each in steps]

    @property
    def coins(self) -> list[int]:
        """The released name of `minor_units`."""
        return self.minor_units

    def _rates(self, times: dict[Plan, int], plus: dict[Plan, int]) -> Iterator[int]:
        """Return each entry's base × times + plus, computing shared values only once."""
        cohorts, plans = self.census.cohorts, self.census.plans
        base, *others = set(self.units.values())
        if not others:
            return map({plan: base * times[plan] + plus[plan] for plan in times}.__getitem__, plans)
        rates = map(mul, map(self.units.__getitem__, cohorts), map(times.__getitem__, plans))
        return map(add, rates, map(plus.__getitem__, plans)) if any(plus.values()) else rates

    @property
    def total_minor_units(self) -> int:
        if self.census.policy.head_count == len(self.minor_units):
            return sum(self.minor_units)
        return sum(map(mul, self.minor_units, self.census.counts))

    @property
    def sums_in_policy_currency(self) -> bool:
        return self.cover.risk.sum_currency in ("", self.census.policy.currency)

    @cached_property
    def sums(self) -> list[Decimal]:
        return [amount or _ZERO for amount in self.census.sums[self.cover.risk.code]]

    @cached_property
    def entries(self) -> list[int]:
        """The indexes of the insured entries that take the cover."""
        return list(compress(count(), self.hundredths))

    def line(self, entry: int) -> Line:
        """Return the line of one of `entries`. The application must have been accepted."""
        census = self.census
        persons = census.counts[entry]
        return Line(
            entry,
            self.pricings[census.plans[entry]],
            self.bases[census.cohorts[entry]],
            self.sums[entry],
            persons,
            EXACT.multiply(self.minor_units[entry] * persons, census.policy.minor_unit),
        )

    def lines(self) -> list[Line | None]:
        return [
            self.line(entry) if amount else None for entry, amount in enumerate(self.hundredths)
        ]

    def problems(self) -> Iterator[Problem]:
        field, risk = self.cover.field, self.cover.risk
        if self._over_100():
            why = _(
                "The rate of “%(risk)s” is above 100%%: the premium would exceed the sum insured.",
                risk=risk,
            )
            yield Problem(Code.RATE_OVER_100, f"{field}.risk", why)
        if self._rounds_to_zero():
            why = _("The premium for “%(risk)s” rounds to zero.", risk=risk)
            yield Problem(Code.ZERO_PREMIUM, f"{field}.sum_insured", why)

    def unpriced(self) -> Iterator[Problem]:
        """Yield an error if a covered line has no rate, so that it is never priced at zero."""
        complete = len(self.pricings) == len(self._linear_rates) and len(self.bases) == len(
            self.units
        )
        if not complete and not all(map(self._is_priced, self.entries)):
            why = _("The tariff gives no way to price “%(risk)s”.", risk=self.cover.risk)
            yield Problem(Code.NO_RATE, f"{self.cover.field}.risk", why)

    def _is_priced(self, entry: int) -> bool:
        census = self.census
        return census.plans[entry] in self.pricings and census.cohorts[entry] in self.bases

    def _over_100(self) -> bool:
        if self.cover.risk.in_money:
            return self.sums_in_policy_currency and self._money_over_sum()
        highest = max(self.units.values())
        suspects = {
            plan: linear
            for plan, linear in self._linear_rates.items()
            if highest * linear.times + linear.plus > linear.over
        }
        pairs = zip(self.census.cohorts, self.census.plans, strict=True) if suspects else ()
        return any(
            self.units[cohort] * linear.times + linear.plus > linear.over
            for cohort, plan in pairs
            if (linear := suspects.get(plan)) and cohort in self.bases
        )

    def _money_over_sum(self) -> bool:
        scale = 10**self.census.policy.places
        pairs = zip(self.minor_units, self.hundredths, strict=True)
        return any(premium * 100 > amount * scale for premium, amount in pairs)

    def _rounds_to_zero(self) -> bool:
        """Whether a premium rounds to zero, ignoring lines that lack a sum or a rate."""
        return not all(self.minor_units) and any(
            not self.minor_units[entry] and self._is_priced(entry) for entry in self.entries
        )


def divide_half_up(dividends: Iterable[int], divisor: int) -> list[int]:
    """Divide non-negative integers, rounding each quotient half up."""
    half = divisor // 2
    return [(dividend + half) // divisor for dividend in dividends]


def price_covers(roster: Census) -> list[CoverPremiums]:
    """Return the premiums of each cover, in order. Call this in the `EXACT` context."""
    census = roster  # The argument keeps its released name.
    hundred, converted, columns = Decimal(100), {}, []
    for place, (code, cover) in enumerate(census.policy.covers.items()):
        sums = census.sums[code]
        if id(sums) not in converted:
            converted[id(sums)] = [int(amount * hundred) if amount else 0 for amount in sums]
        columns.append(CoverPremiums(census, place, cover, converted[id(sums)]))
    return columns


def _linear_rate(pricing: Pricing, unit: int) -> _LinearRate:
    above, below = pricing.multiplier.as_integer_ratio()
    added, parts = pricing.added.as_integer_ratio()
    return _LinearRate(above * parts, above * added * unit, 100 * below * parts * unit)


def _in_minor_units(
    linear: dict[Plan, _LinearRate], places: int
) -> tuple[dict[Plan, int], dict[Plan, int], int]:
    """Return times, plus and a common divisor that turn a sum's hundredths into minor units.

    They are reduced to lowest terms, because small integers multiply faster.
    """
    over = lcm(*(each.over for each in linear.values()))
    times = {plan: each.times * (over // each.over) * 10**places for plan, each in linear.items()}
    plus = {plan: each.plus * (over // each.over) * 10**places for plan, each in linear.items()}
    common = gcd(100 * over, *times.values(), *plus.values())
    return (
        {plan: number // common for plan, number in times.items()},
        {plan: number // common for plan, number in plus.items()},
        100 * over // common,
    )
