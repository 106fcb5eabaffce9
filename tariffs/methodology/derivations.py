"""The methodology's account of the method, and the calculation of each derived rate."""

from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from tariffs.actuarial.audit import AuditStatus, Finding, audit
from tariffs.actuarial.derivation import MarginFormulas, confidence_of, margin_formulas
from tariffs.catalogue import labels
from tariffs.rating.book import RateBook, Risk, Section


class Pool(NamedTuple):
    name: str
    risks: str
    variation: Decimal


class Derivations:
    def __init__(self, book: RateBook) -> None:
        self.book = book
        self.findings = list(audit(book).values())

    @cached_property
    def margins(self) -> MarginFormulas:
        return margin_formulas(self.book, (finding.inputs for finding in self.findings))

    @property
    def has_rounding(self) -> bool:
        return any(finding.status is AuditStatus.ROUNDING for finding in self.findings)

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
                name,
                labels.scope(self.book, {finding.risk.code for finding in pooled}),
                pooled[0].derived.rounded().variation,
            )
            for name, pooled in members.items()
        ]

    @property
    def sections(self) -> list[tuple[Section, list[tuple[Risk, list[tuple[str, Finding]]]]]]:
        """The findings by section and by risk, each with whom its rate is for."""
        risks = [
            (risk, [(labels.rate_key(self.book, finding.rate), finding) for finding in findings])
            for risk, findings in groupby(self.findings, lambda finding: finding.risk)
        ]
        return [
            (section, held)
            for code, section in self.book.sections.items()
            if (held := [item for item in risks if item[0].section == code])
        ]

    @property
    def noted(self) -> list[tuple[str, Finding]]:
        return [
            (labels.rate_key(self.book, finding.rate), finding)
            for finding in self.findings
            if finding.needs_a_look
        ]
