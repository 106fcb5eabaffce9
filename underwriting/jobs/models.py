from uuid import uuid4

from django.contrib.auth.models import User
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
    # Keys of records, never insured persons' data: jobs are not anonymised.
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

    # Where the user goes on to. A task that succeeds may name another page, or leave a file.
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
        """Change the job, unless this attempt has been given up for dead meanwhile."""
        attempt = Job.objects.filter(pk=self.pk, status=self.status, attempts=self.attempts)
        return bool(attempt.update(**{"heartbeat": timezone.now()} | fields))

    def report(self, percent: int) -> None:
        """For a task to call, outside any transaction."""
        self.update(percent=percent)
