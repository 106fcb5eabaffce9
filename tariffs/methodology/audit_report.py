"""The internal report of what the audit finds. The methodology prints none of it."""

from collections import Counter

from django.utils.translation import gettext as _

from tariffs.actuarial.audit import AuditStatus
from tariffs.methodology.coefficients import Coefficients
from tariffs.methodology.derivations import Derivations
from tariffs.rating.book import RateBook


class AuditReport:
    """The contents of `methodology/audit_report.html`, in the active language."""

    def __init__(self, book: RateBook) -> None:
        derivations = Derivations(book)
        self.findings = derivations.findings
        self.unaudited = sum(len(risk.rates) for risk in book.risks.values()) - len(self.findings)
        self.has_tables = any(risk.table for risk in book.risks.values())
        self.noted = derivations.noted
        self.rounded = sorted(
            (row for row in derivations.rows if row.reconciliation.unrounded),
            key=lambda row: -abs(row.reconciliation.gap),
        )
        self.corridors = Coefficients(book).departing_corridors

    @property
    def counts(self) -> list[tuple[str, int]]:
        statuses = Counter(finding.status for finding in self.findings)
        return [
            (_("The inputs give the printed Tb"), statuses[AuditStatus.EXACT]),
            (_("They give it within the rounding of q"), statuses[AuditStatus.ROUNDING]),
            (_("They do not give it, or not the base rate"), statuses[AuditStatus.DIFFERS]),
            (_("Not audited, because there are no inputs"), self.unaudited),
        ]
