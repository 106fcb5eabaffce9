"""Factors whose coefficient is read from a table. They apply without being chosen."""

from collections.abc import Collection

from tariffs.rating.book import Factor, FactorKind, Presence, Range, RateBook
from tariffs.rating.kinds.base import ChoiceCheck, Kind, Resolution
from tariffs.rating.text import message as _


class TableKind(Kind):
    """`lookups` finds each line's row. A choice is needed only where the row gives a range."""

    code = FactorKind.TABLE
    label = _("from a table")
    keys = frozenset({"value"})
    fields = frozenset({"table", "no_row", "pick"})
    reads_table = True

    def resolve(self, check: ChoiceCheck) -> Resolution:
        return Resolution(allowed=check.found.row.ranges if check.found else ())

    def filed_values(self, book: RateBook, factor: Factor) -> Collection[Range]:
        table = book.tables.get(factor.table)
        return {ends for row in table.rows for ends in row.ranges} if table else ()

    def presence(self, factor: Factor, currency: str) -> Presence:
        return Presence.OPTIONAL

    def starts_ticked(self, factor: Factor) -> bool:
        return False
