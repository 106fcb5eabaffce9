"""The premium as a function of the levers' values, so that the search need not reprice the list."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import reduce
from itertools import repeat
from math import prod
from operator import mul
from typing import NamedTuple

from tariffs.rating.book import RateBook
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.engine import Rating
from tariffs.rating.formula import unrounded_premium
from tariffs.rating.lines import product
from tariffs.rating.money import EXACT
from tariffs.rating.plans import bounded_products
from tariffs.rating.premiums import divide_half_up
from tariffs.rating.summary import Total, by_risk
from tariffs.rating.target.levers import follows_choice

# The precision of the search. Its proposal is then checked and priced exactly.
WORKING = Context(prec=40)
ZERO, ONE, ENDLESS = Decimal(0), Decimal(1), Decimal("Infinity")
_HUNDREDTH = Decimal("0.01")

# Levers are numbered. A `Point` has a value for each lever; `Members` are some levers' indexes.
Point = Sequence[Decimal]
Members = tuple[int, ...]


class Constraint(NamedTuple):
    """Bounds on the product of some levers, after dividing by the coefficients that stay fixed."""

    members: Members
    low: Decimal
    high: Decimal


class PremiumModel:
    """The premium and the filing's constraints, for any values of the levers.

    It is built from one rating, in which the levers may have any positive values. `fields` are the
    levers' paths, and `coin` (the argument's released name) is the unit that lines round to.
    """

    def __init__(
        self, book: RateBook, rating: Rating, fields: Sequence[str], coin: Decimal
    ) -> None:
        self.minor_unit = coin
        self._index = {field: index for index, field in enumerate(fields)}
        self._constraints: dict[Members, Constraint] = {}
        # Group the lines by their levers and by their rate without those levers. In each group,
        # count the persons with each sum insured.
        sums: dict[tuple[Members, Fraction], Counter[int]] = defaultdict(Counter)
        for total in (part for risk in by_risk(rating) for part in risk.by_rate()):
            line, column = total.first, total.column
            members, fixed = self._split(line.pricing.coefficients)
            base, field = line.base, column.cover.field
            if field in self._index and base.found and base.found.figure is None:
                members, base = (self._index[field], *members), replace(base, rate=ONE)
            rate = replace(line.pricing, coefficients=fixed).rate(base)
            persons = sums[members, rate]
            for entry in total.entries:
                persons[column.rated[entry]] += column.census.counts[entry]
            if rate and (highest := _highest_rate(total)):
                self._constrain(members, Fraction(0), highest / rate)
        for pricing in rating.pricings:
            for (low, high), items, _factor in bounded_products(book, pricing.coefficients):
                members, fixed = self._split(items)
                if rest := Fraction(product(fixed)):
                    self._constrain(members, Fraction(low) / rest, Fraction(high) / rest)
        self.bounds = list(self._constraints.values())

        # `share` is the premium, in minor units, of one hundredth of a sum insured.
        self._lines: list[tuple[Members, Fraction, Counter[int]]] = []
        weights: dict[Members, Fraction] = defaultdict(Fraction)
        for (members, rate), persons in sums.items():
            share = unrounded_premium(_HUNDREDTH, rate) / Fraction(coin)
            self._lines.append((members, share, persons))
            weights[members] += share * sum(map(mul, persons, persons.values()))
        # Before rounding, the premium is the sum of each weight × the product of its levers.
        self.weights = {members: _decimal(weight) * coin for members, weight in weights.items()}

    def unrounded(self, point: Point) -> Decimal:
        terms = (prod((point[i] for i in ms), start=w) for ms, w in self.weights.items())
        return sum(terms, ZERO)

    def premium(self, point: Point) -> Decimal:
        """Return the premium with each person's part rounded, as `rate()` does."""
        products = {members: Fraction(product_of(members, point)) for members in self.weights}
        minor_units = 0
        for members, share, persons in self._lines:
            above, below = (share * products[members]).as_integer_ratio()
            each = divide_half_up(map(mul, persons, repeat(above)), below)
            minor_units += sum(map(mul, each, persons.values()))
        return EXACT.multiply(minor_units, self.minor_unit)

    def allows(self, point: Point) -> bool:
        return all(low <= product_of(members, point) <= high for members, low, high in self.bounds)

    def _split(self, items: Sequence[Coefficient]) -> tuple[Members, tuple[Coefficient, ...]]:
        """Return the indexes of the levers among the coefficients, and the other coefficients."""
        moving = [item for item in items if item.field in self._index and follows_choice(item)]
        members = sorted(self._index[item.field] for item in moving)
        return tuple(members), tuple(item for item in items if item not in moving)

    def _constrain(self, members: Members, low: Fraction, high: Fraction) -> None:
        known = self._constraints.get(members, Constraint(members, ZERO, ENDLESS))
        self._constraints[members] = Constraint(
            members,
            max(known.low, _decimal(low, ROUND_CEILING)),
            min(known.high, _decimal(high, ROUND_FLOOR)),
        )


def _highest_rate(total: Total) -> Fraction | None:
    """Return the rate at which a premium reaches its sum insured, if the two are comparable."""
    if not total.risk.in_money:
        return Fraction(100)
    return Fraction(min(total.sums)) if total.column.sums_in_policy_currency else None


def product_of(members: Iterable[int], point: Point) -> Decimal:
    return reduce(EXACT.multiply, (point[index] for index in members), ONE)


def _decimal(value: Fraction, rounding: str = ROUND_FLOOR) -> Decimal:
    return Context(WORKING.prec, rounding).divide(value.numerator, value.denominator)
