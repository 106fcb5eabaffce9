"""Currencies, and the decimal context in which money is never rounded by accident."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction

HOME_CURRENCY = "RUB"

# ISO 4217: the decimal places of each currency's minor unit.
MINOR_UNITS = {
    **dict.fromkeys(("RUB", "USD", "EUR", "GBP", "CNY", "CHF", "AUD"), 2),
    **dict.fromkeys(("AED", "AMD", "BYN", "CAD", "HKD", "INR", "KGS", "KZT", "TRY", "UZS"), 2),
    **dict.fromkeys(("JPY", "KRW"), 0),
}

# Sums and products are exact in this context. Never divide with `/` in it: 1/3 has endless digits.
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


def round_half_up(value: Decimal | Fraction, places: int) -> Decimal:
    """Round an exact value, halves away from zero."""
    scaled = abs(Fraction(value)) * 10**places
    units = int(scaled + Fraction(1, 2))
    return Decimal(-units if value < 0 else units).scaleb(-places, EXACT)
