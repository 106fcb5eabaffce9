"""Read what the parser omits from an ods file: cell errors, encryption and the date epoch.

`parts` maps the name of each file in the workbook's archive to its content.
"""

import re

from tariffs.formats.cells import UNCALCULATED

_CONTENT = "content.xml"
_FORMULA_CELL = re.compile(rb"<table:table-cell( [^<>]*\btable:formula=[^<>]*?)(/?)>")
_REPEATS = re.compile(rb' table:number-columns-repeated="\d+"')


def is_spreadsheet(parts: dict[str, bytes]) -> bool:
    return b"opendocument.spreadsheet" in parts.get("mimetype", b"")


def is_locked(parts: dict[str, bytes]) -> bool:
    return b"encryption-data" in parts.get("META-INF/manifest.xml", b"")


def from_1904(parts: dict[str, bytes]) -> bool:
    return b'table:date-value="1904-01-01"' in parts[_CONTENT]


def errors_as_text(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Return the parts that have formulas, rewritten so that cell errors are plain text."""
    if b"table:formula=" not in parts[_CONTENT]:
        return {}
    return {_CONTENT: _FORMULA_CELL.sub(_error_as_text, parts[_CONTENT])}


def _error_as_text(cell: re.Match[bytes]) -> bytes:
    attributes, closed = cell.groups()
    if b'value-type="error"' in attributes:
        # The parser reads a string cell with no value as its displayed text, such as #DIV/0!.
        attributes = b' office:value-type="string"' + b"".join(_REPEATS.findall(attributes))
    elif closed and b"value-type=" not in attributes:
        attributes += b' office:value-type="string" office:string-value="%b"' % (
            UNCALCULATED.encode()
        )
    return b"<table:table-cell%b%b>" % (attributes, closed)
