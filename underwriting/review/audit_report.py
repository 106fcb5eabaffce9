"""A version's internal audit report, for its editors and for senior underwriters."""

import io

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from tariffs.catalogue.load import book_for
from tariffs.catalogue.problems import version_warnings
from tariffs.formats.printing.pdf import render_pdf
from tariffs.methodology.audit_report import AuditReport
from tariffs.models import TariffVersion
from underwriting.documents.base import letterhead


def audit_report_pdf(version: TariffVersion) -> bytes:
    book = book_for(version)
    context = letterhead([]) | {
        "version": version,
        "book": book,
        "report": AuditReport(book),
        "warnings": list(map(str, version_warnings(version, book))),
    }
    return render_pdf("methodology/audit_report.html", context)


@require_safe
def download(request: HttpRequest, pk: int) -> FileResponse:
    """Send the report in the user's language. A senior may read it for a published version."""
    is_editor = request.user.has_perm("tariffs.view_tariffversion")
    if not (is_editor or request.user.has_perm("quotes.approve_quote")):
        raise PermissionDenied
    version = get_object_or_404(TariffVersion.objects.select_related("product"), pk=pk)
    if not (is_editor or version.is_published):
        raise PermissionDenied
    name = f"{version.product.code}-v{version.number}-audit-report.pdf"
    return FileResponse(io.BytesIO(audit_report_pdf(version)), as_attachment=True, filename=name)
