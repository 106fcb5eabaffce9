"""Bind, decline or revise an issued quote, and renew a policy."""

from collections import defaultdict, deque
from datetime import date, timedelta
from typing import NamedTuple

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.formats.display import day
from tariffs.rating.payload import PersonJson
from tariffs.rating.term import Term, age_on, month_end
from underwriting.quotes.models import Event, NumberSeries, Quote, Status, search_key
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.drafts import copy_draft
from underwriting.quotes.services.guards import (
    BeyondAuthority,
    QuoteRefused,
    checked_comment,
    log,
    require_open_case,
    require_status,
)
from underwriting.quotes.services.offer_terms import renewed_terms
from underwriting.quotes.services.state import has_status, locked, store_current_state

REVISABLE = (Status.ISSUED, Status.EXPIRED, Status.DECLINED)


def bind(quote: Quote, user: User) -> Quote:
    """Make the quote a policy, and close the other alternatives of its case."""
    today = timezone.localdate()
    # `require_bindable` refuses an expired quote, and says what to do about it.
    with locked(quote, (Status.ISSUED, Status.EXPIRED)) as current:
        if current.renews_id:
            # Renewals of one policy can be in different cases, so the policy is locked too.
            Quote.objects.select_for_update().get(pk=current.renews_id)
        require_bindable(current, user)
        require_status(current, (Status.ISSUED,))
        current.status, current.policy_number = Status.BOUND, NumberSeries.take(f"P-{today.year}")
        current.save()
        log(current, Event.Kind.BOUND, user, current.policy_number)
        others = Quote.objects.filter(case=current.case, status__in=(*EDITABLE, Status.ISSUED))
        for other in map(store_current_state, others):
            if other.status != Status.EXPIRED:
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
    if quote.valid_until and quote.is_past_validity:
        raise QuoteRefused(
            _("The quote was valid until %(day)s. Revise it to offer it again.")
            % {"day": day(quote.valid_until)}
        )
    if quote.renews:
        require_unrenewed(quote.renews)


def require_unrenewed(policy: Quote) -> None:
    """Refuse a second renewal: a lapsed one can be revised after another has been started."""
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


def revise(quote: Quote, user: User) -> Quote:
    """Return the draft of the next revision. The quote stays valid until that draft is issued."""
    with locked(quote, REVISABLE) as current:
        require_open_case(current)
        return current.revisions.filter(status__in=EDITABLE).first() or copy_draft(
            current,
            user,
            case=current.case,
            option=current.option,
            option_name=current.option_name,
            revises=current,
            renews=current.renews,
        )


# A renewal in one of these states is over, so another may be started.
LAPSED = (Status.CLOSED, Status.DECLINED, Status.EXPIRED, Status.SUPERSEDED)


def renew(policy: Quote, user: User) -> Quote:
    """Return the renewal in progress, or else a draft with the same choices for the next term."""
    with locked(policy, (Status.BOUND,)) as current:
        renewals = current.renewals.exclude(status__in=LAPSED).exclude(has_status(Status.EXPIRED))
        if under_way := renewals.order_by("pk").first():
            return under_way
        following = next_term(_term_of(current))
        start, end = following.start.isoformat(), following.end.isoformat()
        application = current.application | {"start": start, "end": end}
        persons = [_older(*each, following.start) for each in _dated_persons(current)]
        changes = {"application": application, "persons": persons, **renewed_terms(current)}
        return copy_draft(current, user, renews=current, **changes)


def next_term(term: Term) -> Term:
    """Return the next term, of as many months or, if those are not whole, as many days."""
    start = term.end + timedelta(days=1)
    if term.is_whole_months:
        return Term(start, month_end(start, term.started_months))
    return Term(start, term.end + timedelta(days=term.days))


class StatedAge(NamedTuple):
    """An age in full years, and the first day of the policy on which it was given."""

    years: int
    since: date

    def on(self, day: date) -> int:
        return self.years + max(age_on(self.since, day), 0)


def _term_of(policy: Quote) -> Term:
    return Term(*map(date.fromisoformat, (policy.application["start"], policy.application["end"])))


def _dated_persons(policy: Quote) -> list[tuple[PersonJson, StatedAge | None]]:
    """Return the policy's persons, each with their age as first stated in the chain of renewals.

    A person who has the age that a renewal gave them keeps the earlier statement. An age that was
    retyped, or that of a person who was added, counts from the first day of that policy.
    """
    chain = [policy]
    while earlier := chain[-1].renews:
        chain.append(earlier)
    carried: dict[object, deque[StatedAge]] = {}
    for link in reversed(chain):
        term, dated = _term_of(link), []
        renewed_on = next_term(term).start
        passed_on: dict[object, deque[StatedAge]] = defaultdict(deque)
        for person in link.persons():
            stated = None
            if isinstance(age := person.get("age"), int | str) and not person.get("birth_date"):
                years = int(age)
                alike = carried.get(_identity(person, years))
                stated = alike.popleft() if alike else StatedAge(years, term.start)
                passed_on[_identity(person, stated.on(renewed_on))].append(stated)
            dated.append((person, stated))
        carried = passed_on
    return dated


def _identity(person: PersonJson, years: int) -> object:
    """Identify a person by age and id or name, or a row with neither by sex and category."""
    name = person.get("id") or search_key(person.get("name") or "")
    return name or (person.get("sex") or "", person.get("category") or ""), years


def _older(person: PersonJson, stated: StatedAge | None, day: date) -> PersonJson:
    """Return the person with a stated age advanced to the day. A birth date needs no change."""
    if person.get("birth_date"):
        person = person.copy()
        person.pop("age", None)
        return person
    return person | {"age": stated.on(day)} if stated else person
