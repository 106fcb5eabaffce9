"""The permission decorators and quote lookups that the views share."""

from django.contrib.auth.decorators import permission_required
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from underwriting.quotes.forms.data import whole_number
from underwriting.quotes.models import Quote
from underwriting.quotes.services.state import current_state

may_view = permission_required("quotes.view_quote", raise_exception=True)
may_add = permission_required("quotes.add_quote", raise_exception=True)
may_change = permission_required("quotes.change_quote", raise_exception=True)


class Request(HttpRequest):
    """A request from a logged-in user. Every view requires a login."""

    user: User


def get_quote(pk: int) -> Quote:
    """Return the quote in its current state, without writing anything."""
    return current_state(get_object_or_404(Quote.objects.select_related("version__product"), pk=pk))


def edits_seen(request: Request, field: str = "edits") -> int:
    """Return the quote's number of edits as the page sent it back, or -1 if it sent none."""
    edits = whole_number(request.POST.get(field, ""))
    return -1 if edits is None else edits


def as_seen(request: Request, pk: int) -> Quote:
    """Return the quote with the `edits` that the page saw, so that a stale page is refused."""
    quote = get_quote(pk)
    quote.edits = edits_seen(request)
    return quote
