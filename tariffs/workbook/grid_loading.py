"""Import the keys and figures of the rate tables, each from a sheet of its own."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache, partial

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.catalogue.problems import RowProblem
from tariffs.formats import display
from tariffs.formats.amounts import type_amounts
from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.conditions import type_condition
from tariffs.formats.grid_reading import read_grid
from tariffs.formats.grid_units import Figures
from tariffs.formats.grids import to_grid
from tariffs.formats.notation import dump_rows, load_rows
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Sheet
from tariffs.models import RateTable, TariffVersion
from tariffs.rating.conditions import Condition, TableKey, keys_named
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Band, fixed_value
from tariffs.rating.tables import TableRow
from tariffs.workbook.discovery import MAX_GRID_CELLS, file_error, not_read
from tariffs.workbook.grid import Record, merged_cells, source_cell
from tariffs.workbook.keys import Keys, parse_keys, version_keys
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.rate_tables import GRID_HINT
from tariffs.workbook.report import CellChange, RowChange, TableChanges, WorkbookProblem
from tariffs.workbook.widgets import former_date, shown_cell

# The row and column of a figure on its sheet, both counted from 0.
Place = tuple[int, int]
# A row that is kept from the draft has no place.
Placed = tuple[TableRow, Place | None]


class GridLoader:
    def __init__(self, listing: LoadingResource, sheets: Sequence[Sheet], *, keep: bool) -> None:
        """`listing` is the list of tables, which is already imported."""
        self.listing, self.keep = listing, keep
        self.sheets = {sheet.name.strip().casefold(): sheet for sheet in sheets}
        self.changes: list[TableChanges] = []
        self.problems: list[WorkbookProblem] = []
        self.warnings: list[str] = []
        # The tables whose keys or figures were refused, and where the others' figures were.
        self.refused: set[int] = set()
        self.places: dict[int, tuple[str, list[Place | None]]] = {}

    def load(self, draft: TariffVersion) -> None:
        tables = list(draft.tables.defer("rows"))
        sheets = self._assign(tables)
        used = {sheet.name: sheet for sheet in sheets.values()}
        if sum(len(sheet.rows) * sheet.width for sheet in sheets.values()) > MAX_GRID_CELLS:
            why = _("The file's rate tables have more than %(most)s cells. Import a few at a time.")
            raise file_error(why % {"most": display.number(MAX_GRID_CELLS)})
        self.warnings += [not_read(each) for each in self.sheets.values() if each.name not in used]
        keys = version_keys(draft) if tables else {}
        for table in tables:
            self._load(table, keys, self.listing.records.get(table.pk, {}), sheets.get(table.pk))

    def takes(self, problem: RowProblem) -> bool:
        """Report a check's problem in its cell. Return False if the file has no such cell."""
        name, places = self.places.get(problem.row.pk, ("", []))
        if places and problem.table_row is not None and (place := places[problem.table_row]):
            self._refuse(name, place, display.show(problem.message))
            return True
        return problem.row.pk in self.refused

    def _assign(self, tables: Sequence[RateTable]) -> dict[int, Sheet]:
        """Return each table's sheet: the one that the list names, or else the one with its code."""
        codes, found = {table.code for table in tables}, {}
        for table in tables:
            entry = self.listing.records.get(table.pk, {}).get("sheet_name")
            named = cell_text(entry.cell) if entry else ""
            sheet = self.sheets.get((named or table.code).casefold())
            # Codes can differ in case alone, and sheets' names cannot.
            if sheet and (named or sheet.name == table.code or sheet.name not in codes):
                found[table.pk] = sheet
        return found

    def _load(self, table: RateTable, known: Keys, record: Record, sheet: Sheet | None) -> None:
        try:
            codes = self._codes(table, known, record, sheet)
        except Unreadable as error:
            self.listing.report(record, "keys", str(error))
            self.refused.add(table.pk)
            return
        if sheet is None and record:
            why = _("The file has no sheet with the figures of “%(table)s”, so they do not change.")
            self.warnings.append(why % {"table": table})
        if sheet is None and codes == table.keys:
            return
        keys = keys_named(known, codes)
        found = self._read(table, keys, sheet) if sheet else {}
        if table.pk in self.refused:
            return
        # Figures under other keys have nothing in common with the file's.
        stored = load_rows(table.rows) if codes == table.keys else ()
        kept = {row.conditions: (row, None) for row in stored} if self.keep else {}
        placed = list((kept | found).values())
        changes = _compare(table, keys, stored, placed)
        changes.keys = CellChange(_key_names(known, table.keys), _key_names(known, codes))
        if changes.rows or changes.reordered or codes != table.keys:
            added = (row for row in self.listing.changes.rows if row.action == "add")
            is_new = any(row.cells["code"].after == table.code for row in added)
            changes.whole = "add" if is_new else "change"
            self.changes.append(changes)
            table.keys, table.rows = codes, dump_rows(row for row, _place in placed)
            table.save()
            self.places[table.pk] = (sheet.name if sheet else "", [place for _row, place in placed])

    def _codes(
        self, table: RateTable, known: Keys, record: Record, sheet: Sheet | None
    ) -> list[str]:
        if "keys" not in record:
            return list(table.keys)
        codes = parse_keys(known, self.listing.columns["keys"].clean(record))
        if codes != table.keys and sheet is None and table.rows:
            raise Unreadable(_("The keys change, so the file needs this table's sheet too."))
        return codes

    def _read(
        self, table: RateTable, keys: Sequence[TableKey], sheet: Sheet
    ) -> dict[tuple[Condition, ...], Placed]:
        units = table.risks.values_list("rate_unit", flat=True)
        figures = Figures.of(units, table.factors.exists())
        reading = read_grid(keys, _cells(sheet), figures, _decimal_mark(sheet))
        rows, places = reading.rows, reading.places
        self.warnings += [_on_row(sheet, note.row + 1, note.message) for note in reading.unread]
        for problem in reading.problems:
            self._refuse(sheet.name, problem[:2], problem.message)
            self.refused.add(table.pk)
        for number, row in _small_numbers(keys, rows, figures).items():
            if why := former_date(number):
                self.warnings.append(_on_row(sheet, places[row][0] + 1, why))
        return {row.conditions: (row, place) for row, place in zip(rows, places, strict=True)}

    def _refuse(self, sheet: str, place: Place, message: str) -> None:
        self.problems.append(WorkbookProblem(message, sheet, place[0] + 1, place[1]))


def _small_numbers(
    keys: Sequence[TableKey], rows: Sequence[TableRow], figures: Figures | None
) -> dict[Decimal | None, int]:
    """Return the single numbers that are not money, each with the index of a row that has it."""
    found = {
        condition.low: index
        for index, row in enumerate(rows)
        for key, condition in zip(keys, row.conditions, strict=True)
        if key.type is QuestionType.NUMBER
        and isinstance(condition, Band)
        and condition.low == condition.high
    }
    if figures is Figures.COEFFICIENTS:
        found |= {fixed_value(row.ranges): index for index, row in enumerate(rows)}
    return found


def _on_row(sheet: Sheet, row: int, message: str) -> str:
    values = {"sheet": sheet.name, "row": row, "message": message}
    return _("Sheet “%(sheet)s”, row %(row)s: %(message)s") % values


def _key_names(known: Keys, codes: Sequence[str]) -> str:
    return "; ".join(display.show(key.name) for key in keys_named(known, codes))


def _cells(sheet: Sheet) -> list[list[Cell]]:
    merged = merged_cells(sheet)
    return [
        [shown_cell(source_cell(sheet, merged, row, column)) for column in range(sheet.width)]
        for row in range(1, len(sheet.rows) + 1)
    ]


def _decimal_mark(sheet: Sheet) -> str:
    """Return the mark of the language that the sheet was exported in, if it was exported."""
    first_cells = {row[0] for row in sheet.rows[:3]}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            if str(GRID_HINT) in first_cells:
                return "," if display.in_russian() else "."
    return ""


def _compare(
    table: RateTable,
    keys: Sequence[TableKey],
    stored: Sequence[TableRow],
    placed: Sequence[Placed],
) -> TableChanges:
    """Return the figures that are added, changed and removed. Digits count: 0.9 is not 0.90."""
    titles = {str(index): display.show(key.name) for index, key in enumerate(keys)}
    title = _("Table “%(name)s”") % {"name": display.name(table.name) or table.code}
    changes = TableChanges(
        "ratetable", title, titles | {"value": _("Value")}, list(titles), ["value"], vertical=False
    )
    words = [cache(partial(type_condition, key)) for key in keys]

    def cells(row: TableRow, figure: CellChange) -> dict[str, CellChange]:
        texts = (word(condition) for word, condition in zip(words, row.conditions, strict=False))
        named = {name: CellChange(text, text) for name, text in zip(titles, texts, strict=False)}
        return dict.fromkeys(titles, CellChange("", "")) | named | {"value": figure}

    before = {row.conditions: row for row in stored}
    for row, place in placed:
        old = before.pop(row.conditions, None)
        figure = CellChange(type_amounts(old.ranges) if old else "", type_amounts(row.ranges))
        if figure.differs:
            number = place[0] + 1 if place else None
            changes.rows.append(RowChange("change" if old else "add", number, cells(row, figure)))
    for row in before.values():
        figure = CellChange(type_amounts(row.ranges), "")
        changes.rows.append(RowChange("delete", None, cells(row, figure)))
    rows = [row for row, _place in placed]
    if not changes.rows and list(stored) != rows:
        changes.reordered = to_grid(keys, stored) != to_grid(keys, rows)
    return changes
