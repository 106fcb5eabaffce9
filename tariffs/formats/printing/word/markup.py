"""Build the XML of a Word file. Text only ever enters it as the content of an element."""

import re
from collections.abc import Iterator
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import nsmap, qn
from lxml import etree

Element = Any

TWIPS_IN_A_POINT = 20

# XML cannot hold these at all.
_FORBIDDEN = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAK = re.compile("\r\n|[\t\n\x0b\x0c\r\x85\u2028\u2029]")
# Word has an element for each of these. As a character, a soft hyphen would always show.
_SPECIAL = re.compile(f"({_BREAK.pattern}|\xad)")
_ELEMENTS = {"\t": "w:tab", "\xad": "w:softHyphen"}


def tag(name: str, /, *children: Element | None, **attributes: object) -> Element:
    """Return an element such as `w:jc`. Its attributes are in the same namespace."""
    element, prefix = OxmlElement(name), name.partition(":")[0]
    for key, value in attributes.items():
        shown = int(value) if isinstance(value, bool) else value
        element.set(qn(f"{prefix}:{key}"), str(shown))
    element.extend(child for child in children if child is not None)
    return element


def find(element: Element, path: str) -> list[Element]:
    """Return the elements at an XPath that uses Word's usual prefixes."""
    return list(etree.XPath(path, namespaces=nsmap)(element))


def remove(*elements: Element) -> None:
    for element in elements:
        element.getparent().remove(element)


def twips(points: float) -> int:
    return round(points * TWIPS_IN_A_POINT)


def one_line(text: str) -> str:
    return _BREAK.sub(" ", _FORBIDDEN.sub("", text))


def literal(text: str, name: str = "w:t") -> Element:
    element = tag(name)
    element.text = one_line(text)
    element.set(qn("xml:space"), "preserve")
    return element


def run_content(text: str) -> Iterator[Element]:
    """Yield the children of a run that shows the text, with its line breaks and tabs."""
    for place, piece in enumerate(_SPECIAL.split(text)):
        if place % 2:
            yield tag(_ELEMENTS.get(piece, "w:br"))
        elif piece:
            yield literal(piece)


def field(instruction: str, shown: str = "") -> list[Element]:
    """Return the runs of a field that Word works out, such as the number of the page."""
    return [
        tag("w:r", tag("w:fldChar", fldCharType="begin")),
        tag("w:r", literal(f" {instruction} ", "w:instrText")),
        tag("w:r", tag("w:fldChar", fldCharType="separate")),
        tag("w:r", literal(shown)),
        tag("w:r", tag("w:fldChar", fldCharType="end")),
    ]
