"""Referring a quote to a senior, and the senior's decision."""

from django.contrib.auth.models import User
from django.utils import timezone

from underwriting.quotes.authority import Authority
from underwriting.quotes.guards import BeyondAuthority, checked_comment, locked, log
from underwriting.quotes.models import Event, Quote, Status
from underwriting.quotes.pricing import finished_rating


def refer(quote: Quote, user: User, comment: str) -> Quote:
    """Only a finished quote can be referred, so nobody is asked to approve a breach of filing."""
    finished_rating(quote)
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.DRAFT, Status.RETURNED)) as current:
        current.status, current.referred_by = Status.REFERRED, user
        current.save()
        log(current, Event.Kind.REFERRED, user, comment)
    return current


def approve(quote: Quote, user: User, comment: str = "") -> Quote:
    finished_rating(quote)
    comment = checked_comment(comment, required=False)
    with locked(quote, (Status.REFERRED,)) as current:
        _require_decider(current, user)
        current.status = Status.APPROVED
        current.approved_by, current.approved_at = user, timezone.now()
        current.save()
        log(current, Event.Kind.APPROVED, user, comment)
    return current


def send_back(quote: Quote, user: User, comment: str) -> Quote:
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.REFERRED,)) as current:
        _require_decider(current, user)
        current.status, current.referred_by = Status.RETURNED, None
        current.save()
        log(current, Event.Kind.RETURNED, user, comment)
    return current


def waiting_for(user: User) -> list[Quote]:
    """The referrals that the user may decide, the longest waiting first."""
    authority = Authority(user)
    referred = Quote.objects.listed().filter(status=Status.REFERRED).order_by("edited_at")
    return [quote for quote in referred if not authority.why_not_decide(quote)]


def _require_decider(quote: Quote, user: User) -> None:
    if reasons := Authority(user).why_not_decide(quote):
        raise BeyondAuthority(" ".join(reasons))
