"""Add, remove and download the notes and attachments of a quote.

They are not among the quote's terms, so they can be added after issue and void no approval.
"""

import hashlib
import logging
import re
import unicodedata
from datetime import timedelta
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any
from uuid import uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet, Sum
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.formats.display import number
from tariffs.rating.limits import MAX_NOTE
from underwriting.quotes.models import Note, PendingDeletion, Quote
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.system.storage import DamagedFile, intact_content

logger = logging.getLogger(__name__)

MEGABYTE = 2**20
MAX_FILE_MEGABYTES = 25
# These two are for one quote. Removed notes do not count.
MAX_NOTES = 200
MAX_TOTAL_MEGABYTES = 250
MAX_FILENAME = 120
_MAX_EXTENSION = 10
# An upload that has not become a note in this time was interrupted.
_LONGEST_UPLOAD = timedelta(hours=1)


def notes_of_case(quote: Quote) -> QuerySet[Note]:
    """Return the notes on the quote, and on its alternatives and revisions."""
    notes = Note.objects.filter(quote__case=quote.case, quote__anonymised_at=None)
    related = notes.select_related("quote", "author", "removed_by")
    return related.defer("quote__application", "quote__returned_state")


def add_note(quote: Quote, user: User, text: str = "", file: "File[Any] | None" = None) -> Note:
    """Store a text, a file or both, or raise `QuoteRefused` and store nothing."""
    note = Note(quote=quote, author=user, text=text, size=file.size if file else 0)
    if not (text or file):
        raise QuoteRefused(_("Write a note or choose a file."))
    require_note_length(text)
    require_file_size(note.size)
    _require_room(note)
    if not file:
        return _save(note)
    name, digest = f"attachments/{uuid4().hex}", hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    note.filename, note.sha256 = safe_filename(file.name or ""), digest.hexdigest()
    pending = PendingDeletion.objects.create(name=name, due_at=timezone.now() + _LONGEST_UPLOAD)
    note.file = default_storage.save(name, file)
    try:
        return _save(note)
    except QuoteRefused:
        pending.carry_out()
        raise


@transaction.atomic
def _save(note: Note) -> Note:
    _lock(note.quote_id)
    _require_room(note)
    note.save()
    PendingDeletion.objects.filter(name=note.file.name).delete()
    return note


def _lock(quote_id: int) -> None:
    """Lock the quote without `locked()`, since an edit of its terms is no conflict for a note."""
    Quote.objects.select_for_update().values("pk").get(pk=quote_id)


def require_note_length(text: str) -> None:
    if len(text) > MAX_NOTE:
        raise QuoteRefused(
            _("A note is at most %(limit)s characters, and this one has %(count)s.")
            % {"limit": number(MAX_NOTE), "count": number(len(text))}
        )


def require_file_size(size: int) -> None:
    if size > MAX_FILE_MEGABYTES * MEGABYTE:
        raise QuoteRefused(file_too_large())


def file_too_large() -> str:
    return _("An attachment is at most %(limit)s MB.") % {"limit": MAX_FILE_MEGABYTES}


def _require_room(note: Note) -> None:
    if not Quote.objects.filter(pk=note.quote_id, anonymised_at=None).exists():
        raise QuoteRefused(_("An anonymised quote takes no notes."))
    kept = Note.objects.filter(quote=note.quote_id, removed_at=None)
    if kept.count() >= MAX_NOTES:
        raise QuoteRefused(
            _("A quote has at most %(limit)s notes. Remove one to add another.")
            % {"limit": MAX_NOTES}
        )
    used = kept.aggregate(size=Sum("size", default=0))["size"]
    if used + note.size > MAX_TOTAL_MEGABYTES * MEGABYTE:
        raise QuoteRefused(
            _("A quote's attachments take at most %(limit)s MB. Remove one to add another.")
            % {"limit": MAX_TOTAL_MEGABYTES}
        )


def safe_filename(name: str) -> str:
    """Return a name that any system can save, with no path and no invisible characters."""
    visible = "".join(filter(str.isprintable, unicodedata.normalize("NFC", " ".join(name.split()))))
    plain = re.sub(r'[<>:"|?*]', "_", re.split(r"[/\\]", visible)[-1]).strip(". ") or "file"
    if len(plain) <= MAX_FILENAME:
        return plain
    extension = PurePosixPath(plain).suffix[:_MAX_EXTENSION]
    return plain[: MAX_FILENAME - len(extension)].rstrip(". ") + extension


def may_remove(note: Note, user: User) -> bool:
    is_entitled = note.author_id == user.pk or user.has_perm("quotes.approve_quote")
    return is_entitled and user.has_perm("quotes.change_quote")


def remove_note(note: Note, user: User) -> None:
    """Erase the note's text and file. Who wrote it and who removed it stay on the page."""
    if not may_remove(note, user):
        raise PermissionDenied(_("Only its author or a senior can remove a note."))
    with transaction.atomic():
        _lock(note.quote_id)
        Note.objects.filter(pk=note.pk).erase(user)
    delete_unused_files()


def delete_unused_files(**_signal: object) -> None:
    """Delete the files of removed notes and interrupted uploads. The worker calls this too."""
    for pending in PendingDeletion.objects.filter(due_at__lte=timezone.now()):
        try:
            pending.carry_out()
        except OSError:
            # One such file must not stop the worker. It is tried again later.
            logger.exception("%s could not be deleted.", pending.name)
            later = timezone.now() + _LONGEST_UPLOAD
            PendingDeletion.objects.filter(pk=pending.pk).update(due_at=later)


def download_attachment(note: Note) -> FileResponse:
    """Return the file as a download that no browser shows as a page, or raise `DamagedFile`."""
    content = intact_content(note.file.name or "", note.sha256)
    if content is None:
        logger.error("%s is lost or damaged. Copy it from a backup.", note.file.name)
        problem = _("The attachment %(file)s of quote %(quote)s is missing or damaged.")
        advice = _("Ask your administrator to copy it from a backup.")
        names = {"file": note.file.name, "quote": note.quote}
        raise DamagedFile(f"{problem % names} {advice}")
    return FileResponse(
        BytesIO(content),
        as_attachment=True,
        filename=note.filename,
        content_type="application/octet-stream",
        headers={"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "sandbox"},
    )
