"""The premium as a function of the levers' values, so that a search need not walk the list."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

from tariffs.rating.book import RateBook
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.engine import Rating
from tariffs.rating.lines import product
from tariffs.rating.money import EXACT
from tariffs.rating.plans import bounded_products
from tariffs.rating.summary import by_risk

# The search works to these digits; what it proposes is then checked and priced exactly.
WORKING = Context(prec=40)
ZERO, ONE, ENDLESS = Decimal(0), Decimal(1), Decimal("Infinity")

# Levers go by their index: a point has a value for each, and `Members` picks some out.
Point = Sequence[Decimal]
Members = tuple[int, ...]


class Constraint(NamedTuple):
    """What the product of some levers must stay within, the fixed coefficients divided out."""

    members: Members
    low: Decimal
    high: Decimal


class PremiumModel:
    """Built from one rating, in which the levers may have any positive values."""

    def __init__(
        self, book: RateBook, rating: Rating, fields: Sequence[str], coin: Decimal
    ) -> None:
        self.coin = coin
        self._index = {field: index for index, field in enumerate(fields)}
        self._bounds: dict[Members, Constraint] = {}
        # For lines with the same levers and the same rate without them: persons by their sum.
        sums: dict[tuple[Members, Fraction], Counter[int]] = defaultdict(Counter)
        for total in (part for risk in by_risk(rating) for part in risk.by_rate()):
            members, moving = self._moving(total.first.pricing.coefficients)
            rate = total.first.rate / moving
            persons, column = sums[members, rate], total.column
            for entry in total.entries:
                persons[column.hundredths[entry]] += column.roster.counts[entry]
            if rate:
                self._bound(members, Fraction(0), 100 / rate)
        for pricing in rating.pricings:
            for (low, high), items, _factor in bounded_products(book, pricing.coefficients):
                members, moving = self._moving(items)
                if fixed := Fraction(product(items)) / moving:
                    self._bound(members, Fraction(low) / fixed, Fraction(high) / fixed)
        self.bounds = list(self._bounds.values())

        # The same in whole numbers: a sum in hundredths × its share is a premium in coins.
        self._lines = [
            (members, rate / 10_000 / Fraction(coin), list(by.items()))
            for (members, rate), by in sums.items()
        ]
        weights: dict[Members, Fraction] = defaultdict(Fraction)
        for members, share, amounts in self._lines:
            weights[members] += share * sum(amount * persons for amount, persons in amounts)
        # Before rounding, the premium is the sum of each weight × the product of its levers.
        self.weights = {members: _decimal(weight) * coin for members, weight in weights.items()}

    def unrounded(self, point: Point) -> Decimal:
        terms = (prod((point[i] for i in ms), start=w) for ms, w in self.weights.items())
        return sum(terms, ZERO)

    def premium(self, point: Point) -> Decimal:
        """With each person's premium rounded, as `rate()` gives it."""
        products = {members: Fraction(product_of(members, point)) for members in self.weights}
        coins = 0
        for members, share, amounts in self._lines:
            above, below = (share * products[members]).as_integer_ratio()
            above, half, below = 2 * above, below, 2 * below
            coins += sum([(amount * above + half) // below * count for amount, count in amounts])
        return EXACT.multiply(coins, self.coin)

    def allows(self, point: Point) -> bool:
        return all(low <= product_of(members, point) <= high for members, low, high in self.bounds)

    def _moving(self, coefficients: Iterable[Coefficient]) -> tuple[Members, Fraction]:
        moving = [item for item in coefficients if item.field in self._index]
        return tuple(sorted(self._index[item.field] for item in moving)), Fraction(product(moving))

    def _bound(self, members: Members, low: Fraction, high: Fraction) -> None:
        known = self._bounds.get(members, Constraint(members, ZERO, ENDLESS))
        self._bounds[members] = Constraint(
            members,
            max(known.low, _decimal(low, ROUND_CEILING)),
            min(known.high, _decimal(high, ROUND_FLOOR)),
        )


def product_of(members: Iterable[int], point: Point) -> Decimal:
    return reduce(EXACT.multiply, (point[index] for index in members), ONE)


def _decimal(value: Fraction, rounding: str = ROUND_FLOOR) -> Decimal:
    return Context(WORKING.prec, rounding).divide(value.numerator, value.denominator)
