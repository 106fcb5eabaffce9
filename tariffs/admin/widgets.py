"""Widgets for long lists, long texts and grids."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

MAX_GRID_BYTES = 64 * 2**20


class LongSelect(forms.Select):
    """A select drawn by one template. Django's takes one for each option, which is slow."""

    template_name = "admin/tariffs/widgets/select.html"


class LongCheckboxes(forms.CheckboxSelectMultiple):
    """Checkboxes drawn by one template, like `LongSelect`."""

    template_name = "admin/tariffs/widgets/checkboxes.html"


class LongTextField(forms.CharField):
    """A text of several lines. It has no `maxlength`, which would silently cut what is pasted."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"rows": 2}

    def to_python(self, value: Any) -> str:
        """Store line breaks as a workbook does, so that an untouched text is no change."""
        return (super().to_python(value) or "").replace("\r\n", "\n")


class GridWidget(forms.Widget):
    """A spreadsheet-like editor. However many cells it has, it posts them as one JSON value."""

    template_name = "admin/tariffs/widgets/grid.html"
    use_fieldset = True
    # Encoded for a URL, Russian text would take three times the room.
    needs_multipart_form = True

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs)
        # What the page's script needs besides the value.
        self.setup: dict[str, Any] = {}
        self.cell_errors: Mapping[tuple[int, int], str] = {}

    class Media:
        css = {"all": ["admin/tariffs/grid.css"]}
        js = ["admin/tariffs/grid.js"]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """Read the value from its field or, if the page posted it as a file, from that."""
        if name not in files:
            return data.get(name)
        files[name].seek(0)
        return files[name].read(MAX_GRID_BYTES).decode(errors="replace")

    def format_value(self, value: Any) -> str:
        return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        errors = [[*cell, text] for cell, text in sorted(self.cell_errors.items())]
        return super().get_context(name, value, attrs) | {"setup": self.setup | {"errors": errors}}


class GridField(forms.Field):
    """The value of a `GridWidget`: an object whose `cells` are rows of text, headings first."""

    widget: GridWidget

    def to_python(self, value: Any) -> dict[str, Any]:
        try:
            grid = json.loads(value) if isinstance(value, str) else value
            width = len(grid["cells"][0])
            if all(
                type(row) is list and len(row) == width and all(type(cell) is str for cell in row)
                for row in grid["cells"]
            ):
                return dict(grid)
        except (ValueError, TypeError, LookupError, RecursionError):
            pass
        raise self.unreadable()

    def unreadable(self) -> forms.ValidationError:
        return forms.ValidationError(_("The grid could not be read. Open the page again."))

    def refusal(self, errors: Mapping[tuple[int, int], str]) -> forms.ValidationError:
        """Mark the cells, which are given by row and column, and return the field's error."""
        self.widget.cell_errors = errors
        return forms.ValidationError(_("Correct the marked cells. Nothing was saved."))
