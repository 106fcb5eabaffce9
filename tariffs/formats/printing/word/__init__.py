"""Word documents, made from the same HTML and stylesheets as the PDFs.

    HTML ─ reading ─▶ blocks ─ writing ─▶ a blank file (`pages`) or an uploaded one (`placeholders`)

The modules of this package import slow libraries, and most commands print nothing. Other code
therefore uses only the names below, which import them on first use.
"""

from collections.abc import Mapping
from typing import NamedTuple

from django.template.loader import render_to_string

from tariffs.errors import UnderwritingError

MEGABYTE = 2**20
MAX_TEMPLATE_BYTES = 5 * MEGABYTE
MAX_PROBLEMS = 10


class BadTemplate(UnderwritingError):
    """An uploaded Word file cannot be used. `messages` says why, in the active language."""

    def __init__(self, *messages: str) -> None:
        self.messages = list(dict.fromkeys(messages))[:MAX_PROBLEMS]
        super().__init__(" ".join(self.messages))


class WordTemplate(NamedTuple):
    """An uploaded Word file, and what replaces the placeholders in it."""

    file: bytes
    # The text of each placeholder that may stand anywhere.
    texts: Mapping[str, str]
    # The placeholder that must be there. It takes all the HTML that has no `data-part`.
    main: str
    # The `data-part` names that are placeholders too. A part that is not placed is left out.
    parts: tuple[str, ...] = ()


def render_docx(
    template_name: str,
    context: Mapping[str, object],
    *,
    author: str = "",
    into: WordTemplate | None = None,
) -> bytes:
    """Render a template that extends printing/base.html as a Word file, in the active language."""
    from tariffs.formats.printing.word import pages, placeholders, reading

    content = reading.read_html(render_to_string(template_name, dict(context)))
    document = placeholders.filled(into, content) if into else pages.built_in(content, content.body)
    return pages.finished(document, content, author)


def render_starter(template_name: str, context: Mapping[str, object]) -> bytes:
    """Render a Word file without the HTML's `data-part` elements, but with their styles."""
    from tariffs.formats.printing.word import pages, reading

    content = reading.read_html(render_to_string(template_name, dict(context)))
    return pages.finished(pages.built_in(content, content.outside_parts), content, author="")


def check_template(template: WordTemplate, sample_name: str) -> None:
    """Raise `BadTemplate` unless the file is harmless, and the sample HTML can be put into it."""
    from tariffs.formats.printing.word import pages, placeholders, reading, uploads

    # The watermark makes the trial write to the headers too.
    content = reading.read_html(render_to_string(sample_name, {"watermark": "?"}))
    content.body = [block for blocks in content.parts.values() for block in blocks]
    content.parts = {}
    with uploads.refusing_damage():
        pages.finished(placeholders.filled(template, content), content, author="")
