"""Parse one cell of a list into a value of the public JSON. None means "not given"."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.dates import LATEST, DateOrder, cell_date
from tariffs.formats.display import number
from tariffs.formats.numbers import MAX_LENGTH, Unreadable, cell_decimal, unreadable_cell
from tariffs.rating import limits
from tariffs.rating.money import EXACT, MINOR_UNITS
from underwriting.insured.reader.headings import words

_NOTHING = re.compile(
    r"[-–—−_.?\s]+|нет(?: данных)?|н[/.]?д\.?|не (?:указан|извест)\w*|неизвест\w*"
    r"|n/?a|none|null|unknown|not (?:given|specified|stated)",
    re.IGNORECASE,
)
_NOT_COVERED = re.compile(
    r"[-–—−]+|[xх×]|нет|не (?:страху|застрах|включ|предусм)\w*"
    r"|no|none|n/?a|not (?:covered|insured)",
    re.IGNORECASE,
)
_NO_ID = re.compile(r"(?i)б[/\\.]? ?н\.?|без \w+|нов(?:ый|ая|ое)|транзит\w*|new|tb[acd]|0")
_SEXES = {
    "M": re.compile(r"м|муж(?:ск\w*|ч\w*)?|мальчик|m|male?|man|men|masculine|boy|mr|muzh\w*"),
    "F": re.compile(
        r"ж|жен(?:ск\w*|щ\w*)?|девочка|[fw]|fem(?:ale|inine)?|wom[ae]n|girl|mrs|ms|miss|zh(?:en\w*)?"
    ),
}
_SEX_SIGNS = {"♂": "M", "♀": "F"}
_YEARS = re.compile(r"\s*(?:полных )?(?:лет|года?|[гл]|years?(?: old)?|yrs?|y\.?o?)\.?$", re.I)
_HEADS = re.compile(r"\s*(?:чел\w*|шт|ед|pcs|persons?|people|pax)\.?$", re.IGNORECASE)
_YEAR_ALONE = re.compile(r"(?:19|20)\d\d(?: ?г[.одар ]*)?")

_LETTER = r"[^\W\d_]"
_CURRENCIES = {code: code for code in MINOR_UNITS} | {
    "RUB": r"руб\w*|р|rub|rur|ro?ubles?|₽",
    "USD": r"usd|долл\w*(?:\.? сша)?|(?:us )?dollars?|(?:us)?\$",
    "EUR": r"eur|euros?|евро|€",
    "GBP": r"gbp|фунт\w*|£",
    "CNY": r"cny|rmb|юан\w+",
    "KZT": r"kzt|тенге|₸",
}
_SCALES = {
    1_000: r"тыс\w*|т(?=\.? ?р)|thousands?|ths|[kк]",
    1_000_000: r"млн|миллион\w*|millions?|mln",
}
_THOUSANDS_MARK = re.compile(r"(?<![\d ])\s*['’(]000s?\b|^\D*\b000s?\b")


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!{_LETTER})(?:{pattern})(?!{_LETTER})\.?", re.IGNORECASE)


_CURRENCY_WORDS = {code: _word(pattern) for code, pattern in _CURRENCIES.items()}
_SCALE_WORDS = {scale: _word(pattern) for scale, pattern in _SCALES.items()}


class MoneyUnit(NamedTuple):
    """The scale and currency in a text such as «тыс. руб.», and the rest of the text."""

    scale: int | None
    currency: str | None
    rest: str


def unit(text: str) -> MoneyUnit:
    scale = currency = None
    if re.search(r"[^\d\s.,]", text):
        for factor, word in _SCALE_WORDS.items():
            text, found = word.subn(" ", text, 1)
            scale = (scale or 1) * factor if found else scale
        for code, word in _CURRENCY_WORDS.items():
            if word.search(text):
                currency, text = code, word.sub(" ", text, 1)
                break
    return MoneyUnit(scale, currency, text.strip())


def heading_unit(title: str) -> MoneyUnit:
    # Neither «до 5 млн» nor the preposition «к» is a unit.
    found = unit(re.sub(r"(?i)\d ?(?:тыс|млн|mln|million|thousand|k)|\bк\b", " ", title))
    return found._replace(scale=1_000) if _THOUSANDS_MARK.search(title) else found


def is_nothing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_NOTHING.fullmatch(cell)))


def text(cell: Cell) -> str | None:
    if isinstance(cell, CellError):
        raise unreadable_cell(cell)
    tidy = " ".join(cell_text(cell).split())
    if len(tidy) > limits.MAX_NAME:
        raise too_long()
    return None if is_nothing(tidy) else tidy or None


def entry_id(cell: Cell) -> str | None:
    """Return an id such as a number plate. A vehicle that has none yet is listed as «б/н»."""
    return None if _NO_ID.fullmatch(cell_text(cell)) else text(cell)


def too_long() -> Unreadable:
    return Unreadable(
        _("The text is longer than %(limit)s characters.") % {"limit": limits.MAX_NAME}
    )


def spelled_sex(cell: Cell) -> str | None:
    """Return the sex written as «М», «муж.», `male` or «муж / male». All words must agree."""
    if not isinstance(cell, str) or len(cell) > MAX_LENGTH:
        return None
    found = {
        next((sex for sex, form in _SEXES.items() if form.fullmatch(word)), None)
        for word in words(cell).split()
        if word != "пол"
    }
    return found.pop() if len(found) == 1 else _SEX_SIGNS.get(cell)


def sex(cell: Cell, codes: dict[str, str]) -> str | None:
    if is_nothing(cell):
        return None
    if found := spelled_sex(cell) or codes.get(cell_text(cell)):
        return found
    raise _unreadable(cell, _("“%(text)s” is not a sex. Write M or F."))


def is_year(cell: Cell) -> bool:
    return bool(_YEAR_ALONE.fullmatch(cell_text(cell)))


def is_date(cell: Cell) -> bool:
    """Return whether the cell is a date in any order of day and month. A bare number is not."""
    if isinstance(cell, str) and not re.fullmatch(r"\d+[.,]?\d*", cell):
        for order in DateOrder:
            with suppress(Unreadable):
                return bool(cell_date(cell, order))
    return isinstance(cell, date)


def birth_date(
    cell: Cell, order: DateOrder | None, start: date | None, from_1904: bool
) -> str | None:
    if is_nothing(cell):
        return None
    if is_year(cell):
        raise _unreadable(
            cell, _("“%(text)s” is only a year. Give the whole date of birth, or an age.")
        )
    day = cell_date(cell, order, start or LATEST, from_1904)
    if not limits.EARLIEST_DATE <= day <= limits.LATEST_DATE:
        raise _unreadable(cell, _("“%(text)s” cannot be a date of birth. Check the year."))
    return day.isoformat()


def age(cell: Cell) -> int | None:
    """Return the age in full years: a formula's result such as 41.7 is 41."""
    if is_nothing(cell):
        return None
    years = _number(cell, _YEARS)
    if years is None or not 0 <= years < limits.MAX_AGE + 1:
        why = _("“%(text)s” is not an age. Write full years, from 0 to %(limit)s.")
        raise _unreadable(cell, why, limit=limits.MAX_AGE)
    return int(years)


def count(cell: Cell, of_objects: bool = False) -> int | None:
    if cell is None:
        return None
    heads = _number(cell, _HEADS)
    # 1,000 may be a thousand persons, so it must not be read as one.
    unclear = isinstance(cell, str) and re.search(r"[.,]\d{3}", cell)
    if heads is None or unclear or not 1 <= heads <= limits.MAX_PERSONS or heads % 1:
        why = _("“%(text)s” is not a head count. Write a whole number from 1 to %(limit)s.")
        if of_objects:
            why = _("“%(text)s” is not a quantity. Write a whole number from 1 to %(limit)s.")
        raise _unreadable(cell, why, limit=number(limits.MAX_PERSONS))
    return int(heads)


def says_not_covered(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NOT_COVERED.fullmatch(cell))


def money(cell: Cell, currency: str, scale: int = 1, thousands: str = "") -> str | None:
    """Return a sum insured.

    `scale` is the column's multiplier, and `thousands` holds its thousands separators, if any.
    """
    if is_nothing(cell):
        return None
    figure = cell
    if isinstance(cell, str):
        figure, scale = without_unit(cell, currency, scale, thousands)
    amount = EXACT.multiply(cell_decimal(figure), scale)
    if not 0 <= amount <= limits.MAX_SUM_INSURED or amount % Decimal("0.01"):
        why = _("“%(text)s” is not a sum insured: from 0 to %(limit)s, with at most two decimals.")
        raise _unreadable(cell, why, limit=number(limits.MAX_SUM_INSURED))
    return f"{abs(amount):.2f}".removesuffix(".00")


def without_unit(text: str, currency: str, scale: int, thousands: str) -> tuple[str, int]:
    """Return the figure in an amount such as «1,5 млн руб.», and its multiplier."""
    own = unit(text[: 2 * MAX_LENGTH])
    check_currency(own.currency, currency)
    figure = re.sub(r"(?<=\d)[-=](\d\d)$", r",\1", own.rest) or text
    if (mark := unclear_mark(text)) and mark in thousands:
        figure = figure.replace(mark, "")
    return figure, own.scale or (1 if own.currency else scale)


def unclear_mark(text: str) -> str:
    """Return the mark in `1,500` or `1.500`, which may separate thousands or decimals."""
    own = unit(text)
    found = not own.scale and re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", own.rest)
    return found[1] if found else ""


def currency_code(cell: Cell, currency: str) -> None:
    if not is_nothing(cell):
        check_currency(unit(cell_text(cell)).currency or cell_text(cell)[:MAX_LENGTH], currency)


def check_currency(found: str | None, currency: str) -> None:
    if found and found != currency:
        raise Unreadable(
            _("The sum is in %(found)s, but the quote is in %(currency)s. Change one of them.")
            % {"found": found, "currency": currency}
        )


def _number(cell: Cell, suffix: re.Pattern[str]) -> Decimal | None:
    try:
        return cell_decimal(suffix.sub("", cell[:MAX_LENGTH]) if isinstance(cell, str) else cell)
    except Unreadable:
        return None


def _unreadable(cell: Cell, why: str, **values: object) -> Unreadable:
    if isinstance(cell, CellError):
        return unreadable_cell(cell)
    return Unreadable(why % {"text": cell_text(cell)[:MAX_LENGTH], **values})
