"""An operation whose process is killed is afterwards either complete or not begun."""

import base64
import sys
from contextlib import contextmanager
from datetime import date
from itertools import count
from pathlib import Path

import pytest
import requests
from django.apps import apps

from tariffs.workbook import export_workbook, import_workbook
from tests.faults.conftest import Visitor
from tests.installations import wait_for
from tests.staff_cover import STAFF, draft, uploaded
from tests.tariffs.workbook.files import spelled
from underwriting.insured.tasks import import_list
from underwriting.jobs import queue
from underwriting.jobs.models import Job
from underwriting.operations.verification import differences
from underwriting.quotes import tasks
from underwriting.quotes.models import Event
from underwriting.review.publishing import fingerprint

pytestmark = pytest.mark.postgresql

BUSINESS_WRITES = '"(quotes|tariffs)_'
SAYING_DONE = '(?i)"jobs_job".*done'


@pytest.fixture
def site(site):
    site.program = (sys.executable, str(Path(__file__).with_name("dying.py")))
    return site


def state():
    models = (m for app in ("tariffs", "quotes") for m in apps.get_app_config(app).get_models())
    return {model: list(model._base_manager.order_by("pk").values()) for model in models}


def kill_until_done(site, request, writes):
    """Kill the request at each of `writes` in turn until it succeeds, and count the kills."""
    before, order = state(), site.folder / "die-at"
    for kills, nth in enumerate(writes):
        order.write_text(f"{nth} {BUSINESS_WRITES}")
        try:
            answer = request()
        except requests.ConnectionError:
            assert not order.exists()
            assert state() == before, f"killed at write {nth}"
        else:
            assert answer.ok
            order.unlink()
            return kills
    raise AssertionError("never done")


def assert_issued_once(quote):
    quote.refresh_from_db()
    assert quote.number.endswith("-000001")
    assert quote.events.filter(kind=Event.Kind.ISSUED).count() == 1
    assert differences(quote) == []


def test_the_web_process_is_killed_at_each_write_of_an_issue(site, version, underwriter):
    quote = draft(underwriter)
    with site.serve("--processes=1", "--no-worker") as server:
        post, path = Visitor(server, underwriter).post, f"/quotes/{quote.pk}/do/issue/"
        assert kill_until_done(site, lambda: post(path, {"edits": 0}), count(1)) >= 5

    assert_issued_once(quote)


def test_the_web_process_is_killed_at_each_write_of_a_publication(site, next_version, editor):
    day = date(2027, 1, 1)
    form = {"effective_from": day, "reviewed": fingerprint(next_version, day), "publish": ""}
    with site.serve("--processes=1", "--no-worker") as server:
        post, path = Visitor(server, editor).post, f"/admin/review/{next_version.pk}/"
        assert kill_until_done(site, lambda: post(path, form), count(1)) >= 2

    next_version.refresh_from_db()
    assert (next_version.published_by, next_version.effective_from) == (editor, day)


def test_the_web_process_is_killed_all_through_a_workbook_import(site, next_version, editor):
    content, expected = export_workbook(next_version), spelled(next_version)
    product = next_version.product
    next_version.risks.all().update(name_en="Before the import")
    form = {
        "encoded": base64.urlsafe_b64encode(content),
        "previewed": import_workbook(content, editor, dry_run=True).fingerprint,
    }
    with site.serve("--processes=1", "--no-worker") as server:
        post, path = Visitor(server, editor).post, "/admin/tariffs/product/import/"
        assert kill_until_done(site, lambda: post(path, form), (3**n for n in count())) >= 3

    assert spelled(product.versions.get(published_at=None)) == expected


def assert_imported_once(quote):
    assert [person["name"] for person in quote.persons()] == [person["name"] for person in STAFF]
    assert quote.events.filter(kind=Event.Kind.LIST_IMPORTED).count() == 1


def test_the_web_process_is_killed_at_each_write_of_a_list_import(site, version, underwriter):
    upload = uploaded(quote := draft(underwriter, staff=[]), underwriter)
    form = {"action": "confirm", "seen": upload.checked_for}
    with site.serve("--processes=1", "--no-worker") as server:
        post, path = Visitor(server, underwriter).post, upload.get_absolute_url()
        assert kill_until_done(site, lambda: post(path, form), count(1)) >= 3

    assert_imported_once(quote)


def give_up_for_dead(job):
    """Backdate the heartbeat, so that the job is queued again without half a minute's wait."""
    Job.objects.filter(pk=job.pk).update(heartbeat=job.heartbeat - queue.SILENCE)


@contextmanager
def killed_at(site, write):
    order = site.folder / "die-at"
    order.write_text(f"1 {write}")
    yield
    wait_for(lambda: not order.exists())


def finished():
    return Job.objects.exclude(status__in=Job.UNFINISHED).first()


def test_a_killed_worker_is_replaced_and_its_issue_happens_once(site, version, underwriter):
    quote = draft(underwriter)
    before, call = state(), {"title": "", "back": "/", "quote_id": quote.pk, "edits": 0}
    with site.serve("--processes=1") as server:
        with killed_at(site, '"quotes_event"'):
            job = queue.enqueue(tasks.issue, underwriter, **call)
        assert state() == before

        with killed_at(site, SAYING_DONE):
            give_up_for_dead(job)
        assert_issued_once(quote)

        give_up_for_dead(job)
        job = wait_for(finished)

    assert (job.status, job.attempts) == (Job.Status.DONE, 3)
    assert server.log.read_text().count("starting another") == 2
    assert_issued_once(quote)


def test_a_killed_workers_list_import_happens_once(site, version, underwriter):
    upload = uploaded(quote := draft(underwriter, staff=[]), underwriter)
    before, call = state(), {"upload_id": str(upload.pk), "seen": upload.checked_for}
    with site.serve("--processes=1"):
        with killed_at(site, 'UPDATE "quotes_quote"'):
            job = queue.enqueue(import_list, underwriter, title="", back="/", **call)
        assert state() == before

        with killed_at(site, 'DELETE FROM "insured_upload"'):
            give_up_for_dead(job)
        give_up_for_dead(job)
        job = wait_for(finished)

    assert (job.status, job.attempts) == (Job.Status.DONE, 3)
    assert_imported_once(quote)
