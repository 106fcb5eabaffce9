"""Find the tables in a file: which sheet is which, and what each of its columns holds."""

from collections.abc import Sequence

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
MAX_ROWS = 3_000


def find_tables(content: bytes, only: str = "") -> tuple[dict[str, Grid], list[str]]:
    """Return the tables by name, and warnings of what was not read. `only` selects one table."""
    for_people = translations(notes.TITLE)
    sheets = [sheet for sheet in _read(content) if sheet.rows and sheet.name not in for_people]
    chosen = _assign(sheets, only)
    if sum(1 for sheet in chosen.values() for _row in sheet.filled_rows()) > MAX_ROWS:
        raise _file_error(
            _("The file has more than %(most)s rows.") % {"most": display.number(MAX_ROWS)}
        )
    layouts = {name: Layout(sheet, TABLES[name]()) for name, sheet in chosen.items()}
    grids = {name: layout.grid() for name, layout in layouts.items()}
    if problems := [problem for layout in layouts.values() for problem in layout.problems]:
        raise ImportRefused(problems)
    warnings = [warning for layout in layouts.values() for warning in layout.warnings]
    for sheet in sheets:
        if not only and not any(sheet is taken for taken in chosen.values()):
            warnings.append(_("The sheet “%(sheet)s” is not read.") % {"sheet": sheet.name})
    return grids, warnings


def _read(content: bytes) -> list[Sheet]:
    if len(content) > MAX_MEGABYTES * MEGABYTE:
        raise _file_error(_("The file is larger than %(most)s MB.") % {"most": MAX_MEGABYTES})
    try:
        sheets = read_sheets(content, formats=True)
    except Unreadable as error:
        raise _file_error(str(error)) from None
    if content.startswith((ZIP, COMPOUND_FILE)) and WORKBOOK.encode() not in content:
        raise _file_error(
            _("Save the file as xlsx. From xls or ods, 0.38%% cannot be told from 0.0038.") % {}
        )
    return sheets


def _assign(sheets: Sequence[Sheet], only: str) -> dict[str, Sheet]:
    """Match sheets to tables by name. A single unnamed sheet, as in a CSV, is matched by header."""
    tables = {
        word: name for name, table in TABLES.items() for word in spellings(name, table().label)
    }
    named: dict[str, Sheet] = {}
    for sheet in sheets:
        if name := tables.get(plain(sheet.name)):
            if name in named:
                why = _("The sheets “%(one)s” and “%(other)s” hold the same table. Leave one.")
                raise _file_error(why % {"one": named[name].name, "other": sheet.name})
            named[name] = sheet
    if not named and len(sheets) == 1:
        return {only or _recognise(sheets[0]): sheets[0]}
    if named and not only:
        return named
    if only in named:
        return {only: named[only]}
    wanted = "; ".join(TABLES[name]().title for name in ([only] if only else TABLES))
    raise _file_error(_("No sheet has one of the expected names: %(names)s.") % {"names": wanted})


def _recognise(sheet: Sheet) -> str:
    fits = {name: Layout(sheet, table()).fit for name, table in TABLES.items()}
    best = [name for name, count in fits.items() if count == max(fits.values())]
    if len(best) > 1:
        raise _file_error(_("The headers do not show which table this is. Choose the table."))
    return best[0]


def _file_error(message: str) -> ImportRefused:
    return ImportRefused([WorkbookProblem(message)])
