"""A list's own totals: they mark a row as a total, and show when a row was missed."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from tariffs.results import Json
from underwriting.insured.findings import Role, is_sum, risk_role


class Totals:
    """Follows a growing list of persons. A total is of them all, or of those since the last."""

    def __init__(self, persons: list[Json]) -> None:
        self.persons, self.counted = persons, 0
        # By role, and by whether each row counts once or once for each head.
        self.whole: dict[tuple[str, bool], Decimal] = defaultdict(Decimal)
        self.before_part: dict[tuple[str, bool], Decimal] = {}

    def match(self, values: Mapping[str, Any]) -> bool:
        self._catch_up()
        figures = [(r, Decimal(v)) for r, v in values.items() if is_sum(r) or r == Role.COUNT]
        return bool(figures) and all(figure in self._candidates(role) for role, figure in figures)

    def differ(self, values: Mapping[str, Any]) -> bool:
        sums = {role: value for role, value in values.items() if is_sum(role)}
        return bool(sums) and not self.match(sums)

    def start_part(self) -> None:
        self._catch_up()
        self.before_part = dict(self.whole)

    def _candidates(self, role: str) -> set[Decimal]:
        keys = [(role, False), (role, True)]
        return {self.whole[k] - less for k in keys for less in (0, self.before_part.get(k, 0))}

    def _catch_up(self) -> None:
        for person in self.persons[self.counted :]:
            heads = person.get("count", 1)
            self.whole[Role.COUNT, False] += heads
            sums = {risk_role(code): amount for code, amount in person.get("sums", {}).items()}
            for role, amount in (sums | {Role.SUM: person.get("sum_insured", 0)}).items():
                self.whole[role, False] += Decimal(amount)
                self.whole[role, True] += Decimal(amount) * heads
        self.counted = len(self.persons)
