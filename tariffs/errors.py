"""The project's base exceptions, and the interface that every kind of problem has."""

from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar


class UnderwritingError(Exception):
    """Every exception class that `tariffs` or `underwriting` defines derives from this one."""


class AnyProblem(Protocol):
    """An error or a warning about an application, a tariff, a workbook, a list or a form.

    `tariffs.formats.display.problem_text()` formats any problem as one line.
    """

    @property
    def message(self) -> object:
        """What is wrong: translated text, or a `Message` for `display.show()` to translate."""

    @property
    def place(self) -> str:
        """Where the problem is, such as a JSON path or a cell. Empty if it concerns the whole."""

    @property
    def is_warning(self) -> bool:
        """Whether the work can go ahead in spite of the problem."""


ProblemT = TypeVar("ProblemT", bound=AnyProblem)


def problem_class(cls: type[ProblemT]) -> type[ProblemT]:
    """Have mypy check a class against `AnyProblem`, which a named tuple cannot inherit from."""
    return cls


class OperationRefused(UnderwritingError, Generic[ProblemT]):
    """An operation changed nothing. The message says why, and `problems` lists the details."""

    def __init__(self, message: str, problems: Sequence[ProblemT] = ()) -> None:
        super().__init__(message)
        self.problems = problems
