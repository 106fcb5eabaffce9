"""Write tables as xlsx or CSV. Numbers stay exact, and text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from itertools import chain
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.sheets.delimited import FORMULA_START

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_SHEET_NAME = 31

_LINE_POINTS = 15
# A row shows only so many lines of a long text, to leave room for the other rows.
_MOST_LINES = 4
_EXCEL_DIGITS = 15
_EXCEL_ROWS = 1_048_576
_FIRST_EXCEL_DATE = date(1900, 3, 1)


class Style(Enum):
    PLAIN = "plain"
    TITLE = "title"
    HEADER = "header"
    GRID_HEADER = "grid header"
    BOLD = "bold"
    NOTE = "note"
    WRAPPED = "wrapped"
    ERROR = "error"
    WARNING = "warning"


_LOOKS: dict[Style, dict[str, Any]] = {
    Style.PLAIN: {},
    Style.TITLE: {"bold": True, "font_size": 13},
    Style.HEADER: {
        "bold": True,
        "text_wrap": True,
        "bg_color": "#E8EDF3",
        "bottom": 1,
    },
    Style.BOLD: {"bold": True},
    Style.NOTE: {"font_color": "#5C636A"},
    Style.WRAPPED: {"text_wrap": True},
    Style.ERROR: {"bg_color": "#F8D7DA", "font_color": "#842029"},
    Style.WARNING: {"bg_color": "#FFF3CD", "font_color": "#664D03"},
}
_LOOKS[Style.GRID_HEADER] = _LOOKS[Style.HEADER] | {"num_format": "@"}


class Styled(NamedTuple):
    value: Cell | int
    style: Style


Value = Cell | int | Styled


class OutputColumn(NamedTuple):
    title: str
    width: int = 16
    # A drop-down list, given as values or as a range: `=Risks!$A$2:$A$99`. It is not enforced.
    choices: Sequence[str] = ()
    # Keeps Excel from turning what is typed later, such as 1-2 or 0.260, into something else.
    as_text: bool = False
    # For a text column whose cells can have several lines.
    wrapped: bool = False


@dataclass(frozen=True)
class OutputTable:
    """A sheet to write: heading lines, a frozen header if any column has a title, then rows."""

    name: str
    columns: Sequence[OutputColumn]
    rows: Iterable[Sequence[Value]]
    heading: Sequence[str] = ()
    # The first columns of a grid. They stay in view, and the header's cells are text too.
    key_columns: int = 0


def write_xlsx(tables: Iterable[OutputTable], created: datetime | None = None) -> bytes:
    """Return an xlsx workbook. A decimal is displayed with all its digits: 0.260 stays 0.260.

    Rows are streamed to disk. The same tables and `created` always give the same bytes.
    """
    output = io.BytesIO()
    options = {"constant_memory": True, "default_format_properties": {"valign": "top"}}
    with Workbook(output, options) as workbook:
        if created:
            workbook.set_properties({"created": created})
        writer = _Writer(workbook)
        for table in tables:
            writer.add(table)
    return output.getvalue()


def write_csv(rows: Iterable[Sequence[Cell | int]], *, russian: bool) -> bytes:
    """Return UTF-8 CSV that Excel opens directly. `russian` uses semicolons and decimal commas."""

    def as_text(value: Cell | int) -> str:
        if isinstance(value, str):
            return f"'{value}" if FORMULA_START.match(value) else value
        if isinstance(value, int):
            return str(value)
        return cell_text(value).replace(".", "," if russian else ".")

    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if russian else ",")
    writer.writerows(map(as_text, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


class _Writer:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.formats: dict[tuple[Style, str], Format] = {}

    def add(self, table: OutputTable) -> None:
        name = re.sub(r"[][:*?/\\]", " ", table.name)[:MAX_SHEET_NAME].strip(" '")
        sheet = self.workbook.add_worksheet(name)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        top: list[Sequence[Value]] = [
            [Styled(line, Style.NOTE if index else Style.TITLE)]
            for index, line in enumerate(table.heading)
        ]
        if any(column.title for column in table.columns):
            header = Style.GRID_HEADER if table.key_columns else Style.HEADER
            top.append([Styled(column.title, header) for column in table.columns])
            # LibreOffice does not grow a row to fit its wrapped text on opening.
            lines = max(len(wrap(column.title, column.width - 1 or 1)) for column in table.columns)
            sheet.set_row(len(top) - 1, _LINE_POINTS * lines)
            sheet.freeze_panes(len(top), table.key_columns)
            sheet.repeat_rows(len(top) - 1)
        if any(column.as_text for column in table.columns):
            sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{_EXCEL_ROWS}"})
        for index, column in enumerate(table.columns):
            style = Style.WRAPPED if column.wrapped else Style.PLAIN
            look = self._format(style, "@") if column.as_text else None
            sheet.set_column(index, index, column.width, look)
            if column.choices:
                source = column.choices if isinstance(column.choices, str) else [*column.choices]
                offer = {"validate": "list", "source": source, "show_error": False}
                sheet.data_validation(len(top), index, _EXCEL_ROWS - 1, index, offer)
        wraps = any(column.wrapped for column in table.columns)
        for number, row in enumerate(chain(top, table.rows)):
            if number == _EXCEL_ROWS:
                raise ValueError("A sheet cannot hold this many rows.")
            if wraps and (lines := _wrapped_lines(table.columns, row)) > 1:
                sheet.set_row(number, _LINE_POINTS * min(lines, _MOST_LINES))
            for index, value in enumerate(row):
                if value is not None:
                    self._write(sheet, number, index, value)

    def _write(self, sheet: Worksheet, row: int, column: int, value: Value) -> None:
        value, style = value if isinstance(value, Styled) else (value, Style.PLAIN)
        if isinstance(value, int):
            sheet.write_number(row, column, value, self._format(style))
        elif isinstance(value, Decimal) and _fits_excel(value):
            places = max(-int(value.as_tuple().exponent), 0)
            digits = f"#,##0.{'0' * places}".rstrip(".")
            sheet.write_number(row, column, value, self._format(style, digits))
        elif isinstance(value, date) and value.toordinal() >= _FIRST_EXCEL_DATE.toordinal():
            day = date(value.year, value.month, value.day)
            sheet.write_datetime(row, column, day, self._format(style, "dd\\.mm\\.yyyy"))
        elif text := cell_text(value):
            # XlsxWriter treats text between <r> and </r> as its own markup.
            text += " " if text.endswith("</r>") else ""
            sheet.write_string(row, column, text, self._format(style))
        else:
            sheet.write_blank(row, column, None, self._format(style))

    def _format(self, style: Style, number_format: str = "") -> Format | None:
        if style is Style.PLAIN and not number_format:
            return None
        key = (style, number_format)
        if key not in self.formats:
            look = {"num_format": number_format or "General"} | _LOOKS[style]
            self.formats[key] = self.workbook.add_format(look)
        return self.formats[key]


def _wrapped_lines(columns: Sequence[OutputColumn], row: Sequence[Value]) -> int:
    """Return about how many lines the longest of the row's wrapped texts takes."""
    counts = (
        sum(len(line) // column.width + 1 for line in value.splitlines())
        for column, value in zip(columns, row, strict=False)
        if column.wrapped and isinstance(value, str)
    )
    return max(counts, default=1)


def _fits_excel(value: Decimal) -> bool:
    """Return whether Excel can keep every digit. If not, the number is written as text."""
    return len(f"{abs(value):f}".replace(".", "").strip("0")) <= _EXCEL_DIGITS
