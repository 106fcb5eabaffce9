"""The overview of a whole version, its history, and the view that opens a draft."""

from collections.abc import Collection
from typing import NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.history import history_of
from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.problems import RowProblem, version_problems
from tariffs.catalogue.store import open_draft
from tariffs.models import (
    BaseRate,
    FormulaInput,
    Option,
    Section,
    TariffVersion,
    TermStep,
    Variant,
)
from tariffs.models.versions import Versioned
from tariffs.rating.application import SEXES
from tariffs.rating.rules import describe
from tariffs.rating.text import Name

# A longer table is folded, so that the page can still be read from top to bottom.
UNFOLDED_ROWS = 8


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
        return edit_url(row.factor)
    return reverse(f"admin:tariffs_{row._meta.model_name}_change", args=[row.pk])


def linked_problems(version: TariffVersion) -> list[tuple[RowProblem, str]]:
    """Return each problem with the URL at which to fix it, for `admin/tariffs/problems.html`."""
    no_risks = f"{version.get_absolute_url()}#risks"
    return [
        (problem, edit_url(problem.row) if problem.field or problem.row.owner else no_risks)
        for problem in version_problems(version)
    ]


@version_view("tariffs.view_tariffversion")
def overview(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    book = book_for(version)
    factors = version.factors.prefetch_related("options__proposed_risks", "inputs", "risks")
    return version_page(
        request,
        version,
        "admin/tariffs/overview/index.html",
        str(version),
        book=book,
        editable=not version.is_published and request.user.has_perm("tariffs.change_tariffversion"),
        in_force=version_in_force(book.product, timezone.localdate()),
        problems=[] if version.is_published else linked_problems(version),
        sections=[
            (section, [(risk, rate_grid(list(risk.rates.all()))) for risk in section.risks.all()])
            for section in version.sections.prefetch_related("risks__rates__variants")
        ],
        factors=factors,
        rules=[
            (row, describe(book, rule))
            for row, rule in zip(version.rules.all(), book.rules, strict=False)
        ],
        unfolded_rows=UNFOLDED_ROWS,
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
