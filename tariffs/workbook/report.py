"""What an import has to say: the changes it makes, or why it makes none."""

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
    """As much of the place is given as there is: a whole file has no sheet, a row no column."""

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
    """Nothing was written."""

    def __init__(self, problems: Iterable[WorkbookProblem], remarks: Sequence[str] = ()) -> None:
        # A remark, such as a misspelt header, is often what explains the problems.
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
    # In the file. A deleted row is not there.
    row: int | None
    # By field.
    cells: dict[str, CellChange]


@dataclass
class TableChanges:
    table: str
    title: str
    # By field.
    titles: dict[str, str]
    # The fields that say which row is meant.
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
        """The titles worth a column in a preview: of fields that change or name the row."""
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
        """For a vertical table, which has one row."""
        return [(title, self.rows[0].cells[name]) for name, title in self.shown.items()]


@dataclass(frozen=True)
class Report:
    # After a preview, or an import that changed nothing, a new draft is not in the database.
    version: TariffVersion
    new_product: bool
    new_draft: bool
    # Only the tables that change.
    tables: Sequence[TableChanges]
    # What the person should know before confirming, such as a column that was not read.
    remarks: Sequence[str]
    # Of the file and of the draft before the import; an equal one means an equal outcome.
    fingerprint: str

    @property
    def changed(self) -> bool:
        return self.new_product or bool(self.tables)
