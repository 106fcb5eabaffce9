"""Import a table that can have thousands of rows, with a few queries for all its new ones."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, prefetch_related_objects
from import_export.results import RowResult
from tablib import Dataset

from tariffs.models.parts import POSITION_STEP
from tariffs.workbook.grid import Record
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.references import ReferencesWidget, ReferenceWidget
from tariffs.workbook.report import CellChange


class BulkResource(LoadingResource):
    """For rows that belong to a risk, a factor or a question, and whose key makes them unique."""

    def before_import(self, dataset: Dataset, **kwargs: Any) -> None:
        # Each new row, with its cells and the outcome whose diff lacks its lists of codes.
        self.new: list[tuple[Any, Record, RowResult]] = []

    def validate_instance(
        self, instance: Any, import_validation_errors: Any = None, validate_unique: bool = True
    ) -> None:
        """Check without queries. References and repeated keys were checked as they were read."""
        if import_validation_errors:
            raise ValidationError(import_validation_errors)
        instance.clean_fields(exclude=self.columns_of(ReferenceWidget))

    def save_instance(self, instance: Any, is_create: bool, row: Record, **kwargs: Any) -> None:
        if not is_create:
            super().save_instance(instance, is_create, row, **kwargs)

    def save_m2m(self, instance: Any, row: Record, **kwargs: Any) -> None:
        if instance.pk:
            super().save_m2m(instance, row, **kwargs)

    def after_import_row(self, row: Record, row_result: RowResult, **kwargs: Any) -> None:
        if row_result.is_new():
            self.new.append((row_result.instance, row, row_result))

    def after_import(self, dataset: Dataset, result: Any, **kwargs: Any) -> None:
        rows = [instance for instance, _record, _outcome in self.new]
        if not self.order:
            self._put_last(rows)
        self.model.objects.bulk_create(rows)
        for name in self.columns_of(ReferencesWidget):
            self._link(name)

    def _put_last(self, rows: list[Any]) -> None:
        owner = f"{self.model.owner}_id"
        last = dict(self.get_queryset().order_by().values_list(owner).annotate(Max("position")))
        for row in rows:
            row.position = last.get(getattr(row, owner), 0) + POSITION_STEP
            last[getattr(row, owner)] = row.position

    def _link(self, name: str) -> None:
        column, link = self.columns[name], getattr(self.model, name).through
        linked = [(row, record, outcome) for row, record, outcome in self.new if name in record]
        link.objects.bulk_create(
            link(**{link.owner: row, link.target: target})
            for row, record, _outcome in linked
            for target in column.clean(record)
        )
        prefetch_related_objects([row for row, _record, _outcome in linked], name)
        for row, _record, outcome in linked:
            outcome.diff[name] = CellChange("", self.text(column, row))
