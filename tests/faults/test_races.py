"""Requests that arrive together at separate web processes."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial
from threading import Barrier

import pytest

from tests.faults.conftest import Visitor
from tests.pages import pdf_text
from tests.staff_cover import APPLICATION, draft
from underwriting.office import roles
from underwriting.operations.verification import differences
from underwriting.quotes.models import Event, Quote
from underwriting.review.publishing import fingerprint


@pytest.fixture
def server(site):
    with site.serve("--processes=4", "--no-worker") as server:
        yield server
    assert "Traceback" not in server.log.read_text()


def together(calls):
    start = Barrier(len(calls))

    def when_all_are_ready(call):
        start.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(when_all_are_ready, calls))


def test_quotes_issued_at_once_get_one_number_each_without_gaps(server, version, underwriter):
    visitor, drafts = Visitor(server, underwriter), [draft(underwriter) for _ in range(4)]
    paths = [(f"/quotes/{q.pk}/do/issue/", f"/api/v1/quotes/{q.pk}/issue") for q in drafts]

    answers = together([partial(visitor.post, p, {"edits": 0}) for pair in paths for p in pair])

    assert [answer.status_code for answer in answers] == [200] * 8
    quotes = Quote.objects.order_by("number")
    assert [int(quote.number[-6:]) for quote in quotes] == [1, 2, 3, 4]
    for quote in quotes:
        assert quote.events.filter(kind=Event.Kind.ISSUED).count() == 1
        assert differences(quote) == []
        assert quote.number in pdf_text(quote.documents.get(kind="quote").file.read())
    assert len(set(re.findall(r"access\[(\d+)\] \S+ POST", server.log.read_text()))) > 1


def test_of_creates_sent_at_once_with_one_key_one_makes_the_quote(server, version, underwriter):
    visitor, body = Visitor(server, underwriter), {"application": APPLICATION}

    for key in "abc":
        create = partial(
            visitor.post, "/api/v1/quotes", headers={"Idempotency-Key": key}, json=body
        )
        answers = together([create] * 4)
        assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 201]
        assert len({answer.json()["id"] for answer in answers}) == 1
    assert Quote.objects.count() == 3


def test_of_people_who_publish_at_once_one_wins(server, next_version, make_user):
    editors, day = [make_user(name, roles.EDITORS) for name in "abcd"], date(2027, 1, 1)
    form = {"effective_from": day, "reviewed": fingerprint(next_version, day), "publish": ""}
    path = f"/admin/review/{next_version.pk}/"

    answers = together([partial(Visitor(server, editor).post, path, form) for editor in editors])

    next_version.refresh_from_db()
    assert ["Published. Cover" in answer.text for answer in answers] == [
        editor == next_version.published_by for editor in editors
    ]
    assert sum("already been published" in answer.text for answer in answers) == 3
    assert next_version.history.exclude(published_at=None).count() == 1
