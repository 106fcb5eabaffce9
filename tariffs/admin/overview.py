"""The overview of a whole version, its history, and the view that opens a draft."""

from collections.abc import Collection
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from tariffs.admin.pages import version_page, version_view
from tariffs.admin.paging import page_query
from tariffs.admin.shown_tables import ShownTable
from tariffs.catalogue.history import history_of
from tariffs.catalogue.labels import policy_currency
from tariffs.catalogue.load import book_for, stored_book, version_in_force
from tariffs.catalogue.problems import RowProblem, version_problems, version_warnings
from tariffs.catalogue.store import open_draft
from tariffs.catalogue.tariff_tests import Outcome
from tariffs.formats.display import show
from tariffs.methodology.missing import missing_texts
from tariffs.models import (
    BaseRate,
    FormulaInput,
    ListedAnswer,
    Option,
    Question,
    Section,
    TariffTest,
    TariffVersion,
    TermStep,
    Variant,
)
from tariffs.models.versions import Versioned
from tariffs.rating.application import SEXES
from tariffs.rating.book import SETTINGS, Band, RateBook
from tariffs.rating.rules import describe
from tariffs.rating.text import Name

# A longer table is folded, so that the page can still be read from top to bottom.
UNFOLDED_ROWS = 8
# A longer one still has a page of its own, so that the overview opens quickly.
MOST_ROWS = 60


class RateGrid(NamedTuple):
    """A risk's rates with the sexes side by side, as filings print them."""

    by_sex: bool
    # By variants and ages: the men's and the women's rate, or the one for both.
    rows: dict[str, list[BaseRate | None]]
    clauses: tuple[Name, ...]


def rate_grid(rates: Collection[BaseRate]) -> RateGrid:
    rows: dict[str, dict[str, BaseRate]] = {}
    for rate in rates:
        rows.setdefault(rate.variants_and_ages, {})[rate.sex] = rate
    by_sex = any(any(row) for row in rows.values())
    columns = SEXES if by_sex else ("",)
    cells = {key: [row.get(sex, row.get("")) for sex in columns] for key, row in rows.items()}
    return RateGrid(
        by_sex, cells, tuple(dict.fromkeys(rate.clause for rate in rates if rate.clause))
    )


def edit_url(row: Versioned) -> str:
    """Return the URL of the page on which the row is edited."""
    if isinstance(row, Section | Variant | TermStep):
        part = "term" if isinstance(row, TermStep) else "structure"
        return f"{edit_url(row.version)}?part={part}"
    if isinstance(row, Option | FormulaInput):
        return edit_url(row.factor) + page_query(row)
    if isinstance(row, ListedAnswer):
        return edit_url(row.question)
    if isinstance(row, TariffTest):
        return reverse("review:test", args=[row.version_id, row.pk])
    return reverse(f"admin:tariffs_{row._meta.model_name}_change", args=[row.pk])


def linked_problems(
    version: TariffVersion, book: RateBook | None = None
) -> list[tuple[RowProblem, str]]:
    """Return each problem with the URL at which to fix it, for `admin/tariffs/problems.html`."""
    return [(problem, _fix_url(problem)) for problem in version_problems(version, book)]


def linked_warnings(
    version: TariffVersion, book: RateBook | None = None
) -> list[tuple[RowProblem, str]]:
    return [(warning, _fix_url(warning)) for warning in version_warnings(version, book)]


def _fix_url(problem: RowProblem) -> str:
    row = problem.row
    if not isinstance(row, TariffVersion):
        return edit_url(row)
    for setting in SETTINGS.values():
        if problem.field in setting.columns:
            return f"{edit_url(row)}?part={setting.group}"
    return f"{row.get_absolute_url()}#risks"


@version_view("tariffs.view_tariffversion")
def overview(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    book = book_for(version) if version.is_published else stored_book(version)
    currency = policy_currency(book)
    tables = version.tables.defer("rows")
    risks = version.risks.select_related("table").defer("table__rows")
    risks = risks.prefetch_related("rates__variants")
    factors = version.factors.select_related("table").defer("table__rows")
    factors = factors.prefetch_related("options__proposed_risks", "inputs", "risks")
    grids = [(risk, rate_grid(list(risk.rates.all()))) for risk in risks]
    return version_page(
        request,
        version,
        "admin/tariffs/overview/index.html",
        str(version),
        book=book,
        editable=is_editable(request, version),
        in_force=version_in_force(book.product, timezone.localdate()),
        problems=[] if version.is_published else linked_problems(version, book),
        warnings=[] if version.is_published else linked_warnings(version, book),
        missing_texts=missing_texts(book),
        tests=[
            (row, Outcome(row.premium, row.error).in_words(currency)) for row in version.tests.all()
        ],
        sections=[
            (section, [(risk, grid) for risk, grid in grids if risk.section_id == section.pk])
            for section in version.sections.all()
        ],
        questions=_questions(version),
        tables=[(row, ShownTable(book, row.code), book.readers_of(row.code)) for row in tables],
        factors=factors,
        factor_sets=version.factor_sets.prefetch_related("factors"),
        rules=[
            (row, describe(book, rule))
            for row, rule in zip(version.rules.all(), book.rules, strict=False)
        ],
        unfolded_rows=UNFOLDED_ROWS,
        most_rows=MOST_ROWS,
    )


def is_editable(request: HttpRequest, version: TariffVersion) -> bool:
    return not version.is_published and request.user.has_perm("tariffs.change_tariffversion")


def _questions(version: TariffVersion) -> list[tuple[Question, Band | None]]:
    """Return the questions with their bounds. Parts follow their repeated question."""
    rows = list(version.questions.prefetch_related("listed", "risks"))
    places = {row.code: place for place, row in enumerate(rows)}
    rows.sort(key=lambda row: (places.get(row.parent_code, places[row.code]), "." in row.code))
    bounds = (Band(row.minimum, row.maximum) for row in rows)
    return [
        (row, None if band == Band(None, None) else band)
        for row, band in zip(rows, bounds, strict=True)
    ]


@version_view("tariffs.view_tariffversion")
def full_list(request: HttpRequest, version: TariffVersion, table: str, row: int) -> HttpResponse:
    """Show the rates, options, answers or figures of one row, if the overview has no room."""
    owner: Any
    context: dict[str, Any]
    match table:
        case "risk":
            owner = get_object_or_404(version.risks.prefetch_related("rates__variants"), pk=row)
            lines, context = "rates", {"grid": rate_grid(list(owner.rates.all()))}
        case "factor":
            factors = version.factors.prefetch_related("options__proposed_risks")
            owner = get_object_or_404(factors, pk=row)
            lines, context = "options", {"factor": owner}
        case "question":
            owner = get_object_or_404(version.questions, pk=row)
            lines, context = "answers", {"question": owner}
        case "ratetable":
            owner = get_object_or_404(version.tables.defer("rows"), pk=row)
            grid = ShownTable(book_for(version), owner.code, request.GET.get("page"))
            lines, context = "grid", {"grid": grid, "page": grid.page}
        case _:
            raise Http404
    return version_page(
        request,
        version,
        "admin/tariffs/overview/list.html",
        show(owner.name) or owner.code,
        lines=f"admin/tariffs/overview/{lines}.html",
        edit_url=is_editable(request, version) and edit_url(owner),
        **context,
    )


@version_view("tariffs.add_tariffversion")
@require_POST
def edit(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    draft = open_draft(version)
    if draft != version:
        text = _(
            "This is a draft copy of version %(number)s. Quotes do not use it until published."
        )
        messages.info(request, text % {"number": version.number})
    return redirect(draft)


ENTRIES_PER_PAGE = 100


@version_view("tariffs.view_tariffversion")
def log(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    page = Paginator(history_of(version), ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    return version_page(request, version, "admin/tariffs/log.html", _("History"), page=page)
