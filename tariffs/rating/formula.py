"""The pricing formula, as docs/pricing.md states it.

    rate    = (base rate + additions) × load adjustment × coefficients × term share
    premium = round_half_up(sum insured × rate / 100, the currency's minor unit) × count

A line's rate, the waterfall, the target price and the documents all call these functions.
`premiums.py` computes the same premiums for a whole list at once, and is tested against them.
"""

from decimal import Decimal
from fractions import Fraction

from tariffs.rating.money import EXACT, round_half_up


def line_rate(
    base_rate: Fraction,
    additions: Fraction = Fraction(0),
    load_adjustment: Fraction = Fraction(1),
    coefficients: Fraction = Fraction(1),
    term_share: Fraction = Fraction(1),
) -> Fraction:
    """Return a line's exact rate, in percent of the sum insured.

    `additions` is the sum of the line's additions, and `coefficients` the product of its
    coefficients. A part that is left out has no effect.
    """
    return (base_rate + additions) * load_adjustment * coefficients * term_share


def unrounded_premium(sum_insured: Decimal, rate: Fraction) -> Fraction:
    return Fraction(sum_insured) * rate / 100


def line_premium(sum_insured: Decimal, rate: Fraction, places: int, count: int = 1) -> Decimal:
    """Return the premium of `count` persons, each rounded to the currency's decimal `places`."""
    return EXACT.multiply(round_half_up(unrounded_premium(sum_insured, rate), places), count)
