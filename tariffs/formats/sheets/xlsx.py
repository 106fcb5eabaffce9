"""Read what the parser omits from an xlsx: cell errors, hidden rows, formats and the date epoch.

`parts` maps the name of each file in the workbook's archive to its content.
"""

import re
from typing import Any
from xml.etree.ElementTree import fromstring

from tariffs.formats.cells import UNCALCULATED
from tariffs.formats.sheets.table import NumberFormat

WORKBOOK = "xl/workbook.xml"

_ERROR_TYPE = re.compile(rb' t="e"(?=[^<>]*>)')
_FORMULA_CELL = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<attributes>(?: [^<>]*)?)>\s*"
    rb"<(?P=ns)f\b[^<>]*(?:/>|>[^<]*</(?P=ns)f>)\s*"
    rb"(?:<(?P=ns)v ?/>|<(?P=ns)v>(?P<value>0?)</(?P=ns)v>)?\s*</(?P=ns)c>"
)
_HIDDEN_ROW = re.compile(rb'row r="(\d+)"[^<>]* hidden="(?:1|true)"')
_BUILT_IN_FORMATS = {"2": "0.00", "4": "0.00", "9": "0%", "10": "0.00%", "39": "0.00", "40": "0.00"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')


def from_1904(parts: dict[str, bytes]) -> bool:
    return bool(re.search(rb'date1904="(?:1|true)"', parts[WORKBOOK]))


def errors_as_text(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Return the sheets that have cell errors, with each error rewritten as text.

    The parser would otherwise read those cells as empty.
    """
    # Programs that write formulas without calculating them store 0 and ask Excel to recalculate.
    zero_is_stale = b'fullCalcOnLoad="1"' in parts[WORKBOOK]

    def mark_uncalculated(cell: re.Match[bytes]) -> bytes:
        calculated = not zero_is_stale if cell["value"] else b't="str"' in cell["attributes"]
        if calculated:
            return cell[0]
        ns, attributes = cell["ns"], re.sub(rb' t="\w+"', b"", cell["attributes"])
        value = b"<%bv>%b</%bv>" % (ns, UNCALCULATED.encode(), ns)
        return b'<%bc%b t="str">%b</%bc>' % (ns, attributes, value, ns)

    rewritten = {}
    for path in _sheet_paths(parts).values():
        xml = _ERROR_TYPE.sub(b' t="str"', parts[path])
        if b"</f>" in xml or b":f>" in xml:
            xml = _FORMULA_CELL.sub(mark_uncalculated, xml)
        if xml != parts[path]:
            rewritten[path] = xml
    return rewritten


def sheet_details(parts: dict[str, bytes], formats: bool) -> dict[str, dict[str, Any]]:
    """Return the `hidden_rows` and `formats` of each sheet, keyed by its name."""
    styles = _styles(parts) if formats else {}
    return {
        name: {
            "hidden_rows": _hidden_rows(parts[path]),
            "formats": _formats(parts[path], styles) if styles else {},
            "has_formats": formats,
        }
        for name, path in _sheet_paths(parts).items()
    }


def _sheet_paths(parts: dict[str, bytes]) -> dict[str, str]:
    targets = {
        link.get("Id"): "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/")
        for link in fromstring(parts["xl/_rels/workbook.xml.rels"])
    }
    return {
        sheet.attrib["name"]: targets[value]
        for sheet in fromstring(parts[WORKBOOK]).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in parts
    }


def _hidden_rows(xml: bytes) -> frozenset[int]:
    if b'hidden="1"' not in xml and b'hidden="true"' not in xml:
        return frozenset()
    return frozenset(map(int, _HIDDEN_ROW.findall(xml)))


def _styles(parts: dict[str, bytes]) -> dict[str, NumberFormat]:
    """Return the styles that set decimal places or show a percent, keyed by style index."""
    root = fromstring(parts.get("xl/styles.xml", b"<none/>"))
    codes = _BUILT_IN_FORMATS | {
        custom.attrib["numFmtId"]: custom.attrib["formatCode"]
        for custom in root.iterfind("{*}numFmts/{*}numFmt")
    }
    styles = {}
    for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = _LITERALS.sub("", codes.get(style.get("numFmtId", ""), "")).partition(";")[0]
        zeros = re.search(r"\.(0+)(?![0#]*E)", code)
        if zeros or "%" in code:
            styles[str(index)] = NumberFormat(len(zeros[1]) if zeros else 0, "%" in code)
    return styles


def _formats(xml: bytes, styles: dict[str, NumberFormat]) -> dict[tuple[int, int], NumberFormat]:
    formats = {}
    number = 0
    for row in fromstring(xml).iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r", number + 1)), -1
        for cell in row.iterfind("{*}c"):
            column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            if style := styles.get(cell.get("s", "0")):
                formats[number, column] = style
    return formats


def _column(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789"):
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1
