"""The pages that show tariffs to underwriters, and the button that starts a quote."""

from typing import NamedTuple

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from tariffs.catalogue.labels import policy_currency, rate_sign
from tariffs.catalogue.load import book_for, first_version, version_in_force
from tariffs.formats.grids import Grid, shown_grid
from tariffs.models import Product, TariffVersion
from tariffs.rating import RateBook
from tariffs.rating.rules import describe
from tariffs.rating.tables import RateTable
from underwriting.quotes.models import Programme
from underwriting.quotes.services.drafts import blank_draft
from underwriting.quotes.services.programmes import Fit, fits_of
from underwriting.quotes.views.common import Request, may_add

# A larger table is shown on request, about this many cells at a time.
LARGEST_OPEN_TABLE, CELLS_ON_A_PAGE = 200, 3_000


class ShownTable(NamedTuple):
    table: RateTable
    unit: str
    grid: Grid | None = None
    page: Page[list[str]] | None = None

    @property
    def rows(self) -> list[tuple[list[str], list[str]]]:
        """The conditions and the results of each row on the page."""
        keys = self.grid.key_columns if self.grid else 0
        return [(row[:keys], row[keys:]) for row in self.page or ()]


def _shown_table(book: RateBook, table: RateTable, query: QueryDict) -> ShownTable:
    risks = (risk for risk in book.risks.values() if risk.table == table.code)
    unit = " / ".join(dict.fromkeys(rate_sign(risk, policy_currency(book)) for risk in risks))
    is_wanted = query.get("table") == table.code
    if len(table.rows) > LARGEST_OPEN_TABLE and not is_wanted:
        return ShownTable(table, unit)
    grid = shown_grid(book.keys_of(table), table.rows)
    pages = Paginator(grid.body, CELLS_ON_A_PAGE // len(grid.head))
    return ShownTable(table, unit, grid, pages.get_page(query.get("page") if is_wanted else 1))


def _current(code: str) -> TariffVersion | None:
    """Return the version in force today, or else the first that will be."""
    return version_in_force(code, timezone.localdate()) or first_version(code)


@require_safe
def products(request: Request) -> HttpResponse:
    versions = map(_current, Product.objects.values_list("code", flat=True))
    books = [book_for(version) for version in versions if version]
    fits = _offered_programmes(request)
    offers = [(b, [fit for fit in fits if fit.programme.product.code == b.product]) for b in books]
    return render(request, "quotes/products.html", {"offers": offers})


def _offered_programmes(request: Request, **filters: str) -> list[Fit]:
    if not request.user.has_perm("quotes.add_quote"):
        return []
    return fits_of(Programme.objects.filter(is_retired=False, **filters).select_related("product"))


@require_safe
def product(request: Request, code: str) -> HttpResponse:
    versions = TariffVersion.objects.published().filter(product__code=code).order_by("number")
    numbered = {str(version.number): version for version in versions}
    if (version := numbered.get(request.GET.get("version", "")) or _current(code)) is None:
        raise Http404
    book = book_for(version)
    context = {
        "book": book,
        "versions": versions,
        "fits": _offered_programmes(request, product__code=code),
        "sections": {
            section: [risk for risk in book.risks.values() if risk.section == section.code]
            for section in book.sections.values()
        },
        "factors": [
            (factor, [risk for risk in book.risks.values() if risk.code in factor.risks])
            for factor in book.factors.values()
        ],
        "currency": policy_currency(book),
        "in_money": any(risk.in_money for risk in book.risks.values()),
        "tables": [_shown_table(book, table, request.GET) for table in book.tables.values()],
        "factor_sets": [
            (rivals, [factor for factor in book.factors.values() if factor.factor_set == code])
            for code, rivals in book.factor_sets.items()
        ],
        "rules": [describe(book, rule) for rule in book.rules],
    }
    return render(request, "quotes/product.html", context)


@may_add
@require_POST
def new_quote(request: Request, code: str) -> HttpResponse:
    if (version := _current(code)) is None:
        raise Http404
    return redirect("quotes:edit", blank_draft(request.user, version, get_language()[:2]).pk)
