"""Publishing, the worker and issuing, each on its own connection, meet on one quote."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
from django.db import connection

from tests.staff_cover import draft
from underwriting.jobs.worker import run_queued
from underwriting.office import roles
from underwriting.quotes.models import Document, Quote
from underwriting.quotes.services import issuing, state
from underwriting.quotes.services.guards import Stale
from underwriting.quotes.services.referrals import approve, refer
from underwriting.review import publishing


@pytest.fixture
def approved(version, underwriter, senior):
    return approve(refer(draft(underwriter), underwriter, "Please look"), senior)


@pytest.fixture
def publish(next_version, make_user):
    chief, day = make_user("chief", roles.EDITORS), date(2027, 1, 1)
    reviewed = publishing.fingerprint(next_version, day)
    return lambda: publishing.publish_version(
        next_version, by=chief, effective_from=day, reviewed=reviewed
    )


@pytest.fixture
def in_thread():
    def run(call):
        try:
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as threads:
        yield lambda call: threads.submit(run, call)


def log_since_approval():
    return [event.kind for event in Quote.objects.get().events.all()[3:]]


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_version_published_while_documents_are_rendered_stops_the_issue(
    approved, underwriter, publish, in_thread, interrupted, monkeypatch
):
    if interrupted:
        monkeypatch.setattr(publishing, "reprice_quotes", lambda *_arguments: None)

    def report(percent):
        if percent == 80:
            in_thread(publish).result()

    with pytest.raises(Stale):
        issuing.issue_quote(approved, underwriter, report)
    run_queued()

    assert log_since_approval() == ["repriced", "voided"]
    assert not Document.objects.exists()


def test_publishing_waits_for_an_issue_that_has_passed_its_last_check(
    approved, underwriter, publish, in_thread, monkeypatch
):
    publications = []

    def before_the_commit(_quote):
        publications.append(in_thread(publish))
        time.sleep(1)
        assert not publications[0].done()

    monkeypatch.setattr(issuing, "remember_policyholder", before_the_commit)
    monkeypatch.setattr(publishing, "reprice_quotes", lambda *_arguments: None)

    issuing.issue_quote(approved, underwriter)
    publications[0].result()
    run_queued()

    assert log_since_approval() == ["issued"]
    assert Quote.objects.get().premium == 12960


def test_publishing_two_workers_and_an_issue_reprice_a_quote_once(
    approved, underwriter, publish, in_thread, monkeypatch
):
    """All four have priced the quote before any of them takes its lock."""
    committed, priced = Barrier(2, timeout=60), Barrier(4, timeout=60)
    reprice_quotes, current_state = publishing.reprice_quotes, state.current_state

    def reprice_after_the_commit(*arguments):
        committed.wait()
        reprice_quotes(*arguments)

    def price_and_wait(quote):
        current = current_state(quote)
        if not connection.in_atomic_block:
            priced.wait()
        return current

    def print_and_wait(*arguments, original=issuing._print):
        documents = original(*arguments)
        priced.wait()
        return documents

    monkeypatch.setattr(publishing, "reprice_quotes", reprice_after_the_commit)
    monkeypatch.setattr(state, "current_state", price_and_wait)
    monkeypatch.setattr(issuing, "_print", print_and_wait)
    publication = in_thread(publish)
    committed.wait()
    shown = current_state(approved)
    others = [in_thread(run_queued), in_thread(run_queued), publication]

    issuing.issue_quote(shown, underwriter)

    for each in others:
        each.result()
    assert log_since_approval() == ["repriced", "voided", "issued"]
    assert Quote.objects.values_list("status", "premium", "approved_by").get() == (
        "issued",
        24000,
        None,
    )
