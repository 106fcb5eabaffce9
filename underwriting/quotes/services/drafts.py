"""Create and change drafts, including alternatives: copies offered to the client together."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for, first_version
from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable
from tariffs.models import TariffVersion
from tariffs.rating import Rating
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.payload import ApplicationJson, PersonJson
from underwriting.quotes.models import Event, InsuredList, InsuredNames, Quote, Status
from underwriting.quotes.models.quote import EDITABLE, MAX_ALTERNATIVE_NAME
from underwriting.quotes.services.authority import same_price_inputs
from underwriting.quotes.services.checks import sums_currency_after_import
from underwriting.quotes.services.first_term import first_day, first_term
from underwriting.quotes.services.guards import QuoteRefused, log, require_open_case
from underwriting.quotes.services.offer_terms import offer_terms_of
from underwriting.quotes.services.pricing import (
    note_pricing,
    price_draft,
)
from underwriting.quotes.services.state import locked, void_decisions

# Autosaves by one person within this time are one line of the log.
EDITING_SESSION = timedelta(minutes=30)
MAX_ALTERNATIVES = 5
DETAILS = ("policyholder", "tax_number", "address", "language")
DETAIL_LENGTHS: dict[str, int] = {name: getattr(Quote, name).field.max_length for name in DETAILS}


def create_draft(
    user: User,
    application: ApplicationJson,
    persons: list[PersonJson],
    *,
    comment: str = "",
    **fields: Any,
) -> Quote:
    """Price and store a draft. `fields` sets its `DETAILS`, `OFFER_TERMS` and place in a case."""
    quote = Quote(author=user, edited_by=user, application=application, **fields)
    version, rating = price_draft(application, persons)
    version = version or first_version(rating.application.product)
    if version is None:
        raise QuoteRefused(_("This product has no published tariff yet."), rating.errors)
    note_pricing(quote, version, rating)
    source = quote.copied_from
    price_kept = source is not None and same_price_inputs(
        (source.application, source.persons()), (application, persons)
    )
    with transaction.atomic():
        quote.save()
        InsuredList.objects.create(quote=quote, persons=persons)
        InsuredNames.objects.rewrite(quote, [], persons)
        log(quote, Event.Kind.CREATED, user, comment, price_kept=price_kept)
    return quote


def blank_draft(user: User, version: TariffVersion, language: str) -> Quote:
    """Create an empty draft that starts tomorrow, or when the tariff takes effect."""
    start, book = first_day(version), book_for(version)
    application: ApplicationJson = {
        "product": book.product,
        "start": start.isoformat(),
        "end": first_term(book, start).end.isoformat(),
        "currency": HOME_CURRENCY if HOME_CURRENCY in book.currencies else book.currencies[0],
        "covers": [],
    }
    if book.variants:
        application["variant"] = next(iter(book.variants))
    return create_draft(user, application, [], language=language)


def copy_draft(source: Quote, user: User, **fields: Any) -> Quote:
    require_copyable(source)
    same: dict[str, Any] = {
        "application": source.application,
        "sums_currency": source.sums_currency,
    }
    same |= details_of(source) | offer_terms_of(source) | fields
    persons = same.pop("persons") if "persons" in same else source.persons()
    return create_draft(user, persons=persons, comment=f"← {source}", copied_from=source, **same)


def require_copyable(quote: Quote) -> None:
    if quote.anonymised_at:
        raise QuoteRefused(_("An anonymised quote cannot be copied."))


def details_of(quote: Quote) -> dict[str, str]:
    return {name: getattr(quote, name) for name in DETAILS}


def save_draft(
    quote: Quote,
    user: User,
    *,
    application: ApplicationJson | None = None,
    persons: list[PersonJson] | None = None,
    details: dict[str, Any] | None = None,
    kind: Event.Kind = Event.Kind.EDITED,
    comment: str = "",
    token: str = "",
    stored_persons: list[PersonJson] | None = None,
) -> tuple[Quote, Rating]:
    """Store the parts given, however unfinished, and price the result.

    A change of any kind withdraws a referral and voids an approval. A caller that has read the
    quote's list already passes it as `stored_persons`, which saves reading it again.
    """
    stored_persons = quote.persons() if stored_persons is None else stored_persons
    persons = stored_persons if persons is None else persons
    application = quote.application if application is None else application
    changes = {"application": application, **(details or {})}
    # Pricing a long list takes a while, so it is done before the lock is taken.
    version, rating = price_draft(application, persons)
    list_changed = persons != stored_persons
    price_kept = same_price_inputs((quote.application, stored_persons), (application, persons))
    with locked(quote, EDITABLE, any_price=True) as current:
        if list_changed or any(getattr(current, k) != v for k, v in changes.items()):
            # The caller may have changed the application of its own copy of the quote.
            price_kept &= current.application == quote.application
            for name, value in changes.items():
                setattr(current, name, value)
            if list_changed:
                InsuredList.objects.filter(quote=current).update(persons=persons)
                InsuredNames.objects.rewrite(current, stored_persons, persons)
            _log_edit(current, kind, user, comment, price_kept)
            Event.objects.bulk_create(void_decisions(current, user))
            note_pricing(current, version or current.version, rating)
            current.edited_by, current.edited_at = user, timezone.now()
            current.edits += 1
            current.save_token = token
            current.save()
    return current, rating


def replace_insured(quote: Quote, user: User, persons: list[PersonJson]) -> tuple[Quote, Rating]:
    """Replace the quote's insured with an imported list."""
    details = {"sums_currency": sums_currency_after_import(quote)}
    return save_draft(quote, user, persons=persons, details=details, kind=Event.Kind.LIST_IMPORTED)


def discard(quote: Quote, user: User) -> Quote:
    with locked(quote, EDITABLE, any_price=True) as current:
        current.status = Status.CLOSED
        current.save()
        log(current, Event.Kind.DISCARDED, user)
    return current


def _log_edit(quote: Quote, kind: Event.Kind, user: User, comment: str, price_kept: bool) -> None:
    last = quote.events.last()
    if not (
        last
        and kind == last.kind == Event.Kind.EDITED
        and last.user_id == user.pk
        and timezone.now() - last.at < EDITING_SESSION
    ):
        log(quote, kind, user, comment, price_kept=price_kept)
    elif last.price_kept and not price_kept:
        last.price_kept = False
        last.save()


def alternatives_of(quote: Quote) -> list[Quote]:
    """Return each alternative in the case: its latest issued revision, or else its draft."""
    members = (
        Quote.objects.filter(case=quote.case)
        .exclude(status=Status.SUPERSEDED)
        .exclude(status=Status.CLOSED, number="")
        .select_related("version__product")
        .order_by("option", "number")
    )
    return list({member.option: member for member in members}.values())


def on_offer(alternatives: list[Quote]) -> list[Quote]:
    """Return the alternatives that the client may still take, or all of them if there is none."""
    offered = [each for each in alternatives if each.is_editable or each.status == Status.ISSUED]
    return offered or alternatives


def add_alternative(quote: Quote, user: User) -> Quote:
    with locked(quote, Status.values, any_price=True) as current:
        number = free_alternative(current)
        return copy_draft(current, user, case=current.case, option=number, renews=current.renews)


def name_alternative(quote: Quote, user: User, name: str) -> Quote:
    """Name an open alternative. The documents print the name, so this counts as an edit."""
    name = " ".join(name.replace("\x00", "").split())
    if len(name) > MAX_ALTERNATIVE_NAME:
        raise QuoteRefused(
            _("The name of an alternative is at most %(limit)s characters.")
            % {"limit": MAX_ALTERNATIVE_NAME}
        )
    if why := unprintable(name):
        raise QuoteRefused(show(why))
    return save_draft(quote, user, details={"option_name": name})[0]


def free_alternative(quote: Quote) -> int:
    """Return the number that a new alternative would take, or raise `QuoteRefused`."""
    require_open_case(quote)
    taken = {alternative.option for alternative in alternatives_of(quote)}
    free = [number for number in range(1, MAX_ALTERNATIVES + 1) if number not in taken]
    if not free:
        raise QuoteRefused(
            _("A quote has at most %(limit)s alternatives. Discard one to add another.")
            % {"limit": MAX_ALTERNATIVES}
        )
    return free[0]
