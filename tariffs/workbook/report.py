"""The outcome of an import: its changes, or the errors that prevent it."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tariffs.errors import OperationRefused, problem_class
from tariffs.formats.display import problem_text
from tariffs.formats.sheets.table import column_letter
from tariffs.models import TariffVersion

Action = Literal["add", "change", "delete"]


@problem_class
class WorkbookProblem(NamedTuple):
    """An error in a file, with as much of its sheet, row and column as applies."""

    message: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None
    title: str = ""

    @property
    def letter(self) -> str:
        return "" if self.column is None else column_letter(self.column)

    @property
    def place(self) -> str:
        return " ".join(f"{self.sheet} {self.letter}{self.row or ''} {self.title}".split())

    @property
    def is_warning(self) -> bool:
        return False

    def __str__(self) -> str:
        return problem_text(self)


class ImportRefused(OperationRefused[WorkbookProblem]):
    """The file has errors, and nothing was written."""

    def __init__(self, problems: Iterable[WorkbookProblem], remarks: Sequence[str] = ()) -> None:
        # `remarks` are warnings. One about a misspelt header, say, often explains the errors.
        problems, self.remarks = list(problems), remarks
        super().__init__("\n".join(map(problem_text, problems)), problems)


class CellChange(NamedTuple):
    before: str
    after: str

    @property
    def differs(self) -> bool:
        return self.before != self.after


class RowChange(NamedTuple):
    action: Action
    # The row's number in the file, or None for a deleted row.
    row: int | None
    # By field.
    cells: dict[str, CellChange]


@dataclass
class TableChanges:
    table: str
    title: str
    # By field.
    titles: dict[str, str]
    # The fields that identify a row.
    key: Sequence[str]
    # The fields that hold numbers.
    figures: Collection[str]
    vertical: bool
    rows: list[RowChange] = field(default_factory=list)
    reordered: bool = False

    @property
    def actions(self) -> set[Action]:
        actions = {row.action for row in self.rows}
        return actions | {"change"} if self.reordered else actions

    @property
    def counts(self) -> dict[Action, int]:
        return dict(sorted(Counter(row.action for row in self.rows).items()))

    @property
    def shown(self) -> dict[str, str]:
        """The titles of the preview's columns: the fields that change or identify a row."""
        return {
            name: title
            for name, title in self.titles.items()
            if any(
                any(row.cells[name]) if name in self.key else row.cells[name].differs
                for row in self.rows
            )
        }

    @property
    def shown_rows(self) -> list[tuple[RowChange, dict[str, CellChange]]]:
        names = self.shown
        return [(row, {name: row.cells[name] for name in names}) for row in self.rows]

    @property
    def shown_cells(self) -> list[tuple[str, CellChange]]:
        """The titles and cells of a vertical table, which has one row."""
        return [(title, self.rows[0].cells[name]) for name, title in self.shown.items()]


@dataclass(frozen=True)
class Report:
    # After a preview, or an import that changed nothing, a new draft is not in the database.
    version: TariffVersion
    new_product: bool
    new_draft: bool
    # Only the tables that change.
    tables: Sequence[TableChanges]
    # Warnings to show before the user confirms, such as a column that was not read.
    remarks: Sequence[str]
    # A hash of the file and of the draft before the import. Equal hashes mean equal outcomes.
    fingerprint: str

    @property
    def changed(self) -> bool:
        return self.new_product or bool(self.tables)
