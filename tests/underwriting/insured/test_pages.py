import io
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tariffs.formats.sheets import limits
from tests.quoting import draft
from tests.tariffs.formats.sheets.files import xlsx
from tests.underwriting.insured.samples import (
    ALYONA,
    APPLICATION,
    EXPECTED,
    HEADER,
    LISTS,
    PYOTR,
    cells,
    csv,
)
from underwriting.insured import tasks
from underwriting.insured.models import Upload
from underwriting.jobs.models import Job
from underwriting.jobs.worker import run_queued
from underwriting.quotes.services.drafts import discard, save_draft

CLEAN = (LISTS / "same/title-and-total.xlsx").read_bytes()
NO_SEX = (LISTS / "refused/row-3-no-sex.csv").read_bytes()
BEFORE = [{"name": "Ранее Внесённый", "sex": "M", "age": 30}]


@pytest.fixture
def quote(filings, underwriter, client):
    client.force_login(underwriter)
    return draft(underwriter, BEFORE, variant=None, factors=None, **APPLICATION)


@pytest.fixture
def send(client, quote):
    def post(content):
        file = SimpleUploadedFile("список.xlsx", content)
        return client.post(reverse("insured:upload", args=[quote.pk]), {"file": file}, follow=True)

    return post


@pytest.fixture
def press(client):
    def post(page, action, fields=None):
        upload = page.context["upload"]
        form = {"action": action, "seen": upload.checked_for, **(fields or {})}
        return client.post(upload.get_absolute_url(), form, follow=True)

    return post


@pytest.fixture
def stored(settings):
    return lambda: [*Upload.objects.all(), *Path(settings.MEDIA_ROOT).glob("lists/*")]


def premium(quote):
    quote.refresh_from_db()
    return str(quote.premium)


def test_a_list_is_shown_and_only_then_imported(quote, send, press, stored):
    page = send(CLEAN)
    for shown in ("371,917.50", "Ф.И.О. застрахованного", "A total: “Итого 7000000.5”", "replaces"):
        assert shown in page.text
    assert quote.persons() == BEFORE
    assert "The list is imported" in press(page, "confirm").text
    assert (premium(quote), stored()) == (EXPECTED["premium"], [])
    assert "no longer waiting" in press(page, "confirm").text


def test_a_list_with_a_problem_is_not_imported_until_it_is_fixed(quote, send, press):
    page = press(send(NO_SEX), "confirm")
    assert ("Nothing was imported" in page.text, quote.persons()) == (True, BEFORE)
    press(press(page, "check", {"sex.3": "M"}), "confirm", {"sex.3": "M"})
    assert premium(quote) == EXPECTED["premium"]


def test_a_correction_is_shown_before_it_is_imported(quote, send, press):
    page = press(send(CLEAN), "confirm", {"column.F": "ignore", "skip_rows": "7-11"})
    assert (quote.persons(), page.context["report"]["entries"]) == (BEFORE, 1)
    assert press(page, "reset").context["report"]["entries"] == 6


def test_questions_are_answered_on_the_page(send, press):
    page = send(xlsx(cells(HEADER, ALYONA), more={"New": cells("Sex;DOB", "M;01/02/1985")}))
    page = press(page, "check", {"sheet": "Sheet", "answer.sheet": "New"})
    assert "day or the month" in page.text
    page = press(page, "check", {"answer.date_order": "mdy"})
    assert (page.context["report"]["sound"], "2\xa0Jan\xa01985" in page.text) == (True, True)


def test_a_person_with_no_rate_does_not_stop_the_import(quote, send, press):
    page = send(csv(HEADER, ALYONA, PYOTR.replace("1962", "1960")))
    assert "has no rate for this age" in page.text
    press(page, "confirm")
    assert [person["row"] for person in quote.persons()] == [2, 3]


def test_a_quote_changed_meanwhile_is_checked_again(quote, underwriter, send, press):
    page = send(CLEAN)
    covers = APPLICATION["covers"][:1]
    save_draft(quote, underwriter, application=quote.application | {"covers": covers})
    page = press(page, "confirm")
    assert ("changed meanwhile" in page.text, quote.persons()) == (True, BEFORE)
    press(page, "confirm")
    assert Decimal(premium(quote)) == 18200


def opened_after_a_change(client, quote, user, page):
    """Drop covers from the quote, then open the list's page, which must write nothing."""
    covers = APPLICATION["covers"][:1]
    save_draft(quote, user, application=quote.application | {"covers": covers})
    with CaptureQueriesContext(connection) as queries:
        page = client.get(page.context["upload"].get_absolute_url())
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    return page


def test_an_outdated_check_is_shown_afresh_without_being_stored(
    client, quote, underwriter, send, press
):
    page = opened_after_a_change(client, quote, underwriter, send(CLEAN))
    assert "18,200.00" in page.text
    shown = {f"column.{c['letter']}": c["role"] for c in page.context["report"]["columns"]}
    assert "The list is imported" in press(page, "confirm", shown).text
    assert Decimal(premium(quote)) == 18200


def test_an_outdated_check_of_a_long_list_waits_for_a_button(
    client, quote, underwriter, send, press, monkeypatch
):
    page = press(send(CLEAN), "check", {"skip_rows": "1"})
    monkeypatch.setattr(tasks, "LONG_FILE_BYTES", 0)
    page = opened_after_a_change(client, quote, underwriter, page)
    assert ("Check the list" in page.text, "371,917.50" in page.text) == (True, False)
    job = press(page, "check").context["job"]
    run_queued()
    assert "18,200.00" in client.get(job.get_absolute_url(), follow=True).text
    assert Upload.objects.get().answers == {"skip_rows": "1"}


def test_a_closed_quote_takes_no_list(quote, underwriter, send, press):
    page = send(CLEAN)
    discard(quote, underwriter)
    assert "cannot be done" in press(page, "confirm").text
    assert ("cannot be done" in send(CLEAN).text, quote.persons()) == (True, BEFORE)


def test_an_upload_is_its_sender_s_alone(client, senior, send):
    url = send(CLEAN).context["upload"].get_absolute_url()
    client.force_login(senior)
    assert client.get(url).status_code == 404


def test_markup_stays_text(send):
    page = send(csv("<b>t</b>", f"{HEADER};<b>h</b>", "<b>n</b>;<b>s</b>;04.03.1985;1;<b>c</b>"))
    assert ("<b>" in page.text, page.text.count("&lt;b&gt;") >= 5) == (False, True)


def test_files_that_cannot_be_read_leave_nothing(send, stored, monkeypatch):
    assert "not a table" in send(b"%PDF-1.7").text
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    assert ("is larger than" in send(CLEAN).text, stored()) == (True, [])


def test_no_upload_is_left_behind(send, press, stored):
    send(NO_SEX)
    page = send(CLEAN)
    assert len(stored()) == 2
    press(page, "cancel")
    assert stored() == []
    send(CLEAN)
    run_queued()
    assert len(stored()) == 2
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    run_queued()
    assert stored() == []


def test_the_marked_up_copy_can_be_fixed_and_sent_again(client, quote, send):
    lines = ["Список", HEADER, "Склад", "=1+1;;31.02.1985;500", PYOTR, PYOTR]
    upload = send(csv(*lines)).context["upload"]
    response = client.get(reverse("insured:marked", args=[quote.pk, upload.pk]))
    workbook = openpyxl.load_workbook(io.BytesIO(response.getvalue()))
    sheet = workbook.active
    assert [cell.fill.fgColor.rgb == "FFF8D7DA" for cell in sheet[4]] == [0, 1, 1, 0, 1]
    assert ("not a date" in sheet["E4"].value, "row 5" in sheet["E6"].value) == (True, True)
    assert sheet["A4"].data_type == "s"
    sheet["B4"], sheet["C4"] = "Ж", "28.02.1985"
    workbook.save(fixed := io.BytesIO())
    report = send(fixed.getvalue()).context["report"]
    assert (report["sound"], report["sample_rows"]) == (True, [4, 5, 6])


def test_a_long_list_goes_through_jobs(client, quote, send, press, stored, monkeypatch):
    monkeypatch.setattr(tasks, "LONG_FILE_BYTES", 0)
    monkeypatch.setattr(tasks, "LONG_LIST_PERSONS", 0)

    def finished(page):
        assert "<progress" in page.text
        run_queued()
        return client.get(page.context["job"].get_absolute_url(), follow=True)

    assert "not a table" in finished(send(b"%PDF-1.7")).text
    page = finished(send(CLEAN))
    marked = reverse("insured:marked", args=[quote.pk, page.context["upload"].pk])
    assert finished(client.get(marked, follow=True)).context["job"].file.read(2) == b"PK"
    finished(press(page, "confirm"))
    assert (premium(quote), stored()) == (EXPECTED["premium"], [])
    assert "Тестова" not in str(list(Job.objects.values()))


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_blank_list_is_read_back(client, quote, send, language):
    url = reverse("insured:template", args=[quote.pk])
    blank = client.get(url, headers={"Accept-Language": language}).getvalue()
    workbook = openpyxl.load_workbook(io.BytesIO(blank))
    workbook.active.append(["Тестова Алёна", "женский", "04.03.1985", "Офис", 2, 1000, None, 0, 5])
    workbook.save(filled := io.BytesIO())
    send(filled.getvalue())
    person = {"name": "Тестова Алёна", "sex": "F", "birth_date": "1985-03-04", "category": "Офис"}
    sums = {"sum_insured": "1000", "sums": {"G1": "0", "G2": "5"}}
    assert Upload.objects.get().persons == [person | sums | {"count": 2, "row": 5}]
