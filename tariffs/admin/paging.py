"""Show a long table of rows a page at a time."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import BaseInlineFormSet

from tariffs.models import BaseRate
from tariffs.models.parts import Part

ROWS_PER_PAGE = 100


def page_query(row: Part) -> str:
    """Return the query string that opens its owner's form at the row."""
    link: Any = row._meta.get_field(row.owner)
    rows = link.remote_field.related_name
    keys = list(getattr(getattr(row, row.owner), rows).values_list("pk", flat=True))
    page = keys.index(row.pk) // ROWS_PER_PAGE + 1
    return f"?{rows}-page={page}" if page > 1 else ""


class PagedFormSet(BaseInlineFormSet[Any, Any, Any]):
    """A formset that shows one page. A posted page names its rows, wherever they are by then."""

    # The admin makes a formset class for each request, and sets this on it.
    page_number: str | None = None

    @cached_property
    def page(self) -> Page[Any]:
        return Paginator(list(super().get_queryset()), ROWS_PER_PAGE).get_page(self.page_number)

    def get_queryset(self) -> Any:
        return self.page.paginator.object_list if self.is_bound else self.page.object_list

    def page_labels(self) -> list[tuple[int, str]]:
        """Return each page's number, and a label that tells which rows it has."""
        return [
            (page.number, f"{page.start_index()}–{page.end_index()}: {_title(page[0])} …")
            for page in self.page.paginator
        ]

    @cached_property
    def codes_elsewhere(self) -> set[str]:
        """The codes of the rows that are on other pages."""
        shown = {form.instance.pk for form in self.initial_forms}
        return {row.code for row in self.page.paginator.object_list if row.pk not in shown}

    def _construct_form(self, i: int, **kwargs: Any) -> Any:
        form = super()._construct_form(i, **kwargs)  # type: ignore[misc]
        form.formset = self
        return form


def _title(row: Part) -> str:
    return row.applies_to if isinstance(row, BaseRate) else str(row)
