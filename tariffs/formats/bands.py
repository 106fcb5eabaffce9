"""Bands of numbers and dates as rate cards print them, in Russian or English."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats import amounts, display
from tariffs.formats.amounts import CURRENCY, FIGURE, Amount, quoted, tidy
from tariffs.formats.dates import parse_date
from tariffs.formats.numbers import SCALE, Unreadable
from tariffs.rating.conditions import Fact, TableKey, date_number, number_date
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Band
from tariffs.rating.text import Name

MAX_LENGTH = 200

_DAYS = r"дн(?:я|ей|и|ях)?|день|сут(?:ки|ок)?|days?"
_MONTHS = r"мес(?:яц(?:а|ев|ы|ах)?)?|months?"
_YEARS = r"лет|год(?:а|ы|ах|ов)?|гг?|years?(?: old)?|yrs?"
_PERSONS = r"чел(?:овека?)?|persons?|people"
_UNITS = {
    unit: re.compile(rf"(?<![^\W\d])(?:{unit})(?![^\W\d])\.?")
    for unit in (
        _DAYS,
        _MONTHS,
        _YEARS,
        _PERSONS,
        r"л\. ?с|лс|hp",
        r"квт|kw",
        r"кг|kg",
        r"т|тонн[аы]?|t|tonnes?|tons?",
        r"км|km",
        r"кв\. ?м|м[2²]|sq\.? ?m|m[2²]",
        r"куб\. ?см|см[3³]|cc",
        r"мест[оа]?|seats?",
        r"шт|ед",
    )
} | {"%": re.compile("%"), CURRENCY: re.compile(rf"[₽$€£]|(?<![^\W\d])(?:{CURRENCY})")}
_FACT_UNITS: dict[str, set[str]] = {
    Fact.DAYS: {_DAYS},
    Fact.MONTHS: {_MONTHS},
    Fact.AGE: {_YEARS},
    Fact.HEAD_COUNT: {_PERSONS, r"шт|ед"},
}

_NUMBER = re.compile(rf"({FIGURE})(?:-?(?:х|ти|ми)\b)? ?({SCALE})?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d{2,4}|\d{1,2} [^\W\d]{3,}\.? \d{4}")
# In these patterns, # stands for a number or a date.
_MORE = r"более|больше|свыше|выше|старше|позднее|позже|more|over|above|older|greater|later"
_LESS = r"менее|меньше|ниже|младше|моложе|ранее|раньше|less|under|below|younger|fewer|earlier"
_THAN = r"(?: than| чем)?"
_INCLUDED = r"вкл(?:ючительно|ючая|юч)?|incl(?:usive|uded|uding)?"
_EXCLUDED = rf"(?:не|not) ?(?:{_INCLUDED})|искл(?:ючительно|ючая)?|excl(?:usive|uded|uding)?"
_NOTE = rf"(?: (?:(?P<{{0}}_out>{_EXCLUDED})|(?P<{{0}}_in>{_INCLUDED})))?"
_FROM = rf"от|с|со|from|between|между|at least|не (?:{_LESS})|not? (?:{_LESS}){_THAN}|≥|> =|= >"
_OVER = rf"(?:{_MORE}){_THAN}|св|после|after|>"
_UP_TO = rf"до|по|(?:up )?to|until|through|at most|не (?:{_MORE})|not? (?:{_MORE}){_THAN}|≤|< =|= <"
_UNDER = rf"(?:(?:до|to) )?(?:{_LESS}){_THAN}|before|<"
_LOW = rf"(?:(?:{_FROM}|(?P<over>{_OVER})) )?(?P<low>#){_NOTE.format('low')}"
_HIGH = rf"(?:{_UP_TO}|(?P<under>{_UNDER})|-) (?P<high>#){_NOTE.format('high')}"
_SHAPES = [
    re.compile(shape)
    for shape in (
        rf"{_LOW} (?:(?:и|но|and|but|-) )?{_HIGH}",
        r"(?:between|между) (?P<low>#) (?:and|и) (?P<high>#)",
        rf"(?!-){_HIGH}",
        rf"(?:до )?(?P<high>#) (?:и|или|or|and) (?:{_LESS})",
        rf"{_LOW} (?:\+|(?:и|или|or|and) (?:{_MORE}|далее|up))",
        rf"(?!#){_LOW}",
    )
]
_JOINS = re.compile(rf"#{_NOTE.format('low')} -$")
_TOKEN = re.compile(r"[^\W\d]+|[^\s.,;()]")
_WORDS_OF_BANDS = set(_TOKEN.findall(" ".join(shape.pattern for shape in _SHAPES)))


def parse_band(key: TableKey, text: str) -> Band:
    """Read `30 000`, `1–10`, `over 70 to 150`, `8 и более`, `≥ 1, < 3` and the like.

    “Up to” and “from” include their ends, unless the text says otherwise.
    """
    if len(text) > MAX_LENGTH or "#" in text:
        raise _not_a_band(key, text)
    shape, values = _shape(key, text)
    if shape == "#":
        return _single(key, values[0].value, text)
    match = next(filter(None, (pattern.fullmatch(shape) for pattern in _SHAPES)), None)
    if match is None:
        raise _not_a_band(key, text)
    said = {name for name, words in match.groupdict().items() if words}
    low: Decimal | None
    high: Decimal | None
    if len(values) == 2:
        low, high = amounts.ends(values[0], values[1], text)
    else:
        low, high = (values[0].value, None) if "low" in said else (None, values[0].value)
    band = Band(
        low,
        high,
        "low_in" in said or not said & {"over", "low_out"},
        "high_in" in said or not said & {"under", "high_out"},
    )
    if band.is_empty:
        raise amounts.backwards(text)
    return band


def type_band(key: TableKey, band: Band) -> str:
    """Format a band in the words of `TableKey.describe()`, for `parse_band()` to read back."""
    if key.type is QuestionType.DATE:
        low, high = (end and f"{number_date(end):%d.%m.%Y}" for end in band[:2])
    else:
        low, high = (None if end is None else amounts.type_one_way(end) for end in band[:2])
    both = {"low": low, "high": high}
    lower = _("from %(low)s") if band.low_included else _("over %(low)s")
    upper = _("up to %(high)s") if band.high_included else _("under %(high)s")
    if band.low is None or band.high is None:
        return (upper if band.low is None else lower) % both
    if band.low == band.high:
        return str(low)
    if band.low_included and band.high_included:
        return f"{low} – {high}"
    if band.high_included:
        return _("over %(low)s to %(high)s") % both
    return f"{lower}, {upper}" % both


def is_in_other_unit(key: TableKey, words: str) -> bool:
    """Return whether the words name a unit, and the key is known to be measured in another."""
    said = [unit for unit, pattern in _UNITS.items() if pattern.search(words)]
    is_known = key.code in _FACT_UNITS or key.type is QuestionType.MONEY or _named_units(key)
    return bool(said and is_known) and not any(_is_measured_in(key, unit) for unit in said)


def _shape(key: TableKey, text: str) -> tuple[str, list[Amount]]:
    """Return the text's words with # in place of each number or date, and those values."""
    values = []

    def number(match: re.Match[str]) -> str:
        if match[2] and re.search(rf"\b{SCALE}", _name(key)):
            raise _other_unit(key, text, match[2])
        # The last zero of 1.5980 is only there to show that the figure is not 1 598.
        padded = match[1].endswith("0") and amounts.reads_two_ways(match[1][:-1])
        figure, marks = (match[1][:-1], ".,") if padded else (match[1], "")
        values.append(amounts.parse_amount(figure, match[2], marks))
        return " # "

    def day(match: re.Match[str]) -> str:
        values.append(Amount(date_number(parse_date(match[0]))))
        return " # "

    words = re.sub(r"(?<![\w.])(?=[.,]\d)", "0", tidy(text))
    words = re.sub(r"\.{2,3}|…|(?<=\d)-{2}(?=\d)", "-", words)
    if key.type is QuestionType.DATE:
        words = _UNITS[_YEARS].sub(" ", _DATE.sub(day, words))
    else:
        amounts.refuse_shown_date(text)
        words = _NUMBER.sub(number, _without_units(key, words, text))
    tokens = _TOKEN.findall(words)
    # A word of the key's own name, as in “up to 16 floors”, is a unit too.
    own = set(_TOKEN.findall(_name(key))) - _WORDS_OF_BANDS
    tokens = [token for token in tokens if token not in own or len(token) < 3]
    # A dash before a value is a minus, unless it joins two values.
    for index, place in reversed(list(enumerate(n for n, t in enumerate(tokens) if t == "#"))):
        before = tokens[:place]
        if before[-1:] == ["-"] and not _JOINS.search(" ".join(before)):
            values[index] = values[index]._replace(figure=values[index].figure.copy_negate())
            del tokens[place - 1]
    return " ".join(tokens), values


def _without_units(key: TableKey, words: str, text: str) -> str:
    """Remove the units that are the key's own. Any other would change what the figure means."""
    for unit, pattern in _UNITS.items():
        if found := pattern.search(words):
            if not _is_measured_in(key, unit):
                raise _other_unit(key, text, found[0])
            words = pattern.sub("", words)
    return " ".join(words.split())


def _is_measured_in(key: TableKey, unit: str) -> bool:
    if key.code in _FACT_UNITS:
        return unit in _FACT_UNITS[key.code]
    if key.type is QuestionType.MONEY:
        return unit == CURRENCY
    if named := _named_units(key):
        return unit in named
    # A card that says “6 months” in one row often says “1 year” in the next.
    return unit not in (_DAYS, _MONTHS)


def _named_units(key: TableKey) -> set[str]:
    return {unit for unit, pattern in _UNITS.items() if pattern.search(_name(key))}


def _name(key: TableKey) -> str:
    return tidy(" ".join(key.name)) if isinstance(key.name, Name) else ""


def _single(key: TableKey, value: Decimal, text: str) -> Band:
    if key.whole and value != value.to_integral_value():
        raise Unreadable(
            _("“%(key)s” is a whole number, so it cannot be “%(text)s”.")
            % {"key": display.show(key.name), "text": quoted(text)}
        )
    return Band(value, value)


def _not_a_band(key: TableKey, text: str) -> Unreadable:
    if key.type is QuestionType.DATE:
        message = _(
            "“%(text)s” is not a date or a period of “%(key)s”. "
            "Write 31.01.2027, 01.01.2027 – 31.03.2027, “from 01.04.2027” or “any”."
        )
    else:
        message = _(
            "“%(text)s” is not a number or a band of “%(key)s”. "
            "Write 5, 1–10, “up to 70”, “over 70 to 150”, “8 or more” or “any”."
        )
    return Unreadable(message % {"text": quoted(text), "key": display.show(key.name)})


def _other_unit(key: TableKey, text: str, unit: str) -> Unreadable:
    message = _(
        "“%(text)s”: it is not known that “%(key)s” is measured in “%(unit)s”. "
        "Write the figure alone, in the key's own unit."
    )
    return Unreadable(message % {"text": quoted(text), "key": display.show(key.name), "unit": unit})
