from django.contrib.auth.decorators import permission_required
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from underwriting.quotes.forms.data import whole_number
from underwriting.quotes.models import Quote

may_view = permission_required("quotes.view_quote", raise_exception=True)
may_add = permission_required("quotes.add_quote", raise_exception=True)
may_change = permission_required("quotes.change_quote", raise_exception=True)


class Request(HttpRequest):
    """Every view is behind the login."""

    user: User


def get_quote(pk: int) -> Quote:
    return get_object_or_404(Quote.objects.select_related("version__product"), pk=pk)


def as_seen(request: Request, pk: int) -> Quote:
    """The quote with the count of edits that the page saw, so that a stale page is refused."""
    quote, edits = get_quote(pk), whole_number(request.POST.get("edits", ""))
    quote.edits = -1 if edits is None else edits
    return quote
