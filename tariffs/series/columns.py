"""Find the date, nominal and rate columns of a sheet."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.dates import DateOrder, cell_date
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Row, Sheet, column_letter
from tariffs.series.records import cell_rate

SEARCHED_ROWS = 50

# The first pattern that matches a heading wins. The Bank of Russia's own workbook is headed
# nominal, data, curs, cdx; its XML opened in Excel has Date1, Date2, Date, Nominal, Value.
_HEADINGS = {
    role: re.compile(pattern)
    for role, pattern in {
        "": r"измен|\bchange|diff|%|^date(range)?\d|vunitrate",
        "day": r"^(дата|день|date|data|day|tradedate)\b|\b(date|дата)$",
        "rate": r"\b(курс|значение|цена|rate|curs|value|price|close)\b",
        "nominal": r"\b(номинал|единиц\w*|количество|кол во|nominal|units?|quantity)\b",
        "currency": r"\b(валюта|код|currency|cdx|charcode|code)\b",
    }.items()
}


class SeriesLayout(NamedTuple):
    # The series starts below this row.
    above: int
    day: int
    rate: int
    nominal: int | None = None
    currency: int | None = None
    header: Row = ()


def find_columns(sheet: Sheet) -> SeriesLayout | None:
    """Find the columns by heading, or else by content. Return None if the sheet has no series."""
    top = list(islice(sheet.filled_rows(), SEARCHED_ROWS))
    for number, row in top:
        roles = list(map(_role, row))
        if "day" in roles and "rate" in roles:
            day, rate = (_only(roles, role) for role in ("day", "rate"))
            nominal = _only(roles, "nominal") if "nominal" in roles else None
            currency = roles.index("currency") if "currency" in roles else None
            return SeriesLayout(number, day, rate, nominal, currency, row)
    for number, row in top:
        if any(map(is_rate, row)) and any(is_date(cell) and not is_rate(cell) for cell in row):
            return _by_content(sheet, number)
    return None


def is_date(cell: Cell) -> bool:
    return _reads(lambda: cell_date(cell, DateOrder.DAY_FIRST)) or _reads(lambda: cell_date(cell))


def is_rate(cell: Cell) -> bool:
    return _reads(lambda: cell_rate(cell))


def _reads(read: Callable[[], object]) -> bool:
    try:
        read()
    except Unreadable:
        return False
    return True


def _role(cell: Cell) -> str:
    words = " ".join(re.findall(r"[^\W_]+|%", cell_text(cell).lower()))
    return next((role for role, pattern in _HEADINGS.items() if pattern.search(words)), "")


def _only(roles: list[str], role: str) -> int:
    first, *others = (column for column, found in enumerate(roles) if found == role)
    if others:
        raise Unreadable(
            _("Columns %(columns)s have equivalent headings. Keep only one currency’s series.")
            % {"columns": ", ".join(map(column_letter, (first, *others)))}
        )
    return first


def _by_content(sheet: Sheet, first: int) -> SeriesLayout:
    """Find one column of dates and one of rates. A column of powers of ten is the nominal."""
    row = sheet.rows[first - 1]
    numbers = [column for column, cell in enumerate(row) if is_rate(cell)]
    days = [column for column, cell in enumerate(row) if is_date(cell) and column not in numbers]
    nominals = [column for column in numbers if _holds_nominals(sheet, first, column)]
    rates = [column for column in numbers if column not in nominals]
    if len(days) > 1 or len(rates) != 1 or len(nominals) > 1:
        raise Unreadable(
            _("The columns cannot be identified. Add the headings “Date”, “Nominal” and “Rate”.")
        )
    # Include the rows above that hold a date or a rate, so a damaged first day is reported.
    while first > 1 and any(
        is_rate(cell := sheet.rows[first - 2][column]) or is_date(cell) for column in days + rates
    ):
        first -= 1
    return SeriesLayout(first - 1, days[0], rates[0], next(iter(nominals), None))


def _holds_nominals(sheet: Sheet, first: int, column: int) -> bool:
    cells = {row[column] for _number, row in sheet.filled_rows(first - 1)}
    return all(re.fullmatch(r"10*(\.0+)?", f"{cell_rate(c):f}") for c in filter(is_rate, cells))
