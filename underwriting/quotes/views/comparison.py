"""The pages that compare a quote's alternatives, or a renewal with its policy."""

from collections.abc import Sequence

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
from underwriting.quotes.views.common import Request, edits_seen, get_quote, may_change, may_view


@may_view
@require_safe
def alternatives(request: Request, pk: int) -> HttpResponse:
    return _alternatives_page(request, get_quote(pk))


@may_change
@require_POST
def name_alternatives(request: Request, pk: int) -> HttpResponse:
    """Save each changed name. One that is refused stays in its box, with the reason."""
    quote, refused = get_quote(pk), []
    for each in current_states(alternatives_of(quote)):
        if (name := request.POST.get(f"name.{each.pk}", each.option_name)) != each.option_name:
            each.edits = edits_seen(request, f"edits.{each.pk}")
            try:
                drafts.name_alternative(each, request.user, name)
            except QuoteRefused as refusal:
                refused.append((each.pk, name, str(refusal)))
    if refused:
        return _alternatives_page(request, get_quote(pk), refused)
    return redirect("quotes:options", pk)


def _alternatives_page(
    request: Request, quote: Quote, refused: Sequence[tuple[int, str, str]] = ()
) -> HttpResponse:
    members = current_states(alternatives_of(quote))
    columns = members or [quote]
    typed = {pk: (name, why) for pk, name, why in refused}
    context = {
        "quote": quote,
        "columns": columns,
        "blocks": quotes_side_by_side([(each, rating_of(each)) for each in columns]),
        "heads": [(each, *typed.get(each.pk, (each.option_name, ""))) for each in columns],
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
