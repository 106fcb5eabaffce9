"""Workbooks for the client: a marked-up copy of their list, and a blank list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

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
from tariffs.rating.answers import questions_in_use
from tariffs.rating.application import SEXES
from tariffs.rating.persons import sex_name
from tariffs.rating.questions import AskedOf, QuestionType
from underwriting.insured.reader.rows import inherited_cells
from underwriting.insured.reader.types import ListContext, ListProblem, ListWarning, Reading, Role
from underwriting.insured.reader.wording import wording
from underwriting.insured.services.checking import Checked

# With more covers than this, a column for each would make the blank list too wide to use.
MAX_RISK_COLUMNS = 10
# Excel's limit, in characters.
_LONGEST_DROP_DOWN = 255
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
    name, title = reading.sheet.name or _sheet_name(checked.terms), _("Remarks")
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


def _sheet_name(terms: ListContext) -> str:
    if terms.book and terms.has_objects:
        return display.show(terms.book.objects_name)
    return _("Insured persons")


def blank_list(terms: ListContext) -> bytes:
    # A drop-down list that is too long for its cell refers to a column of a second sheet.
    long_lists: list[list[str]] = []
    columns = [*_entry_columns(terms), *_answer_columns(terms, long_lists), *_sum_columns(terms)]
    heading = [
        _("List of insured persons"),
        _("A row for each person, or for a head count of persons who are alike."),
        _("Sums are optional. Under a risk, 0 means that the person is not covered for it."),
    ]
    if terms.has_objects:
        heading = [
            _sheet_name(terms),
            _("A row for each object, or for a quantity of objects that are alike."),
            _("Under a risk, a sum of 0 means that the object is not covered for it."),
        ]
    tables = [OutputTable(_sheet_name(terms), columns, [], heading)]
    if long_lists:
        untitled = [OutputColumn("", 40)] * len(long_lists)
        tables.append(OutputTable(_("Listed answers"), untitled, zip_longest(*long_lists)))
    return write_xlsx(tables)


def _entry_columns(terms: ListContext) -> Iterator[OutputColumn]:
    yield OutputColumn(wording(terms).name, 36)
    if terms.has_objects:
        yield OutputColumn(_("Entry id"), 18, as_text=True)
    else:
        yield OutputColumn(_("Sex"), 11, choices=[display.show(sex_name(sex)) for sex in SEXES])
        yield OutputColumn(_("Date of birth"), 15)
    yield OutputColumn(_("Category"), 20)
    yield OutputColumn(wording(terms).quantity, 13)


def _answer_columns(terms: ListContext, long_lists: list[list[str]]) -> Iterator[OutputColumn]:
    if (book := terms.book) is None:
        return
    for column in terms.offered_columns(questions_in_use(book, terms.covered)):
        question = column.question
        if book.questions.get(question.parent, question).asked_of is not AskedOf.INSURED:
            continue
        answers = (
            (True, False) if question.type is QuestionType.YES_NO else question.listed.values()
        )
        names = list(map(display.show, answers))
        choices: Sequence[str] = names
        if len(",".join(names)) > _LONGEST_DROP_DOWN or "," in "".join(names):
            letter = column_letter(len(long_lists))
            choices = "='{}'!${}$1:${}${}".format(_("Listed answers"), letter, letter, len(names))
            long_lists.append(names)
        as_text = question.type in (QuestionType.CHOICE, QuestionType.TEXT)
        yield OutputColumn(column.title(book, terms.currency), 20, choices, as_text)


def _sum_columns(terms: ListContext) -> Iterator[OutputColumn]:
    risks = [terms.risks[code] for code in terms.covered if code in terms.risks]
    currency, *others = terms.sum_currencies(Role.SUM)
    if not others and not (risks and all(risk.fixed_sum for risk in risks)):
        yield OutputColumn(_("Sum insured") + f", {currency}", 18)
    for risk in risks if others or 1 < len(risks) <= MAX_RISK_COLUMNS else ():
        title = f"{risk.code}. {display.name(risk.name)}"
        yield OutputColumn(", ".join(filter(None, [title, risk.sum_currency])), 22)
