"""Apply a file's tables to a locked draft, and check the result."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import RestrictedError
from django.utils.translation import gettext as _

from tariffs.catalogue.problems import version_problems
from tariffs.formats.display import show
from tariffs.formats.sheets.table import Sheet
from tariffs.models import ListedAnswer, Question, RateTable, TariffVersion, Variant
from tariffs.workbook.grid import Grid
from tariffs.workbook.grid_loading import GridLoader
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.references import code_of
from tariffs.workbook.report import ImportRefused, TableChanges, WorkbookProblem
from tariffs.workbook.tables import TABLES

_NAMED_IN_GRIDS = (Variant, Question, ListedAnswer)


def apply_tables(
    draft: TariffVersion,
    grids: Mapping[str, Grid],
    remarks: list[str],
    *,
    keep: bool,
    sheets: Sequence[Sheet] = (),
) -> tuple[list[TableChanges], list[str]]:
    """Return the changes, and `remarks` with more warnings. Roll back on `ImportRefused`.

    `sheets` are the file's other sheets, which may hold the figures of rate tables.
    """
    tables = {table._meta.model: table(draft) for table in TABLES.values()}
    known: dict[Any, Any] = {}
    for model, table in tables.items():
        table.load(grids.get(table.name), known, keep=keep)
        known[model] = table.known
        _check_leading_zeros(table)

    elsewhere = [problem for table in reversed(tables.values()) for problem in _delete(table)]
    figures = GridLoader(tables[RateTable], sheets, keep=keep)
    # Figures are read in the terms of the questions, so a fault in those would spoil every cell.
    if readable := not any(tables[model].problems for model in _NAMED_IN_GRIDS):
        figures.load(TariffVersion.objects.get(pk=draft.pk))
        remarks = remarks + figures.warnings
    for problem in version_problems(TariffVersion.objects.get(pk=draft.pk)):
        table = tables[type(problem.row)]
        if problem.unfinished:
            continue
        if problem.field in ("keys", "rows") and (not readable or figures.takes(problem)):
            continue
        if record := table.records.get(problem.row.pk):
            table.report(record, problem.field, show(problem.message))
        else:
            elsewhere.append(WorkbookProblem(str(problem), table.title))

    in_cells = [
        problem
        for table in tables.values()
        for problem in sorted(table.problems, key=lambda at: (at.row or 0, at.column or 0))
    ] + figures.problems
    # Errors in cells are reported alone, because they may be the cause of the others.
    if in_cells or elsewhere:
        raise ImportRefused(in_cells or elsewhere, remarks)
    changes = [table.changes for table in tables.values() if table.changes.actions]
    changes += figures.changes
    more = [warning for table in tables.values() for warning in table.warnings]
    return changes, remarks + more + _on_trailing_zeros(changes)


def _delete(table: LoadingResource) -> Iterator[WorkbookProblem]:
    for row in table.leftovers:
        try:
            row.delete()
        except RestrictedError as error:
            users = sorted({str(user) for user in error.restricted_objects})
            why = _("“%(code)s” would be removed, but is still used by: %(users)s.")
            values = {"code": code_of(row), "users": "; ".join(users[:5])}
            yield WorkbookProblem(why % values, table.title)


def _check_leading_zeros(table: LoadingResource) -> None:
    """Refuse a new code 1 where 001 is missing: Excel drops the zeros when it opens a CSV."""
    if "code" not in table.columns:
        return
    missing = {
        _without_zeros(code_of(row)): row.code
        for row in table.matcher.leftovers()
        if row.code.isdigit() and row.code.startswith("0")
    }
    added = {row.row for row in table.changes.rows if row.action == "add"}
    for code, row in table.known.items():
        record = table.records.get(row.pk) if row else None
        if code in missing and record and record["code"].row in added:
            why = _(
                "Excel has dropped the zeros of %(code)s. Format the cell as text and retype it."
            )
            table.report(record, "code", why % {"code": missing[code]})


def _without_zeros(code: str) -> str:
    return re.sub(r"(?<![^/])0+(?=\d+$)", "", code)


def _on_trailing_zeros(changes: Sequence[TableChanges]) -> list[str]:
    cells = [cell for table in changes for row in table.rows for cell in row.cells.values()]
    if not any(cell.differs and _trimmed(cell.before) == cell.after for cell in cells):
        return []
    return [
        _(
            "Some figures lose only their trailing zeros, as they do when Excel opens a CSV."
            " The audit depends on these digits; an xlsx export keeps them."
        )
    ]


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".,") if re.fullmatch(r"[\d ]+[.,]\d+", text) else text
