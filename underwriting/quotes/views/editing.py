"""The quote page. Every change is posted whole, saved, priced, and answered with what to show."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from tariffs.books import book_for
from underwriting.quotes.drafts import copy_draft, follow_tariff, save_draft
from underwriting.quotes.editor.actions import ACTIONS, Form, aftermath, without_unrated
from underwriting.quotes.editor.context import page_context, price_context, rows_context
from underwriting.quotes.editor.entries import Entries
from underwriting.quotes.editor.sheet import Sheet
from underwriting.quotes.guards import Refused
from underwriting.quotes.models import Quote
from underwriting.quotes.views.common import Request, as_seen, get_quote, may_add, may_change
from underwriting.quotes.views.steps import unsent_comment

CONFLICT = 409


@never_cache
@may_change
@require_http_methods(["GET", "POST"])
def edit(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        try:
            return _save(request, as_seen(request, pk))
        except Refused as refusal:
            return HttpResponse(str(refusal), content_type="text/plain", status=CONFLICT)
    quote = follow_tariff(get_quote(pk), request.user)
    if not quote.is_editable:
        return redirect(quote)
    context = page_context(quote, request.user) | {"comment": unsent_comment(request, quote)}
    return render(request, "quotes/editor/page.html", context)


def _save(request: Request, quote: Quote) -> HttpResponse:
    user, book, stored = request.user, book_for(quote.version), quote.persons()
    entries = Entries.posted(request.POST)
    action, _colon, argument = entries.text("action").partition(":")
    if action in ACTIONS:
        ACTIONS[action](Form(entries, book, max(len(stored), 1)), argument)
    if action == "copy":
        # Persons whom a colleague has added since are not part of this page's version.
        return _save_as_copy(
            request, quote, Sheet.read(entries, book, stored[: entries.number("listed")])
        )
    sheet = Sheet.read(entries, book, stored)
    saved, rating = save_draft(
        quote, user, application=sheet.application, persons=sheet.persons, details=sheet.details
    )
    persons = sheet.persons
    if action == "exclude":
        persons = without_unrated(persons, rating, argument)
        saved, rating = save_draft(saved, user, persons=persons)
    if saved.version_id != quote.version_id:
        messages.info(request, _("Another version of the tariff is in force on this date."))
        return HttpResponseClientRefresh()
    saved.version = quote.version
    if action:
        context = rows_context(saved, user, persons, rating, entries)
        context["state"] |= aftermath(action, argument, context["entries"])
    else:
        context = price_context(saved, user, sheet, rating)
    return render(request, "quotes/editor/update.html", context)


@may_add
def _save_as_copy(request: Request, quote: Quote, sheet: Sheet) -> HttpResponse:
    parts = {"application": sheet.application, "persons": sheet.persons}
    copy = copy_draft(quote, request.user, **parts, **sheet.details)
    messages.success(request, _("Your version is saved as this new draft."))
    return HttpResponseClientRedirect(copy.get_absolute_url())
