"""A quote's current state, which can be ahead of what is stored.

Three things change a quote although nobody edits it: its validity date passes, another tariff
version is published for its start date, or a correction starts a new edition of the engine.

Reading never writes. Pages and the API show `current_state()`, and lists filter by
`has_status()`. Publishing, the worker and `locked()` store that same state, including its
`edits`, so a form is accepted whether or not the state was stored after the page was shown.
"""

import logging
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from itertools import pairwise, starmap

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.forms import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.catalogue.load import book_for
from tariffs.catalogue.pricing import keeps_prices
from tariffs.formats.display import moment
from tariffs.models import TariffVersion
from tariffs.rating import Rating, rate
from tariffs.rating.editions import EDITION
from underwriting.office.roles import full_name
from underwriting.quotes.models import Event, Quote, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.guards import Stale, require_status
from underwriting.quotes.services.pricing import (
    application_of,
    is_corrected,
    new_version_message,
    note_pricing,
    rating_of,
)
from underwriting.system.outages import is_database_down

logger = logging.getLogger(__name__)

# The statuses that a change cancels, and how the log records it.
_VOIDED = {Status.REFERRED: Event.Kind.WITHDRAWN, Status.APPROVED: Event.Kind.VOIDED}
# The worker returns to its jobs after repricing for this long, and continues later.
WORKER_SECONDS = 3


def current_state(quote: Quote) -> Quote:
    """Return the quote if it is up to date, or else an unsaved copy that is."""
    return current_states([quote])[0]


def current_states(quotes: Iterable[Quote]) -> list[Quote]:
    """Return the `current_state()` of each quote. Only outdated quotes are priced."""
    quotes = list(quotes)
    published = _published_versions(quotes)
    return [
        _repriced(quote, published) if quote.is_editable else _expired(quote) for quote in quotes
    ]


def log_of(quote: Quote) -> list[Event]:
    """Return the quote's log, including the lines that are not stored yet."""
    return [*quote.events.select_related("user"), *quote.unsaved_events]


def void_decisions(quote: Quote, user: User | None) -> list[Event]:
    """Withdraw the quote's referral or void its approval, and return the unsaved log lines."""
    if (kind := _VOIDED.get(Status(quote.status))) is None:
        return []
    quote.status = Status.DRAFT
    quote.referred_by = quote.approved_by = quote.approved_at = None
    return [Event(quote=quote, kind=kind, user=user)]


def _expired(quote: Quote) -> Quote:
    if quote.status != Status.ISSUED or not quote.is_past_validity:
        return quote
    quote = copy(quote)
    quote.status = Status.EXPIRED
    quote.unsaved_events = [Event(quote=quote, kind=Event.Kind.EXPIRED)]
    return quote


def _repriced(quote: Quote, published: list[TariffVersion]) -> Quote:
    versions = _successive_versions(quote, published)
    missed = (
        versions[versions.index(quote.version) + 1 :] if quote.version in versions else versions
    )
    if quote.start is None or (not missed and quote.edition == EDITION):
        return quote
    quote = copy(quote)
    rating = rate(book_for(versions[-1]), application_of(quote)) if versions else rating_of(quote)
    if missed or is_corrected(quote, rating):
        # Each version and each edition counts, so that no two prices share a number of edits.
        quote.edits += len(missed) + EDITION - quote.edition
        stands = _decision_stands(quote, missed, rating)
        repriced = Event(quote=quote, kind=Event.Kind.REPRICED)
        quote.unsaved_events = [repriced, *(() if stands else void_decisions(quote, None))]
        note_pricing(quote, missed[-1] if missed else quote.version, rating)
    quote.edition = EDITION
    return quote


def _decision_stands(quote: Quote, missed: list[TariffVersion], rating: Rating) -> bool:
    """A referral or an approval outlives versions that change only texts and questions."""
    return (
        quote.status in _VOIDED
        and rating.premium == quote.premium
        and all(starmap(keeps_prices, pairwise([quote.version, *missed])))
    )


def _published_versions(quotes: list[Quote]) -> list[TariffVersion]:
    products = {quote.version.product_id for quote in quotes if quote.is_editable}
    versions = TariffVersion.objects.published().filter(product__in=products)
    return list(versions.select_related("product").order_by("published_at", "pk"))


def _successive_versions(quote: Quote, published: list[TariffVersion]) -> list[TariffVersion]:
    """Return the versions that were in force for the quote's start in turn. The last still is."""
    versions, since = [], None
    for version in published:
        day = version.effective_from
        applies = day and quote.start and (since or day) <= day <= quote.start
        if applies and version.product_id == quote.version.product_id:
            versions.append(version)
            since = day
    return versions


def has_status(status: str) -> Q:
    """Return a filter for the quotes whose `current_state()` has the status."""
    stored = Q(status=status)
    match status:
        case Status.ISSUED:
            return stored & ~_lapsed()
        case Status.EXPIRED:
            return stored | _lapsed()
        case Status.REFERRED | Status.APPROVED:
            return stored & ~_voided()
        case Status.DRAFT:
            return stored | _voided()
    return stored


def lapsed_quotes() -> QuerySet[Quote]:
    """Return the quotes that have expired but are still stored as issued."""
    return Quote.objects.filter(_lapsed())


def outdated_quotes() -> QuerySet[Quote]:
    """Return the open quotes that are stored with a replaced tariff version or edition."""
    return _open_quotes().exclude(version=F("in_force"), edition=EDITION)


def _lapsed() -> Q:
    return Q(status=Status.ISSUED, valid_until__lt=timezone.localdate())


def _voided() -> Q:
    # Only pricing can tell whether a new version or edition changes the premium.
    decided = current_states(outdated_quotes().filter(status__in=_VOIDED))
    return Q(pk__in=[quote.pk for quote in decided if quote.status == Status.DRAFT])


def _open_quotes() -> QuerySet[Quote]:
    in_force = (
        TariffVersion.objects.published()
        .filter(product=OuterRef("version__product"), effective_from__lte=OuterRef("start"))
        .order_by("-effective_from", "-published_at", "-pk")
    )
    return (
        Quote.objects.filter(status__in=EDITABLE, start__isnull=False)
        .alias(in_force=Coalesce(Subquery(in_force.values("pk")[:1]), F("version__pk")))
        .select_related("version")
    )


@contextmanager
def locked(quote: Quote, statuses: Collection[str], *, any_price: bool = False) -> Iterator[Quote]:
    """Open a transaction, lock the quote and yield it in its current state.

    Raise `Stale` unless it has one of the statuses and the `edits` that the caller saw. A view
    sets `quote.edits` to the number that its page sent back. With `any_price`, the caller may
    have missed a repricing, but nobody's edit.
    """
    with transaction.atomic():
        stored = _lock_case(quote)
        current = store_current_state(stored)
        require_status(current, statuses)
        missed_no_edit = quote.edits == stored.edits or _missed_only_versions(current, quote.edits)
        if not (any_price and missed_no_edit):
            require_unchanged(current, quote.edits)
        yield current


def require_unchanged(quote: Quote, edits: int) -> None:
    """Raise `Stale` unless `edits` is that of the quote, which is in its current state."""
    if _missed_only_versions(quote, edits):
        raise Stale(new_version_message())
    if edits != quote.edits:
        raise Stale(
            _("This quote has changed since you opened it. Last edit: %(who)s, %(when)s.")
            % {"who": full_name(quote.edited_by), "when": moment(quote.edited_at)}
        )


def _missed_only_versions(quote: Quote, edits: int) -> bool:
    """Return whether the quote has changed since `edits`, and only through new versions."""
    if edits >= quote.edits:
        return False
    versions = _successive_versions(quote, _published_versions([quote]))
    since_edit = [v for v in versions if v.published_at and v.published_at > quote.edited_at]
    return quote.edits - edits <= len(since_edit)


def _lock_case(quote: Quote) -> Quote:
    """Lock the quote's whole case, because alternatives and revisions change each other.

    The rows are always locked in one order, which prevents deadlocks. Return the stored quote.
    """
    list(Quote.objects.select_for_update().filter(case=quote.case).order_by("pk").values("pk"))
    return Quote.objects.select_related("version__product").get(pk=quote.pk)


def store_current_state(stored: Quote) -> Quote:
    """Save and return the current state of a quote that was read with its case locked."""
    current = current_state(stored)
    if current is not stored:
        _save(current)
    return current


def _save(quote: Quote) -> None:
    quote.save()
    Event.objects.bulk_create(quote.unsaved_events)
    quote.unsaved_events = ()


def follow_tariff(quote: Quote, user: User | None = None) -> Quote:
    """Store the quote's current state, and return the quote refreshed.

    The log attributes the change to the system, whoever `user` is.
    """
    _follow_tariff(quote.pk)
    quote.refresh_from_db()
    quote.unsaved_events = ()
    return quote


def _follow_tariff(pk: int) -> None:
    stored = Quote.objects.select_related("version__product").get(pk=pk)
    # Pricing a long list takes a while, so it is done before the lock is taken.
    current = current_state(stored)
    if current is not stored:
        with transaction.atomic():
            # Whoever has changed the quote meanwhile has also brought it up to date.
            if model_to_dict(_lock_case(stored)) == model_to_dict(stored):
                _save(current)


def reprice_quotes(quotes: QuerySet[Quote], seconds: float) -> None:
    """Store the current state of the quotes, each in its own transaction, until time runs out."""
    deadline = time.monotonic() + seconds
    for pk in quotes.order_by("-edited_at").values_list("pk", flat=True):
        try:
            _follow_tariff(pk)
        except Exception as error:
            if is_database_down(error):
                raise
            # One damaged quote must not stop the worker or hold up the other quotes.
            logger.exception("Quote %s could not be repriced.", pk)
        if time.monotonic() >= deadline:
            return


def expire_quotes() -> None:
    """Store the expiry of every issued quote whose validity date has passed."""
    lapsed = lapsed_quotes()
    if not lapsed.exists():
        return
    with transaction.atomic():
        ids = list(lapsed.select_for_update().order_by("pk").values_list("pk", flat=True))
        lapsed.update(status=Status.EXPIRED)
        Event.objects.bulk_create(Event(quote_id=pk, kind=Event.Kind.EXPIRED) for pk in ids)


def update_quotes(**_signal: object) -> None:
    """Expire and reprice the quotes that are due. The worker calls this between jobs."""
    expire_quotes()
    reprice_quotes(outdated_quotes(), WORKER_SECONDS)
