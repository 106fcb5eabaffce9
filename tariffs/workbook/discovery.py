"""Find the tables in a file: which sheet is which, and what each of its columns holds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.limits import MEGABYTE
from tariffs.formats.sheets.reading import read_sheets
from tariffs.formats.sheets.sandbox import COMPOUND_FILE, ZIP
from tariffs.formats.sheets.table import Sheet
from tariffs.formats.sheets.xlsx import WORKBOOK
from tariffs.workbook import notes
from tariffs.workbook.grid import Grid
from tariffs.workbook.layout import Layout
from tariffs.workbook.report import ImportRefused, WorkbookProblem
from tariffs.workbook.spellings import plain, spellings, translations
from tariffs.workbook.tables import TABLES

# The largest filing that ships is about 30 KB and 300 rows.
MAX_MEGABYTES = 5
# On the sheets that list things. A rate table's sheet counts towards `MAX_GRID_CELLS` instead.
MAX_ROWS = 10_000
MAX_GRID_CELLS = 500_000
# How `only` names the figures of one rate table: "ratetable.hull".
ONE_GRID = "ratetable."
# A file's headers name these tables only if they fit no other as well.
_LESS_LIKELY = {"ratetable", "question", "listedanswer", "factorset", "tarifftest"}


class Contents(NamedTuple):
    """A file's tables by name, its other sheets, and warnings of the columns that are not read."""

    grids: dict[str, Grid]
    # Each may hold the figures of a rate table.
    other_sheets: list[Sheet]
    warnings: list[str]


def find_tables(content: bytes, only: str = "") -> tuple[dict[str, Grid], list[str]]:
    """Return the tables by name, and warnings of what is not one. `only` selects one table."""
    grids, others, warnings = find_contents(content, only)
    return grids, warnings + ([] if only else list(map(not_read, others)))


def find_contents(content: bytes, only: str = "", rate_tables: Collection[str] = ()) -> Contents:
    """Sort a file's sheets. Those named after one of `rate_tables` are enough by themselves."""
    for_people = translations(notes.TITLE)
    sheets = [sheet for sheet in _read(content) if sheet.rows and sheet.name not in for_people]
    if only.startswith(ONE_GRID):
        chosen, others = {}, [_one_grid(sheets, only.removeprefix(ONE_GRID))]
    else:
        chosen = _assign(sheets, only, rate_tables)
        others = [sheet for sheet in sheets if all(sheet is not own for own in chosen.values())]
    if sum(1 for sheet in chosen.values() for _row in sheet.filled_rows()) > MAX_ROWS:
        raise file_error(
            _("The file has more than %(most)s rows.") % {"most": display.number(MAX_ROWS)}
        )
    layouts = {name: Layout(sheet, TABLES[name]()) for name, sheet in chosen.items()}
    grids = {name: layout.grid() for name, layout in layouts.items()}
    if problems := [problem for layout in layouts.values() for problem in layout.problems]:
        raise ImportRefused(problems)
    warnings = [warning for layout in layouts.values() for warning in layout.warnings]
    return Contents(grids, others if not only or only.startswith("ratetable") else [], warnings)


def not_read(sheet: Sheet) -> str:
    return _("The sheet “%(sheet)s” is not read.") % {"sheet": sheet.name}


def _one_grid(sheets: Sequence[Sheet], code: str) -> Sheet:
    named = [sheet for sheet in sheets if sheet.name == code] or sheets
    if len(named) != 1:
        raise file_error(_("No sheet has one of the expected names: %(names)s.") % {"names": code})
    return replace(named[0], name=code)


def _read(content: bytes) -> list[Sheet]:
    if len(content) > MAX_MEGABYTES * MEGABYTE:
        raise file_error(_("The file is larger than %(most)s MB.") % {"most": MAX_MEGABYTES})
    try:
        sheets = read_sheets(content, formats=True)
    except Unreadable as error:
        raise file_error(str(error)) from None
    if content.startswith((ZIP, COMPOUND_FILE)) and WORKBOOK.encode() not in content:
        raise file_error(
            _("Save the file as xlsx. From xls or ods, 0.38%% cannot be told from 0.0038.") % {}
        )
    return sheets


def _assign(sheets: Sequence[Sheet], only: str, rate_tables: Collection[str]) -> dict[str, Sheet]:
    """Match sheets to tables by name. A single unnamed sheet, as in a CSV, is matched by header."""
    tables = {
        word: name for name, table in TABLES.items() for word in spellings(name, table().label)
    }
    named: dict[str, Sheet] = {}
    for sheet in sheets:
        if name := tables.get(plain(sheet.name)):
            if name in named:
                why = _("The sheets “%(one)s” and “%(other)s” hold the same table. Leave one.")
                raise file_error(why % {"one": named[name].name, "other": sheet.name})
            named[name] = sheet
    if not named and not only and any(sheet.name in rate_tables for sheet in sheets):
        return {}
    if not named and len(sheets) == 1:
        return {only or _recognise(sheets[0]): sheets[0]}
    if named and not only:
        return named
    if only in named:
        return {only: named[only]}
    wanted = "; ".join(TABLES[name]().title for name in ([only] if only else TABLES))
    raise file_error(_("No sheet has one of the expected names: %(names)s.") % {"names": wanted})


def _recognise(sheet: Sheet) -> str:
    fits = {name: Layout(sheet, table()).fit for name, table in TABLES.items()}
    best = [name for name, count in fits.items() if count == max(fits.values())]
    best = [name for name in best if name not in _LESS_LIKELY] or best
    if len(best) > 1:
        raise file_error(_("The headers do not show which table this is. Choose the table."))
    return best[0]


def file_error(message: str) -> ImportRefused:
    return ImportRefused([WorkbookProblem(message)])
