"""The premiums themselves: one cover at a time for the whole list, in whole numbers.

Python multiplies integers several times faster than decimals, and they are just as exact.
"""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from math import gcd
from typing import NamedTuple

from tariffs.rating.lines import Line, Pricing
from tariffs.rating.money import EXACT
from tariffs.rating.policy import Covered
from tariffs.rating.problems import Code, Problem
from tariffs.rating.roster import Roster
from tariffs.rating.text import message as _


class _Terms(NamedTuple):
    """A line's rate is (base × times + plus) / over, as a share of the sum insured."""

    times: int
    plus: int
    over: int


_UNPRICED = _Terms(0, 0, 1)


class Column:
    """One cover. `coins` is one person's premium in minor units, for each insured entry."""

    def __init__(self, roster: Roster, place: int, cover: Covered, hundredths: list[int]) -> None:
        self.roster, self.cover = roster, cover
        self.bases = {cohort: cohort.matches[place].base for cohort in roster.distinct_cohorts}
        self.pricings = {plan: plan.pricings[place] for plan in roster.distinct_plans}
        # Base rates are counted in units of their last decimal place.
        places = max((-int(base.rate.as_tuple().exponent) for base in cover.rates), default=0)
        places = max(places, 0)
        self._units = {
            cohort: int(base.rate.scaleb(places, EXACT)) if base else 0
            for cohort, base in self.bases.items()
        }
        self._terms = {
            plan: _terms(pricing, 10**places) if pricing else _UNPRICED
            for plan, pricing in self.pricings.items()
        }
        in_coins = {p: _in_coins(terms, roster.policy.places) for p, terms in self._terms.items()}
        # The only division comes last, and the half makes it round half up.
        self.coins = [
            (amount * (base * times + plus) + half) // whole
            for amount, base, (times, plus, half, whole) in zip(
                hundredths,
                map(self._units.__getitem__, roster.cohorts),
                map(in_coins.__getitem__, roster.plans),
                strict=True,
            )
        ]

    @property
    def total_coins(self) -> int:
        if self.roster.policy.head_count == len(self.coins):
            return sum(self.coins)
        return sum(coins * n for coins, n in zip(self.coins, self.roster.counts, strict=True))

    def lines(self) -> list[Line | None]:
        """Of an accepted application. None for an entry that lacks the cover."""
        roster, coin = self.roster, self.roster.policy.coin
        with localcontext(EXACT):
            premiums = [coin * (c * n) for c, n in zip(self.coins, roster.counts, strict=True)]
        fields = zip(
            range(len(premiums)),
            map(self.pricings.__getitem__, roster.plans),
            map(self.bases.__getitem__, roster.cohorts),
            roster.sums[self.cover.risk.code],
            roster.counts,
            premiums,
            strict=True,
        )
        return [line if line.pricing else None for line in map(Line._make, fields)]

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

    def _over_100(self) -> bool:
        highest = max(self._units.values())
        suspects = {
            plan: terms
            for plan, terms in self._terms.items()
            if highest * terms.times + terms.plus > terms.over
        }
        pairs = zip(self.roster.cohorts, self.roster.plans, strict=True) if suspects else ()
        return any(
            self._units[cohort] * terms.times + terms.plus > terms.over
            for cohort, plan in pairs
            if (terms := suspects.get(plan)) and self.bases[cohort]
        )

    def _rounds_to_zero(self) -> bool:
        pairs = () if all(self.coins) else zip(self.coins, self.roster.plans, strict=True)
        return any(not coins and self.pricings[plan] for coins, plan in pairs)


def price_columns(roster: Roster) -> list[Column]:
    """In the order of the covers. Call it in the `EXACT` context."""
    hundred, converted, columns = Decimal(100), {}, []
    for place, (code, cover) in enumerate(roster.policy.covers.items()):
        sums = roster.sums[code]
        if id(sums) not in converted:
            converted[id(sums)] = [int(amount * hundred) if amount else 0 for amount in sums]
        columns.append(Column(roster, place, cover, converted[id(sums)]))
    return columns


def _terms(pricing: Pricing, unit: int) -> _Terms:
    above, below = pricing.multiplier.as_integer_ratio()
    added, parts = pricing.added.as_integer_ratio()
    return _Terms(above * parts, above * added * unit, 100 * below * parts * unit)


def _in_coins(terms: _Terms, places: int) -> tuple[int, int, int, int]:
    """From hundredths of a sum to coins of a premium, in lowest terms: small numbers are quick."""
    times, plus, whole = terms.times * 10**places, terms.plus * 10**places, terms.over * 100
    common = gcd(times, plus, whole)
    return times // common, plus // common, whole // common // 2, whole // common
