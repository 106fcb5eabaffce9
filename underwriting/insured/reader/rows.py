"""Distinguish rows of persons from totals, headings and signatures."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.limits import MAX_ROWS
from tariffs.formats.sheets.table import Row
from underwriting.insured.reader import cells
from underwriting.insured.reader.patterns import (
    DATED,
    OPENS_TOTAL,
    SIGNED,
    TOTAL,
    UNIT,
    is_a_name,
    is_serial,
    looks_like_a_person,
)
from underwriting.insured.reader.types import (
    NAME_ROLES,
    ListedPerson,
    Reading,
    Role,
    is_answer,
    is_sum,
    risk_role,
)


class Totals:
    """Running totals of a growing list: for all persons, and for those since the last total."""

    def __init__(self, persons: list[ListedPerson]) -> None:
        self.persons, self.counted = persons, 0
        # By role, and by whether each row counts once or once for each head.
        self.whole: dict[tuple[str, bool], Decimal] = defaultdict(Decimal)
        self.before_part: dict[tuple[str, bool], Decimal] = {}

    def match(self, values: Mapping[str, Any]) -> bool:
        self._catch_up()
        figures = [(r, Decimal(v)) for r, v in values.items() if is_sum(r) or r == Role.COUNT]
        return bool(figures) and all(figure in self._candidates(role) for role, figure in figures)

    def differ(self, values: Mapping[str, Any]) -> bool:
        sums = {role: value for role, value in values.items() if is_sum(role)}
        return bool(sums) and not self.match(sums)

    def start_part(self) -> None:
        self._catch_up()
        self.before_part = dict(self.whole)

    def _candidates(self, role: str) -> set[Decimal]:
        keys = [(role, False), (role, True)]
        return {self.whole[k] - less for k in keys for less in (0, self.before_part.get(k, 0))}

    def _catch_up(self) -> None:
        for person in self.persons[self.counted :]:
            heads = person.get("count", 1)
            self.whole[Role.COUNT, False] += heads
            sums = {risk_role(code): amount for code, amount in person.get("sums", {}).items()}
            for role, amount in (sums | {Role.SUM: person.get("sum_insured", "0")}).items():
                self.whole[role, False] += Decimal(amount)
                self.whole[role, True] += Decimal(amount) * heads
        self.counted = len(self.persons)


class RowKind(Enum):
    PERSON = auto()
    # A person with only a name.
    BARE_NAME = auto()
    # A row that is not recognised. It stops the import.
    UNCLEAR = auto()
    TITLE = auto()
    HEADER = auto()
    NUMBERS = auto()
    HEADING = auto()
    TOTAL = auto()
    NOTE = auto()
    HIDDEN = auto()
    SKIPPED = auto()
    CONTINUATION = auto()


def why_set_aside(kind: RowKind) -> str:
    return {
        RowKind.TITLE: _("Above the header"),
        RowKind.HEADER: _("The header again"),
        RowKind.NUMBERS: _("Column numbers"),
        RowKind.HEADING: _("The heading of a part"),
        RowKind.TOTAL: _("A total"),
        RowKind.NOTE: _("A signature, a note or an unfilled row"),
        RowKind.HIDDEN: _("Hidden in the workbook"),
        RowKind.SKIPPED: _("Left out by you"),
        RowKind.CONTINUATION: _("Continues a row that is not read"),
    }[kind]


def row_numbers(text: str) -> set[int]:
    """Parse row numbers and ranges, such as `5, 8-10`."""
    numbers: set[int] = set()
    for part in re.sub(r"\s*[-–—]\s*", "-", text).replace(",", " ").replace(";", " ").split()[:500]:
        if not (found := re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part)):
            raise Unreadable(
                _("“%(text)s” is not a row. Write rows like 5, 8-10.") % {"text": part[:20]}
            )
        low, high = sorted((int(found[1]), int(found[2] or found[1])))
        numbers.update(range(low, min(high, MAX_ROWS) + 1))
    return numbers


def row_text(row: Row) -> str:
    return " ".join(" ".join(cell_text(cell) for cell in row if cell is not None).split())


def inherited_cells(reading: Reading) -> dict[int, dict[int, Cell]]:
    """Return the cells that rows inherit from a vertical merge, by row and then by column."""
    rows = reading.sheet.rows
    read = {column.place for column in reading.columns if column.role != Role.IGNORED}
    shared = read - set(reading.places(Role.COUNT, Role.ID, *NAME_ROLES))
    inherited: dict[int, dict[int, Cell]] = {}
    for top, place, bottom, _right in reading.sheet.merges:
        if top >= reading.header.stop and place in shared:
            for number in range(top + 1, min(bottom, len(rows)) + 1):
                if any(rows[number - 1][other] is not None for other in read):
                    inherited.setdefault(number, {})[place] = rows[top - 1][place]
    return inherited


class Sorter:
    """Classify the rows below the header. They must be passed in order."""

    def __init__(
        self, reading: Reading, start: date | None, decisive: Collection[str] = ()
    ) -> None:
        """`decisive` has the roles of the answers on which the price can depend."""
        self.decisive = decisive
        self.last_year = str((start or date.max).year - 1)
        # Whether there is a signature between the last person and this row.
        self.signed = False
        self.names = [at for at in reading.places(*NAME_ROLES) if at not in reading.extra_places]
        self.categories = reading.places(Role.CATEGORY)
        self.facts = [
            column.place
            for column in reading.columns
            if column.role not in (Role.IGNORED, Role.CATEGORY, Role.CURRENCY, *NAME_ROLES)
            and (column.role in decisive or not is_answer(column.role))
            and column.place not in reading.extra_places
        ]
        self.has_traits = bool(reading.places(Role.SEX, Role.BIRTH_DATE, Role.AGE))
        self.header = [reading.sheet.rows[number - 1] for number in reading.header]
        self.wide = {
            m.first_row for m in reading.sheet.merges if m.last_column - m.first_column > 2
        }
        self.last, self.last_number = RowKind.HEADER, reading.header.stop - 1

    def sort(self, number: int, row: Row, values: Mapping[str, object]) -> RowKind:
        """Return the row's kind. `values` are the cells that could be read, by role."""
        if self.last is RowKind.HEADER and self._numbers_columns(row):
            kind = RowKind.NUMBERS
        elif Role.SEX in values and (Role.BIRTH_DATE in values or Role.AGE in values):
            kind = RowKind.PERSON
        else:
            kind = self._doubtful(number, row, values)
        self.last, self.last_number = kind, number
        self.signed = kind is RowKind.NOTE and (self.signed or bool(SIGNED.search(row_text(row))))
        return kind

    def _numbers_columns(self, row: Row) -> bool:
        texts = [cell_text(cell).strip("().") for cell in row if cell is not None]
        if len(texts) < 2 or not all(re.fullmatch(r"-?\d{1,3}[а-яa-z]?", text) for text in texts):
            return False
        in_order = texts == [str(place + 1) for place in range(len(texts))]
        return in_order or any(row[place] is not None for place in self.names)

    def _doubtful(self, number: int, row: Row, values: Mapping[str, object]) -> RowKind:
        if row in self.header:
            return RowKind.HEADER
        name = row_text([row[place] for place in self.names])
        lead = self._lead(row, name)
        apart = number > self.last_number + 1 or self.last in (RowKind.TOTAL, RowKind.NOTE)
        stray = apart and bool(self.names) and not is_a_name(name)
        if Role.SEX in values and name and not TOTAL.match(name):
            return RowKind.PERSON
        if Role.BIRTH_DATE in values:
            # The list's own date may be in the column of dates of birth.
            recent = str(values[Role.BIRTH_DATE]) >= self.last_year
            dated = DATED.search(lead) and (recent or not is_a_name(name))
            return RowKind.NOTE if dated or (recent and stray) else RowKind.PERSON
        if TOTAL.search(lead):
            return RowKind.TOTAL
        if Role.SEX in values or Role.AGE in values or any(r in values for r in self.decisive):
            return RowKind.PERSON
        if Role.COUNT in values or any(map(is_sum, values)):
            labelled = name or any(row[place] is not None for place in self.categories)
            anonymous = not self.names and not self.categories and not self.has_traits
            stray = stray and self.has_traits and Role.COUNT not in values
            return RowKind.PERSON if (labelled or anonymous) and not stray else RowKind.UNCLEAR
        if looks_like_a_person(row):
            return RowKind.UNCLEAR
        return self._without_figures(number, row, name, apart)

    def _lead(self, row: Row, name: str) -> str:
        """Return the row's first cell and the name, without an occupation such as «Директор»."""
        if not name:
            return row_text(row)
        before = [cell for at, cell in enumerate(row[: self.names[0]]) if at not in self.categories]
        return row_text([*(cell for cell in before[:1] if not is_serial(cell)), name])

    def _without_figures(self, number: int, row: Row, name: str, apart: bool) -> RowKind:
        text, person = row_text(row), RowKind.BARE_NAME if self.facts else RowKind.PERSON
        if is_a_name(name) and is_serial(next(cell for cell in row if cell is not None)):
            return person
        label = text if apart else self._lead(row, name)
        if SIGNED.search(label) or DATED.search(label) or "___" in text:
            return RowKind.NOTE
        filled = [at for at, c in enumerate(row) if not cells.is_nothing(c) and cell_text(c) != "0"]
        if self.signed and self.facts and not re.search(r"\d", text) and len(filled) > 1:
            return RowKind.NOTE
        if len(filled) > 1 and any(place in self.facts for place in filled):
            return RowKind.PERSON
        if name and number not in self.wide and not UNIT.search(name):
            if not self.facts and not apart:
                return RowKind.PERSON
            if is_a_name(name) and len(filled) == 1 and apart and self.facts:
                # It may be the name under a signature.
                return RowKind.NOTE if self.signed else RowKind.UNCLEAR
            if is_a_name(name) or len(filled) > 1:
                return person
        return RowKind.HEADING if len(filled) == 1 and re.search(r"[^\W\d]", text) else RowKind.NOTE


class ObjectSorter(Sorter):
    """Classify the rows of a list of objects, whose names can be anything, even «Склад»."""

    def __init__(self, reading: Reading, start: date | None, decisive: Collection[str]) -> None:
        super().__init__(reading, start, decisive)
        self.labels = reading.places(*NAME_ROLES, Role.ID)
        self.answers = [column.place for column in reading.columns if is_answer(column.role)]
        # Whether the last object had a serial number, which the heading of a part lacks.
        self.numbered = False

    def _doubtful(self, number: int, row: Row, values: Mapping[str, object]) -> RowKind:
        if row in self.header:
            return RowKind.HEADER
        kind = self._kind(number, row, values)
        if kind is RowKind.PERSON:
            self.numbered = self._has_serial(row)
        return kind

    def _has_serial(self, row: Row) -> bool:
        place = next(place for place, cell in enumerate(row) if cell is not None)
        return place not in self.facts + self.labels + self.answers and is_serial(row[place])

    def _kind(self, number: int, row: Row, values: Mapping[str, object]) -> RowKind:
        name = row_text([row[place] for place in self.labels])
        texts = (cell for cell in row if isinstance(cell, str) and not is_serial(cell))
        lead = next(texts, "")
        has_answers = any(role in values for role in self.decisive)
        if OPENS_TOTAL.match(lead) or (TOTAL.search(lead) and not has_answers):
            return RowKind.TOTAL
        has_figures = Role.COUNT in values or any(map(is_sum, values))
        if has_answers or (has_figures and name):
            return RowKind.PERSON
        if has_figures:
            return super()._doubtful(number, row, values)
        filled = [place for place, cell in enumerate(row) if cell is not None]
        if name and self._has_serial(row):
            return RowKind.BARE_NAME if len(filled) == 2 and self.facts else RowKind.PERSON
        text = row_text(row)
        if all(map(cells.is_nothing, row)):
            return RowKind.NOTE
        if SIGNED.match(text) or DATED.match(text) or "___" in text or self.signed:
            return RowKind.NOTE
        if name and (len(filled) > 1 or not self.facts):
            return RowKind.PERSON
        is_heading = self.numbered or number in self.wide or text.endswith(":")
        if (
            self.decisive
            and not is_heading
            and {*filled} & {*self.facts, *self.labels, *self.answers}
        ):
            return RowKind.UNCLEAR
        return super()._doubtful(number, row, values)
