"""The django-import-export resource for one table of a version: columns, rows and export."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise
from import_export import resources

from tariffs.formats import display
from tariffs.formats.cells import Cell
from tariffs.models import Option, RateTable, TariffVersion
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.references import ReferencesWidget, ReferenceWidget

# Over the two columns of a vertical table.
HEADERS = (gettext_lazy("Setting"), gettext_lazy("Value"))


class TableResource(resources.ModelResource):
    # The fields that match a row of the file to a stored row.
    key: ClassVar[Sequence[str]] = ("code",)
    # Written above the header, for the person who fills the sheet in.
    hints: ClassVar[Sequence[StrOrPromise]] = ()
    # The header for the name of the row's risk or factor, which is exported but never read.
    caption: ClassVar[StrOrPromise] = ""
    # Whether the table is one row, written down the sheet with the headers on the left.
    vertical: ClassVar[bool] = False

    def __init__(self, version: TariffVersion | None = None) -> None:
        """Bind the table to a version. Without one, the table is empty."""
        super().__init__()
        self.version = version
        self.model = self._meta.model
        self.columns: dict[str, ResourceField] = {
            name: self.fields[name] for name in self._meta.fields
        }

    @classmethod
    def field_from_django_field(
        cls, field_name: str, django_field: Any, readonly: bool
    ) -> ResourceField:
        return ResourceField(field_name, django_field)

    @property
    def name(self) -> str:
        return str(self.model._meta.model_name)

    @property
    def label(self) -> StrOrPromise:
        meta = self.model._meta
        return meta.verbose_name if self.vertical else meta.verbose_name_plural  # type: ignore[no-any-return]

    @property
    def title(self) -> str:
        return str(capfirst(self.label))

    def columns_of(self, *widgets: type) -> dict[str, ResourceField]:
        return {
            name: item for name, item in self.columns.items() if isinstance(item.widget, widgets)
        }

    def get_import_fields(self) -> list[ResourceField]:
        return list(self.columns.values())

    def get_queryset(self) -> QuerySet[Any]:
        """Return the version's rows. Rates are ordered by their risk, and options by factor."""
        rows: QuerySet[Any] = self.model.objects.all()
        if self.version is None:
            return rows.none()
        for name, column in self.columns_of(ReferenceWidget).items():
            path = f"{name}__factor" if column.widget.model is Option else name
            many = isinstance(column.widget, ReferencesWidget)
            rows = rows.prefetch_related(path) if many else rows.select_related(path)
            if column.widget.model is RateTable:
                rows = rows.defer(f"{name}__rows")
        owner = [self.model.owner] if self.model.owner in self.columns else []
        rows = rows.filter(**{self.model.version_path(): self.version.pk})
        return rows.order_by(*owner, *self.model._meta.ordering)

    def idle(self, instance: Any) -> Collection[str]:
        """Return the fields that do not apply to this row. Their defaults export as empty."""
        return ()

    def export_field(self, field: ResourceField, instance: Any, **kwargs: Any) -> Cell | int:
        if field.column_name in self.idle(instance) and field.get_value(instance) == field.default:
            return None
        return field.export(instance)  # type: ignore[no-any-return]

    def export_resource(self, instance: Any, selected_fields: Any = None, **kwargs: Any) -> Any:
        cells = super().export_resource(instance, selected_fields, **kwargs)
        if self.caption:
            cells.insert(1, display.name(getattr(instance, instance.owner).name))
        return cells

    def get_export_headers(self, selected_fields: Any = None) -> list[str]:
        first, *others = (column.title for column in self.columns.values())
        return [first, *([str(self.caption)] if self.caption else []), *others]

    def text(self, column: ResourceField, instance: Any) -> str:
        """Return a cell as text. Unlike equal values, equal texts have the same digits."""
        match self.export_field(column, instance):
            case Decimal() as number:
                return display.typed(number)
            case date() as day:
                return display.day(day)
            case other:
                return "" if other is None else str(other)
