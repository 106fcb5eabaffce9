"""Renewing a policy: the same choices for the next term, on the tariff then in force."""

from collections import defaultdict, deque
from datetime import date, timedelta
from typing import NamedTuple

from django.contrib.auth.models import User

from tariffs.rating.term import Term, age_on, month_end
from underwriting.quotes.models import Json, Quote, Status, search_key
from underwriting.quotes.services.drafts import copy_draft
from underwriting.quotes.services.guards import locked

# A renewal in one of these states has come to nothing, and another may be started.
LAPSED = (Status.CLOSED, Status.DECLINED, Status.EXPIRED, Status.SUPERSEDED)


def renew(policy: Quote, user: User) -> Quote:
    """The renewal that is under way, or else a new draft."""
    with locked(policy, (Status.BOUND,)) as current:
        if under_way := current.renewals.exclude(status__in=LAPSED).order_by("pk").first():
            return under_way
        following = next_term(_term_of(current))
        dates = {"start": following.start.isoformat(), "end": following.end.isoformat()}
        application = current.application | dates
        persons = [_older(*each, following.start) for each in _dated_persons(current)]
        return copy_draft(current, user, application=application, persons=persons, renews=current)


def next_term(term: Term) -> Term:
    """As many months again or, where the term was not whole months, as many days."""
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
    return Term(*(date.fromisoformat(policy.application[key]) for key in ("start", "end")))


def _dated_persons(policy: Quote) -> list[tuple[Json, StatedAge | None]]:
    """The policy's persons, each with their age as it was first stated along the renewals.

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
            if person.get("age") is not None and not person.get("birth_date"):
                years = int(person["age"])
                alike = carried.get(_identity(person, years))
                stated = alike.popleft() if alike else StatedAge(years, term.start)
                passed_on[_identity(person, stated.on(renewed_on))].append(stated)
            dated.append((person, stated))
        carried = passed_on
    return dated


def _identity(person: Json, years: int) -> object:
    """A person is recognised by name and age; a row with no name, by sex, category and age."""
    name = search_key(person.get("name") or "")
    return name or (person.get("sex") or "", person.get("category") or ""), years


def _older(person: Json, stated: StatedAge | None, day: date) -> Json:
    """A date of birth ages by itself; a stated age has to be moved on."""
    if person.get("birth_date"):
        return {key: value for key, value in person.items() if key != "age"}
    return person | {"age": stated.on(day)} if stated else person
