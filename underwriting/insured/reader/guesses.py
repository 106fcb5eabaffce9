"""A guess at what a column holds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tariffs.formats.cells import Cell
from underwriting.insured.reader.types import Role


class Guess(NamedTuple):
    role: str
    rank: int = 0
    # The roles to ask about, where the heading and the cells do not settle it.
    doubts: Sequence[str] = ()


IGNORED = Guess(Role.IGNORED)


def mostly(test: Callable[[Cell], object], sample: Sequence[Cell]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)
