"""The inputs and results of the list reader."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple, Required, TypedDict, cast

from django.utils.translation import gettext as _

from tariffs.errors import problem_class
from tariffs.formats.answer_columns import AnswerColumn, answer_columns, decisive_questions
from tariffs.formats.display import show
from tariffs.formats.sheets.table import Sheet, column_letter
from tariffs.rating import Application
from tariffs.rating.book import RateBook, Risk
from tariffs.rating.payload import PersonJson
from tariffs.rating.problems import Code
from tariffs.rating.questions import Question as TariffQuestion
from tariffs.rating.questions import QuestionType


class Role(StrEnum):
    """What a column holds. See also `risk_role()` and `answer_role()`."""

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
    ID = "id"


NAME_ROLES = (Role.NAME, Role.SURNAME, Role.FIRST_NAME, Role.PATRONYMIC)
# What an object does not have.
TRAIT_ROLES = (Role.SEX, Role.BIRTH_DATE, Role.AGE)
RISK_PREFIX = "sums."
ANSWER_PREFIX = "answers."
# How many sets of a repeated question get columns in a blank list and roles on the review page.
OFFERED_SETS = 5


def risk_role(code: str) -> str:
    return RISK_PREFIX + code


def is_sum(role: str) -> bool:
    return role == Role.SUM or role.startswith(RISK_PREFIX)


def answer_role(column: AnswerColumn) -> str:
    """Return a role such as `answers.power` or `answers.drivers.2.age`.

    `answers.drivers.2` is for a column that only shows that there is a second driver.
    """
    question, number = column
    parts = (question.parent, number, question.key) if question.parent else (question.code, number)
    return ANSWER_PREFIX + ".".join(map(str, filter(None, parts)))


def is_answer(role: str) -> bool:
    return role.startswith(ANSWER_PREFIX)


class ListContext(NamedTuple):
    """What the reader needs to know about the quote."""

    risks: Mapping[str, Risk]
    covered: Sequence[str]
    currency: str
    start: date | None
    book: RateBook | None = None
    # The questions on which the price can depend. No other question's cell stops an import.
    decisive: frozenset[str] = frozenset()
    # The questions that the quote answers for the whole policy.
    answered: frozenset[str] = frozenset()

    @classmethod
    def of(cls, book: RateBook | None, application: Application) -> "ListContext":
        covered = [cover.risk for cover in application.covers]
        return cls(
            book.risks if book else {},
            covered,
            application.currency,
            application.start,
            book,
            # A list is often uploaded first, and any of the risks may be ticked afterwards.
            decisive_questions(book, covered or list(book.risks)) if book else frozenset(),
            frozenset(application.answers),
        )

    @property
    def questions(self) -> Mapping[str, TariffQuestion]:
        return self.book.questions if self.book else {}

    @property
    def has_objects(self) -> bool:
        return bool(self.book and self.book.insures_objects)

    @property
    def object_name(self) -> str:
        return show(self.book and self.book.object_name)

    @property
    def object_names(self) -> list[str]:
        """The singular and the plural, in both languages."""
        return [*self.book.object_name, *self.book.objects_name] if self.book else []

    def roles(self) -> list[str]:
        """Return the roles to offer for a column, with covered risks before the others."""
        unfit = (*TRAIT_ROLES, *NAME_ROLES[1:]) if self.has_objects else ()
        asked = map(answer_role, self.offered_columns(self.questions.values()))
        codes = sorted(self.risks, key=lambda code: code not in self.covered)
        return [*(role for role in Role if role not in unfit), *asked, *map(risk_role, codes)]

    def offered_columns(self, asked: Iterable[TariffQuestion]) -> Iterator[AnswerColumn]:
        sets = {
            code: int(max(min(each.maximum or OFFERED_SETS, OFFERED_SETS), each.minimum or 0))
            for code, each in self.questions.items()
            if each.type is QuestionType.REPEATED
        }
        return answer_columns(asked, sets)

    def allows(self, role: str) -> bool:
        return role in tuple(Role) or role in self.roles() or bool(self.answer_column(role))

    def answer_column(self, role: str) -> AnswerColumn | None:
        """The reverse of `answer_role()`. Return None for any other role."""
        found = re.fullmatch(r"answers\.([^.]+)(?:\.([1-9][0-9]?|100)(\.[^.]+)?)?", role)
        question = self.questions.get(found[1] + (found[3] or "")) if found else None
        if not found or not question:
            return None
        in_sets = bool(question.parent) or question.type is QuestionType.REPEATED
        return (
            AnswerColumn(question, int(found[2] or 0) or None)
            if in_sets == bool(found[2])
            else None
        )

    def sum_currencies(self, role: str) -> set[str]:
        """Return the currencies of the sums that a column sets. One sum leaves fixed ones alone."""
        risks = [self.risks[code] for code in self.covered if code in self.risks]
        risks = [risk for risk in risks if risk.fixed_sum is None]
        if role.startswith(RISK_PREFIX):
            risks = [self.risks[role.removeprefix(RISK_PREFIX)]]
        return {risk.sum_currency or self.currency for risk in risks} or {self.currency}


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
    "repeated_rows",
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
    id: str
    answers: dict[str, Any]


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
    # Whether the rows are told apart as objects. If not, `extra_places` have no say in it.
    of_objects: bool = False
    extra_places: set[int] = field(default_factory=set)
    # The row and the number of each set of answers that is not where its index suggests,
    # by the entry's row, the repeated question and that index.
    moved_sets: dict[tuple[int, str, int], tuple[int, int]] = field(default_factory=dict)

    @property
    def insured(self) -> list[PersonJson]:
        """The same persons, typed as the application's `insured`."""
        return cast(list[PersonJson], self.persons)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.answer]

    def places(self, *roles: str) -> list[int]:
        return [column.place for role in roles for column in self.columns if column.role == role]

    def cell_of(self, row: int, path: str) -> tuple[int, int | None]:
        """Return the row and the column of a path within an entry, such as `answers.power`."""
        roles = [path, Role.AGE] if path == Role.BIRTH_DATE else [path]
        if found := re.fullmatch(r"answers\.([^.]+)(?:\.(\d+)(\..+))?", path):
            code, index = found[1], int(found[2] or 0)
            row, number = self.moved_sets.get((row, code, index), (row, index + 1))
            of_set = f"{ANSWER_PREFIX}{code}.{number}"
            roles = [of_set + found[3], of_set] if found[3] else [path]
            if not found[3]:
                roles += (c.role for c in self.columns if c.role.startswith(f"{of_set}."))
        return row, next(iter(self.places(*roles)), None)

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
