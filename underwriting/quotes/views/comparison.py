"""The pages that compare a quote's alternatives, or a renewal with its policy."""

from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from tariffs.rating.application import Application, Group, Insured
from tariffs.rating.money import EXACT
from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.models import Quote
from underwriting.quotes.services import drafts
from underwriting.quotes.services.comparison import quotes_side_by_side
from underwriting.quotes.services.drafts import alternatives_of, on_offer
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.state import current_states
from underwriting.quotes.views.common import Request, as_seen, get_quote, may_change, may_view


class RefusedName(NamedTuple):
    quote_id: int
    name: str
    why: str


@may_view
@require_safe
def alternatives(request: Request, pk: int) -> HttpResponse:
    return _alternatives_page(request, get_quote(pk))


@may_change
@require_POST
def name_alternative(request: Request, pk: int) -> HttpResponse:
    name = request.POST.get("name", "")
    try:
        drafts.name_alternative(as_seen(request, pk), request.user, name)
    except QuoteRefused as refusal:
        return _alternatives_page(request, get_quote(pk), RefusedName(pk, name, str(refusal)))
    return redirect("quotes:options", pk)


def _alternatives_page(
    request: Request, quote: Quote, refused: RefusedName | None = None
) -> HttpResponse:
    members = current_states(alternatives_of(quote))
    columns = members or [quote]
    context = {
        "quote": quote,
        "columns": columns,
        "blocks": quotes_side_by_side([(each, rating_of(each)) for each in columns]),
        "refused": refused,
        "printable": members and all(each.premium is not None for each in on_offer(members)),
    }
    return render(request, "quotes/alternatives.html", context)


@may_view
@require_safe
def renewal(request: Request, pk: int) -> HttpResponse:
    quote = get_quote(pk)
    if (policy := quote.renews) is None:
        raise Http404
    before, after = rating_of(policy), rating_of(quote)
    comparable = quote.premium is not None and quote.currency == policy.currency
    owners: list[Application | Group | Insured] = [after.application, *after.application.groups]
    owners += after.application.insured
    context = {
        "quote": quote,
        "columns": [policy, quote],
        "blocks": quotes_side_by_side([(policy, before), (quote, after)]),
        "change": EXACT.subtract(quote.premium, policy.premium) if comparable else None,
        "has_answers": any(owner.answers for owner in owners),
        "errors": error_summary(after, after.errors),
    }
    return render(request, "quotes/renewal.html", context)
