"""The pages that compare a quote's alternatives, or a renewal with its policy."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from tariffs.rating.application import Application, Group, Insured
from tariffs.rating.money import EXACT
from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.services.comparison import quotes_side_by_side
from underwriting.quotes.services.drafts import alternatives_of, on_offer
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.state import current_states
from underwriting.quotes.views.common import Request, get_quote, may_view


@may_view
@require_safe
def alternatives(request: Request, pk: int) -> HttpResponse:
    quote = get_quote(pk)
    members = current_states(alternatives_of(quote))
    columns = members or [quote]
    context = {
        "quote": quote,
        "columns": columns,
        "blocks": quotes_side_by_side([(each, rating_of(each)) for each in columns]),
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
