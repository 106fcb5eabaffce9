"""Receive an uploaded list, check it as often as needed, and import it."""

import json
import logging
from hashlib import sha256

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.reading import read_upload
from tariffs.rating import read_application
from underwriting.insured.models import Upload, UploadQuerySet
from underwriting.insured.services.checking import Checked, check_list
from underwriting.insured.services.report import report
from underwriting.jobs.queue import Progress, unreported
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import replace_insured
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.system.outages import disk_full_message, is_disk_full

logger = logging.getLogger(__name__)


def receive(quote: Quote, user: User, file: UploadedFile) -> Upload:
    """Store the file, replacing any list that this user has not yet imported into this quote."""
    content = read_upload(file)
    earlier = list(Upload.objects.filter(quote=quote, user=user).values_list("pk", flat=True))
    name = "".join(filter(str.isprintable, file.name or ""))[-200:]
    upload = Upload(quote=quote, user=user, name=name, size=len(content))
    # Save the row first, because a file without a row would never be deleted.
    upload.file.name = f"lists/{upload.pk}"
    upload.save()
    try:
        upload.file.storage.save(f"lists/{upload.pk}", ContentFile(content))
    except OSError as error:
        row_of(upload).forget()
        if is_disk_full(error):
            logger.exception("An uploaded list could not be stored.")
            raise Unreadable(disk_full_message()) from error
        raise
    Upload.objects.filter(pk__in=earlier).forget()
    return upload


def circumstances(upload: Upload) -> str:
    """Return a digest of everything that affects the result of a check or its wording."""
    facts = [upload.size, upload.answers, upload.quote.edits, get_language()]
    return sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def is_checked(upload: Upload) -> bool:
    """Return whether the upload's report is current."""
    return upload.checked_for == circumstances(upload)


def read(upload: Upload, progress: Progress = unreported) -> Checked:
    try:
        with upload.file.open("rb") as file:
            content = file.read()
    except FileNotFoundError:
        raise Unreadable(gone()) from None
    if len(content) != upload.size:
        raise Unreadable(_("The server's copy of the list is incomplete. Upload the file again."))
    application = read_application(upload.quote.application)
    return check_list(content, application, upload.answers, upload.quote.version, progress)


def preview(upload: Upload, progress: Progress = unreported) -> Checked:
    """Check the list and set the report on `upload`, without storing anything."""
    checked = read(upload, progress)
    upload.checked_for, upload.report = circumstances(upload), report(checked, upload.answers)
    return checked


def check(upload: Upload, progress: Progress = unreported) -> None:
    """Check the list and store the result.

    If the whole file is unreadable, delete the upload and raise `Unreadable`.
    """
    try:
        checked = preview(upload, progress)
    except Unreadable:
        row_of(upload).forget()
        raise
    persons = checked.reading.insured if checked.is_sound else []
    # The cells and the rating of a long list need not be in memory while it is written.
    del checked
    row_of(upload).update(checked_for=upload.checked_for, report=upload.report, persons=persons)


def import_list(upload: Upload, seen: str) -> None:
    """Import the whole list or nothing. `seen` is the confirmed page's `checked_for`."""
    persons = row_of(upload).filter(checked_for=seen).values_list("persons", flat=True).first()
    # An earlier attempt may have stopped after storing the list but before reporting success.
    if not persons or persons != upload.quote.persons() or upload.quote.sums_currency:
        if seen != circumstances(upload):
            raise Stale(_("The quote or the list has changed meanwhile. Look it over once more."))
        if not persons:
            raise QuoteRefused(_("The list has problems or open questions. Nothing was imported."))
        replace_insured(upload.quote, upload.user, persons)
    row_of(upload).forget()


def row_of(upload: Upload) -> UploadQuerySet:
    return Upload.objects.filter(pk=upload.pk)


def gone() -> str:
    return _("That list is no longer waiting: it was imported, replaced or kept over a day.")
