"""Compare the figures of two states of a rate table, and describe the changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from hashlib import sha256
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.formats.notation import dump_condition, dump_ranges
from tariffs.rating.conditions import Condition, TableKey, keys_named
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.ranges import Band, Range, fixed_value
from tariffs.rating.tables import FoundRow, RateTable, TableRow


class WordedDifference(NamedTuple):
    field: str
    before: str
    after: str
    percent: Decimal | None


def move(before: Decimal, after: Decimal) -> Decimal | None:
    """Return the change as a percentage of `before`, to two places."""
    return round_half_up(100 * (Fraction(after) / Fraction(before) - 1), 2) if before else None


def signed(percent: Decimal) -> str:
    return f"{'+' * (percent > 0)}{show(percent)}%"


@dataclass(frozen=True, repr=False)
class Cells:
    """A table's figures. Its `repr()` is a digest that ignores the order of rows and keys."""

    table: RateTable
    known_keys: Mapping[str, TableKey]

    @cached_property
    def keys(self) -> tuple[TableKey, ...]:
        return keys_named(self.known_keys, self.table.keys)

    @cached_property
    def rows(self) -> dict[str, TableRow]:
        """The rows, by a text that identifies their conditions across versions."""
        codes, term = self.table.keys, cache(_term)
        return {
            "".join(sorted(map(term, codes, row.conditions))): row
            for row in self.table.rows
            if len(row.conditions) == len(codes)
        }

    def label(self, row: TableRow) -> str:
        return show(FoundRow(self.table, self.keys, row)) or _("any")

    def __repr__(self) -> str:
        lines = sorted(f"{key} {dump_ranges(row.ranges)}" for key, row in self.rows.items())
        return sha256("\n".join(lines).encode()).hexdigest()


def _term(code: str, condition: Condition) -> str:
    if isinstance(condition, Band):
        low, high = (end and end.normalize(EXACT) for end in (condition.low, condition.high))
        condition = condition._replace(low=low, high=high)
    return "" if condition is None else f"{code}={dump_condition(condition)};"


class _CellChange(NamedTuple):
    cells: Cells
    row: TableRow
    before: tuple[Range, ...]
    after: tuple[Range, ...]
    percent: Decimal | None = None

    def worded(self) -> WordedDifference:
        before = show(self.before) or _("not offered")
        after = show(self.after) or _("not offered")
        return WordedDifference(self.cells.label(self.row), before, after, self.percent)


def cell_list(cells: Cells, most: int) -> list[WordedDifference]:
    """Describe the figures of a new table or, if there are more than `most`, their extent."""
    rows = cells.rows.values()
    if len(rows) <= most:
        return [WordedDifference(cells.label(row), "", show(row.ranges), None) for row in rows]
    low, high = cells.table.span or (None, None)
    extent = _("from %(least)s to %(most)s") % {"least": show(low), "most": show(high)}
    return [WordedDifference(_("figures"), "", f"{show(len(rows))} ({extent})", None)]


def cell_differences(before: Cells, after: Cells, most: int) -> list[WordedDifference]:
    """Describe each changed figure or, if there are more than `most`, sum them up."""
    old, new, percent = before.rows, after.rows, cache(_move)
    changed = [
        _CellChange(after, row, was.ranges, row.ranges, percent(was.ranges, row.ranges))
        for key, row in new.items()
        if (was := old.get(key)) and dump_ranges(was.ranges) != dump_ranges(row.ranges)
    ]
    added = [_CellChange(after, row, (), row.ranges) for key, row in new.items() if key not in old]
    gone = [_CellChange(before, row, row.ranges, ()) for key, row in old.items() if key not in new]
    groups = [group for group in (changed, added, gone) if group]
    if sum(map(len, groups)) <= most:
        return [change.worded() for group in groups for change in group]
    # The largest moves come first, because a slip of the decimal point is among them.
    changed.sort(key=lambda change: -_size(change))
    share, lines = most // len(groups), []
    for title, group in (
        (_("figures changed"), changed),
        (_("figures added"), added),
        (_("figures removed"), gone),
    ):
        if group:
            lines.append(WordedDifference(title, "", _summary(group, share), None))
            lines += (change.worded() for change in group[:share])
    return lines


def _move(before: tuple[Range, ...], after: tuple[Range, ...]) -> Decimal | None:
    was, now = fixed_value(before), fixed_value(after)
    return None if was is None or now is None else move(was, now)


def _size(change: _CellChange) -> Decimal:
    """Return the ratio by which a figure or an end of its range has grown or shrunk."""
    ends = [(change.before[0].low, change.after[0].low)]
    ends.append((change.before[-1].high, change.after[-1].high))
    return max((max(pair) / min(pair) for pair in ends if min(pair) > 0), default=Decimal(1))


def _summary(group: list[_CellChange], listed: int) -> str:
    parts = [show(len(group))]
    if moves := {change.percent for change in group if change.percent is not None}:
        least, most = signed(min(moves)), signed(max(moves))
        span = _("from %(least)s to %(most)s") % {"least": least, "most": most}
        parts.append(least if least == most else span)
    if len(group) > listed:
        is_changed = group[0].before and group[0].after
        note = (
            _("the %(count)s largest moves follow") if is_changed else _("%(count)s of them follow")
        )
        parts.append(note % {"count": listed})
    return "; ".join(parts)
