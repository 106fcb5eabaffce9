"""Conditions and table rows as the database and the bundled files store them.

A condition is `*` for any value, codes such as `car|bus`, or an interval such as `[1,10]`,
`(70,150]`, `[8,)` or, for one number, `[30000]`. A row is its conditions and then its result.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache

from tariffs.rating.conditions import Condition
from tariffs.rating.ranges import Band, Range
from tariffs.rating.tables import TableRow

ANY = "*"


def load_band(interval: str) -> Band:
    ends = [Decimal(end) if end else None for end in interval[1:-1].split(",")]
    return Band(ends[0], ends[-1], interval[0] == "[", interval[-1] == "]")


def load_condition(text: str) -> Condition:
    if text in ("", ANY):
        return None
    if text[0] not in "[(":
        return frozenset(text.split("|"))
    low, high, low_included, high_included = load_band(text)
    return Band(low, high, low_included or low is None, high_included or high is None)


def dump_condition(condition: Condition) -> str:
    if condition is None:
        return ANY
    if isinstance(condition, frozenset):
        return "|".join(sorted(condition))
    low, high = ("" if end is None else f"{end:f}" for end in condition[:2])
    opening = "[" if low and condition.low_included else "("
    closing = "]" if high and condition.high_included else ")"
    return f"{opening}{low}{closing}" if low == high else f"{opening}{low},{high}{closing}"


def load_ranges(text: str) -> tuple[Range, ...]:
    """Parse `1.05` or `0.8..0.9 1.1..1.3`."""
    parts = (part.split("..") for part in text.split())
    return tuple(Range(Decimal(ends[0]), Decimal(ends[-1])) for ends in parts)


def dump_ranges(ranges: Iterable[Range]) -> str:
    return " ".join("..".join(dict.fromkeys(f"{end:f}" for end in ends)) for ends in ranges)


def load_rows(rows: Iterable[Sequence[str]]) -> tuple[TableRow, ...]:
    # A large table repeats few conditions and figures, so its rows share them.
    condition, ranges = cache(load_condition), cache(load_ranges)
    return tuple(TableRow(tuple(map(condition, row[:-1])), ranges(row[-1])) for row in rows)


def dump_rows(rows: Iterable[TableRow]) -> list[list[str]]:
    return [[*map(dump_condition, row.conditions), dump_ranges(row.ranges)] for row in rows]
