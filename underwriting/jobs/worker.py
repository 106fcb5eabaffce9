"""Run queued jobs. Any number of workers may share the queue."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import DatabaseError, connection
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from underwriting.jobs.models import Job
from underwriting.jobs.queue import SILENCE, Failed, fail, forget_old_jobs, recover
from underwriting.jobs.signals import tidying
from underwriting.system.outages import disk_full_message, is_database_down, is_disk_full

logger = logging.getLogger(__name__)


def run_queued(*, tidy: bool = True) -> None:
    """Do the periodic work if `tidy` is true, then run jobs until the queue is empty."""
    if tidy:
        forget_old_jobs()
        tidying.send(None)
    while job := _next_job():
        if job.update(status=Job.Status.RUNNING, attempts=job.attempts + 1):
            job.status, job.attempts = Job.Status.RUNNING, job.attempts + 1
            with translation.override(job.language):
                _run(job)


def _next_job() -> Job | None:
    # A job whose page already says that it has waited too long must not be started.
    recover()
    return Job.objects.filter(status=Job.Status.QUEUED).order_by("created_at").first()


def _run(job: Job) -> None:
    logger.info("Job %s, %s, attempt %s", job.pk, job.task, job.attempts)
    try:
        with _beating(job):
            url = import_string(job.task)(job, **job.arguments)
    except Failed as failure:
        fail(job, str(failure))
    except Exception as error:
        if is_database_down(error):
            # The job is not at fault. `recover` queues it again once the database is back.
            raise
        logger.exception("Job %s failed", job.pk)
        unknown = _("Something went wrong on our side. Try again, or tell your administrator.")
        fail(job, disk_full_message() if is_disk_full(error) else unknown)
    except (KeyboardInterrupt, SystemExit):
        job.update(status=Job.Status.QUEUED, percent=0)
        raise
    else:
        done = {"next_url": url or job.next_url, "file": job.file.name or ""}
        job.update(status=Job.Status.DONE, percent=100, **done)


@contextmanager
def _beating(job: Job) -> Iterator[None]:
    over = threading.Event()

    def beat() -> None:
        while not over.wait(SILENCE.total_seconds() / 6):
            # One missed beat does no harm, and the next may find the database free.
            with suppress(DatabaseError):
                job.update()
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        over.set()
