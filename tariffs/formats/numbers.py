"""Parse numbers and ranges as people type them, in any language, and write ranges back as text."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.errors import UnderwritingError
from tariffs.formats import display
from tariffs.formats.cells import UNCALCULATED, Cell, CellError, cell_text
from tariffs.rating.book import Range
from tariffs.rating.money import EXACT

MAX_LENGTH = 60
# The words that multiply a figure, and the power of ten that each stands for.
SCALES = {
    r"тыс(?:яч[аи]?)?|thousand|k": 3,
    r"млн|миллион(?:а|ов)?|million|mln": 6,
    r"млрд|миллиард(?:а|ов)?|billion|bn": 9,
}
SCALE = rf"(?:{'|'.join(SCALES)})\b\.?"

_SPACES = re.compile(r"[\s\u200b\u2060\ufeff'’]+")
_SIGN = r"(?P<sign>[-+]?)"
_FORMS = [
    re.compile(_SIGN + form, re.ASCII)
    for form in (
        r"(?P<whole>\d+)(?:[.,](?P<fraction>\d*))?",
        r"(?P<whole>)[.,](?P<fraction>\d+)",
        r"(?P<whole>[1-9]\d{0,2}(?: \d{3})+)(?:[.,](?P<fraction>\d*))?",
        r"(?P<whole>[1-9]\d{0,2}(?:,\d{3})+)(?:\.(?P<fraction>\d*))?",
        r"(?P<whole>[1-9]\d{0,2}(?:\.\d{3})+)(?:,(?P<fraction>\d*))?",
    )
]
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WORD_AFTER = re.compile(r"(?P<figure>[-+\d.,][\d., ]*?) ?(?P<word>[^\d., ].*)")
# These are scales only where money is expected: elsewhere “5 m” may be metres or months.
# «50 к.» is kopecks, and a Cyrillic «м» may be «млн» or «млрд», so neither is here.
_SHORT_SCALES = {r" ?mn?\b": " mln", r" ?b\b": " bn", r"к\b(?!\.)": " k"}
EXPONENT = re.compile(r"[-+]?\d{1,20}(?:[.,]\d{1,20})?[eE][-+]?\d{1,2}", re.ASCII)

_NUMBER = r"\d+(?:[.,]\d+)?"
_RANGE = re.compile(
    rf"(?:(?:от|from)\s*)?({_NUMBER})(?:\s*(?:\.{{2,3}}|…|[-‐‑‒–—―−]+|до|to)\s*({_NUMBER}))?",
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r"\s*(?:;|,\s|или|or|и|and)\s*", re.IGNORECASE)


class Unreadable(UnderwritingError, ValueError):
    """A value or a file cannot be read. The message is translated and says what is allowed."""


def parse_decimal(text: str) -> Decimal:
    """Read `1 000 000,50`, `1,000,000.50` or `1000000.5`, keeping the digits as written.

    A single comma or point is the decimal mark, so `1,005` is 1.005.
    """
    tidy = _tidy(text)
    if len(tidy) <= MAX_LENGTH:
        for form in _FORMS:
            if match := form.fullmatch(tidy):
                whole = re.sub(r"\D", "", match["whole"]) or "0"
                return Decimal(f"{match['sign']}{whole}.{match['fraction'] or ''}")
    raise Unreadable(
        _("“%(text)s” is not a number. Write it like 1 250 000,50 or 1250000.5.")
        % {"text": text.strip()[:MAX_LENGTH]}
    )


def parse_unambiguous(text: str) -> Decimal:
    """Like `parse_decimal`, but `1,500` is refused, since its mark may separate thousands."""
    if _THOUSANDS_OR_DECIMALS.fullmatch(_tidy(text)):
        raise Unreadable(
            _("“%(text)s” can be read two ways. Write thousands with a space: 1 500, or 1,50.")
            % {"text": text.strip()}
        )
    return parse_decimal(text)


def parse_money(text: str) -> Decimal:
    """Read an amount exactly: `1 250 000,50`, «450 млн», «1,5 млрд», «300 тыс.», `2m` or `50k`.

    `1,500` and «1,500 млн» are refused, and so is a currency, which may not be the field's.
    """
    found = len(text) <= MAX_LENGTH and _WORD_AFTER.fullmatch(spell_out_scales(_tidy(text)))
    if not found:
        return parse_unambiguous(text)
    if not (power := power_of(found["word"])):
        raise Unreadable(
            _(
                "“%(text)s” is not an amount. Write it like 1 250 000,50, 300k or 1.5m,"
                " with no currency."
            )
            % {"text": text.strip()}
        )
    return scaled(parse_unambiguous(found["figure"]), power)


def spell_out_scales(money: str) -> str:
    """Return the text in lower case, with `2m` and the like in the words of `SCALES`."""
    money = money.lower()
    for short, word in _SHORT_SCALES.items():
        money = re.sub(rf"(?<=\d){short}", word, money)
    return money


def power_of(word: str) -> int:
    """Return the power of ten that a word in lower case stands for, or 0 if it is no scale."""
    word = word.removesuffix(".")
    return next((power for words, power in SCALES.items() if re.fullmatch(words, word)), 0)


def scaled(figure: Decimal, power: int) -> Decimal:
    return Decimal(f"{figure.scaleb(power, EXACT).normalize(EXACT):f}")


def parse_ranges(text: str) -> tuple[Range, ...]:
    """Read `1,05`, `1,01 – 1,20` with any dash, or `0.8..0.9; 1.1..1.3`, keeping the digits."""
    text = text.strip()
    found = list(_RANGE.finditer(text))
    lead, *gaps, tail = _RANGE.sub("\0", text).split("\0") if found else ("?", "")
    # A space can separate two ranges, but not two single numbers: `1 000` is not 1 and 0.
    separated = all(
        _SEPARATOR.fullmatch(gap) or (gap.isspace() and before[2] and after[2])
        for gap, before, after in zip(gaps, found, found[1:], strict=False)
    )
    if lead or tail or not separated or len(gaps) != len(found) - 1:
        raise Unreadable(
            _("“%(text)s” is not a value or a range. Write 1,05 or 0,8–1,2 or 0,5–0,9; 1,1–2.")
            % {"text": text[:MAX_LENGTH]}
        )
    return tuple(Range(parse_decimal(m[1]), parse_decimal(m[2] or m[1])) for m in found)


def type_ranges(ranges: tuple[Range, ...]) -> str:
    """Format ranges for an input box or a cell. `parse_ranges` reads back the same digits."""
    text = "; ".join(
        f"{low:f}" if str(low) == str(high) else f"{low:f} – {high:f}" for low, high in ranges
    )
    return text.replace(".", ",") if display.in_russian() else text


def cell_decimal(cell: Cell) -> Decimal:
    """Read a number from a number cell or from text, which may have an exponent: `1,5E-04`."""
    if isinstance(cell, Decimal):
        return cell
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    text = cell_text(cell)
    if EXPONENT.fullmatch(text):
        return Decimal(f"{Decimal(text.replace(',', '.')):f}")
    return parse_decimal(text)


def unreadable_cell(fault: CellError) -> Unreadable:
    """Return the exception to raise for a cell that holds a spreadsheet error."""
    if fault.code == UNCALCULATED:
        return Unreadable(
            _("The cell has a formula but no result. Open the file in Excel and save it again.")
        )
    return Unreadable(
        _("The cell shows %(code)s in place of a value. Correct it in the file.")
        % {"code": fault.code}
    )


def _tidy(text: str) -> str:
    return _SPACES.sub(" ", text).strip().replace("−", "-")
