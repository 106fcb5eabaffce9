"""What every operation on a quote shares: the lock, the log, and the ways to refuse."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from tariffs.errors import OperationRefused
from tariffs.formats.display import moment
from tariffs.rating.limits import MAX_REASON
from tariffs.rating.problems import Problem
from underwriting.office.roles import full_name
from underwriting.quotes.models import Event, Quote, Status


class QuoteRefused(OperationRefused[Problem]):
    """The operation changed nothing. The text is translated and says why."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message, tuple(problems))


class Stale(QuoteRefused):
    """The quote is no longer as the caller saw it."""


class BeyondAuthority(QuoteRefused):
    """The quote is inside the filing, but this person may not decide it."""


@contextmanager
def locked(quote: Quote, statuses: Collection[str]) -> Iterator[Quote]:
    """A transaction with the quote as it now stands, which must be as the caller saw it.

    "As the caller saw it" is `quote.edits`; a view sets that to the count its page sent back.
    The whole case is locked, always in one order, because options and revisions act on each other.
    """
    with transaction.atomic():
        list(Quote.objects.select_for_update().filter(case=quote.case).order_by("pk").values("pk"))
        current = Quote.objects.get(pk=quote.pk)
        require_status(current, statuses)
        if current.edits != quote.edits:
            raise Stale(
                _("This quote has changed since you opened it. Last edit: %(who)s, %(when)s.")
                % {"who": full_name(current.edited_by), "when": moment(current.edited_at)}
            )
        yield current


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
    """Call with the case locked, before adding a draft to it."""
    if Quote.objects.filter(case=quote.case, status=Status.BOUND).exists():
        raise QuoteRefused(_("An option of this quote is already bound as a policy."))
