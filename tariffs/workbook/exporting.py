"""Export a version, or one of its tables, in the active language."""

from typing import Literal

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import Cell
from tariffs.formats.sheets import writing
from tariffs.formats.sheets.table import column_letter
from tariffs.models import Option, TariffVersion
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.discovery import MAX_ROWS
from tariffs.workbook.notes import notes_sheet
from tariffs.workbook.rate_tables import RateTableResource
from tariffs.workbook.references import ReferenceWidget
from tariffs.workbook.resource import HEADERS, TableResource
from tariffs.workbook.tables import TABLES


def export_workbook(version: TariffVersion | None) -> bytes:
    """Return the version as an xlsx file, or the empty template if the version is None."""
    sheets = [_sheet(table(version), linked=True) for table in TABLES.values()]
    return writing.write_xlsx([*sheets, *RateTableResource(version).grid_sheets(), notes_sheet()])


def export_table(version: TariffVersion, name: str, kind: Literal["xlsx", "csv"]) -> bytes:
    table = TABLES[name](version)
    if kind == "xlsx":
        figures = table.grid_sheets() if isinstance(table, RateTableResource) else ()
        return writing.write_xlsx([_sheet(table, linked=False), *figures])
    return writing.write_csv([_headers(table), *_rows(table)], russian=display.in_russian())


def _headers(table: TableResource) -> list[str]:
    if table.vertical:
        return [str(header) for header in HEADERS]
    return table.get_export_headers()


def _rows(table: TableResource) -> list[list[Cell | int]]:
    rows = [list(row) for row in table.export()]
    if not table.vertical:
        return rows
    values = rows[0] if rows else [None] * len(table.columns)
    return [[item.title, value] for item, value in zip(table.columns.values(), values, strict=True)]


def _sheet(table: TableResource, *, linked: bool) -> writing.OutputTable:
    """Build a table's sheet. If `linked`, its drop-downs list the codes on the other sheets."""
    if table.vertical:
        return _settings_sheet(table)
    columns = [
        writing.OutputColumn(
            column.title,
            max(column.widget.width, *(len(word) + 2 for word in column.title.split())),
            (linked and _codes(column)) or column.widget.offered(),
            column.widget.as_text,
            column.widget.wrapped,
        )
        for column in table.columns.values()
    ]
    if table.caption:
        columns.insert(1, writing.OutputColumn(str(table.caption), 40))
    return writing.OutputTable(table.title, columns, _rows(table), _heading(table))


def _settings_sheet(table: TableResource) -> writing.OutputTable:
    """Build the first sheet. All values share a column, so each is text with choices beside it."""
    version = table.get_queryset().first()
    rows = [
        [
            column.title,
            table.text(column, version) or None if version else None,
            writing.Styled("; ".join(column.widget.offered()), writing.Style.NOTE),
        ]
        for column in table.columns.values()
    ]
    setting, value = _headers(table)
    columns = [
        writing.OutputColumn(setting, 52),
        writing.OutputColumn(value, 90, as_text=True, wrapped=True),
        writing.OutputColumn(_("Choices"), 50),
    ]
    return writing.OutputTable(table.title, columns, rows, _heading(table))


def _heading(table: TableResource) -> list[str]:
    title = f"{table.title}. {table.version}" if table.version else table.title
    return [title, *map(str, table.hints)]


def _codes(column: ResourceField) -> str:
    """Return a reference to the cells with the codes that the column may name, if there are any."""
    widget = column.widget
    if type(widget) is not ReferenceWidget or widget.model is Option:
        return ""
    source = TABLES[widget.model._meta.model_name]()
    letter = column_letter(list(source.columns).index("code"))
    return f"='{source.title}'!${letter}${len(_heading(source)) + 2}:${letter}${MAX_ROWS}"
