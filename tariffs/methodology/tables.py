"""The methodology's rate tables, as grids that fit the page."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue import labels
from tariffs.formats.display import show
from tariffs.formats.grids import NOT_OFFERED, Grid, shown_grid
from tariffs.rating.book import RateBook
from tariffs.rating.conditions import Fact
from tariffs.rating.tables import RateTable

# A PDF takes over a second for each thousand cells. A table that would pass either limit is
# described, and the reader is referred to the workbook.
CELLS_IN_A_TABLE = 5_000
CELLS_IN_A_DOCUMENT = 10_000
# The page's width in characters of a grid, and the most and the least that a column takes.
PAGE_WIDTH = 112
WIDEST_COLUMN = 30
NARROWEST_COLUMN = 7
PADDING = 3


class Block(NamedTuple):
    """As many of a grid's columns as fit across the page. Each block repeats the conditions."""

    # Each column's heading, and its percent of the page's width.
    head: list[tuple[str, int]]
    # Each row's conditions and results.
    body: list[tuple[list[str], list[str]]]
    key_columns: int


class PrintedTable(NamedTuple):
    table: RateTable
    notes: list[str]
    # Empty if the table has no rows or is too large to print.
    blocks: list[Block]


def printed_tables(book: RateBook) -> list[PrintedTable]:
    found, room = [], CELLS_IN_A_DOCUMENT
    for table in book.tables.values():
        notes, blocks = list(_uses(book, table)), []
        if not table.rows or not book.table_keys.keys() >= set(table.keys):
            notes.append(_("The table has not been filled in yet."))
        elif grid := _grid(book, table, min(room, CELLS_IN_A_TABLE)):
            room -= _cells(grid)
            blocks = list(_blocks(grid))
            if any(NOT_OFFERED in row for row in grid.body):
                notes.append(_("A dash means that the table gives no figure."))
        else:
            notes.append(_too_large(book, table))
        found.append(PrintedTable(table, notes, blocks))
    return found


def key_notes(book: RateBook) -> list[str]:
    """Define the keys in use that are not questions, where the name alone leaves a doubt."""
    meanings = {
        Fact.SUM_INSURED: _("The sum insured is that of one person or object for the risk."),
        Fact.DAYS: _("The days of the term run from its first day to its last, both included."),
        Fact.AGE: _("Age is in full years on the start date."),
        Fact.HEAD_COUNT: _("The number insured is that of the whole policy."),
    }
    keys = {key for table in book.tables.values() for key in table.keys}
    return [text for key, text in meanings.items() if key in keys]


def _uses(book: RateBook, table: RateTable) -> Iterator[str]:
    for risk in book.risks.values():
        if risk.table == table.code:
            unit = f"{labels.rate_unit(book, risk)}, {labels.basis_label(risk)}"
            yield _("Base rate of “%(risk)s”, %(unit)s.") % {"risk": show(risk), "unit": unit}
    for factor in book.factors.values():
        if factor.table == table.code:
            yield _("Coefficient “%(factor)s”.") % {"factor": show(factor)}


def _grid(book: RateBook, table: RateTable, limit: int) -> Grid | None:
    """Return the table's grid, or None if it has more cells than `limit`."""
    if len(table.rows) > limit:
        return None
    grid = shown_grid(book.keys_of(table), table.rows)
    return grid if _cells(grid) <= limit else None


def _cells(grid: Grid) -> int:
    return len(grid.head) * len(grid.body)


def _too_large(book: RateBook, table: RateTable) -> str:
    text = _(
        "The table is too large to print here, and is given in full in this version’s workbook."
        " Keys: %(keys)s. Number of figures: %(count)s. Their range: %(range)s."
    )
    return text % {
        "keys": show([key.name for key in book.keys_of(table)]),
        "count": show(len(table.rows)),
        "range": show(table.span),
    }


def _blocks(grid: Grid) -> Iterator[Block]:
    widths = [_width(*column) for column in zip(grid.head, *grid.body, strict=True)]
    keys, results = grid.key_columns, len(widths) - grid.key_columns
    widest = max(widths[keys:])
    # Conditions wrap if they must, so that a figure never has to.
    for_keys = min(sum(widths[:keys]), PAGE_WIDTH - widest)
    key_widths = [width * for_keys / sum(widths[:keys]) for width in widths[:keys]]
    blocks = ceil(results / ((PAGE_WIDTH - for_keys) // widest))
    size = ceil(results / blocks)
    for start in range(keys, len(widths), size):
        headings = grid.head[start : start + size]
        shares = key_widths + [widest] * len(headings)
        percents = (int(100 * share / sum(shares)) for share in shares)
        head = list(zip(grid.head[:keys] + headings, percents, strict=True))
        yield Block(head, [(row[:keys], row[start : start + size]) for row in grid.body], keys)


def _width(heading: str, *cells: str) -> int:
    """Return a column's width in characters. Its heading may wrap between words."""
    longest = max(map(len, (*heading.split(" "), *cells)))
    return min(max(longest + PADDING, len(heading) // 3, NARROWEST_COLUMN), WIDEST_COLUMN)
