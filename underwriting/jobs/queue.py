"""Putting work in the queue, and seeing to it that none hangs there."""

from collections.abc import Callable
from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from tariffs.errors import UnderwritingError
from underwriting.jobs.models import Job

# A worker that is silent for this long is taken for dead.
SILENCE = timedelta(seconds=30)
MAX_ATTEMPTS = 3
# Nobody expects a quote to be issued hours after they gave up waiting.
MAX_WAIT = timedelta(hours=1)
KEPT_FOR = timedelta(days=1)

# Called as `task(job, **arguments)`; may return the address of the page to go on to.
# It may be cut off at any point and called again, so it writes all or nothing.
Task = Callable[..., str | None]
# Told the percent done, by work that may or may not be running as a job.
Progress = Callable[[int], None]


def unreported(_percent: int) -> None:
    """The `Progress` of work that nobody watches."""


class Failed(UnderwritingError):
    """Raised by a task, with a translated text for the user."""


def enqueue(task: Task, user: User, *, title: str, back: str, **arguments: object) -> Job:
    """A second click finds the job that the first one made."""
    call = {"task": f"{task.__module__}.{task.__name__}", "arguments": arguments, "user": user}
    return Job.objects.filter(status__in=Job.UNFINISHED, **call).first() or Job.objects.create(
        title=title, next_url=back, language=translation.get_language(), **call
    )


def recover() -> None:
    """Queue a dead worker's job again, and give up on one that keeps dying or is never taken."""
    now = timezone.now()
    for job in Job.objects.filter(status__in=Job.UNFINISHED, heartbeat__lt=now - SILENCE):
        with translation.override(job.language):
            if job.heartbeat < now - MAX_WAIT:
                fail(job, _("No worker took this job. Tell your administrator, and try again."))
            elif job.status == Job.Status.RUNNING and job.attempts >= MAX_ATTEMPTS:
                fail(job, _("The worker stopped each time it tried. Tell your administrator."))
            elif job.status == Job.Status.RUNNING:
                job.update(status=Job.Status.QUEUED, percent=0)


def fail(job: Job, why: str) -> None:
    job.update(status=Job.Status.FAILED, failure=why)


def is_neglected(job: Job) -> bool:
    """Whether the job waits although no worker is busy, which means that none is running."""
    waited = job.status == Job.Status.QUEUED and job.heartbeat < timezone.now() - SILENCE / 3
    return waited and not Job.objects.filter(status=Job.Status.RUNNING).exists()


def forget_old_jobs() -> None:
    old = Job.objects.filter(heartbeat__lt=timezone.now() - KEPT_FOR)
    for job in old.exclude(status__in=Job.UNFINISHED):
        job.forget()
