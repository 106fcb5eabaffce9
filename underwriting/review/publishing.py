"""Publish a draft version once, exactly as its reviewer saw it."""

from collections.abc import Container
from datetime import date
from hashlib import sha256

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.catalogue.diff import rows
from tariffs.catalogue.history import editors_of
from tariffs.catalogue.load import stored_book, version_in_force
from tariffs.catalogue.problems import version_problems
from tariffs.catalogue.tariff_tests import run_tests
from tariffs.errors import UnderwritingError
from tariffs.formats import display
from tariffs.models import TariffVersion, editing
from tariffs.rating import RateBook
from underwriting.quotes.services.state import outdated_quotes, reprice_quotes

# Publishing reprices open quotes for this long, and skips long lists. The worker does the rest.
REPRICING_SECONDS = 1
REPRICED_HEAD_COUNT = 1_000


class NotPublished(UnderwritingError):
    """The version was not published. The translated message says why."""


def proposed_day(version: TariffVersion) -> date:
    """Return the draft's date if it is in the future or this is the first version, else today."""
    today, given = timezone.localdate(), version.effective_from
    if given and (given > today or not version.product.versions.published().exists()):
        return given
    return today


def fingerprint(version: TariffVersion, effective_from: date) -> str:
    """Return a digest of the draft, the version it replaces and the list of published versions."""
    book = stored_book(version)
    reviewed = (
        book.product,
        [(row.table, row.key, row.values) for row in rows(book)],
        getattr(version_in_force(book.product, effective_from), "pk", None),
        list(version.product.versions.published().values_list("pk", flat=True)),
    )
    return sha256(repr(reviewed).encode()).hexdigest()


def why_not_publish(
    version: TariffVersion, user: User, editors: Container[User] | None = None
) -> str:
    """Return why the user may not publish the draft, or an empty string if they may.

    `editors` are the draft's, if the caller has them already.
    """
    if not user.has_perm("tariffs.publish_tariffversion"):
        return _("You have no permission to publish. Send this page to someone who has.")
    if not settings.SINGLE_EDITOR and user in (editors_of(version) if editors is None else editors):
        return _(
            "You worked on this draft, so a second person must publish it. Send them this page."
        )
    return ""


def why_not_on(book: RateBook, day: date) -> str:
    """Return why the draft cannot come into force on the day, or an empty string if it can."""
    if book.last_start is None or day <= book.last_start:
        return ""
    text = _("The last start date, %(last)s, is before the version comes into force on %(first)s.")
    return text % {"last": display.day(book.last_start), "first": display.day(day)}


@transaction.atomic
def publish_version(
    version: TariffVersion, *, by: User, effective_from: date, reviewed: str
) -> TariffVersion:
    """Publish the draft and, after the commit, start repricing the open quotes that it affects.

    `reviewed` is the `fingerprint()` of what was shown. Raise `Frozen` if already published.
    """
    # Lock the product before the version, as an import does. The other order would deadlock.
    version.product.lock()
    with editing(version):
        draft = TariffVersion.objects.get(pk=version.pk)
        book = stored_book(draft)
        if why := why_not_publish(draft, by) or why_not_on(book, effective_from):
            raise NotPublished(why)
        if version_problems(draft):
            raise NotPublished(_("The draft has errors. Fix them first."))
        if failed := [run.test.name for run in run_tests(book) if not run.passed]:
            why = _("These test quotes fail: %(names)s. Correct the tariff or accept the results.")
            raise NotPublished(why % {"names": "; ".join(failed[:5] + ["…"] * (len(failed) > 5))})
        if reviewed != fingerprint(draft, effective_from):
            raise NotPublished(
                _("The draft, or the version it replaces, is not the one you saw. Review it again.")
            )
        draft.effective_from = effective_from
        draft.published_at, draft.published_by = timezone.now(), by
        draft._history_user = by  # type: ignore[attr-defined]
        draft.save()
    transaction.on_commit(lambda: _reprice_open_quotes(draft), robust=True)
    return draft


def _reprice_open_quotes(version: TariffVersion) -> None:
    quotes = outdated_quotes().filter(
        version__product=version.product_id, head_count__lte=REPRICED_HEAD_COUNT
    )
    reprice_quotes(quotes, REPRICING_SECONDS)
