"""The page that compares a version's filed rates with the derived ones."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from tariffs.actuarial.audit import Finding
from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.derived import audited_rows
from tariffs.catalogue.load import book_for
from tariffs.methodology.age_chart import age_chart
from tariffs.models import TariffVersion
from tariffs.models.choices import AUDIT_STATUSES


@version_view("tariffs.view_tariffversion")
def audit(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    book, findings = book_for(version), audited_rows(version)
    tabs = {
        key: (label, [(row, found) for row, found in findings.items() if wanted(found)])
        for key, (label, wanted) in _filters().items()
    }
    current = request.GET["show"] if request.GET.get("show") in tabs else "all"
    return version_page(
        request,
        version,
        "admin/tariffs/actuarial/audit.html",
        _("Audit of the base rates"),
        tabs=tabs,
        current=current,
        rows=[(row, found, AUDIT_STATUSES[found.status]) for row, found in tabs[current][1]],
        has_deviation=any(row.claim_deviation is not None for row in findings),
        audited=len(findings),
        unaudited=sum(len(risk.rates) for risk in book.risks.values()) - len(findings),
        material=sum(found.material for found in findings.values()),
        charts=list(filter(None, (age_chart(book, risk) for risk in book.risks.values()))),
        editable=not version.is_published and request.user.has_perm("tariffs.change_baserate"),
    )


def _filters() -> dict[str, tuple[object, Callable[[Finding], bool]]]:
    def having(status: str) -> Callable[[Finding], bool]:
        return lambda found: found.status == status

    return {
        "all": (_("all rates"), lambda found: True),
        **{status: (label, having(status)) for status, label in AUDIT_STATUSES.items()},
        "remarks": (_("with remarks"), lambda found: bool(found.remarks)),
    }
