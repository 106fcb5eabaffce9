"""Pages and the API show a quote's current state, whether or not a worker has stored it."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from io import BytesIO

import openpyxl
import pytest
from django.forms import model_to_dict

from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate, TariffVersion
from tariffs.rating.editions import EDITION, FIRST_EDITION
from tariffs.rating.questions import Presence, Question, QuestionType
from tariffs.rating.text import Name
from tests.books import book
from tests.catalogue import published
from tests.pages import pdf_text
from tests.quoting import publish_changed, with_rate
from tests.staff_cover import PRODUCT, STAFF, draft, uploaded
from tests.underwriting.api.conftest import Api
from underwriting.insured import tasks as list_tasks
from underwriting.jobs.worker import run_queued
from underwriting.office import roles
from underwriting.quotes.models import Event, Quote, Status
from underwriting.quotes.services import state
from underwriting.quotes.services.drafts import add_alternative, save_draft
from underwriting.quotes.services.guards import Stale
from underwriting.quotes.services.outcomes import bind
from underwriting.quotes.services.referrals import approve, refer
from underwriting.quotes.services.state import current_state, has_status, outdated_quotes
from underwriting.review import publishing

with_and_without_worker = pytest.mark.parametrize(
    "worker", [run_queued, lambda: None], ids=["worker", "no worker"]
)


@pytest.fixture(autouse=True)
def _tariff(db):
    published(PRODUCT)


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


@pytest.fixture
def approved(underwriter, senior):
    return approve(refer(draft(underwriter, language="en"), underwriter, "Please look"), senior)


def publish_rate(rate, effective_from=date(2026, 1, 1)):
    """The sample quote then costs 24,000 times the rate."""

    def change(book):
        risk = book.risks["DEATH_A"]
        rates = tuple(replace(row, rate=Decimal(rate), derivation=None) for row in risk.rates)
        return replace(book, risks=book.risks | {risk.code: replace(risk, rates=rates)})

    publish_changed(PRODUCT, change, effective_from)


def stored_as_issued(quote, valid_until):
    issue = {"number": f"Q-2020-{quote.pk}", "issued_at": quote.created_at, "status": "issued"}
    Quote.objects.filter(pk=quote.pk).update(valid_until=valid_until, **issue)
    return Quote.objects.get(pk=quote.pk)


def edits_shown(client, quote):
    page = client.get(quote.get_absolute_url(), follow=True).text
    return re.search(r'name="edits" value="(\d+)"', page)[1]


def take(client, quote, step, edits):
    form = {"edits": edits, "comment": "A real reason"}
    return client.post(f"/quotes/{quote.pk}/do/{step}/", form, follow=True).text


def log(quote):
    return list(quote.events.values_list("kind", "user"))


def test_the_worker_stores_exactly_what_was_shown(approved, underwriter):
    lapsed = stored_as_issued(draft(underwriter), date(2020, 1, 1))
    referred = refer(draft(underwriter), underwriter, "Please look")
    publish_rate(1)
    shown = state.current_states(Quote.objects.order_by("pk"))

    run_queued()
    run_queued()

    assert [*map(model_to_dict, Quote.objects.order_by("pk"))] == [*map(model_to_dict, shown)]
    assert [(quote.status, quote.premium, quote.version.number) for quote in shown] == [
        ("draft", 24000, 2),
        ("expired", 12960, 1),
        ("draft", 24000, 2),
    ]
    assert log(approved)[3:] == [("repriced", None), ("voided", None)]
    assert log(lapsed)[1:] == [("expired", None)]
    assert log(referred)[2:] == [("repriced", None), ("withdrawn", None)]


@pytest.mark.parametrize(("premium", "status"), [(12960, "approved"), (100, "draft")])
def test_a_new_edition_voids_an_approval_only_if_the_premium_changes(approved, premium, status):
    Quote.objects.update(edition=FIRST_EDITION, premium=premium)

    assert [each for each in Status if Quote.objects.filter(has_status(each))] == [status]
    run_queued()
    assert Quote.objects.values_list("status", "premium", "edition").get() == (
        status,
        12960,
        EDITION,
    )


def reworded(book, presence=Presence.OPTIONAL):
    site = Question("made_up", Name("Площадка"), QuestionType.TEXT, presence=presence)
    risks = {code: replace(risk, guidance=Name("Иначе")) for code, risk in book.risks.items()}
    return replace(book, risks=risks, questions=book.questions | {site.code: site})


@pytest.mark.postgresql
@with_and_without_worker
@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ([reworded], "approved"),
        ([partial(reworded, presence=Presence.COMPULSORY)], "draft"),
        ([lambda book: replace(book, minimum_premium=Decimal(1))], "draft"),
        ([with_rate("DEATH_A", Decimal(1)), lambda _book: reworded(book(PRODUCT))], "draft"),
    ],
    ids=["texts", "refused", "a figure", "a figure and back"],
)
def test_an_approval_outlives_only_a_change_of_texts_and_questions(
    approved, senior, worker, changes, status
):
    for change in changes:
        publish_changed(PRODUCT, change, date(2026, 1, 1))
        worker()

    assert [each for each in Status if Quote.objects.filter(has_status(each))] == [status]
    shown = current_state(Quote.objects.get())
    assert (shown.status, shown.version.number) == (status, 1 + len(changes))
    assert shown.approved_by == (senior if status == "approved" else None)


def test_a_version_for_other_dates_changes_nothing(approved):
    publish_rate(1, date(2026, 6, 1))
    shown = current_state(approved)
    publish_rate(2, date(2026, 5, 1))
    publish_rate(3, date(2027, 1, 2))

    assert (current_state(approved).edits, shown.premium) == (shown.edits, 24000)
    run_queued()
    assert (Quote.objects.get().premium, outdated_quotes().count()) == (24000, 0)


def test_every_page_shows_the_new_premium(client, underwriter):
    policy = bind(stored_as_issued(draft(underwriter), date.max), underwriter)
    quote = refer(draft(underwriter, language="en", renews=policy), underwriter, "Please look")
    publish_rate(1)

    own = [f"/quotes/{quote.pk}/{page}" for page in ("", "target/", "options/", "renewal/")]
    for path in ("/", "/quotes/", *own):
        assert "24,000.00" in client.get(path, follow=True).text, path
    for path in ("preview/quote/", "options/pdf/"):
        assert "24,000.00" in pdf_text(client.get(f"/quotes/{quote.pk}/{path}").getvalue())
    assert "Referral withdrawn by a change" in client.get(own[0], follow=True).text
    assert Quote.objects.get(pk=quote.pk).premium == 12960


@with_and_without_worker
def test_lists_filter_by_the_current_status(client, underwriter, senior, worker):
    lapsed = stored_as_issued(draft(underwriter), date(2020, 1, 1))
    Quote.objects.update(binding_referred=True)
    referred = refer(draft(underwriter), underwriter, "Please look")
    publish_rate(1)
    worker()

    found = {s: list(client.get("/quotes/", {"status": s}).context["page"]) for s in Status.values}
    rows = openpyxl.load_workbook(BytesIO(client.get("/quotes/export/").getvalue())).active.values

    assert {s: quotes for s, quotes in found.items() if quotes} == {
        "draft": [referred],
        "expired": [lapsed],
    }
    assert [(row[1], row[8]) for row in rows][1:] == [("Draft", 24000), ("Expired", 12960)]
    assert not client.get("/").context["expiring"]
    assert "status-expired" in client.get(lapsed.get_absolute_url()).text
    client.force_login(senior)
    assert not client.get("/referrals/").context["page"]
    assert not client.get("/").context["waiting"]


@pytest.mark.postgresql
@with_and_without_worker
def test_a_step_needs_a_page_that_showed_the_current_price(client, approved, worker):
    first = edits_shown(client, approved)
    publish_rate(1)
    second = edits_shown(client, approved)
    publish_rate(2)
    third = edits_shown(client, approved)
    worker()

    for outdated in (first, second):
        assert "A new tariff version is in force" in take(client, approved, "issue", outdated)
    assert "The quote is issued." in take(client, approved, "issue", third)
    assert Quote.objects.values_list("premium", "approved_by").get() == (48000, None)
    assert [kind for kind, _user in log(approved)[3:]] == ["repriced", "voided", "issued"]


@with_and_without_worker
def test_a_save_may_miss_a_new_version_but_not_a_colleagues_edit(underwriter, senior, worker):
    opened = draft(underwriter)
    publish_rate(1)
    shown = current_state(opened)
    worker()

    saved, _rating = save_draft(opened, underwriter, persons=STAFF[:1])

    assert saved.premium == 12000
    for stale in (opened, shown):
        with pytest.raises(Stale, match="has changed since you opened it"):
            save_draft(stale, senior, persons=STAFF)


@with_and_without_worker
def test_a_list_is_imported_into_a_repriced_quote(client, underwriter, worker, monkeypatch):
    monkeypatch.setattr(list_tasks, "LONG_LIST_PERSONS", 0)
    upload = uploaded(draft(underwriter), underwriter, STAFF[:1])
    publish_rate(1)
    page = client.get(upload.get_absolute_url(), follow=True).text
    seen = re.search(r'name="seen" value="(\w+)"', page)[1]
    worker()

    client.post(upload.get_absolute_url(), {"action": "confirm", "seen": seen})
    run_queued(tidy=False)

    assert Quote.objects.get().premium == 12000


def test_binding_leaves_a_lapsed_alternative_expired(underwriter):
    first = draft(underwriter)
    second = stored_as_issued(add_alternative(first, underwriter), date(2020, 1, 1))

    bind(stored_as_issued(first, date.max), underwriter)

    assert Quote.objects.get(pk=second.pk).status == "expired"


@pytest.mark.postgresql
@with_and_without_worker
def test_the_api_tells_each_caller_the_new_premium_before_it_issues(
    approved, underwriter, senior, worker
):
    api, path = Api(underwriter), f"/quotes/{approved.pk}"
    publish_rate(1)
    worker()

    refused = [caller.post(f"{path}/issue") for caller in (api, Api(senior))]
    assert [(each.status_code, "24,000.00" in each.text) for each in refused] == [(409, True)] * 2
    publish_rate(2)
    assert "48,000.00" in api.post(f"{path}/issue").text
    read = api.get(path).json()
    assert (read["status"], read["premium"], read["version"]) == ("draft", "48000.00", 3)
    assert api.post(f"{path}/issue").json()["premium"] == "48000.00"
    assert Quote.objects.values_list("status", "approved_by").get() == ("issued", None)


@pytest.mark.postgresql
@with_and_without_worker
def test_the_api_issues_at_once_for_a_caller_who_read_the_new_price(approved, underwriter, worker):
    api, path = Api(underwriter), f"/quotes/{approved.pk}"
    publish_rate(1)
    read = api.get(path).json()
    worker()

    assert api.post(f"{path}/issue?edits={read['edits']}").json()["premium"] == "24000.00"
    assert api.post(f"{path}/issue?edits={approved.edits}").status_code == 409


def test_publishing_reprices_after_its_commit_and_leaves_long_lists_to_the_worker(
    underwriter, make_user, django_capture_on_commit_callbacks
):
    draft(underwriter)
    long = draft(underwriter, staff=[{"count": publishing.REPRICED_HEAD_COUNT + 1}])
    version, day = open_draft(TariffVersion.objects.get()), date(2027, 1, 1)
    BaseRate.objects.filter(risk__version=version, risk__code="DEATH_A").update(rate=1)
    chief, reviewed = make_user("chief", roles.EDITORS), publishing.fingerprint(version, day)

    with django_capture_on_commit_callbacks(execute=True):
        publishing.publish_version(version, by=chief, effective_from=day, reviewed=reviewed)
        assert outdated_quotes().count() == 2

    assert list(outdated_quotes()) == [long]
    run_queued()
    assert not outdated_quotes()


def test_repricing_stops_when_its_time_is_up_and_passes_a_damaged_quote(underwriter, caplog):
    _first, _second, damaged = (draft(underwriter) for _ in range(3))
    publish_rate(1)
    Quote.objects.filter(pk=damaged.pk).update(application=[])

    state.reprice_quotes(outdated_quotes().exclude(pk=damaged.pk), seconds=0)
    assert Event.objects.filter(kind="repriced").count() == 1
    state.reprice_quotes(outdated_quotes(), seconds=60)

    assert list(outdated_quotes()) == [damaged]
    assert f"Quote {damaged.pk} could not be repriced" in caplog.text
