"""Precision: of a calculation, of a printed figure, and of a result shown to a person."""

from decimal import ROUND_HALF_UP, Context, Decimal

from tariffs.rating.money import EXACT

# Square roots do not end, so the method works to far more digits than any filing prints.
WORKING = Context(prec=40)


def places_of(printed: Decimal) -> int:
    return -int(printed.as_tuple().exponent)


def half_unit(printed: Decimal) -> Decimal:
    """How far the true value may lie from a figure rounded to these digits."""
    return Decimal(5).scaleb(-places_of(printed) - 1)


def to_places(value: Decimal, places: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), rounding, EXACT)


def to_significant(value: Decimal, digits: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Keep so many significant digits, and every digit before the decimal mark."""
    if not value:
        return Decimal(0)
    leading = Context(prec=digits, rounding=rounding).plus(value).adjusted()
    return to_places(value, max(digits - 1 - leading, 0), rounding)
