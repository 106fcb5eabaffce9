"""Workbooks for the client: a marked-up copy of their list, and a blank list."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import Cell
from tariffs.formats.sheets.table import column_letter
from tariffs.formats.sheets.writing import (
    OutputColumn,
    OutputTable,
    Style,
    Styled,
    Value,
    write_xlsx,
)
from tariffs.rating.application import SEXES
from tariffs.rating.persons import sex_name
from underwriting.insured.reader.rows import inherited_cells
from underwriting.insured.reader.types import ListContext, ListProblem, ListWarning, Reading, Role
from underwriting.insured.services.checking import Checked

# With more covers than this, a column for each would make the blank list too wide to use.
MAX_RISK_COLUMNS = 10
_DAYS_FROM_1900_TO_1904 = 1462


def marked_name() -> str:
    return _("list-with-remarks") + ".xlsx"


def marked_copy(checked: Checked) -> bytes:
    """Return the sheet with its problems marked. No cell moves, so it can be uploaded again."""
    reading = checked.reading
    errors = [ListProblem(q.text, q.row) for q in reading.open_questions] + checked.problems
    problems = [(problem, Style.ERROR) for problem in errors]
    problems += [
        (problem, Style.NOTE if problem.code == ListWarning.SET_ASIDE else Style.WARNING)
        for problem in (*checked.refusals, *reading.warnings)
    ]
    widths = {c.place: 34 if c.role == Role.NAME else 18 for c in reading.columns}
    columns = [OutputColumn("", widths.get(place, 4)) for place in range(reading.sheet.width)]
    listed = (
        [p.row, None if p.column is None else column_letter(p.column), Styled(p.message, style)]
        for p, style in problems
    )
    name, title = reading.sheet.name or _("Insured persons"), _("Remarks")
    return write_xlsx(
        [
            OutputTable(
                f"{name} 1" if name.lower() == title.lower() else name,
                [*columns, OutputColumn("", 90)],
                _marked_rows(reading, problems),
            ),
            OutputTable(
                title,
                [
                    OutputColumn(_("Row"), 8),
                    OutputColumn(_("Column"), 9),
                    OutputColumn(title, 120),
                ],
                listed,
            ),
        ]
    )


def _marked_rows(
    reading: Reading, problems: list[tuple[ListProblem, Style]]
) -> Iterator[list[Value]]:
    by_row = defaultdict(list)
    for problem, style in problems:
        by_row[problem.row].append((problem, style))
    for number, row in enumerate(_plain_rows(reading), 1):
        own = by_row.get(number, [])
        if number in reading.header:
            title = _("Remarks") if number == reading.header[-1] else None
            yield [Styled(cell, Style.HEADER) for cell in (*row, title)]
        elif any(style is Style.NOTE for _problem, style in own):
            # With a message beside it, such a row might be read differently the next time.
            yield [Styled(cell, Style.NOTE) for cell in row]
        elif own:
            styles = {problem.column: style for problem, style in reversed(own)}
            text = " ".join(problem.message for problem, _style in own)
            marked = (Styled(cell, styles.get(at, Style.PLAIN)) for at, cell in enumerate(row))
            yield [*marked, Styled(text, own[0][1])]
        else:
            yield list(row)


def _plain_rows(reading: Reading) -> Iterator[list[Cell | int]]:
    """Yield the rows with merged cells filled in and serial dates in the 1900 date system."""
    sheet, inherited = reading.sheet, inherited_cells(reading)
    serials = reading.places(Role.BIRTH_DATE) if sheet.from_1904 else ()
    for number, row in enumerate(sheet.rows, 1):
        plain: list[Cell | int] = list(row)
        for place, cell in inherited.get(number, {}).items():
            plain[place] = cell
        for place, cell in enumerate(row):
            if isinstance(cell, Decimal) and abs(cell) < 10**15 and cell == int(cell):
                plain[place] = int(cell) + (_DAYS_FROM_1900_TO_1904 if place in serials else 0)
        yield plain


def blank_list(terms: ListContext) -> bytes:
    sexes = [display.show(sex_name(sex)) for sex in SEXES]
    risks = [terms.risks[code] for code in terms.covered if code in terms.risks]
    sums = _("Sum insured") + f", {terms.currency}"
    columns = [
        OutputColumn(_("Full name"), 36),
        OutputColumn(_("Sex"), 11, choices=sexes),
        OutputColumn(_("Date of birth"), 15),
        OutputColumn(_("Category"), 20),
        OutputColumn(_("Head count"), 13),
        OutputColumn(sums, 18),
        *(
            OutputColumn(f"{risk.code}. {display.name(risk.name)}", 22)
            for risk in (risks if 1 < len(risks) <= MAX_RISK_COLUMNS else ())
        ),
    ]
    heading = [
        _("List of insured persons"),
        _("A row for each person, or for a head count of persons who are alike."),
        _("Sums are optional. Under a risk, 0 means that the person is not covered for it."),
    ]
    return write_xlsx([OutputTable(_("Insured persons"), columns, [], heading)])
