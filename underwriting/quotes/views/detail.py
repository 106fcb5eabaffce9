"""The read-only page of a quote, with its workflow buttons."""

from decimal import Decimal
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tariffs.rating import Rating
from tariffs.rating.application import Insured
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import title
from tariffs.rating.summary import by_risk, premium_of
from underwriting.documents.waterfall import waterfall_bars
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.listing import page_of_persons
from underwriting.quotes.models import Status
from underwriting.quotes.services.answers import ShownAnswer, shown_answers
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.checks import quote_warnings
from underwriting.quotes.services.comparison import (
    base_title,
    changes_since_return,
    scope_of,
    shared_answers,
)
from underwriting.quotes.services.drafts import alternatives_of
from underwriting.quotes.services.offer_terms import stated_terms, unstated_facts
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.referrals import last_request
from underwriting.quotes.services.state import log_of
from underwriting.quotes.services.summaries import RiskLines, portfolio_context
from underwriting.quotes.views.common import Request, get_quote, may_view
from underwriting.quotes.views.steps import unsent_comment

COEFFICIENTS_SHOWN = 300


class EntryRow(NamedTuple):
    number: int
    person: Insured
    answers: list[ShownAnswer]
    premium: Decimal | None


@never_cache
@may_view
@require_safe
def detail(request: Request, pk: int) -> HttpResponse:
    """Show the quote, or redirect to the editor if it is still being written."""
    user, quote = request.user, get_quote(pk)
    unsent = quote.status == Status.DRAFT or (
        quote.status == Status.RETURNED and quote.author_id == user.pk
    )
    if unsent and user.has_perm("quotes.change_quote"):
        return redirect("quotes:edit", pk)
    rating = rating_of(quote)
    page = page_of_persons(FormData(texts={"page": request.GET.get("page", "")}), rating)
    is_referred = quote.status == Status.REFERRED
    unstated = unstated_facts(rating) if quote.is_editable else []
    context = {
        "quote": quote,
        "rating": rating,
        "book": rating.policy and rating.policy.book,
        "offer_terms": stated_terms(quote, rating),
        "answered": shared_answers(rating),
        "bases": [(base, base_title(base.risk)) for base in rating.base_ranges],
        "variant": rating.policy and rating.policy.book.variants.get(rating.application.variant),
        "lines": [RiskLines(total) for total in by_risk(rating)],
        "coefficients": [
            (item, title(item), scope_of(rating, item))
            for item in _in_order(rating)[:COEFFICIENTS_SHOWN]
        ],
        "more_coefficients": len(rating.coefficients[COEFFICIENTS_SHOWN:]),
        "bars": waterfall_bars(rating),
        "page": page,
        "persons": [_entry_row(rating, place) for place in page],
        "warnings": [*quote_warnings(quote, rating), *rating.warnings, *unstated],
        "changes": changes_since_return(quote, rating) if is_referred else None,
        "beyond": Authority(quote.referred_by).breaches(quote) if quote.referred_by else [],
        "alternatives": alternatives_of(quote),
        "revisions": quote.revisions.exclude(status=Status.CLOSED, number=""),
        "renewals": quote.renewals.exclude(status=Status.CLOSED, number=""),
        "events": log_of(quote),
        "referral": last_request(quote),
        "comment": unsent_comment(request, quote),
    }
    return render(request, "quotes/detail.html", context | portfolio_context(rating))


def _in_order(rating: Rating) -> list[Coefficient]:
    """Return the coefficients in the tariff's order, so that a table's rows are together."""
    codes = list(rating.policy.book.factors) if rating.policy else []
    return sorted(rating.coefficients, key=lambda item: codes.index(item.factor.code))


def _entry_row(rating: Rating, place: int) -> EntryRow:
    person = rating.application.insured[place]
    answers = shown_answers(rating, person.answers)
    return EntryRow(place + 1, person, answers, premium_of(rating, [place]))
