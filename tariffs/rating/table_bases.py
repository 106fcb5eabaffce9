"""The base rates of a cover whose risk has a table."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from tariffs.rating import persons
from tariffs.rating.application import BaseChoice
from tariffs.rating.book import BaseRate, Range, Risk
from tariffs.rating.policy_terms import CoverTerms
from tariffs.rating.problems import Code, Problem
from tariffs.rating.ranges import allows, intersection
from tariffs.rating.tables import FoundRow
from tariffs.rating.text import message as _


class BaseRange(NamedTuple):
    """A cover whose base rate is chosen, and the values that suit every insured entry."""

    field: str
    risk: Risk
    choice: BaseChoice
    allowed: tuple[Range, ...]
    rows: tuple[FoundRow, ...]


class TableBases:
    """The base rates of one cover, from the rows that its insured entries have in its table.

    The cover's `base` is for the rows that give a range, and must suit each of them.
    """

    def __init__(self, cover: CoverTerms, rows: Sequence[FoundRow]) -> None:
        self.cover, self.rows = cover, rows
        self.ranged = tuple(found for found in rows if found.figure is None)
        self.rates = {
            found: BaseRate(rate, clause=found.table.clause, found=found)
            for found in rows
            if (rate := self._rate(found)) is not None
        }

    def _rate(self, found: FoundRow) -> Decimal | None:
        chosen = self.cover.base.value
        if chosen is None or found.figure is not None:
            return found.figure
        return chosen if allows(found.row.ranges, chosen) else None

    @property
    def base_range(self) -> BaseRange | None:
        if not self.ranged:
            return None
        cover, allowed = self.cover, reduce(intersection, (f.row.ranges for f in self.ranged))
        return BaseRange(cover.field, cover.risk, cover.base, allowed, self.ranged)

    def problems(self) -> Iterator[Problem]:
        field, chosen = f"{self.cover.field}.base", self.cover.base.value
        if (base := self.base_range) is None:
            for found in self.rows:
                yield from persons.other_base(self.cover, self.rates[found])
        elif not base.allowed:
            why = _(
                "No one base rate of “%(risk)s” suits all the insured. Quote them separately.",
                risk=base.risk,
            )
            yield Problem(Code.REQUIRED if chosen is None else Code.OUT_OF_RANGE, field, why)
        elif chosen is None:
            why = _("Give the base rate: %(allowed)s.", allowed=base.allowed)
            yield Problem(Code.REQUIRED, field, why)
        elif not allows(base.allowed, chosen):
            why = _(
                "%(value)s is outside the filing. Allowed: %(allowed)s.",
                value=chosen,
                allowed=base.allowed,
            )
            yield Problem(Code.OUT_OF_RANGE, field, why)
