"""Referring a quote to a senior, and the senior's decision."""

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.rating import Rating
from underwriting.quotes.authority import breaches
from underwriting.quotes.guards import BeyondAuthority, checked_comment, locked, log
from underwriting.quotes.models import Event, Quote, Status
from underwriting.quotes.pricing import finished_rating, rating_of


def refer(quote: Quote, user: User, comment: str) -> Quote:
    """Only a finished quote can be referred, so nobody is asked to approve a breach of filing."""
    finished_rating(quote)
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.DRAFT, Status.RETURNED)) as current:
        current.status, current.referred_by = Status.REFERRED, user
        current.save()
        log(current, Event.Kind.REFERRED, user, comment)
    return current


def why_not_decide(quote: Quote, user: User, rating: Rating) -> list[str]:
    """Empty if the user may approve or return this referral."""
    if not user.has_perm("quotes.approve_quote"):
        return [_("A senior underwriter decides on referrals.")]
    if user.pk in (quote.author_id, quote.referred_by_id):
        return [_("You cannot decide on a quote that you wrote or referred.")]
    return breaches(user, rating)


def approve(quote: Quote, user: User, comment: str = "") -> Quote:
    rating = finished_rating(quote)
    comment = checked_comment(comment, required=False)
    with locked(quote, (Status.REFERRED,)) as current:
        _require_decider(current, user, rating)
        current.status = Status.APPROVED
        current.approved_by, current.approved_at = user, timezone.now()
        current.save()
        log(current, Event.Kind.APPROVED, user, comment)
    return current


def send_back(quote: Quote, user: User, comment: str) -> Quote:
    rating = rating_of(quote)
    comment = checked_comment(comment, required=True)
    with locked(quote, (Status.REFERRED,)) as current:
        _require_decider(current, user, rating)
        current.status, current.referred_by = Status.RETURNED, None
        current.save()
        log(current, Event.Kind.RETURNED, user, comment)
    return current


def _require_decider(quote: Quote, user: User, rating: Rating) -> None:
    if reasons := why_not_decide(quote, user, rating):
        raise BeyondAuthority(" ".join(reasons))
