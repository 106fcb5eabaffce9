"""A list together with the engine's verdict on it. The engine says who needs a sex or an age."""

from dataclasses import dataclass, replace
from functools import cache

from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.pricing import price
from tariffs.formats.display import show
from tariffs.formats.sheets.reading import read_sheets
from tariffs.models import TariffVersion
from tariffs.rating import Application, Rating, read_application
from tariffs.rating.problems import Code, Problem
from underwriting.insured.reader.lists import read_list
from underwriting.insured.reader.types import Answers, ListContext, ListProblem, Reading, Role
from underwriting.jobs.queue import Progress, unreported
from underwriting.quotes.services.pricing import whole_application


@dataclass(frozen=True)
class Checked:
    reading: Reading
    terms: ListContext
    # Its premium stands only if the list `is_sound`.
    rating: Rating
    # What must be mended in the list, by row.
    problems: list[ListProblem]
    # The engine's other refusals, such as an age with no rate. The quote page deals with them.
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
    """`fallback` names the risks while no version is in force for the application.

    Raises `Unreadable` if the file as a whole cannot be read.
    """
    start = application.start
    version = (start and version_in_force(application.product, start)) or fallback
    terms = ListContext.of(book_for(version) if version else None, application)
    sheets = read_sheets(content)
    progress(40)
    reading = read_list(sheets, terms, answers)
    progress(70)
    covers = {"covers": [{"risk": risk} for risk in terms.covered]}
    listed = read_application(whole_application(covers, reading.persons))
    malformed = application.malformed + listed.malformed
    rating = price(replace(application, insured=listed.insured, malformed=malformed))[1]
    progress(90)

    problems, refusals = list(reading.problems), []
    # One problem is enough for a cell: what could not be read is not also missing.
    named = {problem.field.replace(".age", ".birth_date") for problem in problems}
    for problem, remark in zip(rating.errors, _remarks(reading, rating), strict=True):
        if not _is_of_the_list(problem):
            refusals.append(remark)
        elif reading.persons and problem.field not in named:
            named.add(problem.field)
            problems.append(remark)
    problems.sort(key=lambda problem: problem.row or 0)
    return Checked(reading, terms, rating, problems, refusals)


def _is_of_the_list(problem: Problem) -> bool:
    if problem.code == Code.REQUIRED:
        return problem.insured is not None and problem.field.endswith((".sex", ".birth_date"))
    return problem.code == Code.INVALID and problem.field.startswith("insured")


def _remarks(reading: Reading, rating: Rating) -> list[ListProblem]:
    worded = cache(show)
    places = {
        "sex": reading.places(Role.SEX),
        "birth_date": reading.places(Role.BIRTH_DATE, Role.AGE),
    }
    remarks = []
    for problem in rating.errors:
        index = problem.insured
        row = None if index is None else rating.application.insured[index].row
        column = next(iter(places.get(problem.field.rpartition(".")[2], ())), None) if row else None
        remarks.append(
            ListProblem(worded(problem.message), row, column, problem.field, problem.code)
        )
    return remarks
