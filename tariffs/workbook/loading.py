"""Import one table. Rows are written at once, and the caller commits or rolls back.

A row with a bad cell is still written if it can be, so that the checks of the whole version see
its other cells and one pass reports everything.
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from import_export import resources
from import_export.results import RowResult
from tablib import Dataset

from tariffs.formats.cells import cell_text, text_cell
from tariffs.formats.numbers import Unreadable
from tariffs.rating.book import Range
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Grid, Record, SourceCell, row_number
from tariffs.workbook.matching import Matcher, Order, comparable
from tariffs.workbook.references import ReferencesWidget, ReferenceWidget, code_of
from tariffs.workbook.report import Action, CellChange, RowChange, TableChanges, WorkbookProblem
from tariffs.workbook.resource import TableResource
from tariffs.workbook.widgets import FigureWidget, RangesWidget, WholeWidget

# Placeholder values for a required cell that cannot be read.
_PLACEHOLDERS = {FigureWidget: Decimal(1), RangesWidget: (Range(Decimal(1), Decimal(1)),)}


class CellDiff(resources.Diff):
    """A diff of whole cells. The library's diff by letters would show 0.38 to 0.42 as 0.3842."""

    def __init__(self, resource: TableResource, instance: Any, new: bool) -> None:
        self.left = self._texts(resource, None if new else instance)

    def compare_with(self, resource: TableResource, instance: Any) -> None:
        self.right = self._texts(resource, instance)

    def as_html(self) -> dict[str, CellChange]:
        """Return the cells without markup, which the preview's template adds."""
        return {name: CellChange(text, self.right[name]) for name, text in self.left.items()}

    @staticmethod
    def _texts(resource: TableResource, instance: Any) -> dict[str, str]:
        columns = resource.columns.items()
        return {
            name: resource.text(column, instance) if instance else "" for name, column in columns
        }


class LoadingResource(TableResource):
    # The fields, besides the key, without which the row or its neighbours cannot be checked.
    decisive: ClassVar[Sequence[str]] = ()
    # Fields that an earlier release did not export. A file that lacks their columns cannot list a
    # row that needs them, so such a row is kept, and rows are matched without them.
    newer: ClassVar[Sequence[str]] = ()

    class Meta:
        clean_model_instances = True
        import_id_fields = ()
        store_instance = True

    def load(self, grid: Grid | None, known: Mapping[Any, Any], *, keep: bool) -> None:
        """Update the table to match the grid. `known` has the codes of the tables before it.

        Rows to delete are only listed in `leftovers`, because later tables may still name them.
        """
        self.sheet = grid.sheet if grid else ""
        self.problems: list[WorkbookProblem] = []
        self.reported: set[tuple[object, ...]] = set()
        self.warnings: list[str] = []
        self.records: dict[int, Record] = {}
        self.known: dict[str, Any] = {}
        titles = {name: column.title for name, column in self.columns.items()}
        figures = list(self.columns_of(FigureWidget, WholeWidget))
        self.changes = TableChanges(self.name, self.title, titles, self.key, figures, self.vertical)
        for column in self.columns_of(ReferenceWidget).values():
            column.widget.known = known[column.widget.model]

        stored = list(self.get_queryset())
        absent = [name for name in self.newer if grid and name not in grid.fields]
        beyond_file = {row for row in stored if self.needs_any(row, absent)}
        self.matcher = Matcher(self, sorted(stored, key=lambda row: row in beyond_file), absent)
        # A partial table does not give the order of the whole, so its new rows go last.
        ordered = "position" in self.model._meta.ordering and not keep
        self.order = Order(stored) if ordered else None
        if grid and grid.records:
            self._import(grid.records)
        self.changes.reordered = bool(self.order and self.order.reordered)

        self.leftovers = []
        kept = [] if keep else [row for row in self.matcher.leftovers() if row in beyond_file]
        if kept:
            self._warn_of_kept(kept, absent)
        for row in self.matcher.leftovers():
            if (grid and not keep and row not in kept) or self._is_orphan(row):
                self.leftovers.append(row)
                diff = CellDiff(self, row, new=False)
                diff.compare_with(self, None)
                self.changes.rows.append(RowChange("delete", None, diff.as_html()))
            elif "code" in self.columns:
                self.known.setdefault(code_of(row), row)

    @property
    def remarks(self) -> list[str]:
        """The first release's name for `warnings`."""
        return self.warnings

    def needs_any(self, instance: Any, names: Sequence[str]) -> bool:
        """Return whether the row needs any of these columns to be written in a file."""
        columns = [self.columns[name] for name in names]
        return any(
            column.export(instance) is not None and column.get_value(instance) != column.default
            for column in columns
        )

    def _warn_of_kept(self, rows: Sequence[Any], absent: Sequence[str]) -> None:
        why = _(
            "%(table)s: the file lacks columns that some rows of the draft need (%(columns)s),"
            " so these rows are kept: %(rows)s."
        )
        needed = [name for name in absent if any(self.needs_any(row, [name]) for row in rows)]
        titles = ", ".join(self.columns[name].title for name in needed)
        names = Truncator("; ".join(dict.fromkeys(map(str, rows)))).chars(1000)
        self.warnings.append(why % {"table": self.title, "columns": titles, "rows": names})

    def report(self, record: Record, name: str, message: str) -> None:
        """Record an error in a cell, unless the cell already has one."""
        entry, column = record.get(name), self.columns.get(name)
        row, index = (entry.row, entry.column) if entry else (row_number(record), None)
        place = (self.sheet, row, index, column.title if column else "")
        if message and place not in self.reported:
            self.reported.add(place)
            self.problems.append(WorkbookProblem(message, *place))

    def warn(self, entry: SourceCell, message: str) -> None:
        if message:
            self.warnings.append(str(WorkbookProblem(message, self.sheet, entry.row, entry.column)))

    def named(self, record: Record, name: str) -> Any:
        """Return the row that a cell refers to, or None if there is none."""
        return self.columns[name].widget.known.get(cell_text(record[name].cell))

    def _import(self, records: list[Record]) -> None:
        names = list(records[0])
        dataset = Dataset(*(list(record.values()) for record in records), headers=names)
        result = self.import_data(dataset, use_transactions=False)
        for error in (*result.base_errors, *(e for row in result.rows for e in row.errors)):
            raise error.error
        for record, outcome in zip(records, result.rows, strict=True):
            self._note(record, outcome)

    def _note(self, record: Record, outcome: RowResult) -> None:
        if outcome.is_invalid():
            for name, messages in outcome.validation_error.message_dict.items():
                self.report(record, name, messages[0])
            code = "/".join(cell_text(record[name].cell) for name in self.key if name in record)
            self.known.setdefault(code, None)
            return
        self.records[outcome.instance.pk] = record
        if "code" in self.columns:
            self.known[code_of(outcome.instance)] = outcome.instance
        if any(cell.differs for cell in outcome.diff.values()):
            action: Action = "add" if outcome.is_new() else "change"
            self.changes.rows.append(RowChange(action, row_number(record), outcome.diff))

    def _is_orphan(self, row: Any) -> bool:
        """Return whether the row's risk or factor is being removed, which removes the row too."""
        owner = self.columns.get(row.owner)
        return owner is not None and code_of(owner.get_value(row)) not in owner.widget.known

    def _read(self, instance: Any, row: Record) -> dict[str, str]:
        """Set the fields whose cells can be read, and return the errors in the others."""
        errors = {}
        for name in row:
            try:
                if isinstance(self.columns[name].widget, ReferencesWidget):
                    self.columns[name].clean(row)
                else:
                    self.import_field(self.columns[name], instance, row)
            except Unreadable as error:
                errors[name] = str(error)
        if not instance.pk and (first := self.matcher.earlier_row(row)):
            name = "code" if "code" in row else next(name for name in self.key if name in row)
            errors[name] = _("Repeats row %(row)s.") % {"row": first}
        return errors

    def _same_list(self, name: str, instance: Any, row: Record) -> bool:
        column = self.columns[name]
        if not isinstance(column.widget, ReferencesWidget):
            return False
        stored = column.get_value(instance) if instance.pk else ()
        return comparable(column.clean(row)) == comparable(stored)

    # What follows are the library's hooks.

    def after_init_instance(self, instance: Any, new: bool, row: Record, **kwargs: Any) -> None:
        """Note the row's cells. The library's copy of it would query its lists of codes again."""
        self.diff = CellDiff(self, instance, new)

    def get_diff_class(self) -> Callable[..., CellDiff]:
        return lambda *_arguments: self.diff

    def get_instance(self, instance_loader: Any, row: Record) -> Any:
        return self.matcher.take(row)

    def init_instance(self, row: Record | None = None) -> Any:
        return self.model(version=self.version) if self.model.owner == "version" else self.model()

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        """Skip text that is unchanged since the export, so that it keeps invisible characters."""
        entry = row.get(field.column_name)
        if entry and instance.pk and not isinstance(field.widget, ReferenceWidget):
            exported = field.export(instance)
            if isinstance(exported, str) and text_cell(exported) == entry.cell:
                return
        super().import_field(field, instance, row, is_m2m, **kwargs)

    def import_instance(self, instance: Any, row: Record, **kwargs: Any) -> None:
        errors = self._read(instance, row)
        if errors.keys() & {*self.key, *self.decisive}:
            raise ValidationError(errors)
        for name, message in errors.items():
            self.report(row, name, message)
            widget = self.columns[name].widget
            if widget.required and type(widget) in _PLACEHOLDERS:
                setattr(instance, name, _PLACEHOLDERS[type(widget)])
        # The library goes on to save the lists of codes that are left in the row.
        for name in [
            name for name in row if name in errors or self._same_list(name, instance, row)
        ]:
            del row[name]
        if self.order:
            self.order.place(instance)

    def skip_row(
        self, instance: Any, original: Any, row: Record, import_validation_errors: Any = None
    ) -> bool:
        """Skip an unchanged row. Compare texts, as the library treats 0.30 and 0.3 as equal."""

        def same(column: ResourceField) -> bool:
            if isinstance(column.widget, ReferencesWidget):
                return False
            return self.text(column, instance) == self.diff.left[column.column_name]

        if import_validation_errors or not instance.pk:
            return False
        moved = self.order and instance.position != original.position
        return not moved and all(same(self.columns[name]) for name in row)

    def after_import(self, dataset: Dataset, result: Any, **kwargs: Any) -> None:
        """Do nothing. The library would reset PostgreSQL's id sequence while others use it."""
