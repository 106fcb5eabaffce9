"""What goes into the reading of a list, and what comes out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.errors import problem_class
from tariffs.formats.results import Json
from tariffs.formats.sheets.table import Sheet, column_letter
from tariffs.rating import Application
from tariffs.rating.book import RateBook, Risk
from tariffs.rating.problems import Code


class Role(StrEnum):
    """What a column holds. A column of sums for one risk has `risk_role` instead."""

    IGNORED = "ignore"
    NAME = "name"
    SURNAME = "surname"
    FIRST_NAME = "first_name"
    PATRONYMIC = "patronymic"
    SEX = "sex"
    BIRTH_DATE = "birth_date"
    AGE = "age"
    CATEGORY = "category"
    COUNT = "count"
    SUM = "sum_insured"
    CURRENCY = "currency"


NAME_ROLES = (Role.NAME, Role.SURNAME, Role.FIRST_NAME, Role.PATRONYMIC)
RISK_PREFIX = "sums."


def risk_role(code: str) -> str:
    return RISK_PREFIX + code


def is_sum(role: str) -> bool:
    return role == Role.SUM or role.startswith(RISK_PREFIX)


class ListContext(NamedTuple):
    """What the reader needs to know of the policy."""

    risks: Mapping[str, Risk]
    covered: Sequence[str]
    currency: str
    start: date | None

    @classmethod
    def of(cls, book: RateBook | None, application: Application) -> "ListContext":
        covered = [cover.risk for cover in application.covers]
        return cls(book.risks if book else {}, covered, application.currency, application.start)

    def roles(self) -> list[str]:
        """Every role that a column can have, the covered risks before the others."""
        codes = sorted(self.risks, key=lambda code: code not in self.covered)
        return [*Role, *map(risk_role, codes)]


# What the underwriter has said of a file, under these keys and `column.D`, `sex.17`, `sex.rest`.
Answers = Mapping[str, str]
ANSWERS = (
    "sheet",
    "header_row",
    "skip_rows",
    "take_rows",
    "date_order",
    "mark",
    "sex_one",
    "empty_sums",
    "hidden_rows",
)


class Question(NamedTuple):
    """A point that the file leaves open. With no `answer`, the list cannot be used."""

    key: str
    text: str
    choices: Mapping[str, str]
    answer: str = ""
    row: int | None = None


class ListWarning(StrEnum):
    """The codes of a list's warnings."""

    SET_ASIDE = "row_set_aside"
    DUPLICATE = "likely_duplicate"
    NOTE = "list_note"


@problem_class
class ListProblem(NamedTuple):
    """An error or a warning about a list. `field` is a path into the application's JSON."""

    message: str
    row: int | None = None
    column: int | None = None
    field: str = "insured"
    code: str = Code.INVALID

    @property
    def place(self) -> str:
        """The cell, the row or the column, such as "C5", "5" or "C"."""
        return f"{'' if self.column is None else column_letter(self.column)}{self.row or ''}"

    @property
    def is_warning(self) -> bool:
        return self.code in tuple(ListWarning) or Code(self.code).is_warning


class ListColumn(NamedTuple):
    place: int
    title: str
    role: str

    @property
    def letter(self) -> str:
        return column_letter(self.place)

    @property
    def caption(self) -> str:
        if not self.title:
            return self.letter
        return _("%(letter)s (“%(title)s”)") % {"letter": self.letter, "title": self.title[:60]}


@dataclass
class Reading:
    """A list as it was understood. A person with an unreadable cell lacks that key."""

    sheet: Sheet
    sheet_names: Sequence[str]
    # Row numbers; empty for a list without a header.
    header: range
    columns: list[ListColumn] = field(default_factory=list)
    persons: list[Json] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: list[ListProblem] = field(default_factory=list)
    warnings: list[ListProblem] = field(default_factory=list)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.answer]

    def places(self, *roles: str) -> list[int]:
        return [column.place for role in roles for column in self.columns if column.role == role]

    def ask(self, question: Question, answers: Answers) -> str:
        """The answer. Until there is one, the first choice lets the rest of the list be checked."""
        if answers.get(question.key) in question.choices:
            question = question._replace(answer=answers[question.key])
        self.questions.append(question)
        return question.answer or next(iter(question.choices))

    def note(self, message: str, row: int | None = None, column: int | None = None) -> None:
        self.warnings.append(ListProblem(message, row, column, code=ListWarning.NOTE))
