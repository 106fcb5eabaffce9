"""Rate tables as the overview shows them."""

from dataclasses import dataclass
from functools import cached_property

from django.core.paginator import Page, Paginator

from tariffs.formats.grids import Grid, shown_grid
from tariffs.rating.book import RateBook

CELLS_PER_PAGE = 20_000
# A table with more figures than this is not even laid out for the overview.
MOST_FIGURES = 600


@dataclass
class ShownTable:
    """A table that is laid out only if a template asks for its lines."""

    book: RateBook
    code: str
    page_number: str | None = None

    @property
    def figures(self) -> int:
        return len(self.book.tables[self.code].rows)

    @property
    def size(self) -> int:
        """The number of lines or, for a large table, of figures."""
        return self.figures if self.figures > MOST_FIGURES else len(self.grid.body)

    @cached_property
    def grid(self) -> Grid:
        table = self.book.tables[self.code]
        return shown_grid(self.book.keys_of(table), table.rows)

    @cached_property
    def page(self) -> Page[list[str]]:
        lines = CELLS_PER_PAGE // len(self.grid.head)
        return Paginator(self.grid.body, lines).get_page(self.page_number)

    def head(self) -> list[tuple[str, bool]]:
        """Return each heading, and whether figures stand under it."""
        return [(text, n >= self.grid.key_columns) for n, text in enumerate(self.grid.head)]

    def lines(self) -> list[tuple[list[str], list[str]]]:
        """Return each line of the page as its conditions and its figures."""
        keys = self.grid.key_columns
        return [(line[:keys], line[keys:]) for line in self.page]
