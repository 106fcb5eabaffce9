"""The values that a key can take within a band: any numbers, whole ones, amounts or days."""

from datetime import timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from tariffs.rating.conditions import TableKey, date_number, number_date
from tariffs.rating.limits import MONEY_PLACES
from tariffs.rating.money import EXACT
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Band

_MINOR_UNIT = Decimal(1).scaleb(-MONEY_PLACES)


def values_in(key: TableKey, band: Band) -> Band:
    """Return the band from its first possible value to its last.

    For a whole number, “over 10 and under 13” is 11–12, and “over 10 and under 11” is empty.
    """
    if not key.whole and key.type not in (QuestionType.MONEY, QuestionType.DATE):
        return band
    low, high = band.low, band.high
    return Band(
        None if low is None else _nearest(key, low, band.low_included, 1),
        None if high is None else _nearest(key, high, band.high_included, -1),
    )


def _nearest(key: TableKey, end: Decimal, included: bool, direction: int) -> Decimal:
    if key.type is QuestionType.DATE:
        return end if included else date_number(number_date(end) + timedelta(days=direction))
    step = Decimal(1) if key.whole else _MINOR_UNIT
    rounded = end.quantize(step, ROUND_CEILING if direction > 0 else ROUND_FLOOR, EXACT)
    if rounded != end:
        return rounded
    return end if included else EXACT.add(end, direction * step)
