"""The workbook's first sheet: the product and the version's settings."""

from contextlib import suppress
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.catalogue.checks.common import check_name
from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.models import Product, TariffVersion
from tariffs.models.settings import COLUMNS
from tariffs.rating.book import SETTINGS
from tariffs.rating.settings import Unit
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.widgets import FigureKind, FigureWidget

CODE = "product__code"
_FILING = SETTINGS["filing"].columns
_PRODUCT = {
    "code": _("product code"),
    "name_ru": _("product name in Russian"),
    "name_en": _("product name in English"),
}


class VersionResource(LoadingResource):
    key = ()
    vertical = True
    hints = [_("Start here. The last sheet says how to fill in the workbook.")]

    class Meta:
        model = TariffVersion
        fields = (
            *(f"product__{name}" for name in _PRODUCT),
            *_FILING,
            "effective_from",
            *(column for column in COLUMNS if column not in _FILING),
        )

    @classmethod
    def field_from_django_field(
        cls, field_name: str, django_field: Any, readonly: bool
    ) -> ResourceField:
        field = ResourceField(field_name, django_field, _PRODUCT.get(django_field.name))
        if field_name in SETTINGS and isinstance(field.widget, FigureWidget):
            in_percent = SETTINGS[field_name].unit is Unit.PERCENT
            field.widget.unit = FigureKind.PERCENT if in_percent else FigureKind.AMOUNT
        return field

    def product_code(self, record: Record) -> str:
        """Return the product's code, or "" if it is unreadable. The import reports the error."""
        with suppress(Unreadable):
            return str(self.columns[CODE].clean(record))
        return ""

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        published = instance.product.versions.published()
        if field.column_name == CODE:
            _check_product(instance.product, field.clean(row))
        elif field.source.model is Product and published.exists():
            # Published versions use this name too, and an import changes only a draft.
            if field.clean(row) != field.get_value(instance):
                why = gettext("“%(title)s” is left as it is. Change it on the product's own page.")
                self.warnings.append(why % {"title": field.title})
        elif field.column_name == "effective_from" and (day := field.clean(row)):
            # The date exported with a published version must not backdate the next one.
            if not published.filter(effective_from=day).exists():
                instance.effective_from = day
        else:
            super().import_field(field, instance, row, is_m2m, **kwargs)

    def before_save_instance(self, instance: TariffVersion, row: Record, **kwargs: Any) -> None:
        product = instance.product
        if product.name != Product.objects.get(pk=product.pk).name:
            product.save()

    def after_import_row(self, row: Record, row_result: Any, **kwargs: Any) -> None:
        product = row_result.instance.product
        for name, message in check_name(product.code, product.name):
            if f"product__{name}" in row or name != "code":
                self.report(row, f"product__{name}", show(message))


def _check_product(product: Product, code: str) -> None:
    if code != product.code:
        why = gettext(
            "The file is for the product “%(code)s”, and this version is of “%(own)s”."
            " To copy the tariff across, change the code in the file."
        )
        raise Unreadable(why % {"code": code, "own": product.code})
