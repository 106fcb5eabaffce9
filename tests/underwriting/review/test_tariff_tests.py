"""Test quotes are saved from the trial, run at review, and stop publication."""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.contrib.auth.models import Permission
from django.urls import reverse

from tariffs.catalogue.history import editors_of, history_of
from tariffs.catalogue.load import book_for
from tariffs.catalogue.store import open_draft
from tariffs.catalogue.tariff_tests import Outcome, run_tests
from tariffs.rating import rate, read_application
from tests.books import EXAMPLES, book
from tests.catalogue import form_data, published
from underwriting.review.publishing import NotPublished, fingerprint, publish_version
from underwriting.review.trial import TrialForm

pytestmark = pytest.mark.once

CASES = Path(__file__).parents[2] / "tariffs" / "rating" / "examples.jsonl"
DAY = date(2027, 1, 1)
SHOP = {"start": "2027-01-01", "end": "2027-12-31", "currency": "RUB", "a.deductible": "0"}
SHOP |= {"cover.FIRE": "on", "sum.FIRE": "5 000 000", "p.0.a.walls": "wood", "p.0.a.use": "shop"}


@pytest.fixture
def draft(db, client, editor):
    client.force_login(editor)
    return open_draft(published("example-property"))


def url(page, *rows):
    return reverse(f"review:{page}", args=[row.pk for row in rows])


def save(client, address, typed, action="save_test"):
    """Return the notes that refuse the save."""
    response = client.post(address, typed | {"action": action}, headers={"HX-Request": "true"})
    notes = [] if "HX-Redirect" in response else response.context["state"]["notes"]
    return {note["input"]: note["text"] for note in notes}


def publish(draft, user, day=DAY):
    return publish_version(draft, by=user, effective_from=day, reviewed=fingerprint(draft, day))


def change_fire_rate(draft, figure):
    table = draft.tables.get(code="fire")
    table.rows[2][-1] = figure
    table.save()


@pytest.mark.parametrize("code", EXAMPLES)
def test_the_examples_pass_their_own_test_quotes(code):
    assert [run.passed for run in run_tests(book(code))] == [True, True]


def test_the_trial_reopens_every_priced_example_with_its_premium():
    cases = [json.loads(line) for line in CASES.read_text(encoding="utf-8").splitlines()]
    priced = [case["application"] for case in cases if "premium" in case["expect"]]
    assert len(priced) > 30
    for application in priced:
        source = book(application["product"])
        form = TrialForm(source, None, DAY)
        form.load(json.dumps(application))
        expected = rate(source, read_application(application)).premium
        assert rate(source, form.application()).premium == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({}, Outcome(Decimal(25000))),
        ({"test-premium": "24 999,50"}, Outcome(Decimal("24999.50"))),
        ({"p.0.a.use": "warehouse"}, Outcome(None, "no_rate")),
        ({"test-error": "term"}, Outcome(None, "term")),
    ],
)
def test_a_trial_is_saved_with_what_is_typed_or_else_what_it_gives(client, draft, typed, expected):
    assert save(client, url("trial", draft), SHOP | {"test-name": "Shop"} | typed) == {}
    run = run_tests(book_for(draft))[-1]
    assert (run.test.name, run.expected) == ("Shop", expected)
    assert run.passed == typed.keys().isdisjoint({"test-premium", "test-error"})


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"test-name": " "}, "test-name", "Give the test quote a name"),
        ({"test-name": "n" * 201}, "test-name", "at most 200"),
        ({"test-name": book("example-property").tests[0].name}, "test-name", "already"),
        ({"test-premium": "much"}, "test-premium", "number"),
        ({"test-premium": "-1"}, "test-premium", "zero or more"),
        ({"test-premium": "1", "test-error": "term"}, "test-premium", "either"),
        ({"sum.FIRE": "much"}, "test-name", "Correct the errors"),
    ],
)
def test_a_bad_test_quote_is_refused_beside_its_field(client, draft, typed, field, words):
    assert words in save(client, url("trial", draft), SHOP | {"test-name": "Shop"} | typed)[field]
    assert draft.tests.count() == 2


def test_a_test_quote_is_reopened_changed_copied_and_deleted(client, draft):
    row = draft.tests.first()
    page = client.get(url("test", draft, row))
    assert (page.context["rating"].premium, page.context["passed"]) == (18000, True)
    typed = SHOP | {"test-name": row.name}
    assert save(client, url("test", draft, row), typed) == {}
    assert save(client, url("test", draft, row), typed | {"test-name": "2"}, "save_new_test") == {}
    assert [test.premium for test in draft.tests.all()] == [25000, 3000, 25000]
    client.post(url("tests", draft), {"delete": row.pk})
    assert [test.premium for test in draft.tests.all()] == [3000, 25000]
    assert "{" not in str([entry.changes for entry in history_of(draft)])


@pytest.mark.parametrize("application", ['{"covers": 5}', '{"insured": [7]}', "{}"])
def test_an_odd_application_from_a_workbook_still_opens(client, draft, application):
    row = draft.tests.create(name="Odd", application=application, error="invalid")
    assert client.get(url("test", draft, row)).status_code == 200
    assert not client.get(url("tests", draft)).context["failed"]


def test_only_a_draft_is_changed_and_only_by_those_who_may(client, draft, editor):
    typed, version = SHOP | {"test-name": "Shop"}, draft.based_on
    assert "published" in save(client, url("trial", version), typed)["test-name"]
    client.post(url("tests", version), {"delete": version.tests.first().pk})
    editor.groups.get().permissions.remove(Permission.objects.get(codename="change_tariffversion"))
    assert client.post(url("trial", draft), typed | {"action": "save_test"}).status_code == 403
    assert client.post(url("tests", draft), {"delete": draft.tests.first().pk}).status_code == 403
    assert (version.tests.count(), draft.tests.count()) == (2, 2)


def test_a_failing_test_quote_stops_publication_until_it_is_accepted(
    client, draft, editor, publisher
):
    change_fire_rate(draft, "0.2")
    with pytest.raises(NotPublished, match="a stone warehouse"):
        publish(draft, publisher)
    page = client.get(url("publish", draft))
    (seen,) = page.context["failed"]
    assert "stone, warehouse" in page.text

    change_fire_rate(draft, "0.27")
    assert (
        "Look again" in client.post(url("tests", draft), {"accept": seen.token}, follow=True).text
    )
    (seen,) = client.get(url("tests", draft)).context["failed"]
    client.post(url("tests", draft), {"accept": seen.token})

    accepted, edited, *_others = history_of(draft)
    assert (accepted.user, accepted.reason) == (editor, "The new result was accepted.")
    assert accepted.changes == [("expected premium", "18,000.00", "27,000.00")]
    assert edited.changes == [("stone, warehouse", "0.2", "0.27 (+35.00%)")]
    assert editors_of(draft).contains(editor)
    assert open_draft(publish(draft, publisher)).tests.first().premium == 27000


def test_a_warning_is_shown_and_stops_nothing(client, draft, publisher):
    draft.questions.filter(code="address").update(printed=False)
    client.force_login(publisher)
    page = client.get(url("publish", draft))
    assert "No table or rule reads this question" in page.text
    client.post(url("publish", draft), form_data(page) | {"publish": ""})
    draft.refresh_from_db()
    assert draft.is_published


def test_a_version_cannot_come_into_force_after_its_last_start(draft, publisher):
    draft.last_start = date(2026, 12, 31)
    draft.save()
    with pytest.raises(NotPublished, match="last start date"):
        publish(draft, publisher)
