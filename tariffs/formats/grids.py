"""Rate tables as grids of text, for the admin, the workbook and documents.

Two keys are crossed: the first goes down and the second across. Any other table is a list, with
a column for each key and one for the result. The first row holds the headings in both shapes.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.amounts import type_amounts
from tariffs.formats.conditions import type_condition
from tariffs.formats.grid_reading import GridProblem, from_grid
from tariffs.formats.grid_shapes import CORNER
from tariffs.formats.grid_units import Figures
from tariffs.rating.conditions import Condition, TableKey
from tariffs.rating.ranges import Band, Range
from tariffs.rating.tables import TableRow

__all__ = ["Figures", "Grid", "GridProblem", "from_grid", "lay_out", "shown_grid", "to_grid"]

NOT_OFFERED = "—"
MAX_CROSSED_COLUMNS = 400
# A table is crossed if it is small, or if at least one cell in this many is offered.
SPARSEST = 3
SMALL = 36


class Grid(NamedTuple):
    """A table as text. The first `key_columns` cells of a row are conditions, the rest results."""

    head: list[str]
    body: list[list[str]]
    key_columns: int
    crossed: bool


def to_grid(keys: Sequence[TableKey], rows: Sequence[TableRow]) -> list[list[str]]:
    """Return a table as it is edited. `from_grid()` reads back the same rows, in grid order."""
    grid = lay_out(keys, rows)
    return [grid.head, *grid.body]


def shown_grid(
    keys: Sequence[TableKey],
    rows: Sequence[TableRow],
    result: Callable[[tuple[Range, ...]], str] = display.allowed,
    max_columns: int = MAX_CROSSED_COLUMNS,
) -> Grid:
    """Return a table as a page or a document shows it. A wider one than `max_columns` is listed."""
    return lay_out(
        keys,
        rows,
        lambda key, condition: display.show(key.describe(condition)),
        result,
        max_columns,
    )


def lay_out(
    keys: Sequence[TableKey],
    rows: Sequence[TableRow],
    condition: Callable[[TableKey, Condition], str] = type_condition,
    result: Callable[[tuple[Range, ...]], str] = type_amounts,
    max_columns: int = MAX_CROSSED_COLUMNS,
) -> Grid:
    names = [display.show(key.name) or key.code for key in keys]
    words = [cache(partial(condition, key)) for key in keys]
    if not (axes := _axes(keys, rows, max_columns)):
        body = [
            [
                *(word(value) for word, value in zip(words, row.conditions, strict=True)),
                result(row.ranges),
            ]
            for row in rows
        ]
        return Grid([*names, _("Value")], body, len(keys), crossed=False)
    down, across = axes
    results = {row.conditions: result(row.ranges) for row in rows}
    body = [
        [words[0](first), *(results.get((first, second), NOT_OFFERED) for second in across)]
        for first in down
    ]
    return Grid([f" {CORNER} ".join(names), *map(words[1], across)], body, 1, crossed=True)


def _axes(
    keys: Sequence[TableKey], rows: Sequence[TableRow], max_columns: int
) -> tuple[list[Condition], list[Condition]] | None:
    """Return the conditions down and across, or None if the table reads better as a list."""
    if len(keys) != 2 or not rows or len({row.conditions for row in rows}) < len(rows):
        return None
    down = list(dict.fromkeys(row.conditions[0] for row in rows))
    across = list(dict.fromkeys(row.conditions[1] for row in rows))
    if len(across) > max_columns or len(down) * len(across) > max(SMALL, SPARSEST * len(rows)):
        return None
    # Only a full first row tells the order in which the columns were entered.
    if sum(row.conditions[0] == down[0] for row in rows) < len(across):
        across.sort(key=partial(_place, {code: n for n, code in enumerate(keys[1].values)}))
    return down, across


def _place(order: dict[str, int], condition: Condition) -> Decimal | int:
    if condition is None:
        return Decimal("Infinity")
    if isinstance(condition, Band):
        return Decimal("-Infinity") if condition.low is None else condition.low
    return min(order.get(code, len(order)) for code in condition)
