"""The kinds of factor. Other modules ask a factor's kind what to do, instead of testing its code.

To add a kind, subclass `Kind` in a new module and add an instance to `KINDS`.
"""

from typing import Protocol

from tariffs.rating.kinds.band import BandKind
from tariffs.rating.kinds.base import AdditionKind, Kind, UnknownKind, ValueKind
from tariffs.rating.kinds.currency import CurrencyKind
from tariffs.rating.kinds.formula import FormulaKind
from tariffs.rating.kinds.table import TableKind

__all__ = ["KINDS", "Kind", "kind_of"]

# By code, in the order in which the admin offers them.
KINDS: dict[str, Kind] = {
    kind.code: kind
    for kind in (
        ValueKind(),
        BandKind(),
        FormulaKind(),
        CurrencyKind(),
        AdditionKind(),
        TableKind(),
    )
}
_UNKNOWN = UnknownKind()


class HasKind(Protocol):
    """A factor of a rate book, or its row in the database."""

    @property
    def kind(self) -> str: ...


def kind_of(factor: HasKind) -> Kind:
    """Return the factor's kind. An unknown code gives a kind that refuses every choice."""
    return KINDS.get(factor.kind, _UNKNOWN)
