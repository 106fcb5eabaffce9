"""Read a list and price it. The engine decides who needs a sex, an age or an answer."""

import re
import shlex
from dataclasses import dataclass, replace
from functools import cache

from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.pricing import price
from tariffs.formats.display import show
from tariffs.formats.results import ProblemJson, RatingJson, rating_json
from tariffs.formats.sheets.reading import read_sheets
from tariffs.formats.sheets.table import column_letter
from tariffs.models import TariffVersion
from tariffs.rating import Application, Rating, read_application
from tariffs.rating.payload import ApplicationJson
from tariffs.rating.problems import Code, Problem
from underwriting.insured.reader.columns import role_name
from underwriting.insured.reader.lists import asks_for_percents, read_list
from underwriting.insured.reader.types import (
    Answers,
    ListContext,
    ListProblem,
    Question,
    Reading,
    answer_role,
)
from underwriting.jobs.queue import Progress, unreported
from underwriting.quotes.services.pricing import whole_application


@dataclass(frozen=True)
class Checked:
    reading: Reading
    terms: ListContext
    # The premium is valid only if the list `is_sound`.
    rating: Rating
    # The errors that must be fixed in the list, in row order.
    problems: list[ListProblem]
    # The engine's other errors, such as an age with no rate. They are fixed on the quote page.
    refusals: list[ListProblem]

    @property
    def is_sound(self) -> bool:
        return not self.problems and not self.reading.open_questions


def check_list(
    content: bytes,
    application: Application,
    answers: Answers,
    fallback: TariffVersion | None = None,
    progress: Progress = unreported,
) -> Checked:
    """Read the file and price the application with its persons. Nothing is stored.

    `fallback` supplies the risks if no version is in force for the application.
    Raise `Unreadable` if the whole file is unreadable.
    """
    start = application.start
    version = (start and version_in_force(application.product, start)) or fallback
    terms = ListContext.of(book_for(version) if version else None, application)
    sheets = read_sheets(content, formats=asks_for_percents(terms))
    progress(40)
    reading = read_list(sheets, terms, answers)
    progress(70)
    covers: ApplicationJson = {"covers": [{"risk": risk} for risk in terms.covered]}
    listed = read_application(whole_application(covers, reading.insured))
    malformed = application.malformed + listed.malformed
    rating = price(replace(application, insured=listed.insured, malformed=malformed))[1]
    progress(90)

    problems, others = list(reading.problems), []
    # Report one problem for each cell: an unreadable value is not also reported as missing.
    named = {re.sub(r"(?<=^insured\.)(\d+)\.age$", r"\1.birth_date", p.field) for p in problems}
    for problem, located in zip(rating.errors, _located_errors(reading, rating), strict=True):
        if not _belongs_to_list(problem, located):
            others.append(located)
        elif reading.persons and problem.field not in named:
            named.add(problem.field)
            problems.append(located)
    problems.sort(key=lambda problem: problem.row or 0)
    _note_missing_columns(reading, terms, others)
    return Checked(reading, terms, rating, problems, others)


def _note_missing_columns(reading: Reading, terms: ListContext, errors: list[ListProblem]) -> None:
    """Say which headings would supply the answers that the list has no columns for."""
    paths = (
        error.field.split(".") for error in errors if error.code == Code.REQUIRED and error.row
    )
    missing = {".".join(parts[3::2]) for parts in paths if parts[2:3] == ["answers"]}
    titles = [
        role_name(answer_role(column), terms)
        for column in terms.offered_columns(terms.questions.values())
        if column.number in (None, 1) and {column.question.code, column.question.parent} & missing
    ]
    if titles and not reading.open_questions:
        why = _("The price needs answers that the list has no columns for. Add: %(headings)s.")
        reading.note(
            why % {"headings": ", ".join(_("“%(text)s”") % {"text": each} for each in titles)}
        )


def _belongs_to_list(problem: Problem, located: ListProblem) -> bool:
    if located.column is not None and ".answers." in problem.field:
        return True
    if problem.code == Code.REQUIRED:
        return problem.insured is not None and problem.field.endswith((".sex", ".birth_date"))
    return problem.code == Code.INVALID and problem.field.startswith("insured")


def _located_errors(reading: Reading, rating: Rating) -> list[ListProblem]:
    """Return the engine's errors, each with its row and column in the list."""
    worded = cache(show)
    errors = []
    for problem in rating.errors:
        index = problem.insured
        row = None if index is None else rating.application.insured[index].row
        row, column = reading.cell_of(row, problem.field.split(".", 2)[-1]) if row else (None, None)
        errors.append(
            ListProblem(worded(problem.message), row, column, problem.field, problem.code)
        )
    return errors


def checked_json(checked: Checked) -> RatingJson:
    """Return the result that the `rate` command prints for a list."""
    if checked.is_sound and not checked.refusals:
        result = rating_json(checked.rating)
        warnings = sorted(checked.reading.warnings, key=lambda warning: warning.row or 0)
        return result | {"warnings": [*result["warnings"], *map(list_problem_json, warnings)]}
    questions = checked.reading.open_questions
    errors = sorted([*checked.problems, *checked.refusals], key=lambda problem: problem.row or 0)
    if any(question.key == "sheet" for question in questions):
        # Row numbers mean nothing until the sheet is known.
        questions, errors = questions[:1], [problem for problem in errors if not problem.row]
    return {
        "errors": [list_problem_json(problem) for problem in (*map(_asked, questions), *errors)]
    }


def list_problem_json(remark: ListProblem) -> ProblemJson:
    found: ProblemJson = {
        "code": str(remark.code),
        "field": remark.field,
        "message": remark.message,
    }
    if remark.row:
        found["row"] = remark.row
    if remark.column is not None and ".answers." in remark.field:
        found["column"] = column_letter(remark.column)
    return found


def _asked(question: Question) -> ListProblem:
    """Return an open question as an error that names the command's option for answering it."""
    name, _dot, letter = question.key.partition(".")
    option = f"--{name.replace('_', '-')} " + (f"{letter}=" if letter else "")
    ways = "; ".join(
        option + shlex.quote(value) + ("" if value == label else f" ({label})")
        for value, label in question.choices.items()
    )
    text = _("%(question)s Answer with: %(options)s.") % {
        "question": question.text,
        "options": ways,
    }
    return ListProblem(text, question.row)
