"""The engine's refusals and warnings, each beside its input and all together in a list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from django.utils.translation import gettext as _

from tariffs.errors import problem_class
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.problems import Code, Problem
from underwriting.quotes.forms.choice_rows import factor_rows
from underwriting.quotes.forms.choices import slots
from underwriting.quotes.forms.listing import person_title
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.services.comparison import group_title


class Level(StrEnum):
    """What is wrong, what is merely not typed yet, and what only needs a look."""

    ERROR = "error"
    MISSING = "missing"
    WARNING = "warning"


@problem_class
@dataclass
class FormProblem:
    """One message, with every place that it is about."""

    level: Level
    text: str
    subject: str
    places: int = 0
    inputs: list[str] = field(default_factory=list)
    about_persons: bool = False
    # The cover from which the persons can be excluded.
    unrated_risk: str = ""

    @property
    def message(self) -> str:
        return self.text

    @property
    def place(self) -> str:
        return self.subject

    @property
    def is_warning(self) -> bool:
        return self.level is Level.WARNING

    @property
    def others(self) -> int:
        return self.places - 1


def form_problems(
    sheet: QuoteForm, rating: Rating, problems: Iterable[Problem]
) -> list[FormProblem]:
    found: dict[tuple[object, Level], FormProblem] = {}
    listed = len(rating.application.insured) > 1
    for problem in problems:
        message = sheet.reader.unreadable.get(problem.field, problem.message)
        key = (message, _level(sheet, problem))
        if (remark := found.get(key)) is None:
            text, subject = show(message), subject_of(rating, problem)
            remark = found[key] = FormProblem(key[1], text, "" if subject in text else subject)
            remark.about_persons = listed and problem.insured is not None
            if remark.about_persons and problem.code is Code.NO_RATE:
                remark.unrated_risk = problem.risk
        remark.places += 1
        if name := _input(sheet, problem):
            remark.inputs.append(name)
    remarks = [*found.values(), *_idle_rows(sheet)]
    return sorted(remarks, key=lambda remark: list(Level).index(remark.level))


def _idle_rows(sheet: QuoteForm) -> Iterator[FormProblem]:
    """A warning for each ticked coefficient whose own risks are all outside the cover."""
    reach = sheet.reach
    for factor, rows in factor_rows(sheet.entries, sheet.book)[0]:
        for row in rows if reach.risks(factor.code) else ():
            if row.entries.text("on") and not reach.ticked_in(row.entries, factor.code):
                text = _(
                    "Not applied: it is meant for %(risks)s, and none of these is covered."
                    " Choose its risks, or untick it."
                ) % {"risks": show([risk for risk, ticked in row.risks if ticked])}
                yield FormProblem(Level.WARNING, text, show(row.title), 1, [row.entries.name("on")])


def _level(sheet: QuoteForm, problem: Problem) -> Level:
    if problem.is_warning:
        return Level.WARNING
    untyped = problem.field in sheet.reader.blank or problem.field == "covers"
    missing = problem.code is Code.REQUIRED or (untyped and problem.code is Code.INVALID)
    return Level.MISSING if missing else Level.ERROR


def _input(sheet: QuoteForm, problem: Problem) -> str:
    """The input at the problem's path, or else the nearest one above it."""
    if problem.field == "factors" and (factor := sheet.book.factors.get(problem.factor)):
        rows = [sheet.entries.part("f", *slot) for slot in slots(factor)]
        return next((row for row in rows if row.text("on")), rows[0]).name("on")
    if problem.field == "factors" and problem.risk:
        return f"cover.{problem.risk}"
    path = problem.field
    if problem.code is Code.OUT_OF_RANGE and path in sheet.reader.blank:
        # A band picked by the term or the head count has no box for its number.
        path = path.rpartition(".")[0]
    while path and path not in sheet.reader.names:
        path = path.rpartition(".")[0]
    return sheet.reader.names.get(path, "")


def subject_of(rating: Rating, problem: Problem) -> str:
    """The risk, factor, group or person that a problem is about."""
    if rating.policy is None:
        return ""
    application, book = rating.application, rating.policy.book
    match problem.field.split("."):
        case ["covers", place, *_rest]:
            code = application.covers[int(place)].risk
            return show(book.risks.get(code, code))
        case ["factors", place, *_rest]:
            code = application.factors[int(place)].code
            return show(book.factors.get(code, code))
        case ["groups", place, *_rest]:
            return group_title(int(place), application.groups[int(place)])
        case ["insured", place, *_rest]:
            return person_title(int(place), application.insured[int(place)])
    return ""


def error_summary(rating: Rating, problems: Iterable[Problem]) -> list[tuple[str, str]]:
    """Subjects and messages, for a page without the form. Persons refused alike are told once."""
    first: dict[object, Problem] = {}
    for problem in problems:
        first.setdefault((problem.message, problem.insured is None and problem.field), problem)
    return [(subject_of(rating, problem), show(problem.message)) for problem in first.values()]
