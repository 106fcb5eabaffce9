"""A version's methodology PDF. It is in this package because it shows the insurer's details."""

import io

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest
from django.utils import translation

from tariffs.admin.pages import version_view
from tariffs.catalogue.load import book_for
from tariffs.formats.printing.pdf import render_pdf
from tariffs.methodology import contents
from tariffs.models import TariffVersion
from underwriting.documents.base import letterhead
from underwriting.office.roles import full_name


def methodology_pdf(version: TariffVersion) -> bytes:
    context = letterhead([]) | contents(book_for(version))
    context |= {
        "version": version,
        "publisher": version.published_by and full_name(version.published_by),
        "watermark": "" if version.is_published else translation.pgettext("watermark", "Draft"),
    }
    return render_pdf("methodology/document.html", context)


@version_view("tariffs.view_tariffversion")
def download(request: HttpRequest, version: TariffVersion, language: str) -> FileResponse:
    if language not in dict(settings.LANGUAGES):
        raise Http404
    with translation.override(language):
        pdf = methodology_pdf(version)
    name = f"{version.product.code}-v{version.number}-methodology-{language}.pdf"
    return FileResponse(io.BytesIO(pdf), as_attachment=True, filename=name)
