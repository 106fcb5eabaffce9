"""Render the manual's Markdown as HTML, with its links pointing into the product."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

DOCS = (settings.BASE_DIR / "docs").resolve()
FOLDERS = {"en": DOCS, "ru": DOCS / "ru"}

# The guides are in every language. The reference pages that they link to are in English only.
GUIDES = ("underwriting", "editing")
REFERENCE = (
    "lists",
    "workbook",
    "method",
    "filings",
    "pricing",
    "api",
    "python",
    "operations",
    "performance",
)
PAGES = GUIDES + REFERENCE

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    name: str
    language: str
    title: str
    contents: tuple[Heading, ...]
    html: SafeString


@cache
def pictures() -> dict[tuple[str, str], Path]:
    """Return the file of every picture, by its language and name."""
    return {
        (language, path.stem): path
        for language, folder in FOLDERS.items()
        for path in folder.glob("images/*.png")
    }


def page_in(name: str, language: str) -> Page:
    """Return one of `PAGES` in the language or, if it has no translation, in English."""
    return _render(name, language if name in GUIDES and language in FOLDERS else "en")


@cache
def _render(name: str, language: str) -> Page:
    folder = FOLDERS[language]
    tokens = _MARKDOWN.parse((folder / f"{name}.md").read_text(encoding="utf-8"))
    title, *contents = _anchor_headings(tokens)
    if language != "en":
        _add_english_anchors(tokens, _render(name, "en"))
    for token in tokens:
        # The content security policy forbids the inline style of an aligned column.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrSet("class", "num")
        _point_into_product(token.children or [], folder)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    # A wide table scrolls on a phone, and a scrolling box must be reachable by keyboard.
    html = html.replace("<table>", '<div class="table-responsive" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return Page(name, language, title.text, tuple(contents), mark_safe(html))


def _anchor_headings(tokens: list[Token]) -> list[Heading]:
    """Give each heading the id that GitHub gives it, so that one link works in both places."""
    headings = []
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            text = "".join(child.content for child in inline.children or [])
            anchor = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            opening.attrSet("id", anchor)
            headings.append(Heading(int(opening.tag[1]), text, anchor))
    return headings


def _add_english_anchors(tokens: list[Token], english: Page) -> None:
    """Let the reference pages link to a section of a translation, which has the same outline."""
    _title, *sections = (
        inline for opening, inline in pairwise(tokens) if opening.type == "heading_open"
    )
    for inline, original in zip(sections, english.contents, strict=False):
        anchor = format_html('<span id="{}"></span>', original.anchor)
        inline.children = [Token("html_inline", "", 0, content=anchor), *(inline.children or [])]


def _point_into_product(inline: list[Token], folder: Path) -> None:
    """Replace the paths of files with URLs. A link to a file that is not served becomes text."""
    unserved = False
    for token in inline:
        if token.type == "image":
            token.attrSet("src", _url(str(token.attrs["src"]), folder) or "")
        elif token.type == "link_open":
            url = _url(str(token.attrs["href"]), folder)
            token.attrSet("href", url or "")
            token.hidden = unserved = url is None
        elif token.type == "link_close":
            token.hidden = unserved


def _url(link: str, folder: Path) -> str | None:
    parts = urlsplit(link)
    if parts.scheme or not parts.path:
        return link
    path = (folder / unquote(parts.path)).resolve()
    if path.suffix == ".md" and path.stem in PAGES and path.parent in FOLDERS.values():
        url = reverse("help:page", args=[path.stem])
        return f"{url}#{parts.fragment}" if parts.fragment else url
    for key, picture in pictures().items():
        if picture == path:
            return reverse("help:picture", args=key)
    return None
