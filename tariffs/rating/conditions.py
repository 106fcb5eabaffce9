"""What a table's row or a rule can depend on, and the conditions that it can set."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from tariffs.rating import limits
from tariffs.rating.questions import Question, QuestionType
from tariffs.rating.ranges import Band
from tariffs.rating.text import Message, Name, joined
from tariffs.rating.text import message as _

# The codes of one or more values, a band of numbers or dates, or None for any value.
# A single number is a band with equal ends. A date is a number such as 20270131.
Condition = frozenset[str] | Band | None

YES, NO = "yes", "no"
YES_NO = {YES: _("yes"), NO: _("no")}
SEX_NAMES = {"M": _("male"), "F": _("female")}
YEARS = frozenset(range(1800, 2200))
_WORD = re.compile(r"[^\W\d]{3}")


class Fact(StrEnum):
    """The keys that are not questions. No question's code can start with “@”."""

    SUM_INSURED = "@sum_insured"
    DAYS = "@days"
    MONTHS = "@months"
    AGE = "@age"
    SEX = "@sex"
    HEAD_COUNT = "@head_count"
    CURRENCY = "@currency"
    VARIANT = "@variant"


@dataclass(frozen=True)
class TableKey:
    """A question or a `Fact`, with the values that it can have."""

    code: str
    name: Name | Message
    type: QuestionType
    # The name of each value by its code, if the values are not numbers or dates.
    values: Mapping[str, Name | Message] = field(default_factory=dict, hash=False)
    bounds: Band = Band(None, None)  # noqa: RUF009  # immutable
    whole: bool = False

    @property
    def takes_bands(self) -> bool:
        return self.type not in (QuestionType.CHOICE, QuestionType.YES_NO)

    def describe(self, condition: Condition) -> Message:
        """Return a condition in words, such as “stone”, “over 70 to 150” or “any”."""
        if condition is None:
            return _("any")
        if isinstance(condition, Band):
            return _band_in_words(condition, self.type)
        known = [self.values[code] for code in self.codes(condition) if code in self.values]
        return joined([*known, *sorted(condition - self.values.keys())], " / ")

    def labelled(self, condition: Condition) -> Message:
        """Like `describe()`, with the key's name unless the value speaks for itself."""
        names = self.names(condition)
        # A class such as “7” or “M” says nothing alone.
        if self.type is QuestionType.CHOICE and all(map(_WORD.search, names)):
            return self.describe(condition)
        return _("%(key)s: %(value)s", key=self.name, value=self.describe(condition))

    def names(self, condition: Condition) -> list[str]:
        """Return the names that the tariff gives a condition's values, in every language."""
        values = map(self.values.get, condition) if isinstance(condition, frozenset) else ()
        return [text for name in values if isinstance(name, Name) for text in name if text]

    def codes(self, condition: frozenset[str]) -> list[str]:
        """Return a condition's known codes in the tariff's order."""
        if len(condition) == 1:
            return [code for code in condition if code in self.values]
        return [code for code in self.values if code in condition]


def row_label(pairs: Sequence[tuple[TableKey, Condition]]) -> Message:
    """Return conditions in words, such as “stone, warehouse”, leaving out those that are “any”."""
    has_commas = any("," in name for key, condition in pairs for name in key.names(condition))
    labels = (key.labelled(condition) for key, condition in pairs if condition is not None)
    return joined(labels, "; " if has_commas else ", ")


def question_key(question: Question) -> TableKey | None:
    """Return the question as a key. Text and repeated questions cannot be keys."""
    if question.type in (QuestionType.TEXT, QuestionType.REPEATED):
        return None
    listed = {code: answer.name or Name(code, code) for code, answer in question.listed.items()}
    return TableKey(
        question.code,
        question.name,
        question.type,
        YES_NO if question.type is QuestionType.YES_NO else listed,
        Band(question.minimum, question.maximum),
        question.whole,
    )


def keys_by_code(
    questions: Iterable[Question], variants: Mapping[str, Name], currencies: tuple[str, ...]
) -> dict[str, TableKey]:
    asked = filter(None, map(question_key, questions))
    return {key.code: key for key in (*asked, *fact_keys(variants, currencies))}


def keys_named(known: Mapping[str, TableKey], codes: Iterable[str]) -> tuple[TableKey, ...]:
    """Return the keys with these codes. One that a draft has lost gets a stand-in."""
    return tuple(known.get(c) or TableKey(c, Name(c, c), QuestionType.CHOICE) for c in codes)


def fact_keys(variants: Mapping[str, Name], currencies: tuple[str, ...]) -> list[TableKey]:
    def count(fact: Fact, name: Message, low: int, high: int | None = None) -> TableKey:
        bounds = Band(Decimal(low), None if high is None else Decimal(high))
        return TableKey(fact, name, QuestionType.NUMBER, bounds=bounds, whole=True)

    codes = {code: Name(code, code) for code in currencies}
    return [
        TableKey(Fact.SUM_INSURED, _("Sum insured"), QuestionType.MONEY),
        count(Fact.DAYS, _("Days of the term"), 1),
        count(Fact.MONTHS, _("Started months of the term"), 1),
        count(Fact.AGE, _("Age"), 0, limits.MAX_AGE),
        TableKey(Fact.SEX, _("Sex"), QuestionType.CHOICE, SEX_NAMES),
        count(Fact.HEAD_COUNT, _("Number insured"), 1),
        TableKey(Fact.CURRENCY, _("Currency"), QuestionType.CHOICE, codes),
        TableKey(Fact.VARIANT, _("Variant"), QuestionType.CHOICE, variants),
    ]


def exactly(value: object) -> Condition:
    """Return the condition that only this value meets. An unknown value, None, meets any."""
    match value:
        case bool():
            return frozenset([YES if value else NO])
        case str():
            return frozenset([value])
        case date():
            return exactly(date_number(value))
        case int() | Decimal():
            return Band(Decimal(value), Decimal(value))
    return None


def date_number(day: date) -> Decimal:
    return Decimal(day.year * 10_000 + day.month * 100 + day.day)


def number_date(number: Decimal) -> date:
    """The reverse of `date_number()`. Raise ValueError if the number is not a date."""
    return date.fromisoformat(f"{number:f}")


def _band_in_words(band: Band, kind: QuestionType) -> Message:
    low, high = (describe_number(number, kind) for number in band[:2])
    if band.low is None:
        return _("up to %(high)s", high=high) if band.high_included else _under(high)
    if band.high is None:
        return _("from %(low)s", low=low) if band.low_included else _("over %(low)s", low=low)
    if band.low == band.high:
        return joined([low])
    if band.low_included and band.high_included:
        return joined([low, high], "–")
    if band.high_included:
        return _("over %(low)s to %(high)s", low=low, high=high)
    return joined([_band_in_words(band._replace(high=None), kind), _under(high)])


def _under(high: object) -> Message:
    return _("under %(high)s", high=high)


def describe_number(number: Decimal | None, kind: QuestionType) -> object:
    """Return a number for display. One that may be a year has no thousands separator."""
    if kind is QuestionType.NUMBER and str(number).isdigit() and number in YEARS:
        return str(number)
    try:
        return number_date(number) if kind is QuestionType.DATE and number else number
    except ValueError:
        return number
