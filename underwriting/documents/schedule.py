"""The schedule of insured: the annex with every entry's answers, sums, rates and premiums.

Each insured entry takes one row, with columns for each risk, so the longest allowed list stays
within Excel's row limit.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, localcontext
from functools import cache, partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.answer_columns import answer_columns, decisive_questions
from tariffs.formats.cells import Cell
from tariffs.formats.display import money, show
from tariffs.formats.results import RATE_PLACES
from tariffs.formats.sheets.writing import (
    OutputColumn,
    OutputTable,
    Style,
    Styled,
    Value,
    write_xlsx,
)
from tariffs.rating.answers import SimpleAnswer, answer_sets
from tariffs.rating.engine import Adjustment
from tariffs.rating.lines import Line
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.questions import AskedOf, Question, QuestionType
from underwriting.documents.audience import sex_letters
from underwriting.documents.base import QuoteDocument
from underwriting.documents.client_names import distinct_names, sum_title
from underwriting.documents.conditions import Conditions

Cells = Sequence[Cell | int]
Lines = list[Line | None]


class Filled(NamedTuple):
    """A column with a cell for each insured entry, and its cell in the row of totals."""

    column: OutputColumn
    cells: Cells
    total: Cell | int = None


class Schedule(QuoteDocument):
    def render(self) -> bytes:
        """Return the schedule as an xlsx workbook."""
        with localcontext(EXACT):
            filled = [*_entries(self), *_answers(self), *_conditions(self), *_covers(self)]
        title = _("Schedule of insured")
        if self.book.insures_objects:
            title = _("Schedule of insured objects")
        subject = [self.quote.policyholder, show(self.book.name), self.period]
        table = OutputTable(
            title,
            [item.column for item in filled],
            _rows(filled, self.rating.adjustments),
            heading=[
                f"{title} · {self.quote}",
                " · ".join(filter(None, subject)),
                "{}: {}".format(_("Premium"), money(self.premium, self.currency)),
            ],
        )
        return write_xlsx([table], created=self.quote.issued_at)


def _rows(filled: list[Filled], adjustments: Sequence[Adjustment]) -> Iterator[Sequence[Value]]:
    yield from zip(*(item.cells for item in filled), strict=True)
    for adjustment in adjustments:
        yield [show(adjustment.title), *[None] * (len(filled) - 2), adjustment.amount]
    yield [Styled(item.total, Style.BOLD) for item in filled]


def _is_used(item: Filled) -> bool:
    return any(cell is not None for cell in item.cells)


def _entries(schedule: Schedule) -> Iterator[Filled]:
    """Yield the columns that describe the entries, omitting those that are empty for all."""
    insured, letters, book = schedule.rating.application.insured, sex_letters(), schedule.book
    yield Filled(OutputColumn(_("No."), 8), range(1, len(insured) + 1), _("Total"))
    name = show(book.object_name) if book.insures_objects else _("Insured person")
    traits = [
        Filled(OutputColumn(_("Sex"), 6), [letters.get(person.sex) for person in insured]),
        Filled(OutputColumn(_("Date of birth"), 12), [person.birth_date for person in insured]),
        Filled(OutputColumn(_("Age"), 9), schedule.audience.ages),
    ]
    known = [
        Filled(OutputColumn(name, 34), [entry.name or None for entry in insured]),
        Filled(OutputColumn(_("Entry id"), 18), [entry.id or None for entry in insured]),
        *(() if book.insures_objects else traits),
        Filled(OutputColumn(_("Category"), 18), [entry.category or None for entry in insured]),
    ]
    yield from filter(_is_used, known)
    if schedule.policy.head_count > len(insured):
        title = _("Quantity") if book.insures_objects else _("Persons")
        counts = [entry.count for entry in insured]
        yield Filled(OutputColumn(title, 14), counts, schedule.policy.head_count)


def _answers(schedule: Schedule) -> Iterator[Filled]:
    """Yield the answers that are printed or decide the price, if entries can differ in them."""
    book, application = schedule.book, schedule.rating.application
    own = {code for entry in application.insured for code in entry.answers}
    own.update(code for group in application.groups for code in group.answers)
    own.update(code for code, each in book.questions.items() if each.asked_of is AskedOf.INSURED)
    decisive = decisive_questions(book, schedule.policy.covers)
    shown = {code for code, each in book.questions.items() if each.printed or code in decisive}
    shown.update([book.questions[code].parent for code in shown])
    asked = [q for q in book.questions.values() if q.code in shown and (q.parent or q.code) in own]
    if not asked:
        return
    answers = list(map(schedule.rating.answers_of, range(len(application.insured))))
    sets = {q.code: max(len(answer_sets(each, q.code)) for each in answers) for q in asked}
    for column in answer_columns(asked, sets):
        cell = cache(partial(_answer_cell, column.question))
        width = 40 if column.question.type is QuestionType.TEXT else 18
        item = Filled(
            OutputColumn(column.title(book, schedule.currency), width),
            [cell(column.answer(each)) for each in answers],
        )
        if _is_used(item):
            yield item


def _answer_cell(question: Question, answer: SimpleAnswer | None) -> Cell:
    if isinstance(answer, str) and answer in question.listed:
        # Two answers can share a name, and the list must read back.
        name = show(question.listed[answer])
        return name if list(map(show, question.listed.values())).count(name) == 1 else answer
    return show(answer) if isinstance(answer, bool) else answer


def _conditions(schedule: Schedule) -> Iterator[Filled]:
    """Yield the conditions that hold for only some entries, to which the client's quote refers."""
    if own := Conditions(schedule).of_entries:
        entries = range(len(schedule.rating.application.insured))
        cells = ["; ".join(own.get(entry, ())) or None for entry in entries]
        yield Filled(OutputColumn(_("Individual conditions"), 50), cells)


def _covers(schedule: Schedule) -> Iterator[Filled]:
    currency, zero = schedule.currency, 0 * schedule.policy.minor_unit
    risks = [column.cover.risk for column in schedule.rating.columns]
    names, premium_title = distinct_names(risks), _("Premium")
    columns = [(column.cover.risk, column.lines()) for column in schedule.rating.columns]
    sums = [_of(lines, lambda line: line.sum_insured) for _risk, lines in columns]
    sum_currency, *others = {risk.sum_currency or currency for risk, _lines in columns}
    one_title = len({risk.is_liability for risk in risks}) == 1
    one_sum = one_title and not others and all(own == sums[0] for own in sums)
    if one_sum:
        yield Filled(OutputColumn(f"{sum_title(risks)}, {sum_currency}", 18), sums[0])
    in_all = [zero] * len(sums[0])
    for (risk, lines), own in zip(columns, sums, strict=True):
        premiums = _of(lines, lambda line: line.premium)
        in_all = [so_far + (more or 0) for so_far, more in zip(in_all, premiums, strict=True)]
        name, unit = names[risk.code], currency if risk.in_money else "%"
        if not one_sum:
            title = f"{sum_title([risk])}, {risk.sum_currency or currency}\n{name}"
            yield Filled(OutputColumn(title, 20), own)
        yield Filled(
            OutputColumn("{}, {}\n{}".format(_("Rate for the period"), unit, name), 20),
            _rates(lines),
        )
        total = sum(filter(None, premiums), zero)
        yield Filled(OutputColumn(f"{premium_title}, {currency}\n{name}", 20), premiums, total)
    yield Filled(
        OutputColumn("{}, {}".format(_("Total premium"), currency), 18), in_all, schedule.premium
    )


def _of(lines: Lines, figure: Callable[[Line], Decimal]) -> list[Decimal | None]:
    return [figure(line) if line else None for line in lines]


def _rates(lines: Lines) -> list[Decimal | None]:
    distinct = {line.rate_key: line for line in lines if line}
    rates = {k: round_half_up(line.rate, RATE_PLACES).normalize() for k, line in distinct.items()}
    return _of(lines, lambda line: rates[line.rate_key])
