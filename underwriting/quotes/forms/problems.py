"""Match the engine's errors and warnings to the form's inputs, and list them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tariffs.errors import problem_class
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.problems import Code, Problem
from underwriting.quotes.forms.choice_rows import factor_rows
from underwriting.quotes.forms.choices import main_input, slots
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.services.comparison import group_title, person_title
from underwriting.quotes.services.offer_terms import OFFER_TERMS, label_of

# The free texts can have the same error, such as a character that cannot be printed.
_TEXT_LABELS = {
    "policyholder": gettext_lazy("Policyholder"),
    "address": gettext_lazy("Address"),
    "load_reason": gettext_lazy("Why the load is lowered"),
}


class Level(StrEnum):
    """Whether a value is wrong, is not entered yet, or only causes a warning."""

    ERROR = "error"
    MISSING = "missing"
    WARNING = "warning"


@problem_class
@dataclass
class FormProblem:
    """One message, with every input that it applies to."""

    level: Level
    text: str
    subject: str
    places: int = 0
    inputs: list[str] = field(default_factory=list)
    about_persons: bool = False
    # The cover from which the persons can be excluded.
    unrated_risk: str = ""
    # Whether it is about answers to a question that the tariff no longer asks.
    is_withdrawn: bool = False
    # The input in which a missing answer can be given once for all the insured.
    shared_input: str = ""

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
        if (item := found.get(key)) is None:
            text, subject = show(message), subject_of(rating, problem)
            item = found[key] = FormProblem(key[1], text, "" if subject in text else subject)
            item.about_persons = listed and problem.insured is not None
            if item.about_persons and problem.code is Code.NO_RATE:
                item.unrated_risk = problem.risk
            item.is_withdrawn = item.about_persons and _is_withdrawn(sheet, problem)
            if item.about_persons and problem.code is Code.REQUIRED:
                item.shared_input = _shared_input(sheet, problem)
        item.places += 1
        if name := _input(sheet, problem):
            item.inputs.append(name)
    shown = [*found.values(), *_idle_rows(sheet)]
    return sorted(shown, key=lambda item: list(Level).index(item.level))


def _is_withdrawn(form: QuoteForm, problem: Problem) -> bool:
    match problem.field.split("."):
        case ["insured", _place, "answers", *path] if problem.code is Code.UNKNOWN:
            # A part's path has the index of its set in the middle.
            return ".".join(path[::2]) not in form.book.questions
    return False


def _idle_rows(form: QuoteForm) -> Iterator[FormProblem]:
    """Yield a warning for each ticked coefficient whose own risks are all outside the cover."""
    reach = form.reach
    for factor, rows in factor_rows(form.entries, form.book)[0]:
        for row in rows if reach.risks(factor.code) else ():
            if row.entries.text("on") and not reach.ticked_in(row.entries, factor.code):
                text = _(
                    "Not applied: it is meant for %(risks)s, and none of these is covered."
                    " Choose its risks, or untick it."
                ) % {"risks": show([risk for risk, ticked in row.risks if ticked])}
                yield FormProblem(Level.WARNING, text, show(row.title), 1, [row.entries.name("on")])


def _level(form: QuoteForm, problem: Problem) -> Level:
    if problem.is_warning:
        return Level.WARNING
    untyped = problem.field in form.reader.blank or problem.field == "covers"
    missing = problem.code is Code.REQUIRED or (untyped and problem.code is Code.INVALID)
    return Level.MISSING if missing else Level.ERROR


def _input(form: QuoteForm, problem: Problem) -> str:
    """Return the name of the input at the problem's path, or else of the nearest one above it."""
    if problem.field == "factors" and (factor := form.book.factors.get(problem.factor)):
        if problem.code is Code.NO_RATE and (name := _key_input(form, factor.table)):
            return name
        rows = [form.entries.part("f", *slot) for slot in slots(factor)]
        # In a draft's trial, a factor may have no options yet, and so no rows.
        row = next((row for row in rows if row.text("on")), rows[0] if rows else None)
        return row.name(main_input(factor)) if row else ""
    if problem.field == "factors" and problem.risk:
        return f"cover.{problem.risk}"
    path = _where_answered(form, problem.field)
    if problem.code is Code.OUT_OF_RANGE and path in form.reader.blank:
        # A band picked by the term or the head count has no input for its number.
        path = path.rpartition(".")[0]
    while path and path not in form.reader.names:
        path = path.rpartition(".")[0]
    return form.reader.names.get(path, "")


def _where_answered(form: QuoteForm, path: str) -> str:
    """Return the path of a gap in a set of answers, which an entry may have inherited."""
    match path.split("."):
        case ["insured", place, "answers", code, index, key]:
            own = form.persons[int(place)] if form.persons else {}
            if code not in own.get("answers", ()):
                groups = enumerate(form.application.get("groups", ()))
                owners = [f"groups.{at}." for at, g in groups if code in g.get("answers", ())]
                gaps = (f"{owner}answers.{code}.{index}.{key}" for owner in (*owners, ""))
                return next(filter(form.reader.blank.__contains__, gaps), path)
    return path


def _key_input(form: QuoteForm, code: str) -> str:
    """Return the policy's input for the last question that a table reads, if it reads any."""
    keys = form.book.tables[code].keys if code in form.book.tables else ()
    names = (form.reader.names.get(f"answers.{key.partition('.')[0]}") for key in reversed(keys))
    return next(filter(None, names), "")


def _shared_input(form: QuoteForm, problem: Problem) -> str:
    match problem.field.split("."):
        case ["insured", _place, "answers", code]:
            return form.reader.names.get(f"answers.{code}", "")
    return ""


def subject_of(rating: Rating, problem: Problem) -> str:
    """Return the name of the risk, factor, group, person or text that a problem is about."""
    if (name := problem.field.partition(".")[0]) in OFFER_TERMS:
        return label_of(name)
    if rating.policy is None:
        return ""
    if problem.code is Code.INVALID and problem.field in _TEXT_LABELS:
        return str(_TEXT_LABELS[problem.field])
    application, book = rating.application, rating.policy.book
    match problem.field.split("."):
        case ["covers", place, *_rest]:
            code = application.covers[int(place)].risk
            return show(book.risks.get(code, code))
        case ["factors", place, *_rest]:
            code = application.factors[int(place)].code
            return show(book.factors.get(code, code))
        case ["answers", code, *_rest]:
            return show(book.questions.get(code, code))
        case ["groups", place, *_rest]:
            return group_title(int(place), application.groups[int(place)])
        case ["insured", place, *_rest]:
            return person_title(int(place), application.insured[int(place)], book)
    return ""


def error_summary(rating: Rating, problems: Iterable[Problem]) -> list[tuple[str, str]]:
    """Return subjects and messages for a page without the form.

    Persons who have the same error are grouped into one message.
    """
    first: dict[object, Problem] = {}
    for problem in problems:
        first.setdefault((problem.message, problem.insured is None and problem.field), problem)
    return [(subject_of(rating, problem), show(problem.message)) for problem in first.values()]
