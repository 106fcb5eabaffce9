"""Ranges of allowed values, and bands that select a row by a number."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple


class Range(NamedTuple):
    """An inclusive range. Equal ends make a fixed value."""

    low: Decimal
    high: Decimal

    def holds(self, value: Decimal) -> bool:
        return self.low <= value <= self.high


class Band(NamedTuple):
    """The numbers that pick an option or a table's row. A missing end is unbounded."""

    low: Decimal | None
    high: Decimal | None
    low_included: bool = True
    high_included: bool = True

    def holds(self, number: Decimal) -> bool:
        above = self.low is None or number > self.low or (self.low_included and number == self.low)
        below = (
            self.high is None or number < self.high or (self.high_included and number == self.high)
        )
        return above and below

    @property
    def is_empty(self) -> bool:
        return not self._starts_before_end_of(self)

    def overlaps(self, other: "Band") -> bool:
        return self._starts_before_end_of(other) and other._starts_before_end_of(self)

    def _starts_before_end_of(self, other: "Band") -> bool:
        if self.low is None or other.high is None:
            return True
        if self.low == other.high:
            return self.low_included and other.high_included
        return self.low < other.high


def allows(ranges: Iterable[Range], value: Decimal) -> bool:
    return any(low <= value <= high for low, high in ranges)


def fixed_value(ranges: Sequence[Range]) -> Decimal | None:
    """Return the only value that the ranges allow, or None if they leave a choice."""
    return ranges[0].low if len(ranges) == 1 and ranges[0].low == ranges[0].high else None


def intersection(some: Sequence[Range], others: Sequence[Range]) -> tuple[Range, ...]:
    pairs = {Range(max(a.low, b.low), min(a.high, b.high)) for a in some for b in others}
    return tuple(sorted(pair for pair in pairs if pair.low <= pair.high))
