"""Render a template as a PDF/A document. Every PDF in the application is made here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.template.loader import render_to_string

from tariffs.errors import UnderwritingError
from tariffs.formats.printing.fonts import Fonts
from tariffs.formats.printing.line_breaks import bind_ranges, bind_spaces


class MissingAsset(UnderwritingError):
    """A template names a static file that the installation does not have."""


def render_pdf(template_name: str, context: Mapping[str, object]) -> bytes:
    """Render a template that extends printing/base.html as PDF/A, in the active language.

    A character that no font has is printed as �, because PDF/A forbids a font's empty box.
    """
    # WeasyPrint is slow to import, and most commands print nothing.
    from weasyprint import HTML

    from tariffs.formats.printing.assets import OwnAssets

    # Each call gets its own font configuration: one shared between threads hangs.
    fonts = Fonts()
    html = fonts.printable(render_to_string(template_name, dict(context)))
    html = bind_ranges(bind_spaces(html))
    with required_assets():
        pdf: bytes = HTML(string=html, url_fetcher=OwnAssets()).write_pdf(
            pdf_variant="pdf/a-3b", font_config=fonts.configuration
        )
    return pdf


@contextmanager
def required_assets() -> Iterator[None]:
    """Raise `MissingAsset` if a document that is rendered in this block lacks a static file."""
    from weasyprint.urls import FatalURLFetchingError

    try:
        yield
    except FatalURLFetchingError as error:
        # WeasyPrint's error is a BaseException, which `except Exception` would not catch.
        raise MissingAsset(str(error)) from error
