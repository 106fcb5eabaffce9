"""Figures as rate cards print them: with grouped digits, units and words such as “million”."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.numbers import MAX_LENGTH, SCALE, Unreadable, parse_decimal, power_of, scaled
from tariffs.rating import limits
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.ranges import Range
from tariffs.rating.text import fold

FIGURE = r"\d+(?:[ '’]\d{3}(?!\d))*(?:[.,]\d+)*"
CURRENCY = (
    r"[₽$€£]|(?:руб(?:ль|ля|лей)?|р|евро|долл(?:ар(?:а|ов)?)?|у\. ?е|ro?ubles?|euros?|dollars?|"
    rf"{'|'.join(MINOR_UNITS).lower()})\b\.?"
)

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\u200b\u2060\ufeff"))
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_AMOUNT = rf"(?:(?:{CURRENCY}) ?)?({FIGURE}) ?({SCALE})? ?(?:%|{CURRENCY})?"
_RANGE = re.compile(rf"(?:(?:от|from) ?)?{_AMOUNT}(?: ?(?:\.{{2,3}}|…|-+|до|to) ?{_AMOUNT})?")
_SEPARATOR = re.compile(r" ?; ?|, | (?:или|or|и|and) ")
# A date as Excel shows it, where a range or a fraction was typed.
_MONTH = re.compile(
    r"янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек|"
    r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_SHOWN_DATE = re.compile(
    rf"\d{{1,2}}[-. ](?:{_MONTH.pattern})\w*\.?|(?:{_MONTH.pattern})\w*[-. ]+\d{{1,4}}|"
    r"\d{1,2}[./]\d{1,2}[./]\d{4}|\d{4}-\d\d-\d\d"
)


class Amount(NamedTuple):
    """A figure, and the power of ten that a word after it stands for."""

    figure: Decimal
    scale: int = 0

    @property
    def value(self) -> Decimal:
        return scaled(self.figure, self.scale) if self.scale else self.figure


def tidy(text: str) -> str:
    """Return text in lower case, with one kind of dash and single spaces."""
    return " ".join(fold(text).translate(_DASHES).split())


def reads_two_ways(figure: str) -> bool:
    """Return whether the mark in a figure such as `1,500` could also separate thousands."""
    return bool(_TWO_WAYS.fullmatch(figure))


def parse_amount(figure: str, scale: str | None = None, decimal_marks: str = "") -> Amount:
    """Read a figure. One such as `1,500` is refused unless its mark is in `decimal_marks`."""
    if reads_two_ways(figure) and figure[-4] not in decimal_marks:
        raise Unreadable(
            _(
                "“%(text)s” can be read two ways. Write %(thousands)s for thousands, "
                "or %(fraction)s for a fraction."
            )
            % {"text": figure, "thousands": re.sub("[.,]", " ", figure), "fraction": f"{figure}0"}
        )
    amount = Amount(parse_decimal(figure), power_of(scale or ""))
    check_digits(amount.value)
    return amount


def check_digits(number: Decimal) -> None:
    places = len(f"{number:f}".partition(".")[2])
    if number.adjusted() >= limits.MAX_WHOLE_DIGITS or places > limits.MAX_PLACES:
        raise Unreadable(
            _("At most %(whole)s digits before the decimal mark and %(places)s after it.")
            % {"whole": limits.MAX_WHOLE_DIGITS, "places": limits.MAX_PLACES}
        )


def ends(low: Amount, high: Amount, text: str) -> tuple[Decimal, Decimal]:
    """Return the ends of a range. In “1 to 3 million” the word applies to both."""
    if high.scale and not low.scale:
        if low.figure < high.figure:
            low = low._replace(scale=high.scale)
        elif low.figure < 1000:
            raise Unreadable(_("Write both ends of “%(text)s” in full.") % {"text": quoted(text)})
    if low.value > high.value:
        raise backwards(text)
    return low.value, high.value


def parse_amounts(text: str, decimal_marks: str = "") -> tuple[Range, ...]:
    """Read `0.90`, `1 500–8 000 ₽` or `30 000; 50 000; 100 000`, keeping the digits."""
    refuse_shown_date(text)
    ranges = []
    for part in _SEPARATOR.split(tidy(text)):
        if len(part) > 2 * MAX_LENGTH or not (match := _RANGE.fullmatch(part)):
            raise Unreadable(
                _("“%(text)s” is not a figure or a range. Write 0,9 or 1 500–8 000 or 100; 200.")
                % {"text": quoted(text)}
            )
        low = parse_amount(match[1], match[2], decimal_marks)
        high = parse_amount(match[3], match[4], decimal_marks) if match[3] else low
        ranges.append(Range(*ends(low, high, text)))
    return tuple(ranges)


def type_amounts(ranges: tuple[Range, ...], typed: Callable[[Decimal], str] = display.typed) -> str:
    """Format ranges with grouped digits, for `parse_amounts()` to read back."""
    return "; ".join(" – ".join(dict.fromkeys(map(typed, pair))) for pair in ranges)


def type_one_way(number: Decimal) -> str:
    """Format a number so that it cannot be read two ways: 1.125 becomes `1.1250`."""
    text = display.typed(number)
    return f"{text}0" if reads_two_ways(text.lstrip("-")) else text


def as_text(cell: Cell) -> str:
    """Return a cell as text that reads back as the same figure."""
    return type_one_way(cell) if isinstance(cell, Decimal) else cell_text(cell)


def refuse_shown_date(text: str) -> None:
    if _SHOWN_DATE.fullmatch(tidy(text)):
        raise became_date(text)


def became_date(text: str) -> Unreadable:
    return Unreadable(
        _(
            "“%(text)s” is a date. Excel makes one out of 1-10 or 1.5: "
            "set the cell's format to Text and type the value again."
        )
        % {"text": quoted(text)}
    )


def backwards(text: str) -> Unreadable:
    return Unreadable(
        _("“%(text)s” must go from the lower end to the higher.") % {"text": quoted(text)}
    )


def quoted(text: str) -> str:
    """Return as much of a text as a message repeats."""
    return text.strip()[:MAX_LENGTH]
