"""The problems of a stored version, each with the row to fix."""

from typing import NamedTuple

from django.utils.text import capfirst

from tariffs.catalogue.checks import TariffProblem, book_problems, book_warnings
from tariffs.catalogue.load import stored_book
from tariffs.errors import problem_class
from tariffs.formats.display import problem_text
from tariffs.models import TariffVersion
from tariffs.models.versions import Versioned
from tariffs.rating.book import RateBook
from tariffs.rating.text import Message


@problem_class
class RowProblem(NamedTuple):
    row: Versioned
    field: str
    message: Message
    unfinished: bool
    is_warning: bool = False
    # For a problem in the rows of a rate table, the index of the row.
    table_row: int | None = None

    def __str__(self) -> str:
        return problem_text(self)

    @property
    def place(self) -> str:
        meta = self.row._meta
        steps = [] if isinstance(self.row, TariffVersion) else [f"{meta.verbose_name} {self.row}"]
        if self.field:
            steps.append(str(getattr(meta.get_field(self.field), "verbose_name", "")))
        return capfirst(", ".join(steps) or str(meta.verbose_name))


def version_problems(version: TariffVersion, book: RateBook | None = None) -> list[RowProblem]:
    """Return every problem in the version's rows that stops it from being published.

    Pass the version's `stored_book()` if it is already loaded.
    """
    return [_placed(version, problem) for problem in book_problems(book or stored_book(version))]


def version_warnings(version: TariffVersion, book: RateBook | None = None) -> list[RowProblem]:
    """Return what is suspect in the version. A warning stops no save, import or publishing."""
    return [_placed(version, problem) for problem in book_warnings(book or stored_book(version))]


def _placed(version: TariffVersion, problem: TariffProblem) -> RowProblem:
    return RowProblem(
        _row(version, problem),
        problem.field,
        problem.message,
        problem.unfinished,
        problem.is_warning,
        problem.index if problem.table == "ratetable" else None,
    )


def _row(version: TariffVersion, problem: TariffProblem) -> Versioned:
    code, index = problem.code, problem.index or 0
    match problem.table:
        case "section" | "variant" | "risk" | "factor" | "question" if code:
            return getattr(version, f"{problem.table}s").get(code=code)  # type: ignore[no-any-return]
        case "ratetable":
            return version.tables.defer("rows").get(code=code)
        case "factorset":
            return version.factor_sets.get(code=code)
        case "listedanswer":
            return version.questions.get(code=code).listed.all()[index]
        case "baserate":
            return version.risks.get(code=code).rates.all()[index]
        case "option":
            return version.factors.get(code=code).options.all()[index]
        case "formulainput":
            return version.factors.get(code=code).inputs.all()[index]
        case "rule":
            return version.rules.all()[index]
        case "tarifftest":
            return version.tests.all()[index]
        case "termstep":
            return version.term_steps.all()[index]
    return version
