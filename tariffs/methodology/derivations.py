"""The methodology's account of the method, and the calculation of each derived rate."""

from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from tariffs.actuarial.audit import Finding, audit
from tariffs.actuarial.derivation import MarginFormulas, confidence_of, margin_formulas
from tariffs.actuarial.reconciliation import Reconciliation, reconcile
from tariffs.catalogue import labels
from tariffs.rating.book import RateBook, Risk, Section


class Pool(NamedTuple):
    # The pool's number in the document. Its stored name is the editor's own code.
    name: str
    risks: str
    variation: Decimal


class Calculated(NamedTuple):
    """A row of the annex."""

    whom: str
    finding: Finding
    pool: str
    reconciliation: Reconciliation


class Derivations:
    def __init__(self, book: RateBook) -> None:
        self.book = book
        self.findings = list(audit(book).values())
        names = dict.fromkeys(f.inputs.pool for f in self.findings if f.inputs.pool)
        self._pool_numbers = {name: str(number) for number, name in enumerate(names, 1)}

    @cached_property
    def rows(self) -> list[Calculated]:
        return [
            Calculated(
                labels.rate_key(self.book, finding.rate),
                finding,
                self._pool_numbers.get(finding.inputs.pool, ""),
                reconcile(finding),
            )
            for finding in self.findings
        ]

    @cached_property
    def margins(self) -> MarginFormulas:
        return margin_formulas(self.book, (finding.inputs for finding in self.findings))

    @property
    def has_rounding(self) -> bool:
        return any(row.reconciliation.unrounded for row in self.rows)

    @property
    def has_unexplained(self) -> bool:
        return any(row.reconciliation.unexplained for row in self.rows)

    @property
    def columns(self) -> int:
        """The number of columns in the annex."""
        return 12 + self.margins.has_deviation + self.margins.has_pool

    @property
    def has_underived(self) -> bool:
        risks = self.book.risks.values()
        return len(self.findings) < sum(len(risk.rates) + bool(risk.table) for risk in risks)

    @property
    def safety_levels(self) -> list[tuple[Decimal, Decimal | None]]:
        """Each α in use, with its γ where a table gives one."""
        used = sorted({finding.inputs.safety_coefficient for finding in self.findings})
        return [(alpha, confidence_of(alpha)) for alpha in used]

    @property
    def pools(self) -> list[Pool]:
        members: dict[str, list[Finding]] = {}
        for finding in self.findings:
            if finding.inputs.pool:
                members.setdefault(finding.inputs.pool, []).append(finding)
        return [
            Pool(
                self._pool_numbers[name],
                labels.scope(self.book, {finding.risk.code for finding in pooled}),
                pooled[0].derived.rounded().variation,
            )
            for name, pooled in members.items()
        ]

    @property
    def sections(self) -> list[tuple[Section, list[tuple[Risk, list[Calculated]]]]]:
        """The rows of the annex by section and by risk."""
        risks = [(risk, list(rows)) for risk, rows in groupby(self.rows, lambda r: r.finding.risk)]
        return [
            (section, held)
            for code, section in self.book.sections.items()
            if (held := [item for item in risks if item[0].section == code])
        ]

    @property
    def noted(self) -> list[tuple[str, Finding]]:
        """The findings for the internal audit report, each with whom its rate is for."""
        return [(row.whom, row.finding) for row in self.rows if row.finding.needs_a_look]
