"""What becomes of an issued quote: it is bound, declined, left to expire, or revised."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.formats.display import day
from underwriting.quotes.models import Event, Quote, Series, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.drafts import copy_draft
from underwriting.quotes.services.guards import (
    BeyondAuthority,
    QuoteRefused,
    checked_comment,
    locked,
    log,
)

REVISABLE = (Status.ISSUED, Status.EXPIRED, Status.DECLINED)


def bind(quote: Quote, user: User) -> Quote:
    """Make the quote a policy, and close the other options of its case."""
    today = timezone.localdate()
    with locked(quote, (Status.ISSUED,)) as current:
        if current.renews_id:
            # Renewals of one policy can be in different cases, so the policy is locked too.
            Quote.objects.select_for_update().get(pk=current.renews_id)
        require_bindable(current, user)
        current.status, current.policy_number = Status.BOUND, Series.take(f"P-{today.year}")
        current.save()
        log(current, Event.Kind.BOUND, user, current.policy_number)
        for other in Quote.objects.filter(case=current.case, status__in=(*EDITABLE, Status.ISSUED)):
            other.status = Status.CLOSED
            other.save()
            log(other, Event.Kind.CLOSED, user, str(current))
    return current


def require_bindable(quote: Quote, user: User) -> None:
    require_on_offer(quote)
    if beyond := Authority(user).breaches(quote):
        raise BeyondAuthority(" ".join([*beyond, _("A senior must bind this quote.")]))


def require_on_offer(quote: Quote) -> None:
    """Refuse an issued quote that nobody may bind."""
    if quote.valid_until and quote.valid_until < timezone.localdate():
        raise QuoteRefused(
            _("The quote was valid until %(day)s. Revise it to offer it again.")
            % {"day": day(quote.valid_until)}
        )
    if quote.renews:
        require_unrenewed(quote.renews)


def require_unrenewed(policy: Quote) -> None:
    """A renewal that lapsed can be revised after another has been started, in another case."""
    if renewal := policy.renewals.filter(status=Status.BOUND).first():
        raise QuoteRefused(
            _("Policy %(policy)s is already renewed as %(renewal)s.")
            % {"policy": policy.policy_number, "renewal": renewal.policy_number}
        )


def decline(quote: Quote, user: User, reason: str) -> Quote:
    reason = checked_comment(reason, required=True)
    with locked(quote, (Status.ISSUED,)) as current:
        current.status = Status.DECLINED
        current.save()
        log(current, Event.Kind.DECLINED, user, reason)
    return current


def expire_quotes() -> None:
    """Mark the quotes past their validity date. Cheap: whatever shows statuses calls it."""
    lapsed = Quote.objects.filter(status=Status.ISSUED, valid_until__lt=timezone.localdate())
    if not lapsed.exists():
        return
    with transaction.atomic():
        ids = list(lapsed.select_for_update().order_by("pk").values_list("pk", flat=True))
        lapsed.update(status=Status.EXPIRED)
        Event.objects.bulk_create(Event(quote_id=pk, kind=Event.Kind.EXPIRED) for pk in ids)


def require_open_case(quote: Quote) -> None:
    """Call with the case locked, before adding a draft to it."""
    if Quote.objects.filter(case=quote.case, status=Status.BOUND).exists():
        raise QuoteRefused(_("An option of this quote is already bound as a policy."))


def revise(quote: Quote, user: User) -> Quote:
    """The draft of the next revision. The quote itself stands until that draft is issued."""
    with locked(quote, REVISABLE) as current:
        require_open_case(current)
        return current.revisions.filter(status__in=EDITABLE).first() or copy_draft(
            current,
            user,
            case=current.case,
            option=current.option,
            revises=current,
            renews=current.renews,
        )
