"""Match the rows of a file to stored rows, order them, and find the stored rows left over."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from typing import Any

from django.db.models import Manager

from tariffs.formats.numbers import Unreadable
from tariffs.models.parts import POSITION_STEP
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record, row_number
from tariffs.workbook.resource import TableResource

Key = tuple[Hashable, ...]


class Matcher:
    def __init__(
        self, table: TableResource, stored: list[Any], without: Collection[str] = ()
    ) -> None:
        """Match by the table's key, less the fields in `without`. Equal keys match in order."""
        self.columns = [table.columns[name] for name in table.key if name not in without]
        self.unmatched: dict[Key, list[Any]] = defaultdict(list)
        for row in stored:
            self.unmatched[self._key(lambda column: column.get_value(row))].append(row)  # noqa: B023
        self.first_rows: dict[Key, int | None] = {}

    def take(self, record: Record) -> Any | None:
        """Return the stored row that the record matches, or None if the record is new."""
        key = self._read_key(record)
        if key is None:
            return None
        self.first_rows.setdefault(key, row_number(record))
        return self.unmatched[key].pop(0) if self.unmatched[key] else None

    def earlier_row(self, record: Record) -> int | None:
        """Return the number of an earlier row with the same key, if there is one."""
        key = self._read_key(record)
        first = None if key is None else self.first_rows[key]
        return None if first == row_number(record) else first

    def leftovers(self) -> list[Any]:
        return [row for rows in self.unmatched.values() for row in rows]

    def _read_key(self, record: Record) -> Key | None:
        def read(column: ResourceField) -> Any:
            if column.column_name in record:
                return column.clean(record)
            return column.default if column.source.has_default() else column.widget.empty

        try:
            return self._key(read)
        except Unreadable:
            return None

    def _key(self, value_of: Callable[[ResourceField], Any]) -> Key:
        return tuple(comparable(value_of(column)) for column in self.columns)


def comparable(value: Any) -> Hashable:
    """Return the value in a form that ignores the order of a list of codes."""
    if isinstance(value, Manager):
        value = list(value.all())
    return frozenset(value) if isinstance(value, list | tuple) else value


class Order:
    """Put rows in the order of the file, without changing those that are already in order."""

    def __init__(self, stored: list[Any]) -> None:
        self.reordered = False
        self.ends = {_siblings(row): row.position for row in stored}
        # Among each set of siblings: the new and the old position of the last row placed.
        self.now: dict[Any, tuple[int, float]] = {}
        self.was: dict[Any, tuple[int, float]] = {}

    def place(self, row: Any) -> None:
        siblings = _siblings(row)
        previous = self.now.get(siblings, (0, 0))
        if row.pk:
            self.reordered |= (row.position, row.pk) < self.was.get(siblings, (0, 0))
            self.was[siblings] = (row.position, row.pk)
        if not row.pk or (row.position, row.pk) < previous:
            among_stored = previous[0] < self.ends.get(siblings, 0)
            row.position = previous[0] + (1 if among_stored else POSITION_STEP)
        # Rows of equal position are ordered by id, and a new row's id is the highest.
        self.now[siblings] = (row.position, row.pk or float("inf"))


def _siblings(row: Any) -> Any:
    return getattr(row, f"{row.owner}_id")
