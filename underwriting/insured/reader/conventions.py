"""Detect how each column formats its values, and ask if its cells are ambiguous."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.dates import AmbiguousDate, DateOrder, column_order, parse_date
from tariffs.formats.display import number, show
from tariffs.formats.numbers import Unreadable
from tariffs.rating.questions import Question as TariffQuestion
from tariffs.rating.questions import QuestionType
from underwriting.insured.reader import answer_cells, cells
from underwriting.insured.reader.answer_cells import AnswerParser
from underwriting.insured.reader.types import (
    Answers,
    ListColumn,
    ListContext,
    ListProblem,
    Question,
    Reading,
    Role,
    is_sum,
)

Parser = Callable[[Cell], str | int | None]
DateParser = Callable[[Cell, DateOrder | None, date | None, bool], str | None]
# Each distinct cell of a column, with the first row that has it.
Values = dict[Cell, int]


class Conventions:
    def __init__(self, reading: Reading, terms: ListContext, answers: Answers) -> None:
        self.reading, self.terms, self.answers = reading, terms, answers

    def parser(self, column: ListColumn) -> Parser:
        if is_sum(column.role):
            return self._money(column)
        if self.terms.book and (asked := self.terms.answer_column(column.role)):
            if asked.question.type is QuestionType.REPEATED:
                return answer_cells.is_filled
            parse = self._answers(column, asked.question)
            return answer_cells.checked(self.terms.book, asked.question, parse)
        match column.role:
            case Role.SEX:
                return partial(cells.sex, codes=self._sex_codes(column))
            case Role.BIRTH_DATE:
                return self._dates(column)
            case Role.AGE:
                dates = self._dates(column)
                return lambda cell: dates(cell) if cells.is_date(cell) else cells.age(cell)
            case Role.COUNT:
                return partial(cells.count, of_objects=self.terms.has_objects)
            case Role.ID:
                return cells.entry_id
            case Role.CURRENCY:
                return partial(
                    cells.currency_code, currency=min(self.terms.sum_currencies(Role.SUM))
                )
            case _:
                return cells.text

    def _answers(self, column: ListColumn, question: TariffQuestion) -> AnswerParser:
        # Nothing is asked about a column that sets no price: its doubtful cells are left out.
        is_decisive = question.code in self.terms.decisive
        match question.type:
            case QuestionType.CHOICE:
                return answer_cells.ListedAnswers(question)
            case QuestionType.YES_NO:
                has_plus = "+" in self._values(column)
                return partial(answer_cells.yes_or_no, question=question, dash_is_no=has_plus)
            case QuestionType.DATE if is_decisive:
                return self._dates(column, answer_cells.day)
            case QuestionType.DATE:
                order, sheet = column_order(self._values(column)), self.reading.sheet
                return lambda cell: answer_cells.day(cell, order, self.terms.start, sheet.from_1904)
            case QuestionType.TEXT:
                return answer_cells.text
        currency, scale = self.terms.currency, 1
        if question.type is QuestionType.MONEY:
            # A question that is asked in thousands, or in euros, is answered in them.
            asked = cells.heading_unit(show(question))
            currency = asked.currency or currency
            own, scale = cells.heading_unit(column.title), asked.scale or 1
            if not asked.scale or own[:2] not in (asked[:2], (None, None)):
                scale = self._scale(column, currency)
        texts = {
            answer_cells.without_own_unit(cell, question): row
            for cell, row in self._values(column).items()
            if isinstance(cell, str)
        }
        thousands = self._thousands(texts) if is_decisive else None
        return lambda cell: answer_cells.number(cell, question, currency, scale, thousands)

    def _values(self, column: ListColumn) -> Values:
        values: Values = {}
        first = self.reading.header.stop
        for row_number, row in enumerate(self.reading.sheet.rows[first - 1 :], first):
            values.setdefault(row[column.place], row_number)
        return values

    def _ask(self, question: Question) -> str:
        """Ask a question once: its answer applies to every column."""
        for asked in self.reading.questions:
            if asked.key == question.key:
                return asked.answer or next(iter(asked.choices))
        return self.reading.ask(question, self.answers)

    def _sex_codes(self, column: ListColumn) -> dict[str, str]:
        # The row that numbers the columns also puts a figure here.
        figures = {cell_text(cell) for cell in self._values(column)} & {"0", "1", "2"}
        if any(map(cells.spelled_sex, self._values(column))) or not figures:
            return {}
        text = _("Column %(column)s gives sex as a figure. Which sex is 1?")
        # ISO 5218 and Russian state forms agree on 1 and 2; there is no convention for 0 and 1.
        usual = "M" if figures == {"1", "2"} else ""
        choices = {"M": _("male"), "F": _("female")}
        one = self._ask(Question("sex_one", text % {"column": column.caption}, choices, usual))
        return {"1": one, "0" if "0" in figures else "2": "F" if one == "M" else "M"}

    def _dates(
        self, column: ListColumn, read: DateParser = cells.birth_date
    ) -> Callable[[Cell], str | None]:
        values = self._values(column)
        order, unanswered = column_order(values), False
        if order is None and (unclear := next(filter(_is_unclear, values), None)):
            text = _("Does the day or the month come first in dates such as “%(text)s”?")
            choices = {DateOrder.DAY_FIRST.value: _("day first"), "mdy": _("month first")}
            question = Question(
                "date_order", text % {"text": unclear}, choices, row=values[unclear]
            )
            order = DateOrder(self._ask(question))
            unanswered = self.answers.get("date_order") not in choices
        elif self.answers.get("date_order") in tuple(DateOrder):
            order = DateOrder(self.answers["date_order"])
        days = [cell.day for cell in values if isinstance(cell, date)]
        if order is DateOrder.MONTH_FIRST and days and max(days) <= 12:
            why = _(
                "Some dates are text with the month first, and the rest are date cells."
                " Excel may have swapped the day and the month in those: check them."
            )
            self.reading.note(why, column=column.place)

        def parse(cell: Cell) -> str | None:
            # Until the question is answered, a date with only one reading is accepted.
            own = None if unanswered and not _is_unclear(cell) else order
            return read(cell, own, self.terms.start, self.reading.sheet.from_1904)

        return parse

    def _scale(self, column: ListColumn, currency: str) -> int:
        """Return the multiplier of a column of money, and check the currency in its heading."""
        unit = cells.heading_unit(column.title)
        scale = unit.scale or self._scale_in_title() or 1
        if scale > 1:
            why = _("The sums of column %(column)s are multiplied by %(scale)s, as the file says.")
            self.reading.note(why % {"column": column.caption, "scale": number(scale)})
        try:
            cells.check_currency(unit.currency, currency)
        except Unreadable as error:
            self.reading.problems.append(
                ListProblem(str(error), self.reading.header[-1], column.place)
            )
        return scale

    def _money(self, column: ListColumn) -> Parser:
        currency, *others = sorted(self.terms.sum_currencies(column.role))
        if others:
            why = _("The covers' sums are in different currencies. Give a column for each risk.")
            self.reading.problems.append(ListProblem(why, column=column.place))
        scale = self._scale(column, currency)
        texts = {cell: row for cell, row in self._values(column).items() if isinstance(cell, str)}
        thousands = self._thousands(texts)

        def parse(cell: Cell) -> str | None:
            if column.role != Role.SUM and cells.says_not_covered(cell):
                return "0"
            amount = cells.money(cell, currency, scale, thousands)
            if column.role == Role.SUM and amount == "0":
                raise Unreadable(_("A sum of 0 covers nothing. Give a sum, or leave the row out."))
            return amount

        return parse

    def _scale_in_title(self) -> int | None:
        """Find a scale above the header: «Суммы указаны в тыс. руб.», not «до 500 тыс. руб.»."""
        above = self.reading.sheet.rows[: self.reading.header.start - 1]
        texts = (cell for row in above for cell in row if isinstance(cell, str))
        matches = (
            re.search(r"(?i)(?:^|\(|[^\d\s],? )((?:тыс|млн|thousands|millions).{0,12})", t)
            for t in texts
        )
        return next((cells.unit(found[1]).scale for found in matches if found), None)

    def _thousands(self, texts: dict[str, int]) -> str:
        """Return the marks that separate thousands, as in `1,500`. Each text comes with its row."""
        unclear = {cells.unclear_mark(text): text for text in reversed(texts)}
        unclear.pop("", None)
        marks = ""
        for mark, example in unclear.items():
            own, other = re.escape(mark), re.escape(".,".replace(mark, ""))
            groups = any(re.search(rf"\d{own}\d{{3}}[.,]\d|{other}\d\d?$", text) for text in texts)
            decimals = any(re.search(rf"\d{own}\d\d?(?![\d.,])", text) for text in texts)
            if groups == decimals:
                text = _("Is the “%(mark)s” in “%(text)s” a thousands separator or a decimal mark?")
                text %= {"mark": mark, "text": example}
                choices = {"thousands": _("thousands separator"), "decimals": _("decimal mark")}
                question = Question("mark", text, choices, row=texts[example])
                groups = self._ask(question) == "thousands"
            marks += mark if groups else ""
        return marks


def tolerant(parse: Parser) -> Callable[[Cell], tuple[str | int | None, str]]:
    """Wrap a parser so that it returns a value and an error message instead of raising.

    The results are cached, because a long list repeats its cells.
    """

    @lru_cache(maxsize=2**15)
    def attempt(cell: Cell) -> tuple[str | int | None, str]:
        try:
            return parse(cell), ""
        except Unreadable as error:
            return None, str(error)

    return attempt


def _is_unclear(cell: Cell) -> bool:
    try:
        if isinstance(cell, str):
            parse_date(cell)
    except Unreadable as error:
        return isinstance(error, AmbiguousDate)
    return False
