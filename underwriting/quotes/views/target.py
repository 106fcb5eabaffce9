"""The target price page, which proposes coefficients for a premium that the client names."""

from decimal import Decimal
from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.core.validators import MinValueValidator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from tariffs.formats.display import money, show
from tariffs.formats.fields import MoneyField, NumberField
from tariffs.rating.lines import title
from tariffs.rating.target import Lever, find_target, levers, with_values
from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.models import Event, Quote
from underwriting.quotes.services.comparison import scope_of
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.state import require_unchanged
from underwriting.quotes.views.common import Request, edits_seen, get_quote, may_change


class TargetForm(forms.Form):
    target = MoneyField(
        label=_("Target premium"),
        required=False,
        validators=[MinValueValidator(Decimal(0))],
    )


class LeverRow(NamedTuple):
    lever: Lever
    name: str
    scope: str
    locked: bool
    proposed: Decimal | None


@may_change
@require_http_methods(["GET", "POST"])
def target(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _accept(request, get_quote(pk))
    quote = get_quote(pk)
    if not quote.is_editable:
        return redirect(quote)
    rating, form, locked = rating_of(quote), TargetForm(request.GET), request.GET.getlist("lock")
    wanted = form.cleaned_data["target"] if form.is_valid() else None
    if rating.policy is None:
        messages.error(request, show(rating.errors[0].message))
        return redirect(quote)
    outcome = find_target(rating.policy.book, rating.application, wanted, locked)
    values = outcome.proposal.values if outcome.proposal else {}
    rows = [
        LeverRow(
            lever,
            show(title(lever.coefficient)),
            scope_of(rating, lever.coefficient),
            lever.field in locked,
            values.get(lever.field),
        )
        for lever in levers(rating)
    ]
    context = {
        "quote": quote,
        "form": form,
        "rows": rows,
        "outcome": outcome,
        "values": {field: f"{value:f}" for field, value in values.items()},
        "distance": outcome.miss.copy_abs() if outcome.miss else None,
        "errors": error_summary(rating, outcome.errors),
    }
    return render(request, "quotes/target.html", context)


def _accept(request: Request, quote: Quote) -> HttpResponse:
    """Save the posted values, which are priced like any that the underwriter types."""
    form = forms.Form(request.POST)
    for lever in levers(rating_of(quote)):
        form.fields[lever.field] = NumberField(required=False)
    form.full_clean()
    values = {field: value for field, value in form.cleaned_data.items() if value is not None}
    try:
        require_unchanged(quote, edits_seen(request))
        quote, _rating = save_draft(
            quote,
            request.user,
            application=with_values(quote.application, values),
            kind=Event.Kind.TARGET_ACCEPTED,
            comment="" if quote.premium is None else f"← {money(quote.premium, quote.currency)}",
        )
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
    else:
        done = gettext("The coefficients are changed. Check that their reasons still hold.")
        messages.success(request, done)
    return redirect(quote)
