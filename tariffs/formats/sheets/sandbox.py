"""The child process that opens a workbook: bytes on standard input, pickled sheets on output.

The parser allocates memory for a whole sheet before its size can be checked, and aborts if the
allocation fails. A short-lived process with a memory limit keeps that away from the server.
Django is not imported, so that the process starts quickly.
"""

import io
import pickle
import sys
import zipfile
from contextlib import suppress
from enum import IntEnum
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from tariffs.formats.sheets import limits, ods, xlsx
from tariffs.formats.sheets.table import Merge

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"

# An xls's Date1904 record, switched on, and the start of the record that always follows it.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"


class Failure(IntEnum):
    """Exit statuses."""

    NOT_A_TABLE = 10
    LOCKED = 11
    DAMAGED = 12
    TOO_LARGE = 13


def main() -> None:
    with suppress(ImportError, ValueError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limits.MAX_MEMORY_BYTES,) * 2)
    try:
        pickle.dump(_read(sys.stdin.buffer.read(), "--formats" in sys.argv), sys.stdout.buffer)
    except SystemExit:
        raise
    except MemoryError:
        sys.exit(Failure.TOO_LARGE)
    except PasswordError:
        sys.exit(Failure.LOCKED)
    except BaseException as error:  # A panic in the parser is not an Exception.
        sys.exit(Failure.TOO_LARGE if "limit exceeded" in str(error) else Failure.DAMAGED)


def _read(content: bytes, formats: bool) -> list[dict[str, Any]]:
    """Return the arguments for each `Sheet`, with the cells as the parser gives them."""
    details: dict[str, dict[str, Any]] = {}
    if content.startswith(ZIP):
        parts = _unpack(content)
        if xlsx.WORKBOOK in parts:
            from_1904, details = xlsx.from_1904(parts), xlsx.sheet_details(parts, formats)
            rewritten = xlsx.errors_as_text(parts)
        else:
            from_1904, rewritten = ods.from_1904(parts), ods.errors_as_text(parts)
        content = _pack(parts | rewritten) if rewritten else content
        del parts, rewritten
    else:
        _check_compound_file(content)
        from_1904 = _XLS_1904 in content

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            rows = _rows(sheet, limits.MAX_CELLS - cells)
            cells += len(rows) * max(map(len, rows), default=0)
            sheets.append(
                {
                    "name": about.name,
                    "rows": rows,
                    "hidden": about.visible != SheetVisibleEnum.Visible,
                    "from_1904": from_1904,
                    "merges": [
                        Merge(top + 1, left, bottom + 1, right)
                        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
                    ],
                    **details.get(about.name, {}),
                }
            )
    return sheets


def _rows(sheet: CalamineSheet, cells_left: int) -> list[list[Any]]:
    if sheet.end is None:
        return []
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    if not limits.fits(height, width) or height * width > cells_left:
        sys.exit(Failure.TOO_LARGE)
    return sheet.to_python(skip_empty_area=False)


def _unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > limits.MAX_UNPACKED_BYTES:
            sys.exit(Failure.TOO_LARGE)
        if any(entry.flag_bits & 1 for entry in entries):
            sys.exit(Failure.LOCKED)
        parts = {entry.filename.replace("\\", "/"): archive.read(entry) for entry in entries}
    if xlsx.WORKBOOK not in parts and not ods.is_spreadsheet(parts):
        sys.exit(Failure.NOT_A_TABLE)
    if ods.is_locked(parts):
        sys.exit(Failure.LOCKED)
    return parts


def _pack(parts: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return packed.getvalue()


def _check_compound_file(content: bytes) -> None:
    """Exit on a Word document or an encrypted xlsx, which use the same container as xls."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        sys.exit(Failure.LOCKED)
    if "WordDocument".encode("utf-16-le") in content:
        sys.exit(Failure.NOT_A_TABLE)


if __name__ == "__main__":
    main()
