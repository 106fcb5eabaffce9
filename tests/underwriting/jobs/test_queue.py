import io
from datetime import timedelta

import openpyxl
import pytest
from django.db import OperationalError
from django.utils import timezone, translation
from psycopg.errors import ConnectionTimeout

from tests.quoting import draft
from underwriting.jobs.models import Job
from underwriting.jobs.queue import MAX_ATTEMPTS, Failed, enqueue, recover
from underwriting.jobs.worker import run_queued
from underwriting.quotes import tasks
from underwriting.quotes.services.drafts import save_draft


def go_to_language(job):
    return f"/{translation.get_language()}/"


def refuse(job):
    raise Failed("Row 7 is wrong.")


def crash(job):
    raise KeyError("a person's name")


def be_stopped(job):
    raise KeyboardInterrupt


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


@pytest.fixture
def queue(underwriter):
    return lambda task: enqueue(task, underwriter, title="Sample", back="/back/")


def silent_for(**span):
    Job.objects.update(heartbeat=timezone.now() - timedelta(**span))


def test_a_job_runs_once_in_its_users_language_and_is_theirs_alone(client, queue, senior):
    with translation.override("ru"):
        job = queue(go_to_language)
    assert queue(go_to_language) == job
    assert "<progress" in client.get(job.get_absolute_url()).text
    run_queued()
    assert client.get(job.get_absolute_url()).url == "/ru/"
    client.force_login(senior)
    assert client.get(job.get_absolute_url()).status_code == 404


@pytest.mark.parametrize(("task", "told"), [(refuse, "Row 7 is wrong."), (crash, "went wrong")])
def test_a_failure_is_told(client, queue, task, told):
    job = queue(task)
    run_queued()
    assert told in client.get(job.get_absolute_url()).text


def test_a_stopped_worker_puts_its_job_back(queue):
    queue(be_stopped)
    with pytest.raises(KeyboardInterrupt):
        run_queued()
    assert Job.objects.get().status == "queued"


@pytest.mark.parametrize(("attempts", "outcome"), [(1, "done"), (MAX_ATTEMPTS, "failed")])
def test_a_dead_workers_job_is_retried_and_then_reported(queue, attempts, outcome):
    queue(go_to_language)
    Job.objects.update(status="running", attempts=attempts)
    dead_workers = Job.objects.get()
    run_queued()
    assert Job.objects.get().status == "running"
    silent_for(minutes=1)
    run_queued()
    assert Job.objects.get().status == outcome
    assert not dead_workers.update(percent=5)


def test_a_job_that_no_worker_takes_says_so_and_then_gives_up(client, queue):
    address = queue(go_to_language).get_absolute_url()
    silent_for(minutes=1)
    assert "No worker seems to be running" in client.get(address).text
    silent_for(hours=2)
    assert "No worker took this job" in client.get(address).text


def test_a_long_list_is_issued_by_a_job_as_it_was_seen(client, underwriter, filings, monkeypatch):
    monkeypatch.setattr(tasks, "LONG_QUOTE_LINES", 2)
    quote = draft(underwriter, [{"age": 30}] * 3)
    first = client.post(f"/quotes/{quote.pk}/do/issue/", {"edits": 0}).url
    save_draft(quote, underwriter, details={"policyholder": "Changed meanwhile"})
    second = client.post(f"/quotes/{quote.pk}/do/issue/", {"edits": 1}).url
    run_queued()
    assert "has changed since you opened it" in client.get(first).text
    assert "Schedule of insured" in client.get(second, follow=True).text


def test_a_long_export_is_a_file_kept_for_a_day(client, underwriter, filings, monkeypatch):
    monkeypatch.setattr(tasks, "LONG_EXPORT_ROWS", 1)
    for name in ("Sample A", "Sample B", "Another"):
        draft(underwriter, policyholder=name)
    address = client.get("/quotes/export/", {"search": "sample"}).url
    run_queued()
    content = b"".join(client.get(f"{address}file/").streaming_content)
    assert openpyxl.load_workbook(io.BytesIO(content)).active.max_row == 3
    stored = Job.objects.get().file
    silent_for(days=2)
    run_queued()
    assert not stored.storage.exists(stored.name)


def lose_the_database(job):
    raise OperationalError from ConnectionTimeout()


def test_a_job_that_loses_the_database_is_queued_again(queue):
    queue(lose_the_database)

    with pytest.raises(OperationalError):
        run_queued()
    silent_for(minutes=1)
    recover()

    assert Job.objects.get().status == Job.Status.QUEUED


def test_an_old_job_is_forgotten_with_the_file_of_a_killed_attempt(queue, settings):
    queue(refuse).attach("export.xlsx", b"persons")
    run_queued()
    silent_for(days=2)

    run_queued()

    assert list((settings.MEDIA_ROOT / "jobs").iterdir()) == []
