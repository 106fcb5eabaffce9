"""The quote editor. Each change posts the whole form, which is saved, priced and redrawn."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from tariffs.catalogue.load import book_for
from tariffs.rating import Rating
from tariffs.rating.payload import PersonJson
from underwriting.quotes.forms.actions import (
    ACTIONS,
    FormActions,
    aftermath,
    without_unrated,
    without_withdrawn_answers,
)
from underwriting.quotes.forms.context import page_context, price_context, rows_context
from underwriting.quotes.forms.data import FormData, whole_number
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.forms.retries import SaveToken, persons_as_shown
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import sums_currency_after_edit
from underwriting.quotes.services.drafts import copy_draft, save_draft
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.views.common import Request, as_seen, get_quote, may_add, may_change
from underwriting.quotes.views.steps import unsent_comment

CONFLICT = 409


@never_cache
@may_change
@require_http_methods(["GET", "POST"])
def edit(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        try:
            return _save_or_resume(request, pk)
        except QuoteRefused as refusal:
            return HttpResponse(str(refusal), content_type="text/plain", status=CONFLICT)
    quote = get_quote(pk)
    if not quote.is_editable:
        return redirect(quote)
    context = page_context(quote, request.user) | {"comment": unsent_comment(request, quote)}
    return render(request, "quotes/editor/page.html", context)


def _save_or_resume(request: Request, pk: int) -> HttpResponse:
    token = SaveToken.parse(request.POST.get("save_token", ""))
    try:
        return _save(request, _on_version_shown(request, as_seen(request, pk)), token)
    except Stale:
        quote = get_quote(pk)
        if not token.follows_last_save(quote):
            raise
    return _save(request, _on_version_shown(request, quote), token, resumed=True)


def _on_version_shown(request: Request, quote: Quote) -> Quote:
    """Return the quote with the tariff version that the page's form was built from.

    Publishing, or a save whose answer was lost, may have moved the quote to another version.
    """
    shown = whole_number(request.POST.get("version", ""))
    if shown and shown != quote.version_id:
        versions = quote.version.product.versions.exclude(published_at=None)
        quote.version = versions.filter(pk=shown).first() or quote.version
    return quote


def _save(
    request: Request, quote: Quote, token: SaveToken, *, resumed: bool = False
) -> HttpResponse:
    user, book, stored = request.user, book_for(quote.version), quote.persons()
    data = FormData.posted(request.POST)
    action, _colon, argument = data.text("action").partition(":")
    shown = persons_as_shown(stored, data) if resumed else stored
    if action in ACTIONS:
        ACTIONS[action](FormActions(data, book, max(len(shown), 1)), argument)
    if action == "copy":
        # Persons whom a colleague has added since are not part of this page's version.
        shown = stored[: data.number("listed")]
    form = QuoteForm.read(data, book, shown)
    persons = form.persons
    given_in = sums_currency_after_edit(quote, stored, form.application, persons)
    form.details["sums_currency"] = "" if action == "confirm_sums" else given_in
    if action == "copy":
        return _save_as_copy(request, quote, form, token)
    saved, rating = _store(quote, user, form, token, stored)
    if action == "clear_withdrawn":
        persons = without_withdrawn_answers(persons, book)
        saved, rating = save_draft(saved, user, persons=persons, token=str(token))
    if action == "exclude":
        persons = without_unrated(persons, rating, argument)
        saved, rating = save_draft(saved, user, persons=persons, token=str(token))
    if saved.version_id != quote.version_id:
        messages.info(request, _("Another version of the tariff is in force on this date."))
        return HttpResponseClientRefresh()
    saved.version = quote.version
    if action:
        context = rows_context(saved, user, persons, rating, data)
        context["state"] |= aftermath(action, argument, context["entries"])
    else:
        context = price_context(saved, user, form, rating)
    return render(request, "quotes/editor/update.html", context)


def _store(
    quote: Quote, user: User, form: QuoteForm, token: SaveToken, stored: list[PersonJson]
) -> tuple[Quote, Rating]:
    return save_draft(
        quote,
        user,
        application=form.application,
        persons=form.persons,
        details=form.details,
        token=str(token),
        stored_persons=stored,
    )


@may_add
def _save_as_copy(
    request: Request, quote: Quote, form: QuoteForm, token: SaveToken
) -> HttpResponse:
    if copy := token.copy_made(quote, request.user):
        _store(copy, request.user, form, token, copy.persons())
    else:
        parts = {"application": form.application, "persons": form.persons}
        copy = copy_draft(quote, request.user, **parts, **form.details, save_token=str(token))
    messages.success(request, _("Your version is saved as this new draft."))
    return HttpResponseClientRedirect(copy.get_absolute_url())
