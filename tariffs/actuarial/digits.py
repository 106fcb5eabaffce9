"""The working precision of the actuarial method, and helpers for rounding printed figures."""

from decimal import ROUND_HALF_UP, Context, Decimal

from tariffs.rating.money import EXACT

# Square roots are inexact, so the method works to far more digits than any filing prints.
WORKING = Context(prec=40)


def places_of(printed: Decimal) -> int:
    return -int(printed.as_tuple().exponent)


def half_unit(printed: Decimal) -> Decimal:
    """Return half a unit of the last printed digit, which is the largest rounding error."""
    return Decimal(5).scaleb(-places_of(printed) - 1)


def to_places(value: Decimal, places: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), rounding, EXACT)


def to_significant(value: Decimal, digits: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Round to `digits` significant digits, but keep every digit before the decimal mark."""
    if not value:
        return Decimal(0)
    leading = Context(prec=digits, rounding=rounding).plus(value).adjusted()
    return to_places(value, max(digits - 1 - leading, 0), rounding)
