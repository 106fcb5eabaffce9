"""The exceptions, checks and log that every operation on a quote shares."""

from collections.abc import Collection, Sequence

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from tariffs.errors import OperationRefused
from tariffs.rating.limits import MAX_REASON
from tariffs.rating.problems import Problem
from underwriting.quotes.models import Event, Quote, Status


class QuoteRefused(OperationRefused[Problem]):
    """The operation was refused and changed nothing. The translated message says why."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message, tuple(problems))


class Stale(QuoteRefused):
    """The quote is no longer as the caller saw it."""


class BeyondAuthority(QuoteRefused):
    """The quote is within the filing, but beyond this user's authority."""


def require_status(quote: Quote, statuses: Collection[str]) -> None:
    if quote.status not in statuses:
        raise Stale(
            _("This cannot be done: the quote's status is now “%(status)s”.")
            % {"status": quote.get_status_display()}
        )


def log(
    quote: Quote,
    kind: Event.Kind,
    user: User | None,
    comment: str = "",
    *,
    price_kept: bool = False,
) -> None:
    Event.objects.create(quote=quote, kind=kind, user=user, comment=comment, price_kept=price_kept)


def checked_comment(comment: str, *, required: bool) -> str:
    comment = comment.replace("\x00", "").strip()
    if required and not comment:
        raise QuoteRefused(_("Write a comment: it goes into the quote's log."))
    if len(comment) > MAX_REASON:
        raise QuoteRefused(_("A comment is at most %(limit)s characters.") % {"limit": MAX_REASON})
    return comment


def require_open_case(quote: Quote) -> None:
    """Refuse a case that has a policy. Call this with the case locked, before adding a draft."""
    if Quote.objects.filter(case=quote.case, status=Status.BOUND).exists():
        raise QuoteRefused(_("An alternative of this quote is already bound as a policy."))
