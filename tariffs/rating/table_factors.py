"""The coefficients of the factors that are read from tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from tariffs.rating.application import Choice
from tariffs.rating.coefficients import IMPLIED, Coefficient, check_choice
from tariffs.rating.facts import FactorRow, Findings
from tariffs.rating.kinds import kind_of
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import Code, Problem
from tariffs.rating.ranges import fixed_value
from tariffs.rating.text import message as _

Levels = list[list[Coefficient]]


class TableFactors:
    """Combines each entry's rows with the values that the application lists for those factors."""

    def __init__(self, policy: PolicyTerms) -> None:
        self.policy = policy
        self.codes = {code for code, f in policy.book.factors.items() if kind_of(f).reads_table}
        # The coefficient for each row in use, by the listed choice that gives its value, if any.
        self.coefficients: dict[tuple[Coefficient | None, FactorRow], Coefficient] = {}
        # Pairs of a factor and a risk: those with a row on some line, and those with a range.
        self._with_row: set[tuple[str, str]] = set()
        self._with_range: set[tuple[str, str]] = set()

    def note_rows(self, findings: Iterable[Findings]) -> None:
        """Take note of the whole list's rows. Call this before planning for any entry."""
        for row in {row for each in findings for row in each.rows}:
            pairs = {(row.factor, risk) for risk in row.risks}
            self._with_row |= pairs
            if not _is_fixed(row):
                self._with_range |= pairs

    def apply(self, levels: Levels, rows: Sequence[FactorRow], problems: list[Problem]) -> Levels:
        """Add an entry's rows as the lowest level, and resolve the listed choices against them."""
        resolved = [[self._coefficient(None, row) for row in rows]]
        for level in levels:
            resolved.append([item for item in level if item.factor.code not in self.codes])
            for item in (item for item in level if item.factor.code in self.codes):
                own = [r for r in rows if r.factor == item.factor.code and r.risks & item.risks]
                resolved[-1] += (self._coefficient(item, row) for row in own)
                if not own and item.is_personal:
                    problems += item.problems or _unused_value(item)
        return resolved

    def unused_values(self, listed: Iterable[Coefficient]) -> Iterator[Problem]:
        """Yield an error for each shared value whose factor has a row on none of its lines."""
        for item in listed:
            is_shared = item.factor.code in self.codes and item.risks and not item.is_personal
            if is_shared and self._with_row.isdisjoint(_pairs(item)):
                yield from _unused_value(item)

    def _coefficient(self, listed: Coefficient | None, row: FactorRow) -> Coefficient:
        if (listed, row) not in self.coefficients:
            item = self._listed(listed, row) if listed else self._implied(row)
            self.coefficients[listed, row] = item
        return self.coefficients[listed, row]

    def _listed(self, listed: Coefficient, row: FactorRow) -> Coefficient:
        choice = listed.choice
        # A shared value is for the rows that give a range. The others keep their own figure.
        if _is_fixed(row) and not listed.is_personal and self._with_range & _pairs(listed):
            choice = choice._replace(value=None, reason="")
        item = check_choice(self.policy, listed.factor, choice, listed.field, None, row.found)
        return replace(item, risks=item.risks & row.risks)

    def _implied(self, row: FactorRow) -> Coefficient:
        factor = self.policy.book.factors[row.factor]
        allowed = row.found.row.ranges if row.found else ()
        why = _("Give a value of “%(factor)s”: %(allowed)s.", factor=factor, allowed=allowed)
        missing = Problem(Code.REQUIRED, IMPLIED, why, factor=factor.code)
        return Coefficient(
            field=IMPLIED,
            choice=Choice(factor.code),
            factor=factor,
            option=None,
            risks=row.risks,
            allowed=allowed,
            value=fixed_value(allowed),
            input=None,
            problems=(missing,) if allowed and not _is_fixed(row) else (),
            found=row.found,
        )


def _is_fixed(row: FactorRow) -> bool:
    return row.found is not None and row.found.figure is not None


def _pairs(item: Coefficient) -> set[tuple[str, str]]:
    return {(item.factor.code, risk) for risk in item.risks}


def _unused_value(item: Coefficient) -> Iterator[Problem]:
    if item.choice.value is not None:
        why = _(
            "The table of “%(factor)s” has no row here, so it takes no value.", factor=item.factor
        )
        yield Problem(Code.NOT_APPLICABLE, f"{item.field}.value", why)
