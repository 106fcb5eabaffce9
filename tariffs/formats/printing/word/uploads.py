"""Open an uploaded Word file, and refuse one that could load or run anything for its reader.

The checks list the parts, links and fields that are allowed, so an unknown kind is refused.
"""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO

import docx
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.package import OpcPackage
from docx.opc.part import Part, PartFactory, XmlPart
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from tariffs.formats.printing.word import MAX_TEMPLATE_BYTES, MEGABYTE, BadTemplate
from tariffs.formats.printing.word.markup import Element, find, remove

MAX_PARTS = 500
MAX_UNPACKED_BYTES = 30 * MEGABYTE
MAX_XML_BYTES = 3 * MEGABYTE

_FIELDS = {
    *("PAGE", "NUMPAGES", "SECTION", "SECTIONPAGES", "PAGEREF", "REF", "SEQ", "STYLEREF", "TOC"),
    *("DATE", "TIME", "CREATEDATE", "SAVEDATE", "PRINTDATE"),
    *("FILENAME", "TITLE", "SUBJECT", "AUTHOR", "DOCPROPERTY"),
}
# The last word of each kind of relationship that a template may have.
_BINARY_PARTS = {"image", "hdphoto", "thumbnail", "font", "printerSettings"}
_XML_PARTS = {
    *("officeDocument", "header", "footer", "footnotes", "endnotes", "glossaryDocument"),
    *("styles", "stylesWithEffects", "numbering", "theme", "fontTable", "settings", "webSettings"),
    *("core-properties", "extended-properties", "custom-properties", "classificationlabels"),
    *("customXml", "customXmlProps", "people", "intelligence", "comments", "commentsExtended"),
    *("commentsIds", "commentsExtensible"),
}
_EMBEDDING = {"object", "OLEObject", "control", "altChunk", "subDoc", "frameset", "mailMerge"}
_REVIEWING = {
    qn(f"w:{name}") for name in ("ins", "del", "moveFrom", "moveTo", "comment", "commentReference")
}
_WEB_ADDRESS = re.compile(r"(https?://|mailto:|tel:)", re.IGNORECASE)
_LINK_FIELD = re.compile(r'HYPERLINK\s+(\\l\s|"?(https?://|mailto:|tel:))', re.IGNORECASE)
_ACTIVE_PART = re.compile(r"vbaProject|/embeddings/.|/activeX/.", re.IGNORECASE)
_ON_A_NETWORK = re.compile(r"^(?!file:)\w+://|^file://[^/]|\\\\", re.IGNORECASE)
_STRICT_NAMESPACES = "{http://purl.oclc.org/"

# python-docx would keep these as bytes, and they can hold placeholders.
PartFactory.part_type_for[CONTENT_TYPE.WML_FOOTNOTES] = XmlPart
PartFactory.part_type_for[CONTENT_TYPE.WML_ENDNOTES] = XmlPart


def open_upload(content: bytes) -> Document:
    """Open a file that holds only text, tables, pictures and links, or raise `BadTemplate`."""
    if len(content) > MAX_TEMPLATE_BYTES:
        raise _too_large()
    with refusing_damage():
        document = docx.Document(_unpacked(content))
        if not (document.sections and document.styles.element.tag == qn("w:styles")):
            raise _not_a_docx()
        _detach_local_template(document)
        _check_harmless(document)
    _tidy(document)
    return document


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Raise `BadTemplate` for any error: zipfile, lxml and python-docx raise many kinds."""
    try:
        yield
    except BadTemplate:
        raise
    except Exception as error:
        raise _not_a_docx() from error


def excerpt(text: str) -> str:
    return Truncator(" ".join(text.split())).chars(60)


def _detach_local_template(document: Document) -> None:
    """Forget the .dotx on the author's computer, which Word names in a file that began from one."""
    settings = document.part._settings_part
    for element in find(settings.element, "w:attachedTemplate"):
        key = element.get(qn("r:id"))
        if not _ON_A_NETWORK.search(settings.rels[key].target_ref):
            del settings.rels[key]
            remove(element)


def _tidy(document: Document) -> None:
    for links in (document.part.package.rels, document.part.rels):
        for key, link in list(links.items()):
            if link.reltype.endswith(("/thumbnail", "/stylesWithEffects")):
                # Copies of the first page and of the styles, which filling makes out of date.
                del links[key]
            elif link.reltype.endswith("/core-properties"):
                # Some LibreOffice versions misspell this, and python-docx would add a second part.
                link._reltype = RELATIONSHIP_TYPE.CORE_PROPERTIES


def _check_harmless(document: Document) -> None:
    package = document.part.package
    problems: list[str] = []
    xml_parts: set[Part] = set()
    owners: list[OpcPackage | Part] = [package, *package.iter_parts()]
    for owner in owners:
        for link in owner.rels.values():
            kind = link.reltype.rpartition("/")[2]
            if link.is_external:
                problems += _external(kind, link.target_ref)
            elif kind in _XML_PARTS:
                xml_parts.add(link.target_part)
            elif kind not in _BINARY_PARTS:
                problems.append(_embedded(link.target_ref))
    for part in sorted(xml_parts, key=lambda part: part.partname):
        root = _parsed(part)
        problems += [*_active_elements(root), *_active_fields(root)]
    if problems:
        raise BadTemplate(*problems)


def _unpacked(content: bytes) -> BytesIO:
    """Return the archive uncompressed. An entry can inflate far past the size that it declares."""
    result = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as archive, zipfile.ZipFile(result, "w") as copy:
        entries = archive.infolist()
        if len(entries) > MAX_PARTS or sum(e.file_size for e in entries) > MAX_UNPACKED_BYTES:
            raise _too_large()
        if len(set(archive.namelist())) < len(entries):
            raise _not_a_docx()
        xml_bytes = 0
        for entry in entries:
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _not_a_docx()
            if _ACTIVE_PART.search(entry.filename):
                raise BadTemplate(_embedded(entry.filename))
            with archive.open(entry) as file:
                part = file.read(entry.file_size)
            xml_bytes += len(part) if _may_be_xml(part) else 0
            if xml_bytes > MAX_XML_BYTES:
                raise _too_large()
            copy.writestr(entry.filename, part)
    return result


def _may_be_xml(part: bytes) -> bool:
    return part.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def _parsed(part: Part) -> Element:
    root: Element = part.element if isinstance(part, XmlPart) else parse_xml(part.blob)
    if root.getroottree().docinfo.doctype:
        raise _not_a_docx()
    return root


def _external(kind: str, target: str) -> Iterator[str]:
    if kind == "attachedTemplate":
        yield _(
            "The file loads the Word template “%(target)s” when it is opened. In Word, choose "
            "Developer, Document Template, clear the name of the template and save the file."
        ) % {"target": excerpt(target)}
    elif not (kind == "hyperlink" and _WEB_ADDRESS.match(target)):
        yield _(
            "The file is linked to “%(target)s”. Insert pictures without a link. A hyperlink may "
            "lead only to a web page, an email address or a phone number."
        ) % {"target": excerpt(target)}


def _active_elements(root: Element) -> Iterator[str]:
    for element in root.iter("{*}*"):
        namespace, _brace, name = element.tag.rpartition("}")
        if namespace.startswith(_STRICT_NAMESPACES):
            # Word reads this second spelling of its markup, which the checks here do not.
            raise _not_a_docx()
        if name in _EMBEDDING:
            yield _embedded(name)
        elif element.tag in _REVIEWING:
            yield _(
                "The file has comments or tracked changes, which every client would see. Delete "
                "the comments, and accept or reject the changes."
            )
        elif namespace.endswith(":vml"):
            # An old-style drawing can name a file without a relationship.
            for key, value in element.items():
                if value and key.rpartition("}")[2] in ("src", "href", "althref"):
                    yield from _external("hyperlink" if key == "href" else "image", value)


def _active_fields(root: Element) -> Iterator[str]:
    for instruction in _instructions(root):
        name = next(iter(instruction.upper().replace("\\", " ").split()), "")
        if "{" in instruction or not (name in _FIELDS or _LINK_FIELD.match(instruction.strip())):
            yield _(
                "The file has the Word field “%(field)s”. Remove it. A field may be a web link, a "
                "page number, a cross-reference, a date or a property of the document, with no "
                "field or placeholder inside it."
            ) % {"field": excerpt(instruction)}


def _instructions(root: Element) -> Iterator[str]:
    """Yield each field's instruction, joined over its runs, with {} for a field inside it."""
    # The pieces of each field that is open, or None once its result has begun.
    fields: list[list[str] | None] = []
    for element in root.iter(*map(qn, ("w:fldSimple", "w:fldChar", "w:instrText", "w:t"))):
        pieces, mark = fields[-1] if fields else None, element.get(qn("w:fldCharType"))
        if element.tag == qn("w:fldSimple") or mark == "begin":
            if pieces is not None:
                pieces.append("{}")
            if mark:
                fields.append([])
            else:
                yield element.get(qn("w:instr"), "")
        elif mark and fields:
            if pieces is not None:
                yield "".join(pieces)
            fields[-1:] = [None] if mark == "separate" else []
        elif pieces is not None:
            pieces.append(element.text or "")
        elif element.tag == qn("w:instrText"):
            yield element.text or ""
    yield from ("".join(pieces) for pieces in fields if pieces is not None)


def _embedded(name: str) -> str:
    return _(
        "The file has a macro, an embedded object or another active part (%(name)s). Remove it: "
        "a template may hold text, tables and pictures."
    ) % {"name": excerpt(name)}


def _not_a_docx() -> BadTemplate:
    return BadTemplate(
        _(
            "This is not a plain Word document, or it is damaged. Save it as “Word Document "
            "(.docx)”, with no macros and no password."
        )
    )


def _too_large() -> BadTemplate:
    text = _(
        "The file is too large. A template is at most %(file)s MB, and unpacks to at most "
        "%(parts)s parts and %(unpacked)s MB, of which %(text)s MB is text and formatting."
    )
    limits = {"file": MAX_TEMPLATE_BYTES, "unpacked": MAX_UNPACKED_BYTES, "text": MAX_XML_BYTES}
    sizes = {name: size // MEGABYTE for name, size in limits.items()}
    return BadTemplate(text % (sizes | {"parts": MAX_PARTS}))
