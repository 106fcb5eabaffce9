"""Erase personal data from quotes that were never bound, so that they can still be repriced.

The pricing inputs are kept: sex, age, category, sums, coefficients and the answers that the price
needs. Free text is erased entirely, because a name in a Russian sentence has too many forms to
search for.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from typing import Any, cast

from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.db import connection
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone, translation

from tariffs.catalogue.load import book_for
from tariffs.rating import Rating
from tariffs.rating.payload import PersonJson
from tariffs.rating.term import age_on
from underwriting.insured.models import Upload
from underwriting.jobs.models import Job
from underwriting.office.tax_numbers import is_organisation, is_valid
from underwriting.operations.anonymous_answers import ERASED, AnswerEraser, Owner
from underwriting.quotes.models import (
    Document,
    Event,
    InsuredList,
    InsuredNames,
    Policyholder,
    Quote,
    Status,
    search_key,
)
from underwriting.quotes.services.documents import schedule_xlsx
from underwriting.quotes.services.guards import log
from underwriting.quotes.services.issuing import PRINTED, frozen_rating, store
from underwriting.quotes.services.notes import delete_unused_files
from underwriting.quotes.services.offer_terms import offer_texts
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.state import locked

LOST = (Status.DECLINED, Status.EXPIRED)
# Earlier revisions and unchosen alternatives hold the same persons. They are anonymised once
# their case is over.
SET_ASIDE = (Status.SUPERSEDED, Status.CLOSED)
# The comments of these events hold only numbers and programmes' names, which the system wrote.
_SYSTEM_COMMENTS = (Event.Kind.CREATED, Event.Kind.BOUND, Event.Kind.CLOSED)
_RENDERERS: dict[str, Callable[[Quote, Rating], bytes]] = {
    **{str(kind): render for kind, render in PRINTED.items()},
    Document.Kind.SCHEDULE: schedule_xlsx,
    Document.Kind.RATING: lambda _quote, rating: frozen_rating(rating),
}


def due(before: date) -> QuerySet[Quote]:
    """Return the quotes to anonymise: those that ended unbound on or before the given day."""
    alive = Quote.objects.filter(case=OuterRef("case")).exclude(status__in=LOST + SET_ASIDE)
    over = Q(status__in=LOST) | Q(~Exists(alive), status__in=SET_ASIDE)
    old = Q(ended__date__lte=before) | Q(status=Status.EXPIRED, valid_until__lte=before)
    return (
        Quote.objects.alias(ended=Max("events__at"))
        .filter(Q(over, old, anonymised_at=None) | Q(pk__in=_partly_anonymised()))
        .order_by("pk")
    )


def _partly_anonymised() -> list[int]:
    """Return the ids of anonymised quotes that still name a private policyholder.

    Release 1.0 kept the policyholder of any quote whose tax number had ten characters.
    """
    kept = Quote.objects.exclude(anonymised_at=None).exclude(tax_number="")
    return [
        pk for pk, number in kept.values_list("pk", "tax_number") if not is_organisation(number)
    ]


def anonymise(quote: Quote) -> None:
    """Erase a quote's personal data and print its documents again.

    The old files stay until `remove_traces`, so an interrupted run loses nothing.
    """
    with locked(quote, (quote.status,)) as current:
        eraser = AnswerEraser(book_for(current.version))
        persons = [eraser.clean(_anonymous(person, current.start)) for person in current.persons()]
        current.application = eraser.clean(_without_reasons(current.application))
        if not current.number:
            persons, current.application = _without_typed([persons, current.application])
        InsuredList.objects.filter(quote=current).update(persons=persons)
        InsuredNames.objects.filter(quote=current).delete()
        current.notes.all().erase()
        current.option_name = ""
        _forget_offer_terms(current)
        _forget_policyholder(current)
        current.anonymised_at = timezone.now()
        current.edits += 1
        current.save()
        current.events.exclude(comment="").exclude(kind__in=_SYSTEM_COMMENTS).update(comment=ERASED)
        _forget_uploads(current)
        _reprint(current)
        log(current, Event.Kind.ANONYMISED, None)


def _anonymous(person: PersonJson, start: date | None) -> PersonJson:
    kept = person.copy()
    kept.pop("name", None)
    kept.pop("id", None)
    kept.pop("row", None)
    # A discarded draft may hold a date that was never readable.
    with suppress(ValueError):
        born = date.fromisoformat(str(kept.pop("birth_date", "")))
        if start and born <= start:
            kept["age"] = age_on(born, start)
    return _without_reasons(kept)


def _without_reasons(owner: Owner) -> Owner:
    """Return a copy of an application, a group or a person with its reasons erased."""
    cleaned: dict[str, Any] = dict(owner)
    for key in ("reason", "load_reason"):
        if cleaned.get(key):
            cleaned[key] = ERASED
    for key in ("covers", "factors", "groups"):
        if key in cleaned:
            cleaned[key] = [_without_reasons(item) for item in cleaned[key]]
    return cast(Owner, cleaned)


def _without_typed(value: Any) -> Any:
    """Erase the unreadable text that a draft keeps, which may be a name in the wrong field."""
    if isinstance(value, list):
        return [_without_typed(item) for item in value]
    if isinstance(value, dict):
        return {
            key: ERASED if key == "typed" else _without_typed(item) for key, item in value.items()
        }
    return value


def _forget_offer_terms(quote: Quote) -> None:
    """Erase the offer's texts. Even the broker may be a private person."""
    for name, text in offer_texts(quote).items():
        setattr(quote, name, text and ERASED)
    quote.payment_plan = _without_typed(quote.payment_plan)


def _forget_policyholder(quote: Quote) -> None:
    """Erase the policyholder, unless a valid tax number shows that it is an organisation."""
    if is_organisation(quote.tax_number):
        return
    for entry in _unused_directory_entries(quote):
        # The admin's history names each row that was added or changed there.
        LogEntry.objects.filter(
            content_type=ContentType.objects.get_for_model(entry), object_id=str(entry.pk)
        ).delete()
        entry.delete()
    quote.policyholder, quote.tax_number, quote.address = ERASED, "", ""


def _unused_directory_entries(quote: Quote) -> Iterator[Policyholder]:
    """Yield the policyholder's directory entries, by number or name, that no other quote uses."""
    others = Quote.objects.exclude(pk=quote.pk)
    number, key = quote.tax_number, search_key(quote.policyholder)
    # A made-up number such as 0000000000 is shared by strangers, so their quotes do not count.
    if number and not (is_valid(number) and others.filter(tax_number=number).exists()):
        yield from Policyholder.objects.filter(tax_number=number)
    similar = others.filter(tax_number="", search_text__contains=key)
    if key and key not in map(search_key, similar.values_list("policyholder", flat=True)):
        yield from Policyholder.objects.filter(tax_number="", search_text=key)


def _forget_uploads(quote: Quote) -> None:
    """Delete the lists that were never imported, and the marked-up copies that jobs made."""
    Upload.objects.filter(quote=quote).forget()
    for job in Job.objects.filter(next_url__startswith=quote.get_absolute_url()):
        job.forget()


def _reprint(quote: Quote) -> None:
    rating = rating_of(quote)
    with translation.override(quote.language):
        for document in quote.documents.all():
            copy = store(quote, document.kind, _RENDERERS[document.kind](quote, rating))
            document.file, document.sha256 = copy.file, copy.sha256
            document.save()


def remove_traces() -> None:
    """Delete the files that anonymised quotes no longer use, and purge SQLite's deleted rows."""
    delete_unused_files()
    for name in _unnamed_files():
        default_storage.delete(name)
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _unnamed_files() -> Iterator[str]:
    anonymised = Quote.objects.exclude(anonymised_at=None)
    named = set(Document.objects.filter(quote__in=anonymised).values_list("file", flat=True))
    for pk in anonymised.values_list("pk", flat=True):
        with suppress(FileNotFoundError):
            names = (f"quotes/{pk}/{name}" for name in default_storage.listdir(f"quotes/{pk}")[1])
            yield from set(names) - named
