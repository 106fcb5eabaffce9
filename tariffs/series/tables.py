"""Read a series from a spreadsheet, skipping titles, totals and notes."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats.cells import cell_text
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Row, Sheet
from tariffs.series.columns import SeriesLayout, find_columns, is_date, is_rate
from tariffs.series.records import RateRecord

_SUMMARY = re.compile(
    r"итог|всего|средн|мин|макс|(grand |sub)?total|sum|average|mean|min|max", re.IGNORECASE
)


def read_records(sheets: list[Sheet]) -> list[RateRecord]:
    found = [(s, columns) for s in sheets if not s.hidden and (columns := find_columns(s))]
    # Prefer a table with headings to a cover sheet that happens to have a date and a number.
    found = [(sheet, columns) for sheet, columns in found if columns.header] or found
    if not found:
        raise Unreadable(
            _("No rate series was found. It needs a “Date” column and a “Rate” column.")
        )
    if len(found) > 1:
        raise Unreadable(
            _("Several sheets hold a series: %(sheets)s. Keep one.")
            % {"sheets": ", ".join(sheet.name for sheet, _columns in found)}
        )
    sheet, columns = found[0]
    rows = {n: row for n, row in sheet.filled_rows(columns.above) if _is_a_day(row, columns)}
    _refuse_mixtures(rows, columns)
    return [
        RateRecord(
            _("Row %(row)s") % {"row": number},
            row[columns.day],
            Decimal(1) if columns.nominal is None else row[columns.nominal],
            row[columns.rate],
        )
        for number, row in rows.items()
    ]


def _is_a_day(row: Row, columns: SeriesLayout) -> bool:
    """Return whether the row is a day of the series. A damaged row counts, so it is reported."""
    day = row[columns.day]
    if is_date(day):
        return True
    texts = [cell_text(cell) for cell in row if cell is not None]
    column_numbers = len(texts) > 1 and texts == [str(n + 1) for n in range(len(texts))]
    if column_numbers or any(map(_SUMMARY.match, texts)):
        return False
    return is_rate(row[columns.rate]) or any(text[0].isdigit() for text in texts)


def _refuse_mixtures(rows: dict[int, Row], columns: SeriesLayout) -> None:
    currency, header = columns.currency, columns.header
    if currency is not None and len({row[currency] for row in rows.values()} - {None}) > 1:
        raise Unreadable(_("The file mixes several currencies. Keep one."))
    last = max((column for column, cell in enumerate(header) if cell is not None), default=0)
    for number, row in rows.items():
        # A comma-separated file splits 30,1851 into two cells, and 30 would be read as the rate.
        halves = map(cell_text, row[columns.rate : columns.rate + 2])
        if header and any(row[last + 1 :]) and all(map(str.isdigit, halves)):
            raise Unreadable(
                _("Row %(row)s: a decimal comma splits the rate in two. Save with semicolons.")
                % {"row": number}
            )
