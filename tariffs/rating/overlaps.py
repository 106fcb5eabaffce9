"""Find the rows of a table that overlap, without comparing every pair."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from tariffs.rating.conditions import Condition, TableKey
from tariffs.rating.ranges import Band
from tariffs.rating.spans import values_in
from tariffs.rating.tables import RateTable, TableRow
from tariffs.rating.text import NO_NAME


def overlaps(rows: Sequence[TableRow], keys: Sequence[TableKey]) -> Iterator[tuple[int, int]]:
    """Yield the index of each row that overlaps an earlier one, and the index of that one.

    The rows are split by one key after another into heaps that have no value in common. A grid
    falls apart into single rows, and only what is left together is searched.
    """
    heaps = [list(range(len(rows)))]
    while heaps:
        heap = heaps.pop()
        splits = (_split(rows, heap, place) for place in range(len(keys)))
        if parts := next((parts for parts in splits if len(parts) > 1), None):
            heaps += (part for part in reversed(parts) if len(part) > 1)
        else:
            yield from _search(rows, keys, heap)


def _split(rows: Sequence[TableRow], heap: list[int], place: int) -> list[list[int]]:
    members: dict[Condition, list[int]] = defaultdict(list)
    for index in heap:
        members[rows[index].conditions[place]].append(index)
    if None in members:
        return [heap]
    parts: list[list[int]] = []
    reach = None
    for (start, end), indexes in sorted((_extent(c), own) for c, own in members.items() if c):
        if reach is None or start > reach:
            parts.append([])
        parts[-1] += indexes
        reach = end if reach is None else max(reach, end)
    return parts


def _extent(condition: frozenset[str] | Band) -> tuple[Any, Any]:
    if isinstance(condition, Band):
        return condition.start, condition.end
    return min(condition), max(condition)


def _search(
    rows: Sequence[TableRow], keys: Sequence[TableKey], heap: list[int]
) -> Iterator[tuple[int, int]]:
    def narrowed(key: TableKey, condition: Condition) -> Condition:
        return values_in(key, condition) if isinstance(condition, Band) else condition

    heap = sorted(heap)
    rows = tuple(
        row._replace(conditions=tuple(map(narrowed, keys, row.conditions)))
        for row in map(rows.__getitem__, heap)
    )
    part = RateTable("", NO_NAME, (), rows)
    for place, row in enumerate(rows):
        earlier = (other for other in part.meeting(row.conditions) if other < place)
        if (other := next(earlier, None)) is not None:
            yield heap[place], heap[other]
