"""Convert the rows below the header into the public JSON's `insured` entries."""

from collections.abc import Collection, Iterator
from typing import Any, cast

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.cells import cell_text
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Row
from tariffs.rating.application import SEXES
from tariffs.rating.limits import MAX_NAME, MAX_PERSONS
from tariffs.rating.persons import category_key
from underwriting.insured.reader import cells
from underwriting.insured.reader.conventions import Conventions, tolerant
from underwriting.insured.reader.entries import Entries
from underwriting.insured.reader.patterns import is_schedule, looks_like_a_person
from underwriting.insured.reader.rows import (
    ObjectSorter,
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
    is_answer,
    is_sum,
)
from underwriting.insured.reader.wording import wording

QUOTED_LENGTH = 80
# Stands for the role of an unreadable answer that the price does not depend on.
_LEFT_OUT = ""
_KEYS: dict[str, str] = {role: str(role) for role in Role}
_LABELS = (Role.NAME, Role.COUNT, Role.ID)
Values = dict[str, Any]
# The role, the column and the message of each cell in a row that could not be read.
CellErrors = list[tuple[str, int, str]]


def _person(row: int, values: Values) -> ListedPerson:
    """Build a person from a row's values. Most roles are JSON keys; `Entries` adds answers."""
    person: Values = {"row": row}
    for role, value in values.items():
        if key := _KEYS.get(role):
            person[key] = value
        elif role.startswith(RISK_PREFIX):
            person.setdefault("sums", {})[role.removeprefix(RISK_PREFIX)] = value
    return cast(ListedPerson, person)


class PersonReader:
    def __init__(self, reading: Reading, terms: ListContext, answers: Answers) -> None:
        self.reading, self.answers, self.start = reading, answers, terms.start
        self.terms, self.wording = terms, wording(terms)
        self.entries = Entries(reading, terms, answers)
        self.decisive = [
            role
            for role, column in self.entries.columns.items()
            if column.question.code in terms.decisive
        ]
        # The row of each id.
        self.ids: dict[str, int] = {}
        conventions = Conventions(reading, terms, answers)
        # The parts of a name come in the order in which they are joined.
        roles = dict.fromkeys([*Role, *terms.roles(), *self.entries.columns])
        order = {role: index for index, role in enumerate(roles)}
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
        self.left_out: set[int] = set()
        self.empty_sums: list[tuple[ListedPerson, str, int]] = []
        self.totals = Totals(reading.persons)

    def read(self) -> None:
        self._read_titles()
        sorter_class = ObjectSorter if self.reading.of_objects else Sorter
        sorter, hidden = sorter_class(self.reading, self.start, self.decisive), self._hidden_rows()
        # The entry of the row above, or None if that row gave none.
        above: int | None = None
        for number, row in self._rows():
            values, errors = self._parse(row)
            kind, before, above = sorter.sort(number, row, values), above, None
            continues = self.entries.of_sets and self.entries.only_adds_sets(number)
            if number in self.skipped or number in hidden:
                self._set_aside(
                    number, row, RowKind.HIDDEN if number in hidden else RowKind.SKIPPED
                )
            elif continues and kind is RowKind.PERSON and number not in self.taken:
                above = self._continue(before, number, row, values, errors)
            elif kind is RowKind.PERSON or number in self.taken:
                above = self._add(number, row, values, errors)
            elif kind is RowKind.BARE_NAME:
                self.reading.note(self.wording.only_a_name, number)
                above = self._add(number, row, values, errors)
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
                self.reading.problems.append(ListProblem(self.wording.above_header, number))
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
            if why and is_answer(role) and role not in self.decisive:
                errors.append((_LEFT_OUT, place, why))
            elif why:
                errors.append((role, place, why))
            elif role == Role.AGE and isinstance(value, str):
                values.setdefault(Role.BIRTH_DATE, value)
            elif value is not None:
                values[role] = f"{values[role]} {value}" if role in values else value
        return values, errors

    def _add(self, number: int, row: Row, values: Values, errors: CellErrors) -> int | None:
        """Add the row as an entry, unless it continues one, and return the entry's index."""
        persons = self.reading.persons
        may_repeat = self.entries.of_sets and number not in self.taken
        if may_repeat and (index := self.entries.repeated_entry(number, values)) is not None:
            return self._continue(index, number, row, values, errors)
        if len(persons) == MAX_PERSONS:
            raise Unreadable(self.wording.too_many % {"limit": display.number(MAX_PERSONS)})
        errors = self._complete(number, values, errors)
        if Role.ID in values:
            self._check_id(number, values, errors)
        person = _person(number, values)
        if any(cell_text(cell).isdigit() for cell in row[self.edge : self.edge + 1]):
            why = _("The row has more cells than the header. Put a number with a comma in quotes.")
            errors.append(("row", self.edge, why))
        unread = {role for role, _place, _why in errors}
        self.empty_sums += [
            (person, r, at) for r, at in self.sums if r not in values and r not in unread
        ]
        persons.append(person)
        if errors or self.entries.columns:
            self._finish(len(persons) - 1, number, values, errors)
            self._note_shared_answers(number, values.keys() | unread)
        return len(persons) - 1

    def _continue(
        self, index: int | None, number: int, row: Row, values: Values, errors: CellErrors
    ) -> int | None:
        """Add the row's sets of answers to an earlier entry."""
        if index is None and number - 1 in self.left_out:
            self._set_aside(number, row, RowKind.CONTINUATION)
        elif index is None:
            self._unclear(number, row)
        else:
            first = self.reading.persons[index]["row"]
            self.reading.note(_("The row continues row %(row)s.") % {"row": first}, number)
            self._finish(index, number, values, errors)
        return index

    def _finish(self, index: int, number: int, values: Values, errors: CellErrors) -> None:
        """Add the row's answers to its entry, and report the row's errors."""
        # A set with an unreadable cell is still a set.
        unread = {role: None for role, _place, _why in errors if role in self.entries.of_sets}
        entry = self.reading.persons[index]
        self.entries.add_answers(entry, number, values | unread)
        for role, place, why in errors:
            if role == _LEFT_OUT:
                self.reading.note(
                    _("%(error)s The answer is left out.") % {"error": why}, number, place
                )
            else:
                field = f"insured.{index}.{self.entries.path(entry, number, role)}"
                self.reading.problems.append(ListProblem(why, number, place, field))

    def _note_shared_answers(self, number: int, given: Collection[str]) -> None:
        for role in self.decisive:
            if (
                role not in given
                and self.entries.columns[role].question.code in self.terms.answered
            ):
                why = _("The cell is empty, so the quote's answer applies.")
                self.reading.note(why, number, self.reading.places(role)[0])

    def _check_id(self, number: int, values: Values, errors: CellErrors) -> None:
        if (first := self.ids.setdefault(category_key(values[Role.ID]), number)) == number:
            return
        place = self.reading.places(Role.ID)[0]
        names = {"id": values.pop(Role.ID), "row": first}
        if self.decisive:
            why = _(
                "“%(id)s” is also in row %(row)s. Give each id one row, with a column of sums for"
                " each risk, or set this column to “Do not read”."
            )
            errors.append((Role.ID, place, why % names))
        else:
            why = _("“%(id)s” is also in row %(row)s. Both are counted.") % names
            self.reading.warnings.append(
                ListProblem(why, number, place, code=ListWarning.DUPLICATE)
            )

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
        elif not errors and values.keys().isdisjoint(_LABELS):
            if self.counts:
                errors.append((Role.COUNT, self.counts[0], self.wording.no_count))
            elif self.has_names:
                self.reading.note(self.wording.no_name, number)
        return errors

    def _unclear(self, number: int, row: Row) -> None:
        why = self.wording.unclear % {"text": row_text(row)[:QUOTED_LENGTH]}
        self.reading.problems.append(ListProblem(why, number))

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
        if kind in (RowKind.HIDDEN, RowKind.SKIPPED, RowKind.CONTINUATION):
            self.left_out.add(number)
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
            choices = {"quote": _("the quote's sum applies"), "none": self.wording.lacks_cover}
            text = _("What does an empty sum for a risk mean?")
            # A schedule has no sum where there is no cover.
            usual = "none" if is_schedule(self.reading.sheet) else "quote"
            meaning = self.reading.ask(Question("empty_sums", text, choices, usual), self.answers)
        why = _("The sum is empty, so the quote's sum applies.")
        for person, role, place in self.empty_sums:
            if meaning == "none" and role != Role.SUM:
                person.setdefault("sums", {})[role.removeprefix(RISK_PREFIX)] = "0"
            elif role == Role.SUM or Role.SUM not in person:
                self.reading.note(why, person["row"], place)
