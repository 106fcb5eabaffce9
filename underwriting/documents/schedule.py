"""The schedule of insured: the annex with every person's sums, rates and premiums.

Each insured entry takes one row, with columns for each risk, so the longest allowed list stays
within Excel's row limit.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, localcontext
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell
from tariffs.formats.display import money, show
from tariffs.formats.results import RATE_PLACES
from tariffs.formats.sheets.writing import OutputColumn, OutputTable, Style, Styled, write_xlsx
from tariffs.rating.lines import Line
from tariffs.rating.money import EXACT, round_half_up
from underwriting.documents.audience import sex_letters
from underwriting.documents.base import QuoteDocument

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
            filled = [*_persons(self), *_covers(self)]
        totals = [Styled(item.total, Style.BOLD) for item in filled]
        subject = [self.quote.policyholder, show(self.book.name), self.period]
        table = OutputTable(
            _("Schedule of insured"),
            [item.column for item in filled],
            _rows(filled, totals),
            heading=[
                "{} · {}".format(_("Schedule of insured"), self.quote),
                " · ".join(filter(None, subject)),
                "{}: {}".format(_("Premium"), money(self.premium, self.currency)),
            ],
        )
        return write_xlsx([table], created=self.quote.issued_at)


def _rows(filled: list[Filled], totals: list[Styled]) -> Iterator[Sequence[Cell | int | Styled]]:
    yield from zip(*(item.cells for item in filled), strict=True)
    yield totals


def _persons(schedule: Schedule) -> Iterator[Filled]:
    """Yield the columns that describe the persons, omitting those that are empty for everyone."""
    insured, letters = schedule.rating.application.insured, sex_letters()
    yield Filled(OutputColumn(_("No."), 8), range(1, len(insured) + 1), _("Total"))
    known = [
        Filled(OutputColumn(_("Insured person"), 34), [person.name or None for person in insured]),
        Filled(OutputColumn(_("Sex"), 6), [letters.get(person.sex) for person in insured]),
        Filled(OutputColumn(_("Date of birth"), 12), [person.birth_date for person in insured]),
        Filled(OutputColumn(_("Age"), 9), schedule.audience.ages),
        Filled(OutputColumn(_("Category"), 18), [person.category or None for person in insured]),
    ]
    yield from (item for item in known if any(cell is not None for cell in item.cells))
    if schedule.policy.head_count > len(insured):
        counts = [person.count for person in insured]
        yield Filled(OutputColumn(_("Persons"), 14), counts, schedule.policy.head_count)


def _covers(schedule: Schedule) -> Iterator[Filled]:
    currency, zero = schedule.currency, 0 * schedule.policy.minor_unit
    sum_title, premium_title = _("Sum insured"), _("Premium")
    columns = [(show(column.cover.risk), column.lines()) for column in schedule.rating.columns]
    sums = [_of(lines, lambda line: line.sum_insured) for _risk, lines in columns]
    one_sum = all(own == sums[0] for own in sums)
    if one_sum:
        yield Filled(OutputColumn(f"{sum_title}, {currency}", 18), sums[0])
    in_all = [zero] * len(sums[0])
    for (risk, lines), own in zip(columns, sums, strict=True):
        premiums = _of(lines, lambda line: line.premium)
        in_all = [so_far + (more or 0) for so_far, more in zip(in_all, premiums, strict=True)]
        if not one_sum:
            yield Filled(OutputColumn(f"{sum_title}, {currency}\n{risk}", 20), own)
        yield Filled(
            OutputColumn("{}, %\n{}".format(_("Rate for the period"), risk), 20), _rates(lines)
        )
        total = sum(filter(None, premiums), zero)
        yield Filled(OutputColumn(f"{premium_title}, {currency}\n{risk}", 20), premiums, total)
    yield Filled(
        OutputColumn("{}, {}".format(_("Total premium"), currency), 18), in_all, schedule.premium
    )


def _of(lines: Lines, figure: Callable[[Line], Decimal]) -> list[Decimal | None]:
    return [figure(line) if line else None for line in lines]


def _rates(lines: Lines) -> list[Decimal | None]:
    distinct = {line.rate_key: line for line in lines if line}
    rates = {k: round_half_up(line.rate, RATE_PLACES).normalize() for k, line in distinct.items()}
    return _of(lines, lambda line: rates[line.rate_key])
