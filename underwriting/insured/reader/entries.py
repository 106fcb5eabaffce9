"""Put the answers on an insured entry, also from the further rows that continue it."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from tariffs.formats.answer_columns import AnswerColumn
from tariffs.formats.display import show
from underwriting.insured.reader import cells
from underwriting.insured.reader.question_headings import matches
from underwriting.insured.reader.types import (
    NAME_ROLES,
    Answers,
    ListContext,
    ListedPerson,
    Question,
    Reading,
    Role,
)


class Entries:
    """A fleet lists further drivers in rows that are otherwise empty, or repeat the vehicle."""

    def __init__(self, reading: Reading, terms: ListContext, answers: Answers) -> None:
        self.reading, self.terms, self.answers = reading, terms, answers
        self.columns: dict[str, AnswerColumn] = {
            column.role: found
            for column in reading.columns
            if (found := terms.answer_column(column.role))
        }
        self.of_sets = {role for role, column in self.columns.items() if column.number}
        in_sets = [column for column in reading.columns if column.role in self.of_sets]
        self.set_places = [column.place for column in in_sets]
        self.own_places = [
            column.place
            for column in reading.columns
            if column.role not in (Role.IGNORED, Role.CATEGORY, Role.CURRENCY, *self.of_sets)
        ]
        self.labels = reading.places(Role.ID, *NAME_ROLES)
        # With numbered columns, a row has room for all of its sets.
        self.is_numbered = any(m.number for c in in_sets for m in matches(c.title, terms))
        # The index and the values of the first row of each id, or of each distinct entry.
        self.seen: dict[Hashable, tuple[int, Mapping[str, Any]]] = {}
        self.last_facts: dict[str, Any] = {}
        self.are_one: bool | None = None

    def only_adds_sets(self, number: int) -> bool:
        """Return whether the row has a driver, say, but nothing of a vehicle."""
        row = self.reading.sheet.rows[number - 1]
        return (
            bool(self.set_places and self.own_places)
            and all(cells.is_nothing(row[place]) for place in self.own_places)
            and not all(cells.is_nothing(row[place]) for place in self.set_places)
        )

    def repeated_entry(self, number: int, values: Mapping[str, Any]) -> int | None:
        """Return the index of the entry that the row repeats in order to add sets to it."""
        sets = frozenset(item for item in values.items() if item[0] in self.of_sets)
        if not sets or not self.own_places:
            return None
        own = {role: value for role, value in values.items() if role not in self.of_sets}
        facts = {role: value for role, value in own.items() if role not in (Role.NAME, Role.ID)}
        count, last_facts, self.last_facts = len(self.reading.persons), self.last_facts, facts
        if self.labels and facts == own:
            # The name is in the first row alone, as it is when merged cells are filled in.
            index, repeats = count - 1, bool(count) and facts.items() <= last_facts.items()
        else:
            key = own.get(Role.ID) or frozenset(own.items())
            index, first = self.seen.setdefault(key, (count, dict(values)))
            repeats = own.items() <= first.items() and not sets <= first.items()
        if repeats and (Role.ID in own or (not self.is_numbered and self._are_one(number, index))):
            return index
        return None

    def _are_one(self, number: int, index: int) -> bool:
        if self.are_one is None:
            repeated = self.columns[min(self.of_sets)].question
            text = _("Row %(row)s repeats row %(first)s except for “%(question)s”. What is meant?")
            text %= {
                "row": number,
                "first": self.reading.persons[index]["row"],
                "question": show(self.terms.questions.get(repeated.parent, repeated)),
            }
            choices = {
                "separate": _("each such row is insured separately"),
                "continued": _("such a row continues the first"),
            }
            question = Question("repeated_rows", text, choices, row=number)
            self.are_one = self.reading.ask(question, self.answers) == "continued"
        return self.are_one

    def add_answers(self, entry: ListedPerson, row: int, values: Mapping[str, Any]) -> None:
        """Add a row's answers to the entry. Its sets come after those that the entry has."""
        sets: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
        for role, (question, number) in self.columns.items():
            if role not in values:
                continue
            if number is None:
                entry.setdefault("answers", {})[question.code] = values[role]
                continue
            own = sets[question.parent or question.code, number]
            if question.parent and values[role] is not None:
                own[question.key] = values[role]
        for (code, number), own in sorted(sets.items()):
            given = entry.setdefault("answers", {}).setdefault(code, [])
            if (row, number) != (entry["row"], len(given) + 1):
                self.reading.moved_sets[entry["row"], code, len(given)] = row, number
            given.append(own)

    def path(self, entry: ListedPerson, row: int, role: str) -> str:
        """Return the path within the entry's JSON of a cell of the row that was last added."""
        question, number = self.columns.get(role, (None, None))
        if not question or not number:
            return role
        code = question.parent or question.code
        for index in range(len(entry["answers"][code])):
            usual = entry["row"], index + 1
            if self.reading.moved_sets.get((entry["row"], code, index), usual) == (row, number):
                return f"answers.{code}.{index}.{question.key}"
        return role
