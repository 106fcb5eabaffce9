"""Numbers as people type them, whatever the language of the page or the spreadsheet."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.sheets.table import UNCALCULATED, Cell, Fault, cell_text

MAX_LENGTH = 60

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

_EXPONENT = re.compile(r"[-+]?\d{1,20}(?:[.,]\d{1,20})?[eE][-+]?\d{1,2}", re.ASCII)


class Unreadable(ValueError):
    """Text that is not what was asked for. The message is translated and says what is allowed."""


def parse_decimal(text: str) -> Decimal:
    """Read `1 000 000,50`, `1,000,000.50` or `1000000.5`, keeping the digits as written.

    A lone comma or point is the decimal mark: `1,005` is a little over one.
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


def parse_money(text: str) -> Decimal:
    """Like `parse_decimal`, but `1,500` is refused: money never has three decimals."""
    if _THOUSANDS_OR_DECIMALS.fullmatch(_tidy(text)):
        raise Unreadable(
            _("“%(text)s” can be read two ways. Write thousands with a space: 1 500, or 1,50.")
            % {"text": text.strip()}
        )
    return parse_decimal(text)


def cell_decimal(cell: Cell) -> Decimal:
    """A number cell, or text that spells a number, in exponent form too: `1,5E-04`."""
    if isinstance(cell, Decimal):
        return cell
    if isinstance(cell, Fault):
        raise fault_error(cell)
    text = cell_text(cell)
    if _EXPONENT.fullmatch(text):
        return Decimal(f"{Decimal(text.replace(',', '.')):f}")
    return parse_decimal(text)


def fault_error(fault: Fault) -> Unreadable:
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
