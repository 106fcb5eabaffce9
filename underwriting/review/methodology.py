"""A version's methodology. It is in this package because it shows the insurer's details."""

import io

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest
from django.utils import translation

from tariffs.admin.pages import version_view
from tariffs.catalogue.load import book_for
from tariffs.formats.printing.pdf import render_pdf
from tariffs.formats.printing.word import render_docx
from tariffs.methodology import contents
from tariffs.models import TariffVersion
from underwriting.documents.base import letterhead
from underwriting.office.models import Insurer
from underwriting.office.roles import full_name

TEMPLATE = "methodology/document.html"


def methodology_pdf(version: TariffVersion) -> bytes:
    return render_pdf(TEMPLATE, _context(version))


def methodology_docx(version: TariffVersion) -> bytes:
    return render_docx(TEMPLATE, _context(version), author=str(Insurer.current()))


def _context(version: TariffVersion) -> dict[str, object]:
    context = letterhead([]) | contents(book_for(version))
    return context | {
        "version": version,
        "publisher": version.published_by and full_name(version.published_by),
        "watermark": "" if version.is_published else translation.pgettext("watermark", "Draft"),
    }


@version_view("tariffs.view_tariffversion")
def download(
    request: HttpRequest, version: TariffVersion, language: str, extension: str = "pdf"
) -> FileResponse:
    if language not in dict(settings.LANGUAGES):
        raise Http404
    with translation.override(language):
        content = methodology_pdf(version) if extension == "pdf" else methodology_docx(version)
    name = f"{version.product.code}-v{version.number}-methodology-{language}.{extension}"
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)
