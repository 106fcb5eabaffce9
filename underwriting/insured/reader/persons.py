"""Convert the rows below the header into the public JSON's `insured` entries."""

from collections.abc import Iterator
from typing import Any, cast

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import cell_text
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Row
from tariffs.rating.application import SEXES
from tariffs.rating.limits import MAX_NAME, MAX_PERSONS
from underwriting.insured.reader import cells
from underwriting.insured.reader.conventions import Conventions, tolerant
from underwriting.insured.reader.patterns import looks_like_a_person
from underwriting.insured.reader.rows import (
    RowKind,
    Sorter,
    Totals,
    inherited_cells,
    row_numbers,
    row_text,
    why_set_aside,
)
from underwriting.insured.reader.types import (
    NAME_ROLES,
    RISK_PREFIX,
    Answers,
    ListContext,
    ListedPerson,
    ListProblem,
    ListWarning,
    Question,
    Reading,
    Role,
    is_sum,
)

QUOTED_LENGTH = 80
Values = dict[str, Any]
# The role, the column and the message of each cell in a row that could not be read.
CellErrors = list[tuple[str, int, str]]


def _person(row: int, values: Values) -> ListedPerson:
    """Build a person from a row's values. Apart from a risk's sum, each role is a JSON key."""
    person: Values = {"row": row}
    for role, value in values.items():
        if role.startswith(RISK_PREFIX):
            person.setdefault("sums", {})[role.removeprefix(RISK_PREFIX)] = value
        else:
            person[str(role)] = value
    return cast(ListedPerson, person)


class PersonReader:
    def __init__(self, reading: Reading, terms: ListContext, answers: Answers) -> None:
        self.reading, self.answers, self.start = reading, answers, terms.start
        conventions = Conventions(reading, terms, answers)
        # The parts of a name come in the order in which they are joined.
        order = {role: index for index, role in enumerate(terms.roles())}
        read = sorted(
            (c for c in reading.columns if c.role != Role.IGNORED), key=lambda c: order[c.role]
        )
        self.parsers = [
            (
                Role.NAME if c.role in NAME_ROLES else c.role,
                c.place,
                tolerant(conventions.parser(c)),
            )
            for c in read
        ]
        body = reading.sheet.rows[reading.header.stop - 1 :]
        # Empty sums are reported only for columns that have at least one value.
        self.sums = [
            (column.role, column.place)
            for column in read
            if is_sum(column.role) and any(row[column.place] is not None for row in body)
        ]
        self.has_names = bool(reading.places(*NAME_ROLES))
        self.counts = reading.places(Role.COUNT)
        self.heading = ""
        titled = [column.place for column in reading.columns if column.title]
        # In a text file, a figure past the last heading is the end of a number cut at its comma.
        self.edge = max(titled) + 1 if titled and not reading.sheet.name else reading.sheet.width
        self.skipped, self.taken = (self._given_rows(key) for key in ("skip_rows", "take_rows"))
        self.empty_sums: list[tuple[ListedPerson, str, int]] = []
        self.totals = Totals(reading.persons)

    def read(self) -> None:
        self._read_titles()
        sorter, hidden = Sorter(self.reading, self.start), self._hidden_rows()
        for number, row in self._rows():
            values, errors = self._parse(row)
            kind = sorter.sort(number, row, values)
            if number in self.skipped or number in hidden:
                self._set_aside(
                    number, row, RowKind.HIDDEN if number in hidden else RowKind.SKIPPED
                )
            elif kind is RowKind.PERSON or number in self.taken:
                self._add(number, row, values, errors)
            elif kind is RowKind.BARE_NAME:
                self.reading.note(_("The row has only a name, and is read as a person."), number)
                self._add(number, row, values, errors)
            elif kind is RowKind.UNCLEAR and not self.totals.match(values):
                self._unclear(number, row)
            else:
                self._skip(number, row, values, RowKind.TOTAL if kind is RowKind.UNCLEAR else kind)
        self._resolve_empty_sums()

    def _given_rows(self, key: str) -> set[int]:
        try:
            return row_numbers(self.answers.get(key, ""))
        except Unreadable as error:
            self.reading.problems.append(ListProblem(str(error)))
            return set()

    def _read_titles(self) -> None:
        for number, row in self.reading.sheet.filled_rows():
            if number >= self.reading.header.start:
                return
            if number not in self.skipped and looks_like_a_person(row):
                why = _("A row above the header looks like a person. Move it, or leave it out.")
                self.reading.problems.append(ListProblem(why, number))
            else:
                self._set_aside(number, row, RowKind.TITLE)

    def _hidden_rows(self) -> set[int]:
        sheet, first = self.reading.sheet, self.reading.header.stop
        hidden = {
            n for n in sheet.hidden_rows if first <= n <= len(sheet.rows) and any(sheet.rows[n - 1])
        }
        if not hidden:
            return hidden
        text = _("Some rows are hidden or filtered out, the first being %(row)s. Are they insured?")
        choices = {"take": _("yes, read them"), "skip": _("no, leave them out")}
        question = Question("hidden_rows", text % {"row": min(hidden)}, choices, row=min(hidden))
        return hidden if self.reading.ask(question, self.answers) == "skip" else set()

    def _rows(self) -> Iterator[tuple[int, Row]]:
        inherited = inherited_cells(self.reading)
        for number, row in self.reading.sheet.filled_rows(self.reading.header.stop - 1):
            above = inherited.get(number)
            yield number, [above.get(at, cell) for at, cell in enumerate(row)] if above else row

    def _parse(self, row: Row) -> tuple[Values, CellErrors]:
        values: Values = {}
        errors: CellErrors = []
        for role, place, parse in self.parsers:
            value, why = parse(row[place])
            if why:
                errors.append((role, place, why))
            elif role == Role.AGE and isinstance(value, str):
                values.setdefault(Role.BIRTH_DATE, value)
            elif value is not None:
                values[role] = f"{values[role]} {value}" if role in values else value
        return values, errors

    def _add(self, number: int, row: Row, values: Values, errors: CellErrors) -> None:
        persons = self.reading.persons
        if len(persons) == MAX_PERSONS:
            why = _("The list has more than %(limit)s persons. Split it between several quotes.")
            raise Unreadable(why % {"limit": display.number(MAX_PERSONS)})
        errors = self._complete(number, values, errors)
        person = _person(number, values)
        if any(cell_text(cell).isdigit() for cell in row[self.edge : self.edge + 1]):
            why = _("The row has more cells than the header. Put a number with a comma in quotes.")
            errors.append(("row", self.edge, why))
        unread = {role for role, _place, _why in errors}
        self.empty_sums += [
            (person, r, at) for r, at in self.sums if r not in values and r not in unread
        ]
        for role, place, why in errors:
            self.reading.problems.append(
                ListProblem(why, number, place, f"insured.{len(persons)}.{role}")
            )
        persons.append(person)

    def _complete(self, number: int, values: Values, errors: CellErrors) -> CellErrors:
        """Add the underwriter's answers and the heading above, and return the errors left."""
        if Role.SEX not in values:
            unreadable = any(error[0] == Role.SEX for error in errors)
            given = self.answers.get(f"sex.{number}") or (
                not unreadable and self.answers.get("sex.rest")
            )
            if given in SEXES:
                values[Role.SEX] = given
                errors = [error for error in errors if error[0] != Role.SEX]
        if Role.BIRTH_DATE in values:
            # Ignore an age beside a date of birth: it was not computed for the start of cover.
            values.pop(Role.AGE, None)
            errors = errors and [error for error in errors if error[0] != Role.AGE]
        if self.heading:
            values.setdefault(Role.CATEGORY, self.heading)
        if len(values.get(Role.NAME, "")) > MAX_NAME:
            del values[Role.NAME]
            errors.append((Role.NAME, self.reading.places(*NAME_ROLES)[0], str(cells.too_long())))
        elif Role.NAME not in values and Role.COUNT not in values and not errors:
            if self.counts:
                errors.append((Role.COUNT, self.counts[0], _("Give the head count.")))
            elif self.has_names:
                self.reading.note(_("The row has no name, and is read as a person."), number)
        return errors

    def _unclear(self, number: int, row: Row) -> None:
        why = _("It is not clear whether “%(text)s” is a person. Correct the row, or leave it out.")
        self.reading.problems.append(
            ListProblem(why % {"text": row_text(row)[:QUOTED_LENGTH]}, number)
        )

    def _skip(self, number: int, row: Row, values: Values, kind: RowKind) -> None:
        if kind is RowKind.TOTAL:
            if self.totals.differ(values) and not self.reading.problems:
                self.reading.note(
                    _("This total is not the sum of the rows that were read."), number
                )
            self.totals.start_part()
        elif kind is RowKind.HEADING and not self.reading.places(Role.CATEGORY):
            self.heading = row_text(row)[:MAX_NAME].rstrip(":")
        self._set_aside(number, row, kind)

    def _set_aside(self, number: int, row: Row, kind: RowKind) -> None:
        why = _("%(reason)s: “%(text)s”") % {
            "reason": why_set_aside(kind),
            "text": row_text(row)[:QUOTED_LENGTH],
        }
        self.reading.warnings.append(ListProblem(why, number, code=ListWarning.SET_ASIDE))

    def _resolve_empty_sums(self) -> None:
        if not self.empty_sums:
            return
        meaning = "quote"
        if any(role != Role.SUM for _person, role, _place in self.empty_sums):
            choices = {
                "quote": _("the quote's sum applies"),
                "none": _("the person lacks that cover"),
            }
            text = _("What does an empty sum for a risk mean?")
            meaning = self.reading.ask(Question("empty_sums", text, choices, "quote"), self.answers)
        why = _("The sum is empty, so the quote's sum applies.")
        for person, role, place in self.empty_sums:
            if meaning == "none" and role != Role.SUM:
                person.setdefault("sums", {})[role.removeprefix(RISK_PREFIX)] = "0"
            elif role == Role.SUM or Role.SUM not in person:
                self.reading.note(why, person["row"], place)
