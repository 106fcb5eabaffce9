"""Renewing a policy: the same choices for the next term, on the tariff then in force."""

from datetime import date, timedelta

from django.contrib.auth.models import User

from tariffs.rating.term import Term, age_on, month_end
from underwriting.quotes.drafts import copy_draft
from underwriting.quotes.guards import locked
from underwriting.quotes.models import Json, Quote, Status

# A renewal in one of these states has come to nothing, and another may be started.
LAPSED = (Status.CLOSED, Status.DECLINED, Status.EXPIRED, Status.SUPERSEDED)


def renew(policy: Quote, user: User) -> Quote:
    """The renewal that is under way, or else a new draft."""
    with locked(policy, (Status.BOUND,)) as current:
        if under_way := current.renewals.exclude(status__in=LAPSED).order_by("pk").first():
            return under_way
        application = current.application
        term = Term(*(date.fromisoformat(application[key]) for key in ("start", "end")))
        following = next_term(term)
        dates = {"start": following.start.isoformat(), "end": following.end.isoformat()}
        years = age_on(term.start, following.start)
        persons = [_older(person, years) for person in current.persons()]
        return copy_draft(
            current, user, application=application | dates, persons=persons, renews=current
        )


def next_term(term: Term) -> Term:
    """As many months again or, where the term was not whole months, as many days."""
    start = term.end + timedelta(days=1)
    if term.is_whole_months:
        return Term(start, month_end(start, term.started_months))
    return Term(start, term.end + timedelta(days=term.days))


def _older(person: Json, years: int) -> Json:
    """A date of birth ages by itself; a stated age has to be moved on."""
    if person.get("birth_date"):
        return {key: value for key, value in person.items() if key != "age"}
    return person if person.get("age") is None else person | {"age": int(person["age"]) + years}
