"""Render a template as a PDF/A document. Every PDF in the application is made here."""

import mimetypes
from collections.abc import Mapping
from pathlib import Path

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from weasyprint import HTML
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

from tariffs.errors import UnderwritingError
from tariffs.formats.printing.fonts import Fonts

STATIC_SCHEME = "static:"


class MissingAsset(UnderwritingError):
    """A template names a static file that the installation does not have."""


class OwnAssets(URLFetcher):
    """A fetcher that loads only static files (`static:path`) and embedded images (`data:`).

    WeasyPrint logs any other URL and lays out the page without it.
    """

    def __init__(self) -> None:
        super().__init__(allowed_protocols={"data"})

    def fetch(self, url: str, headers: Mapping[str, str] | None = None) -> URLFetcherResponse:
        if url.startswith("data:image/"):
            return super().fetch(url, headers)
        if not url.startswith(STATIC_SCHEME):
            raise ValueError("A document may load only static files and embedded images.")
        # The finders themselves refuse a path that leads out of the static folders.
        path = finders.find(url.removeprefix(STATIC_SCHEME))
        if not path:
            # An issued document never changes, so fail rather than print it without a stylesheet.
            raise FatalURLFetchingError(url)
        content_type = mimetypes.guess_type(path)[0] or "application/octet-stream"
        return URLFetcherResponse(url, Path(path).read_bytes(), {"Content-Type": content_type})


def render_pdf(template_name: str, context: Mapping[str, object]) -> bytes:
    """Render a template that extends printing/base.html as PDF/A, in the active language.

    A character that no font has is printed as �, because PDF/A forbids a font's empty box.
    """
    # Each call gets its own font configuration: one shared between threads hangs.
    fonts = Fonts()
    html = fonts.printable(render_to_string(template_name, dict(context)))
    try:
        pdf: bytes = HTML(string=html, url_fetcher=OwnAssets()).write_pdf(
            pdf_variant="pdf/a-3b", font_config=fonts.configuration
        )
    except FatalURLFetchingError as error:
        # WeasyPrint's error is a BaseException, which `except Exception` would not catch.
        raise MissingAsset(str(error)) from error
    return pdf
