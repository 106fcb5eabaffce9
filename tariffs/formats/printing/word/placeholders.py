"""Fill the placeholders of an uploaded Word file.

A placeholder is a name in double braces. There are no expressions, and what replaces a placeholder
is never searched again, so neither a template nor a user's text can do anything but show text.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import accumulate, chain, islice
from typing import NamedTuple

from django.utils.translation import gettext as _
from docx.document import Document
from docx.opc.part import XmlPart
from docx.oxml.ns import qn

from tariffs.formats.printing.word import BadTemplate, WordTemplate
from tariffs.formats.printing.word.blocks import TEXT_WIDTH, Content, Layout
from tariffs.formats.printing.word.markup import (
    TWIPS_IN_A_POINT,
    Element,
    find,
    remove,
    run_content,
    tag,
)
from tariffs.formats.printing.word.uploads import excerpt, open_upload
from tariffs.formats.printing.word.writing import Writer, gap

MAX_PLACEHOLDERS = 300

# The second and third forms are mistakes, which are found so that they can be reported.
_PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}|\{[{%][^{}]*\}?|\}\}")
_STORIES = {qn(f"w:{name}") for name in ("document", "hdr", "ftr", "footnotes", "endnotes")}
_IN_MAIN_TEXT = "self::*[not(ancestor::w:tbl | ancestor::w:txbxContent)]/ancestor::w:body"
_WORTH_KEEPING = ".//w:drawing | .//w:pict | .//w:br | .//w:fldChar | w:pPr/w:pageBreakBefore"


class Placeholder(NamedTuple):
    match: re.Match[str]
    paragraph: Element
    # Word splits text wherever it was edited or spell-checked. These are the `w:t` elements that
    # the placeholder runs over, and the place in the paragraph's text at which the first starts.
    pieces: list[Element]
    offset: int

    @property
    def name(self) -> str:
        # Word may capitalise the first letter as it is typed.
        return (self.match[1] or "").strip().lower()

    @property
    def has_room(self) -> bool:
        """Whether pages of paragraphs and tables can take its place."""
        is_alone = self.match.string.strip() == self.match[0]
        return is_alone and bool(find(self.paragraph, _IN_MAIN_TEXT))


def filled(template: WordTemplate, content: Content) -> Document:
    """Return the template with its placeholders replaced, or raise `BadTemplate`."""
    document = open_upload(template.file)
    parts = (part for part in document.part.package.iter_parts() if isinstance(part, XmlPart))
    stories = [part.element for part in parts if part.element.tag in _STORIES]
    found = list(islice(chain.from_iterable(map(_placeholders, stories)), MAX_PLACEHOLDERS + 1))
    if problems := list(_problems(found, template)):
        raise BadTemplate(*problems)

    # Word would overwrite a content control that is bound to a property of the document.
    remove(*(binding for story in stories for binding in story.iter("{*}dataBinding")))
    blocks = content.parts | {template.main: content.outside_parts}
    writer = Writer(document, [block for each in found for block in blocks.get(each.name, ())])
    # From the end, so that the places of those still to be replaced do not move.
    for placeholder in reversed(found):
        if placeholder.name in template.texts:
            _put_text(placeholder, template.texts[placeholder.name])
        else:
            room = _text_width(placeholder.paragraph)
            _put_blocks(placeholder, writer.write(blocks.get(placeholder.name, ()), room))
    return document


def _placeholders(story: Element) -> Iterator[Placeholder]:
    # A text box has paragraphs of its own, inside the paragraph to which it is anchored.
    by_paragraph: dict[Element, list[Element]] = {}
    for piece in story.iter(qn("w:t")):
        by_paragraph.setdefault(next(piece.iterancestors(qn("w:p"))), []).append(piece)
    for paragraph, pieces in by_paragraph.items():
        texts = [piece.text or "" for piece in pieces]
        starts = [0, *accumulate(map(len, texts))]
        for match in _PLACEHOLDER.finditer("".join(texts)):
            first, end = bisect_right(starts, match.start()), bisect_right(starts, match.end() - 1)
            yield Placeholder(match, paragraph, pieces[first - 1 : end], starts[first - 1])


def _problems(found: Sequence[Placeholder], template: WordTemplate) -> Iterator[str]:
    if len(found) > MAX_PLACEHOLDERS:
        yield _("A template has at most %(limit)s placeholders.") % {"limit": MAX_PLACEHOLDERS}
        return
    names, known = [each.name for each in found], [template.main, *template.parts, *template.texts]
    if template.main not in names:
        yield _(
            "The placeholder %(name)s is missing. Type it in a paragraph of its own, where the "
            "text of the document belongs."
        ) % {"name": _written(template.main)}
    for each in found:
        typed = excerpt(each.match[0])
        if each.match[1] is None:
            yield _(
                "“%(name)s” is not a placeholder. Write a name in double braces, such as "
                "%(example)s. A template has no conditions or loops."
            ) % {"name": typed, "example": _written(template.main)}
        elif each.name not in known:
            close = get_close_matches(excerpt(each.name), known, n=1)
            hints = (_("Did you mean %(name)s?") % {"name": _written(name)} for name in close)
            yield " ".join([_("There is no placeholder %(name)s.") % {"name": typed}, *hints])
        elif each.name not in template.texts and (names.count(each.name) > 1 or not each.has_room):
            yield _(
                "The placeholder %(name)s must appear once, in a paragraph of its own that is not "
                "in a table, a text box, a header or a footer."
            ) % {"name": typed}


def _written(name: str) -> str:
    return "{{ " + name + " }}"


def _put_text(placeholder: Placeholder, text: str) -> Element:
    """Replace the placeholder, in the font of its first brace. Return the element before it."""
    first, *others = placeholder.pieces
    joined = "".join(piece.text or "" for piece in placeholder.pieces)
    start, end = (place - placeholder.offset for place in placeholder.match.span())
    first.text, rest = joined[:start], joined[end:]
    for piece in others:
        piece.text = ""
    # What follows the placeholder keeps its own font.
    if others:
        others[-1].text, rest = rest, ""
    for piece in placeholder.pieces:
        piece.set(qn("xml:space"), "preserve")
    for element in reversed(list(run_content(text + rest))):
        first.addnext(element)
    return first


def _put_blocks(placeholder: Placeholder, elements: list[Element]) -> None:
    """Replace the placeholder's paragraph, but keep its breaks, pictures and space above."""
    paragraph, place = placeholder.paragraph, _put_text(placeholder, "")
    later = set(find(place, "following::w:br"))
    breaks = [each for each in find(paragraph, "w:r/w:br") if each in later]
    section = find(paragraph, "w:pPr/w:sectPr")
    if breaks or section:
        elements.append(closing := gap(Layout()))
        closing[0].extend(section)
        closing.append(tag("w:r", *breaks))
    for element in reversed(elements):
        paragraph.addnext(element)
    if not find(paragraph, _WORTH_KEEPING):
        if space := _sum(paragraph, "w:pPr/w:spacing/@w:before"):
            paragraph.addprevious(gap(Layout(before=space / TWIPS_IN_A_POINT)))
        for mark in find(paragraph, ".//w:bookmarkStart | .//w:bookmarkEnd"):
            paragraph.addprevious(mark)
        remove(paragraph)


def _text_width(paragraph: Element) -> float:
    """Return the width of a column of text in the paragraph's section, in points."""
    section = find(paragraph, "w:pPr/w:sectPr | following::w:sectPr")[0]
    margins = _sum(section, "w:pgMar/@w:left | w:pgMar/@w:right | w:pgMar/@w:gutter")
    width = (_sum(section, "w:pgSz/@w:w") - margins) / TWIPS_IN_A_POINT
    return (width if width > 0 else TEXT_WIDTH) / (_sum(section, "w:cols/@w:num") or 1)


def _sum(element: Element, path: str) -> float:
    """Add up some attributes. Google Docs writes fractions, which python-docx cannot read."""
    return sum(map(float, find(element, path)))
