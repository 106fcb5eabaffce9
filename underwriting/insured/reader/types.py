"""The inputs and results of the list reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple, Required, TypedDict, cast

from django.utils.translation import gettext as _

from tariffs.errors import problem_class
from tariffs.formats.sheets.table import Sheet, column_letter
from tariffs.rating import Application
from tariffs.rating.book import RateBook, Risk
from tariffs.rating.payload import PersonJson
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
    """What the reader needs to know about the quote."""

    risks: Mapping[str, Risk]
    covered: Sequence[str]
    currency: str
    start: date | None

    @classmethod
    def of(cls, book: RateBook | None, application: Application) -> "ListContext":
        covered = [cover.risk for cover in application.covers]
        return cls(book.risks if book else {}, covered, application.currency, application.start)

    def roles(self) -> list[str]:
        """Return every role that a column can have, with covered risks before the others."""
        codes = sorted(self.risks, key=lambda code: code not in self.covered)
        return [*Role, *map(risk_role, codes)]


# The underwriter's answers about a file. The keys are those in ANSWERS, `sex.rest`, and keys
# for one column or row, such as `column.D` and `sex.17`.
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
    """An ambiguity in the file. The list cannot be used until it has an `answer`."""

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


class ListedPerson(TypedDict, total=False):
    """A narrower `PersonJson`: a person from a list has a row, and only values that were read."""

    row: Required[int]
    name: str
    sex: str
    birth_date: str
    age: int
    count: int
    category: str
    sum_insured: str
    sums: dict[str, str]


@dataclass
class Reading:
    """The result of reading a list. A person with an unreadable cell lacks that key."""

    sheet: Sheet
    sheet_names: Sequence[str]
    # The header's row numbers; empty for a list without a header.
    header: range
    columns: list[ListColumn] = field(default_factory=list)
    persons: list[ListedPerson] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: list[ListProblem] = field(default_factory=list)
    warnings: list[ListProblem] = field(default_factory=list)

    @property
    def insured(self) -> list[PersonJson]:
        """The same persons, typed as the application's `insured`."""
        return cast(list[PersonJson], self.persons)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.answer]

    def places(self, *roles: str) -> list[int]:
        return [column.place for role in roles for column in self.columns if column.role == role]

    def ask(self, question: Question, answers: Answers) -> str:
        """Record the question and return its answer.

        Without an answer, return the first choice, so that the rest of the list can be checked.
        """
        if answers.get(question.key) in question.choices:
            question = question._replace(answer=answers[question.key])
        self.questions.append(question)
        return question.answer or next(iter(question.choices))

    def note(self, message: str, row: int | None = None, column: int | None = None) -> None:
        self.warnings.append(ListProblem(message, row, column, code=ListWarning.NOTE))
