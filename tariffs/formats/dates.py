"""Dates as people write them, in Russian or English, and as spreadsheets store them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.numbers import MAX_LENGTH, Unreadable, unreadable_cell

# By default, a two-digit year means the latest century that keeps the date on or before this one.
LATEST = date(2069, 12, 31)
# 1906 to 2099. A smaller number is far more likely a year or an age than a date.
_SERIALS = range(2200, 73051)

_MONTH_NAMES = (
    "january январь января",
    "february февраль февраля",
    "march март марта",
    "april апрель апреля",
    "may май мая",
    "june июнь июня",
    "july июль июля",
    "august август августа",
    "september сентябрь сентября",
    "october октябрь октября",
    "november ноябрь ноября",
    "december декабрь декабря",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_TIME = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+][\d:]+)?$"
)
_FILLERS = re.compile(
    r"(?:года?|г)\.? ?(?:рождения|рожд|р)?\.?$|(?<=\d)(?:st|nd|rd|th|-?го)\b|\bof\b"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./, ]) ?(\d{1,2}) ?[-./, ] ?(\d{1,4})\.?", re.ASCII)
_PUNCTUATION = str.maketrans("–—‑−\\", "----/", "«»\"'")


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


class AmbiguousDate(Unreadable):
    """A date such as 03/04/1985, where either number could be the month."""


def parse_date(text: str, order: DateOrder | None = None, latest: date = LATEST) -> date:
    """Read `04.03.1985`, `1985-03-04`, `4 марта 1985 г.`, `March 4th, 1985` or `04031985`.

    With no `order`, dots mean the day comes first, and `03/04/1985` is refused as ambiguous.
    """
    found = set()
    for year, month, day in _readings(_tidy(text), order):
        with suppress(ValueError):
            found.add(_date(year, int(month), int(day), latest))
    if len(found) > 1:
        raise AmbiguousDate(
            _("“%(text)s” can be read day first or month first. Write it like 31.12.1985.")
            % {"text": text.strip()}
        )
    if not found:
        raise _not_a_date(text)
    return found.pop()


def cell_date(
    cell: Cell, order: DateOrder | None = None, latest: date = LATEST, from_1904: bool = False
) -> date:
    """Read a date from a date cell, a serial number or text."""
    if isinstance(cell, date):
        return cell
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    text = cell_text(cell)
    if serial := re.fullmatch(r"(\d{4,5})(?:[.,]\d+)?", text, re.ASCII):
        if int(serial[1]) not in _SERIALS:
            raise _not_a_date(text)
        epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
        return epoch + timedelta(days=int(serial[1]))
    # As a number, 04031985 loses its first zero.
    return parse_date(
        text.zfill(8) if isinstance(cell, Decimal) and len(text) == 7 else text, order, latest
    )


def column_order(cells: Iterable[Cell]) -> DateOrder | None:
    """Return the order that a column's dates prove, or None if they prove neither or both."""
    proven, dotted, slashed = set(), False, False
    for text in {cell for cell in cells if isinstance(cell, str)}:
        match = _NUMERIC.fullmatch(_tidy(text))
        if not match or len(match[1]) > 2:
            continue
        first, second, has_dots = int(match[1]), int(match[3]), match[2] not in "/-"
        dotted, slashed = dotted or has_dots, slashed or not has_dots
        if second <= 12 < first <= 31:
            proven.add(DateOrder.DAY_FIRST)
        elif first <= 12 < second <= 31:
            proven.add(DateOrder.MONTH_FIRST)
    if not slashed:
        # 03.13.1985 among dotted dates is a typo, and must not swap day and month in the others.
        return DateOrder.DAY_FIRST
    if len(proven) != 1 or (dotted and DateOrder.MONTH_FIRST in proven):
        return None
    return proven.pop()


def _tidy(text: str) -> str:
    if len(text) > MAX_LENGTH:
        return ""
    if _NUMERIC.fullmatch(text):
        return text
    text = " ".join(text.lower().translate(_PUNCTUATION).split())
    return _FILLERS.sub("", _TIME.sub("", text)).strip()


def _readings(text: str, order: DateOrder | None) -> list[tuple[str, str | int, str]]:
    """Return each (year, month, day) that the text could mean."""
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) > 2:
            return [(first, second, third)]
        if order is DateOrder.MONTH_FIRST:
            return [(third, first, second)]
        if order is DateOrder.DAY_FIRST or mark not in "/-":
            return [(third, second, first)]
        return [(third, second, first), (third, first, second)]
    if re.fullmatch(r"\d{8}", text, re.ASCII):
        return [
            (text[:4], text[4:6], text[6:]),
            *_readings(f"{text[:2]}.{text[2:4]}.{text[4:]}", order),
        ]
    words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"[0-9]+", text)
    if len(words) == 1 and words[0] in _MONTHS and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return [(year, _MONTHS[words[0]], day)] if len(day) <= 2 else []
    return []


def _date(year: str, month: int, day: int, latest: date) -> date:
    if len(year) == 2:
        full = latest.year - (latest.year - int(year)) % 100
        too_late = (full, month, day) > (latest.year, latest.month, latest.day)
        return date(full - 100 if too_late else full, month, day)
    if len(year) != 4 or not 1800 <= int(year) < 2200:
        raise ValueError(year)
    return date(int(year), month, day)


def _not_a_date(text: str) -> Unreadable:
    return Unreadable(
        _("“%(text)s” is not a date. Write the day, month and year, like 31.12.1985.")
        % {"text": text.strip()[:MAX_LENGTH]}
    )
