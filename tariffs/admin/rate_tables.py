"""The admin of rate tables, each edited as one grid."""

import re
from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.pages import version_view
from tariffs.admin.validation import CheckedForm
from tariffs.admin.widgets import GridField, GridWidget
from tariffs.catalogue.load import stored_book
from tariffs.formats.conditions import parse_condition, type_condition
from tariffs.formats.display import show
from tariffs.formats.grid_reading import read_grid
from tariffs.formats.grid_shapes import CORNER
from tariffs.formats.grids import MAX_CROSSED_COLUMNS, Figures, lay_out
from tariffs.formats.notation import dump_rows, load_rows
from tariffs.formats.numbers import Unreadable
from tariffs.models import RateTable, TariffVersion
from tariffs.rating.book import RateBook, Risk
from tariffs.rating.conditions import Fact, TableKey, keys_named
from tariffs.rating.limits import MAX_TABLE_KEYS, MAX_TABLE_ROWS
from tariffs.rating.tables import TableRow


def _editable(keys: Sequence[TableKey], rows: Sequence[TableRow]) -> dict[str, Any]:
    """Return a table as the value of a `RateTableField`."""
    grid = lay_out(keys, rows)
    cells = [grid.head, *grid.body]
    return {"keys": [key.code for key in keys], "crossed": grid.crossed, "cells": cells}


def _figures(book: RateBook, table: str) -> Figures | None:
    readers = book.readers_of(table) if table else []
    units = [owner.rate_unit for owner in readers if isinstance(owner, Risk)]
    return Figures.of(units, has_factors=len(units) < len(readers))


class RateTableWidget(GridWidget):
    template_name = "admin/tariffs/widgets/rate_table.html"

    class Media:
        js = ["admin/tariffs/grid.js", "admin/tariffs/rate-table.js"]


class RateTableField(GridField):
    """Besides `cells`, the value has the codes of the `keys`, and whether the last is `crossed`."""

    widget = RateTableWidget  # type: ignore[assignment]

    def load(self, table: RateTable) -> None:
        self.book, self.stored_keys = stored_book(table.version), table.keys
        self.figures = _figures(self.book, table.code)
        unasked = (Fact.AGE, Fact.SEX) if self.book.insures_objects else ()
        offered = [key for key in self.book.table_keys.values() if key.code not in unasked]
        self.widget.setup = {
            "keys": [_described(key) for key in offered if key.takes_bands or key.values],
            "any": gettext("any"),
            "value": gettext("Value"),
            "figures": self.figures or "",
            "maxKeys": MAX_TABLE_KEYS,
            "maxRows": MAX_TABLE_ROWS,
            "maxColumns": MAX_CROSSED_COLUMNS,
            "readUrl": reverse("admin:tariffs_tariffversion_read_block", args=[table.version_id]),
        }

    def prepare_value(self, value: Any) -> Any:
        """Lay out the stored rows. What was posted is shown again as it is."""
        if not isinstance(value, list):
            return value
        return _editable(keys_named(self.book.table_keys, self.stored_keys), load_rows(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            typed, stored = self.to_python(data), self.prepare_value(initial)
        except forms.ValidationError:
            return True
        filled = [row for row in typed["cells"] if any(row)]
        return bool((typed.get("keys"), filled) != (stored["keys"], stored["cells"]))

    def read(self, grid: dict[str, Any], row_errors: dict[int, str]) -> tuple[TableRow, ...]:
        """Return the table's rows. `row_errors` are those that the checks found, by index."""
        keys = _chosen_keys(self.book, grid)
        head, *body = grid["cells"]
        crossed = bool(grid.get("crossed")) and len(keys) > 1
        down = len(keys) - crossed
        if len(head) <= down:
            raise self.unreadable()
        # The keys' codes tell the reader the shape. A heading with no figures is not read.
        codes = [key.code for key in keys]
        labels = [f" {CORNER} ".join(codes[:2]), *codes[1:down]] if crossed else [*codes, "value"]
        reading = read_grid(
            keys,
            [labels + head[len(labels) :], *(row if any(row[down:]) else [] for row in body)],
            self.figures,
            as_typed=True,
        )
        errors = {(problem.row, problem.column): problem.message for problem in reading.problems}
        if row_errors and not errors:
            errors = {reading.places[index]: why for index, why in row_errors.items()}
        if errors:
            raise self.refusal(errors)
        return reading.rows


def _described(key: TableKey) -> dict[str, Any]:
    values = [type_condition(key, frozenset([code])) for code in key.values]
    return {"code": key.code, "name": show(key.name) or key.code, "values": values}


def _chosen_keys(book: RateBook, grid: dict[str, Any]) -> list[TableKey]:
    codes = grid.get("keys")
    if not isinstance(codes, list) or not all(str(code) in book.table_keys for code in codes):
        raise forms.ValidationError(gettext("This version no longer has one of the keys."))
    return list(keys_named(book.table_keys, codes))


class RateTableForm(CheckedForm):
    rows = RateTableField(
        label=_("Keys and figures"),
        help_text=_(
            "A heading is an answer, several with “;” between them, a number, a band (1–10,"
            " over 70 to 150, 8 or more) or “any”. A cell is a figure or a range; leave it empty"
            " or type a dash if the combination is not offered. To paste a whole table from Excel"
            " with its headings, paste it into the first cell."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.grid = cast(RateTableField, self.fields["rows"])
        self.grid.load(self.instance)
        # The keys have no field, but a change in them also makes a page stale.
        self.initial.update(keys=self.instance.keys, rows=self.instance.rows)

    def clean_rows(self) -> Any:
        grid = self.cleaned_data["rows"]
        rows = self.grid.read(grid, self.edit.row_errors)
        self.instance.keys = grid["keys"]
        return dump_rows(rows) if "rows" in self.changed_data else self.instance.rows


@admin.register(RateTable)
class RateTableAdmin(VersionedAdmin):
    anchor = "tables"
    add_title = _("Add a table")
    form = RateTableForm
    layout = [
        (
            None,
            {"fields": [("code", "position"), "name_ru", "name_en", ("clause_ru", "clause_en")]},
        ),
        (None, {"fields": ["rows"]}),
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """Leave the grid out for a reader, who sees the table on the overview."""
        return self.layout[: 1 if obj and not self.has_change_permission(request, obj) else None]


@version_view("tariffs.view_ratetable")
@require_POST
def read_block(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    """Tell the grid whether a pasted block is `headed`, and give it as a `table` if it reads well.

    A `refusal` says why its headings rule out pasting it. Nothing is stored.
    """
    field = GridField(widget=GridWidget)
    try:
        block = field.to_python(field.widget.value_from_datadict({}, request.FILES, "block"))
        keys = _chosen_keys(stored_book(version), block)
    except forms.ValidationError:
        return JsonResponse({}, status=400)
    if not _has_headings(keys, block["cells"]):
        return JsonResponse({})
    figures = next((kind for kind in Figures if kind == request.POST.get("figures")), None)
    reading = read_grid(keys, block["cells"], figures)
    if reading.is_doubtful:
        return JsonResponse({"refusal": reading.problems[0].message})
    if reading.rows and not reading.problems:
        return JsonResponse({"table": _editable(keys, reading.rows)})
    # An empty corner can also be a combination that is not offered.
    first = block["cells"][0]
    return JsonResponse({"headed": bool(first[0]) or not any(map(_is_figure, first))})


def _is_figure(text: str) -> bool:
    return bool(re.fullmatch(r"[\d\s.,;%–—-]+", text))


def _has_headings(keys: Sequence[TableKey], cells: list[list[str]]) -> bool:
    """Return whether a block starts with a corner or a title, not with a condition or a figure."""
    if not keys or len(cells) < 2 or len(cells[0]) < 2 or _is_figure(cells[0][0]):
        return False
    try:
        parse_condition(keys[0], cells[0][0])
    except Unreadable:
        return True
    return False
