"""Who changed a quote's price. They cannot approve it."""

import re
from dataclasses import replace

from django.contrib.auth.models import User

from tariffs.rating import read_application
from tariffs.rating.application import Choice
from underwriting.quotes.models import Json, Quote
from underwriting.quotes.services.pricing import whole_application

# How the log names the source of a copy: by its number and revision, or as "Draft 12".
_SOURCE = re.compile(r"← (?:(?P<number>Q-[\d-]+)(?:/(?P<revision>\d+))?|\w+ (?P<id>\d+))")


def changed_price(user: User, quote: Quote) -> bool:
    """Whether the user changed the price of the quote, or of its source before it was copied."""
    current, until = quote, None
    while not any(
        event.user_id == user.pk and event.changes_price
        for event in current.events.all()
        if until is None or event.at <= until
    ):
        if (source := _source(current)) is None:
            return False
        current, until = source, current.created_at
    return True


def _source(quote: Quote) -> Quote | None:
    earlier = Quote.objects.listed().filter(pk__lt=quote.pk)
    if quote.copied_from_id:
        return earlier.get(pk=quote.copied_from_id)
    # The first release recorded the source of a copy only in the log.
    created = next(iter(quote.events.all()), None)
    if not (created and (named := _SOURCE.fullmatch(created.comment))):
        return None
    if named["id"]:
        return earlier.filter(pk=named["id"]).first()
    return earlier.filter(number=named["number"], revision=named["revision"] or 1).first()


def same_price_inputs(before: tuple[Json, list[Json]], after: tuple[Json, list[Json]]) -> bool:
    """Whether two applications, each with its persons, differ only in names, reasons or order."""
    if before[1] == after[1]:
        before, after = (before[0], []), (after[0], [])
    return before == after or _price_inputs(*before) == _price_inputs(*after)


def _price_inputs(stored: Json, persons: list[Json]) -> object:
    application = read_application(whole_application(stored, persons))
    insured = [person._replace(name="", row=None) for person in application.insured]
    return (
        replace(
            application, covers=(), factors=(), groups=(), insured=(), malformed=(), load_reason=""
        ),
        set(application.covers),
        _choices(application.factors),
        [(group._replace(factors=()), _choices(group.factors)) for group in application.groups],
        [(person._replace(factors=()), _choices(person.factors)) for person in insured],
    )


def _choices(choices: tuple[Choice, ...]) -> set[object]:
    return {
        (each._replace(reason="", risks=(), inputs=()), frozenset((*each.risks, *each.inputs)))
        for each in choices
    }
