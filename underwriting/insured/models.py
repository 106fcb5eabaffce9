from datetime import timedelta
from uuid import uuid4

from django.contrib.auth.models import User
from django.db import models
from django.urls import reverse
from django.utils import timezone

from underwriting.quotes.models import Quote

KEPT_FOR = timedelta(days=1)


class UploadQuerySet(models.QuerySet["Upload"]):
    def forget(self) -> None:
        """The file goes before its row, so that no file is ever left without one."""
        for upload in self.only("file"):
            upload.file.delete(save=False)
            upload.delete()


class Upload(models.Model):
    """A client's file between its arrival and its import. It holds persons, so it is soon gone."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    quote = models.ForeignKey(Quote, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    file = models.FileField()
    answers = models.JSONField(default=dict)

    # The last check: what it was made for, what the page shows, and what an import would store.
    checked_for = models.CharField(max_length=64, blank=True)
    report = models.JSONField(default=dict)
    persons = models.JSONField(default=list)

    objects = UploadQuerySet.as_manager()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("insured:review", args=[self.quote_id, self.pk])


def forget_old_uploads(**_signal: object) -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).forget()
