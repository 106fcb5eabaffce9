"""How each kind of value is written to a cell and read from one.

Excel alters what is typed into it. Where the result could be misread, the cell is refused with
the cause.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise
from import_export import widgets

from tariffs.formats import display
from tariffs.formats.amounts import parse_amounts, type_amounts
from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.dates import cell_date
from tariffs.formats.fields import NumberField, listed
from tariffs.formats.numbers import (
    Unreadable,
    cell_decimal,
    parse_ranges,
    type_ranges,
    unreadable_cell,
)
from tariffs.rating.book import Range
from tariffs.workbook.grid import SourceCell
from tariffs.workbook.spellings import plain, spellings

# Filings print a dash where a figure is absent.
DASH = re.compile(r"[-‐‑‒–—―−]")
# 1,500 is one and a half in Moscow and fifteen hundred in London.
TWO_READINGS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\s\d00\b|\d\s000\b")
# The years 2000 to 2099, as a date cell shows them once its format is cleared.
_DATE_SERIALS = range(36526, 73051)


class CellWidget(widgets.Widget):
    """A widget that reads a `SourceCell` and writes a `Cell`."""

    empty: Any = None
    width = 12
    # Formats the column as text, so that Excel leaves what is typed into it alone.
    as_text = False
    wrapped = False
    required = False

    def clean(self, value: SourceCell, row: Any = None, **kwargs: Any) -> Any:
        if isinstance(value.cell, CellError):
            raise unreadable_cell(value.cell)
        if not self.is_blank(value.cell):
            return self.read(value)
        if self.required:
            raise Unreadable(_("Fill in this cell."))
        return self.empty

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> Cell | int:
        return None if value in (None, "", ()) else self.write(value)

    def is_blank(self, cell: Cell) -> bool:
        return cell is None or bool(DASH.fullmatch(cell_text(cell)))

    def read(self, entry: SourceCell) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> Cell | int:
        return value  # type: ignore[no-any-return]

    def offered(self) -> Sequence[str]:
        """Return the items of the column's drop-down list."""
        return ()


def shown_cell(entry: SourceCell) -> Cell:
    """Return a number with the digits that the sheet shows, and a percentage as text."""
    cell, look = entry.cell, entry.format
    if isinstance(cell, Decimal) and look:
        return f"{look.shown(cell):f}%" if look.percent else look.shown(cell)
    return cell


def shown_text(entry: SourceCell) -> str:
    """Return the cell's text as the sheet shows it. Refuse a cell that has become a date."""
    if isinstance(entry.cell, date):
        raise turned_into_date(display.day(entry.cell))
    return cell_text(shown_cell(entry))


def former_date(number: Decimal | None) -> str:
    """Return a warning if a number that should be small is a date without its format."""
    if number is None or number % 1 or int(number) not in _DATE_SERIALS:
        return ""
    why = _("%(number)s is how Excel stores the date %(date)s. Check that the number is meant.")
    return why % {"number": f"{number:f}", "date": display.day(cell_date(number))}


def turned_into_date(text: str) -> Unreadable:
    why = _("Excel has turned this into a date, %(date)s. Format the cell as text and retype it.")
    return Unreadable(why % {"date": text})


def _not_a_percentage(text: str) -> Unreadable:
    why = _("“%(text)s” is a percentage, and this column holds plain numbers. Remove the sign.")
    return Unreadable(why % {"text": text[:60]})


class TextWidget(CellWidget):
    empty, as_text = "", True

    def __init__(self, width: int) -> None:
        super().__init__()
        self.width = width

    def is_blank(self, cell: Cell) -> bool:
        return cell is None

    def read(self, entry: SourceCell) -> str:
        return shown_text(entry)


class LongTextWidget(TextWidget):
    wrapped = True


class FigureKind(Enum):
    # 0.382% is 0.382.
    PERCENT = auto()
    # 0.382% is 0.00382.
    FRACTION = auto()
    # Never a percentage, and never in the thousands.
    COEFFICIENT = auto()
    # Never a percentage; may be in the thousands.
    AMOUNT = auto()


class FigureWidget(CellWidget):
    """An exact decimal with the digits that the sheet shows."""

    def __init__(self, unit: FigureKind = FigureKind.AMOUNT, *, as_text: bool = False) -> None:
        super().__init__()
        self.unit, self.as_text = unit, as_text

    def read(self, entry: SourceCell) -> Decimal:
        text = shown_text(entry)
        figure = text.removesuffix("%").rstrip()
        if figure != text and self.unit not in (FigureKind.PERCENT, FigureKind.FRACTION):
            raise _not_a_percentage(text)
        if self.unit is FigureKind.AMOUNT and _doubtful_mark(entry) not in ("", entry.decimal_mark):
            raise _two_readings(text)
        number = cell_decimal(figure or text)
        if figure != text and self.unit is FigureKind.FRACTION:
            number = number.scaleb(-2)
        try:
            NumberField().to_python(number)
        except ValidationError as error:
            raise Unreadable(*error.messages) from None
        return number

    def write(self, value: Decimal) -> Cell:
        return display.typed(value) if self.as_text else value


def _doubtful_mark(entry: SourceCell) -> str:
    """Return a typed figure's comma or point if it could be a thousands or a decimal separator."""
    match = TWO_READINGS.fullmatch(entry.cell) if isinstance(entry.cell, str) else None
    return match[1] if match else ""


def _two_readings(text: str) -> Unreadable:
    why = _("“%(text)s” can be read two ways. Write thousands with a space: 1 500, or 1,50.")
    return Unreadable(why % {"text": text})


class WholeWidget(CellWidget):
    def read(self, entry: SourceCell) -> int:
        text = shown_text(entry)
        # Nobody writes a count with three decimals, so 5,000 must not be read as five.
        if _doubtful_mark(entry):
            raise _two_readings(text)
        number = cell_decimal(text)
        if number != int(number):
            raise Unreadable(_("“%(text)s” is not a whole number.") % {"text": text})
        return int(number)


class RangesWidget(CellWidget):
    empty, width, as_text = (), 22, True

    def read(self, entry: SourceCell) -> tuple[Range, ...]:
        text = shown_text(entry)
        if "%" in text:
            raise _not_a_percentage(text)
        return self.parse(text, entry)

    def parse(self, text: str, entry: SourceCell) -> tuple[Range, ...]:
        # Only the inputs of a formula are so large as to be written with grouped digits.
        return parse_amounts(text) if _GROUPED.search(text) else parse_ranges(text)

    def write(self, value: tuple[Range, ...]) -> str:
        return type_ranges(value)


class MoneyRangesWidget(RangesWidget):
    width = 30

    def parse(self, text: str, entry: SourceCell) -> tuple[Range, ...]:
        return parse_amounts(text, entry.money_mark if isinstance(entry.cell, str) else ".")

    def write(self, value: tuple[Range, ...]) -> str:
        return type_amounts(value)


class ChoiceWidget(CellWidget):
    empty = ""

    def __init__(
        self, labels: Mapping[Any, StrOrPromise], other_words: Mapping[Any, str] | None = None
    ) -> None:
        super().__init__()
        self.labels, self.other_words = labels, other_words or {}
        self.meanings: dict[str, Any] = {}

    @property
    def width(self) -> int:  # type: ignore[override]
        return max(CellWidget.width, *(len(word) + 3 for word in self.offered()))

    def read(self, entry: SourceCell) -> Any:
        self.meanings = self.meanings or {
            word: value
            for value, label in self.labels.items()
            for word in (*spellings(str(value), label), *self.other_words.get(value, "").split())
        }
        text = cell_text(entry.cell)
        if plain(text) not in self.meanings:
            why = _("“%(text)s” is not one of: %(words)s.")
            raise Unreadable(why % {"text": text[:60], "words": "; ".join(self.offered())})
        return self.meanings[plain(text)]

    def write(self, value: Any) -> str:
        return str(self.labels[value])

    def offered(self) -> list[str]:
        return [str(label) for label in self.labels.values()]


class YesNoWidget(ChoiceWidget):
    def __init__(self) -> None:
        labels = {True: gettext_lazy("yes"), False: gettext_lazy("no")}
        super().__init__(labels, {True: "1 y истина", False: "0 n ложь"})


class DayWidget(CellWidget):
    def read(self, entry: SourceCell) -> date:
        return cell_date(entry.cell)


class CurrenciesWidget(CellWidget):
    def read(self, entry: SourceCell) -> list[str]:
        return listed(cell_text(entry.cell).upper())

    def write(self, value: list[str]) -> str:
        return ", ".join(value)
