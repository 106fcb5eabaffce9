"""The sheet that lists the rate tables, and the sheet that each of them is exported as."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import count
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.formats.amounts import type_amounts
from tariffs.formats.cells import Cell
from tariffs.formats.grids import lay_out
from tariffs.formats.notation import load_rows
from tariffs.formats.sheets.writing import MAX_SHEET_NAME, OutputColumn, OutputTable
from tariffs.models import RateTable, TariffVersion
from tariffs.models.parts import Part
from tariffs.rating.conditions import keys_named
from tariffs.rating.ranges import Range
from tariffs.workbook import notes
from tariffs.workbook.columns import ResourceField
from tariffs.workbook.grid import Record
from tariffs.workbook.keys import Keys, type_keys, version_keys
from tariffs.workbook.loading import LoadingResource
from tariffs.workbook.spellings import plain, spellings

# Under each table's title. Its language also tells which mark the sheet's fractions have.
GRID_HINT = _("A cell holds a figure or a range. A dash or an empty cell means “not offered”.")


class RateTableResource(LoadingResource):
    """A table's keys and cells are imported last, by `GridLoader`, once the questions are in."""

    hints = [
        _("Each table's figures are on a sheet of their own, which is named here or by the code."),
        _(
            "Keys, with semicolons: codes of questions, or Sum insured, Days of the term,"
            " Started months of the term, Age, Sex, Number insured, Currency, Variant."
        ),
    ]
    keys = ResourceField("keys", models.CharField(_("keys"), max_length=1000, blank=True))
    sheet_name = ResourceField(
        "sheet_name", models.CharField(_("Sheet"), max_length=200, blank=True)
    )

    class Meta:
        model = RateTable
        fields = ("code", "name_ru", "name_en", "keys", "sheet_name", "clause_ru", "clause_en")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("rows")

    def export_field(self, field: ResourceField, instance: Any, **kwargs: Any) -> Cell | int:
        if field.column_name == "keys":
            return type_keys(self.table_keys, instance.keys) or None
        if field.column_name == "sheet_name":
            return self.sheet_names.get(instance.code)
        return super().export_field(field, instance, **kwargs)

    def import_field(
        self, field: ResourceField, instance: Any, row: Record, is_m2m: bool = False, **kwargs: Any
    ) -> None:
        if field.column_name not in ("keys", "sheet_name"):
            super().import_field(field, instance, row, is_m2m, **kwargs)

    @cached_property
    def table_keys(self) -> Keys:
        return version_keys(self.version) if self.version else {}

    @cached_property
    def sheet_names(self) -> dict[str, str]:
        """The name of each stored table's sheet, by the table's code."""
        return _sheet_names(self.get_queryset().values_list("code", flat=True))

    def grid_sheets(self) -> Iterator[OutputTable]:
        for table in self.get_queryset().defer(None):
            # Rows that do not fit the keys get no sheet, so an import leaves them as they are.
            if all(len(row) == len(table.keys) + 1 for row in table.rows):
                yield self._grid_sheet(table)

    def _grid_sheet(self, table: RateTable) -> OutputTable:
        # A single figure is a number cell, which can be calculated with in any language.
        figures: dict[str, Decimal] = {}

        def result(ranges: tuple[Range, ...]) -> str:
            text = type_amounts(ranges)
            if text == display.typed(ranges[0].low):
                figures[text] = ranges[0].low
            return text

        keys = keys_named(self.table_keys, table.keys)
        head, body, conditions, _crossed = lay_out(keys, load_rows(table.rows), result=result)
        columns = [
            OutputColumn(title, _width([title, *(row[index] for row in body)]), as_text=True)
            for index, title in enumerate(head)
        ]
        rows = [
            [*row[:conditions], *(figures.get(text, text) for text in row[conditions:])]
            for row in body
        ]
        title = gettext("Table “%(name)s”") % {"name": display.name(table.name) or table.code}
        name = self.sheet_names[table.code]
        return OutputTable(name, columns, rows, [title, str(GRID_HINT)], key_columns=conditions)


def _width(texts: Sequence[str]) -> int:
    return min(max(10, *map(len, texts)) + 3, 50)


def _sheet_names(codes: Iterable[str]) -> dict[str, str]:
    """Name each sheet by its table's code, unless Excel or another sheet stands in the way."""
    taken, names = _reserved_names(), {}
    for code in codes:
        others = (f"{code[: MAX_SHEET_NAME - 6]} ({number})" for number in count(2))
        name = code[:MAX_SHEET_NAME]
        while plain(name) in taken:
            name = next(others)
        taken.add(plain(name))
        names[code] = name
    return names


def _reserved_names() -> set[str]:
    """Return what the workbook's own sheets may be called, and the name that Excel keeps."""
    names = {"history", *spellings("", notes.TITLE)}
    for model in apps.get_app_config("tariffs").get_models():
        if issubclass(model, Part) or model is TariffVersion:
            meta = model._meta
            label = meta.verbose_name if model is TariffVersion else meta.verbose_name_plural
            names |= spellings(str(meta.model_name), label or "")
    return names
