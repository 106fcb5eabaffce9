"""Read an uploaded table. The format is detected from the content, never from the file name."""

import pickle
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from tariffs.formats.cells import Cell, text_cell
from tariffs.formats.sheets import errors, limits, sandbox
from tariffs.formats.sheets.delimited import read_delimited
from tariffs.formats.sheets.table import Sheet, squared

_OTHER_DOCUMENTS = (
    b"%PDF",
    b"{\\rtf",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"Rar!",
    b"7z\xbc",
    b"\x1f\x8b",
)
_ERRORS = {
    sandbox.Failure.NOT_A_TABLE: errors.not_a_table,
    sandbox.Failure.LOCKED: errors.locked,
    sandbox.Failure.DAMAGED: errors.damaged,
}


def read_upload(file: IO[bytes]) -> bytes:
    """Return a file's content. A file over the size limit is refused without being read in full."""
    content = file.read(limits.MAX_FILE_BYTES + 1)
    if len(content) > limits.MAX_FILE_BYTES:
        raise errors.too_heavy()
    return content


def read_sheets(content: bytes, *, formats: bool = False) -> list[Sheet]:
    """Return the sheets of an xlsx, xls or ods workbook, or one unnamed sheet for delimited text.

    With `formats`, also read the number formats of an xlsx, which is slow on a large file.
    Raise `Unreadable` with a message for the person who sent the file.
    """
    if len(content) > limits.MAX_FILE_BYTES:
        raise errors.too_heavy()
    if content.startswith(_OTHER_DOCUMENTS):
        raise errors.not_a_table()
    if content.startswith((sandbox.ZIP, sandbox.COMPOUND_FILE)):
        sheets = _read_workbook(content, formats)
    else:
        sheets = [read_delimited(content)]
    if not any(sheet.rows for sheet in sheets):
        raise errors.empty()
    return sheets


def _read_workbook(content: bytes, formats: bool) -> list[Sheet]:
    try:
        child = subprocess.run(
            [sys.executable, "-m", sandbox.__name__, *(["--formats"] if formats else [])],
            input=content,
            capture_output=True,
            timeout=limits.MAX_SECONDS,
            cwd=Path(__file__).parents[3],
        )
    except subprocess.TimeoutExpired:
        raise errors.too_large() from None
    if child.returncode == 1:
        raise RuntimeError(f"The workbook reader did not start: {child.stderr.decode()}")
    if child.returncode:
        # Any other status means that the parser ran out of memory and aborted the process.
        raise _ERRORS.get(child.returncode, errors.too_large)()  # type: ignore[call-overload]
    return [_sheet(**fields) for fields in pickle.loads(child.stdout)]


def _sheet(rows: list[list[Any]], **fields: Any) -> Sheet:
    # A long list repeats its sexes, sums and categories; equal cells share one object.
    cell = lru_cache(maxsize=2**16, typed=True)(_cell)
    for row in rows:
        row[:] = map(cell, row)
    return Sheet(rows=squared(rows), **fields)


def _cell(value: object) -> Cell:
    match value:
        case str():
            return text_cell(value)
        case bool():
            return str(value).upper()
        case float() | int():
            # Excel keeps 15 significant digits; what follows them is binary noise.
            number = Decimal(f"{value:.15g}")
            return Decimal(f"{number:f}") if number.is_finite() else text_cell("#NUM!")
        case datetime():
            return value.date()
        case date():
            return value
        case _:
            return str(value)
