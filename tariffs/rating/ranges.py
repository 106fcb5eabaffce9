"""Ranges of allowed values, and bands that select a row by a number."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

_ENDLESS = Decimal("Infinity")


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
    def start(self) -> tuple[Decimal, int]:
        """A sort key for the lower end. It can be compared with any band's `end`."""
        return (-_ENDLESS, 0) if self.low is None else (self.low, int(not self.low_included))

    @property
    def end(self) -> tuple[Decimal, int]:
        return (_ENDLESS, 0) if self.high is None else (self.high, -int(not self.high_included))

    @property
    def is_empty(self) -> bool:
        return self.start > self.end

    def overlaps(self, other: "Band") -> bool:
        return self.start <= other.end and other.start <= self.end


def allows(ranges: Iterable[Range], value: Decimal) -> bool:
    return any(low <= value <= high for low, high in ranges)


def fixed_value(ranges: Sequence[Range]) -> Decimal | None:
    """Return the only value that the ranges allow, or None if they leave a choice."""
    return ranges[0].low if len(ranges) == 1 and ranges[0].low == ranges[0].high else None


def intersection(some: Sequence[Range], others: Sequence[Range]) -> tuple[Range, ...]:
    pairs = {Range(max(a.low, b.low), min(a.high, b.high)) for a in some for b in others}
    return tuple(sorted(pair for pair in pairs if pair.low <= pair.high))
