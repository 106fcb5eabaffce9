"""Format figures, names and the engine's messages in the active language.

Rounding here is for display only and never affects a price.
"""

from datetime import date, datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from django.utils import timezone
from django.utils.dates import MONTHS_3
from django.utils.translation import get_language, gettext

from tariffs.errors import AnyProblem
from tariffs.rating.book import Band, Factor, FactorSet, Option, Range, Risk, Section, Variant
from tariffs.rating.money import EXACT, MINOR_UNITS, round_half_up
from tariffs.rating.questions import ListedAnswer, Question
from tariffs.rating.tables import FoundRow, RateTable
from tariffs.rating.text import Message, Name

NBSP = "\u00a0"
SHOWN_PLACES = 10
RANGE_PLACES = 6
# In significant digits: the longest figure that `briefly()` keeps, and what it cuts others to.
EXACT_DIGITS, ROUNDED_DIGITS = 8, 6
CURRENCY_SIGNS = {"RUB": "₽", "USD": "$", "EUR": "€", "GBP": "£"}
_CODED = (Factor, Option, Section, Variant, Question, ListedAnswer, RateTable, FactorSet)
_RUSSIAN_MARKS = str.maketrans({",": NBSP, ".": ","})


def in_russian() -> bool:
    return (get_language() or "").startswith("ru")


def name(text: Name) -> str:
    """Return the name in the active language, or in the other one if that is empty."""
    return (text.ru or text.en) if in_russian() else (text.en or text.ru)


def number(value: Decimal | Fraction | int) -> str:
    """Format a decimal with all its digits. A fraction that has to be rounded gets a leading ≈."""
    if isinstance(value, Fraction):
        shown = round_half_up(value, SHOWN_PLACES).normalize(EXACT)
        return number(shown) if shown == value else f"≈{number(shown)}"
    text = f"{Decimal(value):,f}"
    return text.translate(_RUSSIAN_MARKS) if in_russian() else text


def briefly(value: Decimal | Fraction) -> str:
    """Format a computed figure that is only for reading. A long one is rounded and gets a ≈."""
    exact = Fraction(value)
    short, long = (
        Context(prec=digits, rounding=ROUND_HALF_UP).divide(exact.numerator, exact.denominator)
        for digits in (ROUNDED_DIGITS, EXACT_DIGITS)
    )
    return number(long) if long == exact else f"≈{number(short.normalize(EXACT))}"


def typed(value: Decimal) -> str:
    """Format a decimal for an input box. Spaces separate thousands, since commas are ambiguous."""
    text = f"{value:,f}".replace(",", " ")
    return text.replace(".", ",") if in_russian() else text


def amount(value: Decimal | Fraction, currency: str) -> str:
    """Format money with no currency sign. A sum insured keeps digits below the minor unit."""
    rounded = round_half_up(value, MINOR_UNITS[currency])
    return number(value if isinstance(value, Decimal) and rounded != value else rounded)


def currency_sign(currency: str) -> str:
    return CURRENCY_SIGNS.get(currency, currency)


def money(value: Decimal | Fraction, currency: str) -> str:
    return f"{amount(value, currency)}{NBSP}{currency_sign(currency)}"


def allowed(ranges: Range | tuple[Range, ...]) -> str:
    """Format ranges as `0.8–0.9 or 1.1–1.3`.

    Long ends are rounded inwards, so that every value shown is allowed.
    """
    if isinstance(ranges, Range):
        ranges = (ranges,)
    between = gettext("or")
    return f" {between} ".join(_range(low, high) for low, high in ranges)


def _range(low: Decimal, high: Decimal) -> str:
    if low == high:
        return number(low)
    first, last = _shortened(low, ROUND_CEILING), _shortened(high, ROUND_FLOOR)
    # Rounding inwards would make the ends of a very narrow range cross.
    return "–".join(map(number, (first, last) if first < last else (low, high)))


def _shortened(value: Decimal, rounding: str) -> Decimal:
    shortened = value.quantize(Decimal(1).scaleb(-RANGE_PLACES), rounding, EXACT)
    return value if shortened == value else shortened


def band(value: Band) -> str:
    """Format a band as `≥ 1, < 3`, or as `1–3` if both ends are included."""
    low, high, low_included, high_included = value
    if low is not None and high is not None and low_included and high_included:
        return allowed(Range(low, high))
    ends = (("≥" if low_included else ">", low), ("≤" if high_included else "<", high))
    return ", ".join(f"{sign}{NBSP}{number(end)}" for sign, end in ends if end is not None)


def day(value: date) -> str:
    if isinstance(value, datetime):
        value = timezone.localtime(value)
    if in_russian():
        return f"{value:%d.%m}.{value.year:04}"
    return f"{value.day}{NBSP}{MONTHS_3[value.month].title()}{NBSP}{value.year}"


def moment(value: datetime) -> str:
    return f"{day(value)} {timezone.localtime(value):%H:%M}"


def problem_text(problem: AnyProblem) -> str:
    """Return a problem as one line of text: its place, if it has one, and its message."""
    return ": ".join(filter(None, [problem.place, show(problem.message)]))


def show(value: object) -> str:
    """Format any value that the engine puts in a result or a message."""
    match value:
        case None:
            return ""
        case Message(template, values):
            return (template and gettext(template)) % {key: show(item) for key, item in values}
        case Name():
            return name(value)
        case Risk():
            return f"{name(value.label)} {name(value.name)}".strip()
        case _ if isinstance(value, _CODED):
            return name(value.name) or value.code
        case FoundRow():
            return show(value.label)
        case Band():
            return band(value)
        case Range() | (Range(), *_):
            return allowed(value)  # type: ignore[arg-type]
        case tuple() | list():
            return "; ".join(map(show, value))
        case _:
            return _simple(value)


def _simple(value: object) -> str:
    match value:
        case bool():
            return gettext("yes") if value else gettext("no")
        case Decimal() | Fraction() | int():
            return number(value)
        case date():
            return moment(value) if isinstance(value, datetime) else day(value)
        case _:
            return str(value)
