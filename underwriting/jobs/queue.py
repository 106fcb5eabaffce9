"""Add jobs to the queue, and recover the jobs that are stuck in it."""

from collections.abc import Callable
from copy import copy
from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from tariffs.errors import UnderwritingError
from underwriting.jobs.models import Job

# A worker that is silent for this long is presumed dead.
SILENCE = timedelta(seconds=30)
MAX_ATTEMPTS = 3
# Nobody expects a quote to be issued hours after they gave up waiting.
MAX_WAIT = timedelta(hours=1)
KEPT_FOR = timedelta(days=1)

# A task is called as `task(job, **arguments)`, and may return the URL of the next page.
# It may be interrupted at any point and called again, so it writes all or nothing.
Task = Callable[..., str | None]
# A callback that takes the percent done, for work that may or may not run as a job.
Progress = Callable[[int], None]


def unreported(_percent: int) -> None:
    """Ignore the progress of work that is not running as a job."""


class Failed(UnderwritingError):
    """Raised by a task, with a translated text for the user."""


def enqueue(task: Task, user: User, *, title: str, back: str, **arguments: object) -> Job:
    """Queue a job, or return the same unfinished job if a first click has already queued it."""
    recover()
    call = {"task": f"{task.__module__}.{task.__name__}", "arguments": arguments, "user": user}
    return Job.objects.filter(status__in=Job.UNFINISHED, **call).first() or Job.objects.create(
        title=title, next_url=back, language=translation.get_language(), **call
    )


def recover() -> None:
    """Queue a dead worker's job again. Fail a job that keeps dying or is never taken."""
    for job in Job.objects.filter(
        status__in=Job.UNFINISHED, heartbeat__lt=timezone.now() - SILENCE
    ):
        if changes := _recovery(job):
            job.update(**changes)


def as_recovered(job: Job) -> Job:
    """Return the job as `recover()` would leave it, without writing anything."""
    job = copy(job)
    for name, value in _recovery(job).items():
        setattr(job, name, value)
    return job


def _recovery(job: Job) -> dict[str, object]:
    silence = timezone.now() - job.heartbeat
    if job.status not in Job.UNFINISHED or silence <= SILENCE:
        return {}
    with translation.override(job.language):
        if silence > MAX_WAIT:
            failure = _("No worker took this job. Tell your administrator, and try again.")
        elif job.status == Job.Status.QUEUED:
            return {}
        elif job.attempts >= MAX_ATTEMPTS:
            failure = _("The worker stopped each time it tried. Tell your administrator.")
        else:
            return {"status": Job.Status.QUEUED, "percent": 0}
    return {"status": Job.Status.FAILED, "failure": failure}


def fail(job: Job, why: str) -> None:
    job.update(status=Job.Status.FAILED, failure=why)


def is_neglected(job: Job) -> bool:
    """Return whether the job is waiting while no worker is busy, so none can be running."""
    waited = job.status == Job.Status.QUEUED and job.heartbeat < timezone.now() - SILENCE / 3
    running = Job.objects.filter(status=Job.Status.RUNNING, heartbeat__gte=timezone.now() - SILENCE)
    return waited and not running.exists()


def forget_old_jobs() -> None:
    old = Job.objects.filter(heartbeat__lt=timezone.now() - KEPT_FOR)
    for job in old.exclude(status__in=Job.UNFINISHED):
        job.forget()
