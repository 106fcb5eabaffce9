"""The target price page, which proposes coefficients for a premium that the client names."""

from decimal import Decimal
from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from tariffs.formats.display import money, show
from tariffs.rating import Rating
from tariffs.rating.book import Risk
from tariffs.rating.coefficients import IMPLIED
from tariffs.rating.limits import MAX_REASON
from tariffs.rating.lines import title
from tariffs.rating.payload import ApplicationJson, ChoiceJson
from tariffs.rating.problems import Code
from tariffs.rating.target import Lever, find_target, levers, with_values
from underwriting.quotes.forms.problems import error_summary
from underwriting.quotes.forms.target import ProposalForm, TargetForm, reason_name
from underwriting.quotes.models import Event, Quote, StandardReason
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.comparison import base_title, scope_of
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.pricing import price_draft, rating_of
from underwriting.quotes.services.state import require_unchanged
from underwriting.quotes.views.common import Request, edits_seen, get_quote, may_change


class LeverRow(NamedTuple):
    lever: Lever
    name: str
    scope: str
    locked: bool
    proposed: Decimal | None
    # The risk, if the lever is its base rate.
    risk: Risk | None = None
    # The new reason and its errors, if the proposal was posted and refused.
    posted: forms.BoundField | None = None

    @property
    def changes(self) -> bool:
        return self.proposed not in (None, self.lever.coefficient.choice.value)

    @property
    def reason_name(self) -> str:
        return reason_name(self.lever)

    @property
    def reason_subject(self) -> str:
        """The `StandardReason.subject` of the reasons to offer."""
        if self.risk:
            return StandardReason.BASE_RATE
        choice = self.lever.coefficient.choice
        return ".".join(filter(None, [StandardReason.ANY_FACTOR, choice.code, choice.option]))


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
    quote = get_quote(pk)
    if request.method == "POST":
        return _accept(request, quote)
    return _propose(request, quote) if quote.is_editable else redirect(quote)


def _propose(request: Request, quote: Quote, refused: ProposalForm | None = None) -> HttpResponse:
    _application, rating = _with_open_tables(quote)
    if rating.policy is None:
        messages.error(request, show(rating.errors[0].message))
        return redirect(quote)
    form, locked = TargetForm(request.GET), request.GET.getlist("lock")
    wanted = form.cleaned_data["target"] if form.is_valid() else None
    book, places = rating.policy.book, form.cleaned_data.get("places")
    outcome = find_target(book, rating.application, wanted, locked, places=places)
    proposal, authority = outcome.proposal, Authority(request.user)
    values = proposal.values if proposal else {}
    rows = [_row(rating, lever, locked, values.get(lever.field)) for lever in levers(rating)]
    if refused:
        posted = {field.name: field for field in refused}
        rows = [row._replace(posted=posted.get(row.reason_name)) for row in rows]
    context = {
        "quote": quote,
        "book": book,
        "form": form,
        "places": places,
        "rows": rows,
        "outcome": outcome,
        "values": {field: f"{value:f}" for field, value in values.items()},
        "distance": outcome.miss.copy_abs() if outcome.miss else None,
        "errors": error_summary(rating, outcome.errors),
        "limits": authority.price_limits(quote),
        "beyond": authority.breaches_if_priced(quote, proposal.rating) if proposal else [],
        "max_reason": MAX_REASON,
    }
    return render(request, "quotes/target.html", context)


def _accept(request: Request, quote: Quote) -> HttpResponse:
    """Save the posted values, which are priced like any that the underwriter types."""
    application, rating = _with_open_tables(quote)
    form = ProposalForm(request.POST, levers(rating))
    try:
        require_unchanged(quote, edits_seen(request))
        if not form.is_valid() and quote.is_editable:
            return _propose(request, quote, form)
        quote, _rating = save_draft(
            quote,
            request.user,
            application=with_values(application, form.values, form.reasons),
            kind=Event.Kind.TARGET_ACCEPTED,
            comment="" if quote.premium is None else f"← {money(quote.premium, quote.currency)}",
        )
    except QuoteRefused as refusal:
        messages.error(request, str(refusal))
    else:
        unexplained = _("The coefficients are changed. Check that their reasons still hold.")
        done = _("The coefficients and their reasons are changed.")
        messages.success(request, done if form.reasons else unexplained)
    return redirect(quote)
