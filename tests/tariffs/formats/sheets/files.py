"""Real workbooks for tests, made by other programs than the ones that read them."""

import io
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl


def xlsx(rows=(), *, more=None, edit=None):
    """`more` names further sheets and their rows; `edit` changes the workbook before saving."""
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for name, other_rows in (more or {}).items():
        sheet = workbook.create_sheet(name)
        for row in other_rows:
            sheet.append(row)
    if edit:
        edit(workbook)
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def archive(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
    return output.getvalue()


def ods(rows, manifest=""):
    """A cell given as bytes is its own XML."""
    table = "".join(
        f"<table:table-row>{''.join(map(_ods_cell, row or [None]))}</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="List">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def _ods_cell(value):
    if isinstance(value, bytes):
        return value.decode()
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, str):
        kind = 'office:value-type="string"'
    elif isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value}"'
    else:
        kind = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"
