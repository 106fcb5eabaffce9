"""The outcome of an import: its changes, or the errors that prevent it."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal, NamedTuple

from tariffs.errors import OperationRefused, problem_class
from tariffs.formats.display import problem_text
from tariffs.formats.sheets.table import column_letter
from tariffs.models import TariffVersion

Action = Literal["add", "change", "delete"]

# A preview lists so many of a table's changed rows, and so many of a file's errors.
SHOWN_ROWS = 300
# A table with more changed rows than this is folded, and so is every table of a large import.
OPEN_ROWS = 12
OPEN_ROWS_IN_ALL = 60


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

    @property
    def shown(self) -> Sequence[WorkbookProblem]:
        return self.problems[:SHOWN_ROWS]

    @property
    def hidden(self) -> int:
        return len(self.problems) - len(self.shown)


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
    # For the figures of a rate table: what happens to the table as a whole, and to its keys.
    whole: Action | None = None
    keys: CellChange | None = None

    @property
    def actions(self) -> set[Action]:
        if self.whole:
            return {self.whole}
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
        """The rows that the preview lists. Of too many, removed and changed rows come first."""
        names, rows = self.shown, self.rows
        if self.hidden:
            rows = sorted(rows, key=lambda row: row.action, reverse=True)[:SHOWN_ROWS]
        return [(row, {name: row.cells[name] for name in names}) for row in rows]

    @property
    def hidden(self) -> int:
        """How many rows the preview only counts."""
        return max(len(self.rows) - SHOWN_ROWS, 0)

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

    @property
    def folded(self) -> list[tuple[TableChanges, bool]]:
        """Each table, and whether the preview shows only its counts at first."""
        small = [len(table.rows) <= OPEN_ROWS for table in self.tables]
        shown = sum(len(table.rows) + 3 for table in compress(self.tables, small))
        return [
            (table, not fits or shown > OPEN_ROWS_IN_ALL)
            for table, fits in zip(self.tables, small, strict=True)
        ]
