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
from tariffs.rating import Rating
from tariffs.rating.book import Risk
from tariffs.rating.coefficients import IMPLIED
from tariffs.rating.lines import title
from tariffs.rating.payload import ApplicationJson, ChoiceJson
from tariffs.rating.problems import Code
from tariffs.rating.target import Lever, find_target, levers, with_values
from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.models import Event, Quote
from underwriting.quotes.services.comparison import base_title, scope_of
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.pricing import price_draft, rating_of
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
    # The risk, if the lever is its base rate.
    risk: Risk | None = None


def _with_open_tables(quote: Quote) -> tuple[ApplicationJson, Rating]:
    """Return the application and its rating, with a choice for each table's range left open.

    A table applies its factor without a choice, but only a choice can be a lever.
    """
    application, rating = quote.application, rating_of(quote)
    open_rows = (p for p in rating.errors if p.code is Code.REQUIRED and p.field == IMPLIED)
    from_tables = {item.factor.code for item in rating.choices if item.is_implied}
    listed = {choice.code for choice in rating.application.factors}
    if codes := sorted({problem.factor for problem in open_rows} & from_tables - listed):
        choices = [*application.get("factors", ()), *(ChoiceJson(code=code) for code in codes)]
        application = application | {"factors": choices}
        rating = price_draft(application, quote.persons())[1]
    return application, rating


def _row(rating: Rating, lever: Lever, locked: list[str], proposed: Decimal | None) -> LeverRow:
    item, is_locked = lever.coefficient, lever.field in locked
    if base := next((base for base in rating.base_ranges if base.field == lever.field), None):
        return LeverRow(lever, base_title(base.risk), "", is_locked, proposed, base.risk)
    return LeverRow(lever, show(title(item)), scope_of(rating, item), is_locked, proposed)


@may_change
@require_http_methods(["GET", "POST"])
def target(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _accept(request, get_quote(pk))
    quote = get_quote(pk)
    if not quote.is_editable:
        return redirect(quote)
    _application, rating = _with_open_tables(quote)
    form, locked = TargetForm(request.GET), request.GET.getlist("lock")
    wanted = form.cleaned_data["target"] if form.is_valid() else None
    if rating.policy is None:
        messages.error(request, show(rating.errors[0].message))
        return redirect(quote)
    outcome = find_target(rating.policy.book, rating.application, wanted, locked)
    values = outcome.proposal.values if outcome.proposal else {}
    rows = [_row(rating, lever, locked, values.get(lever.field)) for lever in levers(rating)]
    context = {
        "quote": quote,
        "book": rating.policy.book,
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
    application, rating = _with_open_tables(quote)
    for lever in levers(rating):
        form.fields[lever.field] = NumberField(required=False)
    form.full_clean()
    values = {field: value for field, value in form.cleaned_data.items() if value is not None}
    try:
        require_unchanged(quote, edits_seen(request))
        quote, _rating = save_draft(
            quote,
            request.user,
            application=with_values(application, values),
            kind=Event.Kind.TARGET_ACCEPTED,
            comment="" if quote.premium is None else f"← {money(quote.premium, quote.currency)}",
        )
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
    else:
        done = gettext("The coefficients are changed. Check that their reasons still hold.")
        messages.success(request, done)
    return redirect(quote)
