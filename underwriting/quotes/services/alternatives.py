"""Options: copies of a quote, offered to the client together. They share a `case`."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.drafts import copy_draft
from underwriting.quotes.services.guards import QuoteRefused, locked
from underwriting.quotes.services.outcomes import require_open_case

MAX_ALTERNATIVES = 5


def alternatives_of(quote: Quote) -> list[Quote]:
    """One quote for each option of the case: its latest issued revision, or else its draft."""
    members = (
        Quote.objects.filter(case=quote.case)
        .exclude(status=Status.SUPERSEDED)
        .exclude(status=Status.CLOSED, number="")
        .select_related("version__product")
        .order_by("option", "number")
    )
    return list({member.option: member for member in members}.values())


def add_alternative(quote: Quote, user: User) -> Quote:
    with locked(quote, Status.values) as current:
        option = free_alternative(current)
        return copy_draft(current, user, case=current.case, option=option, renews=current.renews)


def free_alternative(quote: Quote) -> int:
    """The number that a new option would take, or `QuoteRefused`."""
    require_open_case(quote)
    taken = {option.option for option in alternatives_of(quote)}
    free = [number for number in range(1, MAX_ALTERNATIVES + 1) if number not in taken]
    if not free:
        raise QuoteRefused(
            _("A quote has at most %(limit)s options. Discard one to add another.")
            % {"limit": MAX_ALTERNATIVES}
        )
    return free[0]
