"""Parse one cell of a list into an answer to one of the tariff's questions."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import islice

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, CellError, cell_text
from tariffs.formats.dates import LATEST, DateOrder, cell_date
from tariffs.formats.display import show
from tariffs.formats.headings import root
from tariffs.formats.numbers import (
    MAX_LENGTH,
    Unreadable,
    cell_decimal,
    parse_unambiguous,
    unreadable_cell,
)
from tariffs.rating.answers import check_answers
from tariffs.rating.book import RateBook
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Problem
from tariffs.rating.questions import Question, QuestionType
from tariffs.rating.text import fold
from underwriting.insured.reader import cells
from underwriting.insured.reader.headings import in_latin
from underwriting.insured.reader.question_headings import roots

AnswerParser = Callable[[Cell], str | bool | None]

# A message names no more of the listed answers than this.
_MOST_NAMED = 20
_YES = re.compile(r"да|д|есть|имеется|истина|yes|y|true|1|[+✓✔]")
_NO = re.compile(r"нет|н|отсутствует|ложь|no|n|none|false|0")
_DASH = re.compile(r"[-–—−]")
_NONE = re.compile(r"(?i)нет|none")
_WITH_UNIT = re.compile(r"(.*\d)\s*(\D+)")
_YEARS = roots("лет год года г л years yrs y")


def checked(book: RateBook, question: Question, parse: AnswerParser) -> AnswerParser:
    """Wrap a parser so that it also refuses what the engine would, such as a number too large."""
    alone = replace(book, questions={question.key: replace(question, code=question.key)})

    def parse_and_check(cell: Cell) -> str | bool | None:
        if isinstance(cell, CellError):
            raise unreadable_cell(cell)
        problems: list[Problem] = []
        if (answer := parse(cell)) is not None:
            check_answers(alone, {question.key: answer}, "", problems)
        if problems:
            raise Unreadable(show(problems[0].message))
        return answer

    return parse_and_check


class ListedAnswers:
    """Finds a listed answer by its name in either language, or by its code."""

    def __init__(self, question: Question) -> None:
        self.question = question
        listed = question.listed.values()
        names = [(name, answer.code) for answer in listed for name in answer.name if name]
        codes = [(code, code) for code in question.listed]
        # From the strictest comparison to the loosest.
        self.indexes = []
        for form, pairs in ((_plain, names), (str, codes), (_loose, names + codes)):
            index = defaultdict(set)
            for text, code in pairs:
                index[form(text)].add(code)
            self.indexes.append((form, index))

    def find(self, cell: Cell) -> set[str]:
        text = cell_text(cell)
        return next(filter(None, (index.get(form(text)) for form, index in self.indexes)), set())

    def __call__(self, cell: Cell) -> str | None:
        if len(found := self.find(cell)) == 1:
            return min(found)
        if not found and cells.is_nothing(cell):
            return None
        allowed = sorted(found) or list(
            map(show, islice(self.question.listed.values(), _MOST_NAMED))
        )
        more = [] if found or len(self.question.listed) <= _MOST_NAMED else ["…"]
        why = (
            _("“%(text)s” fits several answers to “%(question)s”. Write a code: %(allowed)s.")
            if found
            else _("“%(text)s” is not an answer to “%(question)s”. Allowed: %(allowed)s.")
        )
        raise _unreadable(cell, why, self.question, allowed=show([*allowed, *more]))


def _plain(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d)", ".", " ".join(fold(text).split()))


def _loose(text: str) -> str:
    """Ignore endings, quotes and the alphabet, but not signs: “A+” is not “A-”."""
    text = re.sub(r"[«»“”\"]|\.(?!\d)|(?<!\d),", " ", _DASH.sub("-", _plain(text)))
    return in_latin(" ".join(map(root, re.findall(r"\w+|\S", text))))


def yes_or_no(cell: Cell, question: Question, dash_is_no: bool = False) -> bool | None:
    text = fold(cell_text(cell)).rstrip(".")
    if _YES.fullmatch(text):
        return True
    if _NO.fullmatch(text) or (dash_is_no and _DASH.fullmatch(text)):
        return False
    if cells.is_nothing(cell):
        return None
    why = _("“%(text)s” is not an answer to “%(question)s”. Allowed: %(allowed)s.")
    raise _unreadable(cell, why, question, allowed=show([True, False]))


def number(
    cell: Cell, question: Question, currency: str, scale: int, thousands: str | None
) -> str | None:
    """Return a number or an amount. If `thousands` is None, a figure such as 1,500 is refused.

    Otherwise `scale` and `thousands` are as for `cells.money()`.
    """
    # «Нет» under a deductible may mean zero, so it must not pass for an empty cell.
    if cells.is_nothing(cell) and (question.parent or not _NONE.fullmatch(cell_text(cell))):
        return None
    figure, multiplier = cell, Decimal(1)
    if isinstance(cell, str):
        figure = without_own_unit(cell, question)
        if (mark := cells.unclear_mark(figure)) and thousands is None:
            parse_unambiguous(cells.unit(figure).rest)
        if question.type is QuestionType.MONEY:
            figure, scale = cells.without_unit(cell, currency, scale, thousands or "")
        elif mark and mark in (thousands or ""):
            figure = figure.replace(mark, "")
    if question.type is QuestionType.MONEY:
        multiplier = Decimal(scale) / (cells.heading_unit(show(question)).scale or 1)
    try:
        value = EXACT.multiply(cell_decimal(figure), multiplier)
    except Unreadable:
        why = _("“%(text)s” is not a number. “%(question)s” takes one number, such as 0 or 12.5.")
        raise _unreadable(cell, why, question) from None
    return f"{value.normalize(EXACT):f}"


def without_own_unit(text: str, question: Question) -> str:
    """Return “120” for “120 hp”, if the question's name has that unit."""
    found = _WITH_UNIT.fullmatch(text[: 2 * MAX_LENGTH])
    own = roots(" ".join(question.name))
    # A name such as “Age” need not mention years, but one such as “Term, months” rules them out.
    if own & _YEARS or not re.search(r"[,(]", "".join(question.name)):
        own |= _YEARS
    unit = roots(found[2]) if found else frozenset()
    return found[1] if found and unit and unit <= own else text


def day(cell: Cell, order: DateOrder | None, start: date | None, from_1904: bool) -> str | None:
    """Return a date. A year of two digits may be up to ten years after the start of cover."""
    if cells.is_nothing(cell):
        return None
    latest = date(start.year + 10, 12, 31) if start else LATEST
    return cell_date(cell, order, latest, from_1904).isoformat()


def text(cell: Cell) -> str | None:
    if isinstance(cell, date):
        return show(cell)
    tidy = " ".join(cell_text(cell).split())
    return tidy if _NONE.fullmatch(tidy) or not cells.is_nothing(cell) else None


def is_filled(cell: Cell) -> bool | None:
    """Return True if a cell such as a driver's name shows that there is a set of answers."""
    return None if cells.is_nothing(cell) or cell_text(cell) == "0" else True


def _unreadable(cell: Cell, why: str, question: Question, **values: object) -> Unreadable:
    shown = {"text": cell_text(cell)[:MAX_LENGTH], "question": show(question)}
    return Unreadable(why % (shown | values))
