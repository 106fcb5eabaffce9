"""The pricing formula, as docs/pricing.md states it.

    rate    = (base rate + additions) × load adjustment × coefficients × term share
    premium = round_half_up(sum insured × rate / 100, the rounding unit) × count

Where the base rate is money, so is the rate, and it takes the place of sum insured × rate / 100.
The policy's premium is the sum of its lines, raised to the minimum premium if there is one.

A line's rate, the waterfall, the target price and the documents all call these functions.
`premiums.py` computes the same premiums for a whole list at once, and is tested against them.
"""

from decimal import Decimal
from fractions import Fraction

from tariffs.rating.money import EXACT, round_half_up

# A rate in money is that percent of 100, so one formula serves both kinds of rate.
NOTIONAL_SUM = Decimal(100)


def line_rate(
    base_rate: Fraction,
    additions: Fraction = Fraction(0),
    load_adjustment: Fraction = Fraction(1),
    coefficients: Fraction = Fraction(1),
    term_share: Fraction = Fraction(1),
) -> Fraction:
    """Return a line's exact rate, in the base rate's unit.

    `additions` is the sum of the line's additions, and `coefficients` the product of its
    coefficients. A part that is left out has no effect.
    """
    return (base_rate + additions) * load_adjustment * coefficients * term_share


def rated_sum(sum_insured: Decimal, in_money: bool) -> Decimal:
    """Return the amount that one person's rate is a percent of."""
    return NOTIONAL_SUM if in_money else sum_insured


def unrounded_premium(sum_insured: Decimal, rate: Fraction) -> Fraction:
    return Fraction(sum_insured) * rate / 100


def line_premium(
    sum_insured: Decimal, rate: Fraction, places: int, count: int = 1, unit: Decimal | None = None
) -> Decimal:
    """Return the premium of `count` persons, with the currency's decimal `places`.

    Each person's premium is rounded to those places, or to a coarser `unit`.
    """
    each = unrounded_premium(sum_insured, rate)
    if unit:
        each = Fraction(round_half_up(each / Fraction(unit), 0)) * Fraction(unit)
    return EXACT.multiply(round_half_up(each, places), count)


def minimum_premium_adjustment(total: Decimal, minimum: Decimal | None, places: int) -> Decimal:
    """Return what is added to the total of the lines to reach the minimum premium."""
    return round_half_up(max(EXACT.subtract(minimum or 0, total), Decimal(0)), places)
