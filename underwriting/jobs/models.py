from contextlib import suppress
from uuid import uuid4

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import models
from django.urls import reverse
from django.utils import timezone


class Job(models.Model):
    """One call of a task, made by a worker for a user who waits on the job's page."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    UNFINISHED = (Status.QUEUED, Status.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid4)
    task = models.CharField(max_length=200)
    # These hold keys of records, never insured persons' data, because jobs are not anonymised.
    arguments = models.JSONField()
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    language = models.CharField(max_length=10)
    title = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # When the job was queued, or its worker last showed that it is alive.
    heartbeat = models.DateTimeField(default=timezone.now)
    percent = models.PositiveSmallIntegerField(default=0)

    # The page that the user goes to next. A successful task may name another, or attach a file.
    next_url = models.TextField()
    file = models.FileField(max_length=200, blank=True)
    failure = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("jobs:job", args=[self.pk])

    def update(self, **fields: object) -> bool:
        """Update the job and return True, unless this attempt has been abandoned meanwhile."""
        attempt = Job.objects.filter(pk=self.pk, status=self.status, attempts=self.attempts)
        return bool(attempt.update(**{"heartbeat": timezone.now()} | fields))

    def attach(self, name: str, content: bytes) -> None:
        """Store the file that the user will download. A task calls this."""
        self.file.save(f"{self._folder}/{name}", ContentFile(content), save=False)

    def forget(self) -> None:
        """Delete the job with its file, and any file that a killed attempt left."""
        self.file.delete(save=False)
        with suppress(FileNotFoundError):
            for name in self.file.storage.listdir(self._folder)[1]:
                self.file.storage.delete(f"{self._folder}/{name}")
            self.file.storage.delete(self._folder)
        self.delete()

    @property
    def _folder(self) -> str:
        return f"jobs/{self.pk}"

    def report(self, percent: int) -> None:
        """Record the progress. A task calls this, outside any transaction."""
        self.update(percent=percent)
