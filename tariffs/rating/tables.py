"""Rate tables, which turn the facts of a risk into a base rate or a coefficient."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from tariffs.rating.conditions import Condition, TableKey, row_label
from tariffs.rating.ranges import Band, Range, fixed_value
from tariffs.rating.text import NO_NAME, Message, Name


class TableRow(NamedTuple):
    """A condition for each of the table's keys, and the result: one figure, or ranges."""

    conditions: tuple[Condition, ...]
    ranges: tuple[Range, ...]


@dataclass(frozen=True)
class RateTable:
    """Rows may not overlap. A combination that is not offered has no row."""

    code: str
    name: Name
    # Codes of questions, or members of `Fact`. A table without keys has a single row.
    keys: tuple[str, ...]
    rows: tuple[TableRow, ...] = field(hash=False)
    clause: Name = NO_NAME

    def meeting(self, conditions: Sequence[Condition]) -> Iterator[int]:
        """Yield the index of each row that has something in common with all the conditions.

        Single values find the row of a risk, and a row's own conditions find what it overlaps.
        """
        return self._index.find(conditions)

    @cached_property
    def span(self) -> Range | None:
        """The lowest and the highest result, or None if there are no rows."""
        ends = [end for row in self.rows for each in row.ranges for end in each]
        return Range(min(ends), max(ends)) if ends else None

    @cached_property
    def ranged_rows(self) -> int:
        """The number of rows that leave the underwriter a choice."""
        return sum(fixed_value(row.ranges) is None for row in self.rows)

    @cached_property
    def _index(self) -> "_Index":
        return _Index(self.rows, range(len(self.rows)), 0)


class FoundRow(NamedTuple):
    """The row of a table that gave a line its base rate or one of its coefficients."""

    table: RateTable
    keys: tuple[TableKey, ...]
    row: TableRow

    def __hash__(self) -> int:
        # A long list hashes its rows many times, and the conditions alone tell them apart.
        return hash(self.row.conditions)

    @property
    def figure(self) -> Decimal | None:
        """The row's one figure, or None if it gives a range."""
        return fixed_value(self.row.ranges)

    @property
    def label(self) -> Message:
        """The row's conditions in words, such as “stone, warehouse”."""
        return row_label(list(zip(self.keys, self.row.conditions, strict=True)))


class _Index:
    """Rows grouped by their condition on one key. Each group is an index on the next key."""

    __slots__ = ("bands", "by_code", "depth", "groups", "places", "reach", "rows", "starts")

    def __init__(self, rows: Sequence[TableRow], places: Sequence[int], depth: int) -> None:
        self.rows, self.places, self.depth = rows, places, depth
        if len(places) < 2 or depth == len(rows[places[0]].conditions):
            self.groups = None
            return
        members = defaultdict(list)
        for place in places:
            members[rows[place].conditions[depth]].append(place)
        self.groups = {key: _Index(rows, group, depth + 1) for key, group in members.items()}
        self.by_code = defaultdict(list)
        for condition in members:
            for code in condition if isinstance(condition, frozenset) else ():
                self.by_code[code].append(condition)
        self.bands = sorted((k for k in members if isinstance(k, Band)), key=attrgetter("start"))
        self.starts = [band.start for band in self.bands]
        # The highest end of each band and those before it, which tells a search where to stop.
        self.reach = list(accumulate((band.end for band in self.bands), max))

    def find(self, wanted: Sequence[Condition]) -> Iterator[int]:
        if self.groups is None:
            for place in self.places:
                if all(map(overlap, self.rows[place].conditions, wanted)):
                    yield place
            return
        condition = wanted[self.depth]
        for key in self.groups if condition is None else (None, *self._meeting(condition)):
            if key in self.groups:
                yield from self.groups[key].find(wanted)

    def _meeting(self, wanted: frozenset[str] | Band) -> Iterator[Condition]:
        if isinstance(wanted, frozenset):
            yield from {key for code in wanted for key in self.by_code.get(code, ())}
            return
        start, place = wanted.start, bisect_right(self.starts, wanted.end) - 1
        while place >= 0 and self.reach[place] >= start:
            if self.bands[place].end >= start:
                yield self.bands[place]
            place -= 1


def overlap(one: Condition, other: Condition) -> bool:
    """Return whether some value meets both conditions."""
    if isinstance(one, Band) and isinstance(other, Band):
        return one.overlaps(other)
    if isinstance(one, frozenset) and isinstance(other, frozenset):
        return not one.isdisjoint(other)
    return one is None or other is None
