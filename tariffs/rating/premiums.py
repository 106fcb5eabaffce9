"""The premiums themselves: one cover at a time for the whole list, in whole numbers.

Python multiplies integers several times faster than decimals, and they are just as exact.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from itertools import compress, count
from math import gcd, lcm
from operator import add, mul
from typing import NamedTuple

from tariffs.rating.census import Census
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
# For a plan without this cover, or with an error. `unpriced()` makes sure that there is no other.
_UNPRICED = _LinearRate(0, 0, 1)


class CoverPremiums:
    """One cover. Its lists have an item for each insured entry, zero where it lacks the cover."""

    def __init__(
        self, roster: Census, place: int, cover: CoverTerms, hundredths: list[int]
    ) -> None:
        self.roster, self.cover, self.hundredths = roster, cover, hundredths
        self.bases = {c: base for c in roster.distinct_cohorts if (base := c.matches[place].base)}
        self.pricings = {p: found for p in roster.distinct_plans if (found := p.pricings[place])}
        # Base rates are counted in a unit that makes them all whole.
        self.unit = lcm(*(base.rate.as_integer_ratio()[1] for base in self.bases.values()))
        self.units = dict.fromkeys(roster.distinct_cohorts, 0) | {
            cohort: int(base.rate * self.unit) for cohort, base in self.bases.items()
        }
        self._terms = dict.fromkeys(roster.distinct_plans, _UNPRICED) | {
            plan: _terms(pricing, self.unit) for plan, pricing in self.pricings.items()
        }
        times, plus, whole = _in_minor_units(self._terms, roster.policy.places)
        half, rates = whole // 2, self._rates(times, plus)
        # One person's premium in minor units. The only division comes last, and rounds half up.
        self.coins = [(exact + half) // whole for exact in map(mul, hundredths, rates)]

    def _rates(self, times: dict[Plan, int], plus: dict[Plan, int]) -> Iterator[int]:
        """Each entry's base × times + plus, doing once what is the same for many."""
        cohorts, plans = self.roster.cohorts, self.roster.plans
        base, *others = set(self.units.values())
        if not others:
            return map({plan: base * times[plan] + plus[plan] for plan in times}.__getitem__, plans)
        rates = map(mul, map(self.units.__getitem__, cohorts), map(times.__getitem__, plans))
        return map(add, rates, map(plus.__getitem__, plans)) if any(plus.values()) else rates

    @property
    def total_coins(self) -> int:
        if self.roster.policy.head_count == len(self.coins):
            return sum(self.coins)
        return sum(coins * n for coins, n in zip(self.coins, self.roster.counts, strict=True))

    @cached_property
    def sums(self) -> list[Decimal]:
        return [amount or _ZERO for amount in self.roster.sums[self.cover.risk.code]]

    @cached_property
    def entries(self) -> list[int]:
        """Those that take the cover."""
        return list(compress(count(), self.hundredths))

    def line(self, entry: int) -> Line:
        """Of an accepted application, for one of `entries`."""
        roster = self.roster
        persons = roster.counts[entry]
        return Line(
            entry,
            self.pricings[roster.plans[entry]],
            self.bases[roster.cohorts[entry]],
            self.sums[entry],
            persons,
            EXACT.multiply(self.coins[entry] * persons, roster.policy.coin),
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
        """An error if a covered line has no rate: it must never be sold for nothing."""
        complete = len(self.pricings) == len(self._terms) and len(self.bases) == len(self.units)
        if not complete and not all(map(self._is_priced, self.entries)):
            why = _("The tariff gives no way to price “%(risk)s”.", risk=self.cover.risk)
            yield Problem(Code.NO_RATE, f"{self.cover.field}.risk", why)

    def _is_priced(self, entry: int) -> bool:
        roster = self.roster
        return roster.plans[entry] in self.pricings and roster.cohorts[entry] in self.bases

    def _over_100(self) -> bool:
        highest = max(self.units.values())
        suspects = {
            plan: terms
            for plan, terms in self._terms.items()
            if highest * terms.times + terms.plus > terms.over
        }
        pairs = zip(self.roster.cohorts, self.roster.plans, strict=True) if suspects else ()
        return any(
            self.units[cohort] * terms.times + terms.plus > terms.over
            for cohort, plan in pairs
            if (terms := suspects.get(plan)) and cohort in self.bases
        )

    def _rounds_to_zero(self) -> bool:
        """A line that lacks its sum or its rate is refused, and has no premium to round."""
        return not all(self.coins) and any(
            not self.coins[entry] and self._is_priced(entry) for entry in self.entries
        )


def price_covers(roster: Census) -> list[CoverPremiums]:
    """In the order of the covers. Call it in the `EXACT` context."""
    hundred, converted, columns = Decimal(100), {}, []
    for place, (code, cover) in enumerate(roster.policy.covers.items()):
        sums = roster.sums[code]
        if id(sums) not in converted:
            converted[id(sums)] = [int(amount * hundred) if amount else 0 for amount in sums]
        columns.append(CoverPremiums(roster, place, cover, converted[id(sums)]))
    return columns


def _terms(pricing: Pricing, unit: int) -> _LinearRate:
    above, below = pricing.multiplier.as_integer_ratio()
    added, parts = pricing.added.as_integer_ratio()
    return _LinearRate(above * parts, above * added * unit, 100 * below * parts * unit)


def _in_minor_units(
    terms: dict[Plan, _LinearRate], places: int
) -> tuple[dict[Plan, int], dict[Plan, int], int]:
    """From hundredths of a sum to coins of a premium: times and plus, over one denominator.

    In lowest terms, because small numbers are quick.
    """
    over = lcm(*(each.over for each in terms.values()))
    times = {plan: each.times * (over // each.over) * 10**places for plan, each in terms.items()}
    plus = {plan: each.plus * (over // each.over) * 10**places for plan, each in terms.items()}
    common = gcd(100 * over, *times.values(), *plus.values())
    return (
        {plan: number // common for plan, number in times.items()},
        {plan: number // common for plan, number in plus.items()},
        100 * over // common,
    )
