"""Underwriters' notes on a quote, and the files attached to them."""

from typing import Self

from django.contrib.auth.models import User
from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from underwriting.quotes.models.quote import Kept, KeptQuerySet, Quote


class PendingDeletion(models.Model):
    """A stored file that no note holds: one that is being uploaded, or one that was removed.

    Files are not part of a transaction. This row is, so a crash cannot leave a file behind.
    """

    name = models.CharField(max_length=100, primary_key=True)
    due_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    def carry_out(self) -> None:
        default_storage.delete(self.name)
        self.delete()


class NoteQuerySet(KeptQuerySet["Note"]):
    def with_files(self) -> Self:
        return self.exclude(file="")

    def erase(self, user: User | None = None) -> None:
        """Erase the texts, and list the files for deletion. Call this in a transaction."""
        names = self.with_files().values_list("file", flat=True)
        PendingDeletion.objects.bulk_create(PendingDeletion(name=name) for name in names)
        self.filter(removed_at=None).update(
            text="",
            file="",
            filename="",
            size=0,
            sha256="",
            removed_by=user,
            removed_at=timezone.now(),
        )


class Note(Kept):
    """A text, a file or both. It is internal to the insurer, and no part of the quote's terms."""

    quote = models.ForeignKey(Quote, models.PROTECT, related_name="notes")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField(blank=True)
    # The stored file has a random name. `filename` is the one that it was uploaded with.
    file = models.FileField(blank=True)
    filename = models.CharField(max_length=255, blank=True)
    size = models.PositiveIntegerField(default=0)
    sha256 = models.CharField(max_length=64, blank=True)
    # A removed note keeps only its author and time. Anonymising leaves `removed_by` empty.
    removed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    removed_at = models.DateTimeField(null=True, blank=True)

    objects = NoteQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.filename or self.text
