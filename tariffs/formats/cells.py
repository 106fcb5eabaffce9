"""The value of a spreadsheet's cell, which is the same for every file format."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

# The error code for a cell whose formula was saved without its result.
UNCALCULATED = "#FORMULA!"

_ERROR = re.compile(r"#(?:[A-ZА-Я/0_]{3,12}[!?]|N/A|Н/Д|#{2,})")
_INVISIBLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(frozen=True)
class CellError:
    """An error in place of a cell's value: `#DIV/0!`, or a formula that was never calculated."""

    code: str


# None is an empty cell. Text is trimmed and never empty; in a text file every value is text.
Cell = str | Decimal | date | CellError | None


def text_cell(text: str) -> Cell:
    """Convert text to a cell, removing invisible characters and surrounding spaces."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    text = unicodedata.normalize("NFC", text).strip()
    if text.startswith("#") and _ERROR.fullmatch(text):
        return CellError(text)
    return text or None


def cell_text(cell: Cell) -> str:
    match cell:
        case str():
            return cell
        case None:
            return ""
        case Decimal():
            return f"{cell:f}"
        case CellError():
            return cell.code
        case _:
            return cell.isoformat()
