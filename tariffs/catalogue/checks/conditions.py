"""Check that a condition of a table's row or of a rule suits its key."""

from collections.abc import Iterator
from decimal import Decimal

from tariffs.rating.conditions import Condition, TableKey, number_date
from tariffs.rating.limits import EARLIEST_DATE, LATEST_DATE
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Band
from tariffs.rating.spans import values_in
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


def condition_errors(key: TableKey, condition: Condition) -> Iterator[Message]:
    if condition is None:
        return
    if isinstance(condition, Band) and key.takes_bands:
        yield from _band_errors(key, condition)
    elif key.takes_bands:
        why = (
            _("“%(key)s” takes a date or a band of dates.", key=key.name)
            if key.type is QuestionType.DATE
            else _("“%(key)s” takes a number or a band of numbers.", key=key.name)
        )
        yield why
    elif isinstance(condition, Band) or not condition:
        yield _("“%(key)s” takes one or more of its listed answers.", key=key.name)
    else:
        for code in sorted(code for code in condition if code not in key.values):
            yield _("“%(key)s” has no answer “%(code)s”.", key=key.name, code=code)


def _band_errors(key: TableKey, band: Band) -> Iterator[Message]:
    ends = [end for end in (band.low, band.high) if end is not None]
    if not ends or not all(end.is_finite() for end in ends):
        yield _("Give at least one end of the band.")
    elif key.type is QuestionType.DATE and not all(map(_is_date, ends)):
        yield _(
            "“%(key)s” takes dates from %(first)s to %(last)s.",
            key=key.name,
            first=EARLIEST_DATE,
            last=LATEST_DATE,
        )
    elif band.is_empty:
        yield _("No number lies in this band: it ends before it starts.")
    elif values_in(key, band).is_empty:
        yield _("No value of “%(key)s” can be %(band)s.", key=key.name, band=key.describe(band))


def _is_date(number: Decimal) -> bool:
    try:
        return EARLIEST_DATE <= number_date(number) <= LATEST_DATE
    except ValueError:
        return False
