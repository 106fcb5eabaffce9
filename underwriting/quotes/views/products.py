"""The pages that show tariffs to underwriters, and the button that starts a quote."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from tariffs.catalogue.load import book_for, first_version, version_in_force
from tariffs.models import Product, TariffVersion
from tariffs.rating.rules import describe
from underwriting.quotes.services.drafts import blank_draft
from underwriting.quotes.views.common import Request, may_add


def _current(code: str) -> TariffVersion | None:
    """Return the version in force today, or else the first that will be."""
    return version_in_force(code, timezone.localdate()) or first_version(code)


@require_safe
def products(request: Request) -> HttpResponse:
    versions = map(_current, Product.objects.values_list("code", flat=True))
    books = [book_for(version) for version in versions if version]
    return render(request, "quotes/products.html", {"books": books})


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
        "sections": {
            section: [risk for risk in book.risks.values() if risk.section == section.code]
            for section in book.sections.values()
        },
        "factors": [
            (factor, [risk for risk in book.risks.values() if risk.code in factor.risks])
            for factor in book.factors.values()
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
