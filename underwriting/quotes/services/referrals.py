"""Refer a quote, or its late binding, to a senior, and record the senior's decision."""

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from underwriting.quotes.models import Event, Quote, Status
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.comparison import snapshot
from underwriting.quotes.services.guards import (
    BeyondAuthority,
    Stale,
    checked_comment,
    log,
    require_status,
)
from underwriting.quotes.services.outcomes import require_on_offer
from underwriting.quotes.services.pricing import finished_rating, rating_of
from underwriting.quotes.services.state import has_status, locked

UNSENT = (Status.DRAFT, Status.RETURNED)


def refer(quote: Quote, user: User, comment: str, *, strict: bool = False) -> Quote:
    """Refer the quote. It must be finished, so that no senior approves a breach of the filing."""
    finished_rating(quote, strict=strict)
    comment = checked_comment(comment, required=True)
    with locked(quote, (*UNSENT, Status.APPROVED)) as current:
        require_unapproved(current, user)
        current.status, current.referred_by = Status.REFERRED, user
        current.approved_by = current.approved_at = None
        current.save()
        log(current, Event.Kind.REFERRED, user, comment)
    return current


def require_unapproved(quote: Quote, user: User) -> None:
    """Refuse to refer an approved quote again, unless its start is now too old to issue."""
    if quote.status != Status.APPROVED or not Authority(user).breaches(quote):
        require_status(quote, UNSENT)


def approve(quote: Quote, user: User, comment: str = "") -> Quote:
    finished_rating(quote)
    comment = checked_comment(comment, required=False)
    with locked(quote, (Status.REFERRED,)) as current:
        require_decider(current, user)
        current.status = Status.APPROVED
        current.approved_by, current.approved_at = user, timezone.now()
        current.save()
        log(current, Event.Kind.APPROVED, user, comment)
    return current


def send_back(quote: Quote, user: User, comment: str) -> Quote:
    comment = checked_comment(comment, required=True)
    seen = snapshot(quote, rating_of(quote))
    with locked(quote, (Status.REFERRED,)) as current:
        require_decider(current, user)
        current.status, current.referred_by, current.returned_state = Status.RETURNED, None, seen
        current.save()
        log(current, Event.Kind.RETURNED, user, comment)
    return current


def refer_binding(quote: Quote, user: User, comment: str) -> Quote:
    """Put an issued quote in the seniors' queue, for one of them to bind."""
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.ISSUED,)) as current:
        require_binding_referable(current)
        current.binding_referred = True
        current.save()
        log(current, Event.Kind.BINDING_REFERRED, user, comment)
    return current


def require_binding_referable(quote: Quote) -> None:
    if quote.binding_referred:
        raise Stale(_("A senior has already been asked to bind this quote."))
    require_on_offer(quote)


def refuse_binding(quote: Quote, user: User, comment: str) -> Quote:
    """Take the quote off the seniors' queue. It stays issued, and can be revised."""
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.ISSUED,)) as current:
        require_binding_decider(current, user)
        current.binding_referred = False
        current.save()
        log(current, Event.Kind.BINDING_REFUSED, user, comment)
    return current


def require_binding_decider(quote: Quote, user: User) -> None:
    if not quote.binding_referred:
        raise Stale(_("Nobody is waiting for a senior to bind this quote."))
    require_decider(quote, user)


def require_decider(quote: Quote, user: User) -> None:
    if reasons := Authority(user).why_not_decide(quote):
        raise BeyondAuthority(" ".join(reasons))


def queue() -> QuerySet[Quote]:
    """Return the quotes that are waiting for a senior, the longest waiting first."""
    waiting = has_status(Status.REFERRED) | (has_status(Status.ISSUED) & Q(binding_referred=True))
    return Quote.objects.listed().filter(waiting).prefetch_related("events").order_by("edited_at")


def waiting_for(user: User) -> list[Quote]:
    """Return the quotes in the queue that the user may decide on."""
    authority = Authority(user)
    return [quote for quote in queue() if not authority.why_not_decide(quote)]


def last_request(quote: Quote) -> Event | None:
    """Return the log line that put the quote in the queue or refused its binding, if any."""
    kinds = (
        (Event.Kind.BINDING_REFERRED, Event.Kind.BINDING_REFUSED)
        if quote.number
        else (Event.Kind.REFERRED,)
    )
    return next((each for each in reversed(list(quote.events.all())) if each.kind in kinds), None)
