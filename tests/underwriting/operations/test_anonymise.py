import json
from datetime import timedelta
from io import BytesIO, StringIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.admin.models import ADDITION, LogEntry
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from tests import word
from tests.catalogue import published
from tests.pages import pdf_text
from tests.staff_cover import COVER, PRODUCT, STAFF, draft, issued, uploaded
from underwriting.insured.tasks import mark
from underwriting.jobs.models import Job
from underwriting.jobs.queue import enqueue
from underwriting.jobs.worker import run_queued
from underwriting.operations.anonymisation import due
from underwriting.quotes.models import Event, Policyholder, Quote, Status
from underwriting.quotes.services.outcomes import decline

TRACES = ("Примеров", "примеров", "Образцов", "1985-03-04", "Mar 1985", "04.03.1985", "Садовая")


@pytest.fixture(autouse=True)
def _tariff(db):
    published(PRODUCT)


def run(*arguments):
    call_command("anonymise", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def text_of(path):
    content = path.read_bytes()
    if path.suffix in (".xlsx", ".docx"):
        workbook = ZipFile(BytesIO(content))
        content = b"".join(map(workbook.read, workbook.namelist()))
    return pdf_text(content) if path.suffix == ".pdf" else content.decode(errors="ignore")


def everything_stored(media):
    """Return every row and stored file, so that personal data is found wherever it is kept."""
    rows = [list(model._base_manager.values()) for model in apps.get_models()]
    files = [path for path in Path(media).rglob("*") if path.is_file()]
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        files += [path for path in (database, Path(f"{database}-wal")) if path.exists()]
    return json.dumps(rows, default=str, ensure_ascii=False) + "".join(map(text_of, files))


@pytest.mark.django_db(transaction=True)
def test_no_trace_of_the_persons_is_left_and_the_quote_still_verifies(
    underwriter, settings, caplog
):
    named = [{"code": "sport", "value": "1.2", "reason": "Примерова боксирует"}]
    cover = COVER | {"factors": named, "groups": [{"sex": "M", "factors": named}]}
    cover["load_reason"] = "Примерова пришла без агента"
    staff = [STAFF[0] | {"factors": named}, STAFF[1]]
    quote = issued(underwriter, cover, staff, policyholder="Примерова Анна", address="ул. Садовая")
    decline(quote, underwriter, "Примеровой дорого")
    Quote.objects.update(returned_state={"columns": "Примерова Анна"})
    upload = uploaded(quote, underwriter)
    enqueue(mark, underwriter, title="", back=upload.get_absolute_url(), upload_id=str(upload.pk))
    run_queued()
    assert Job.objects.get().file
    Path(quote.documents.first().file.path).with_name("left-by-a-crash.json").write_text("Образцов")
    assert "Примеров" in everything_stored(settings.MEDIA_ROOT)

    assert run("--days=0") == "Anonymised: 1.\n"

    stored = everything_stored(settings.MEDIA_ROOT)
    assert [trace for trace in TRACES if trace in stored] == []
    call_command("verify", stdout=StringIO())
    assert [(person["sex"], person["age"]) for person in quote.persons()] == [("F", 41), ("M", 47)]
    assert "12 960,00" in pdf_text(quote.documents.get(kind="quote").file.read())
    assert "12 960,00" in word.text(quote.documents.get(kind="quote-word").file.read())
    assert quote.events.last().kind == Event.Kind.ANONYMISED
    assert f"Anonymised {quote}." in caplog.text
    assert run("--days=0") == "Anonymised: 0.\n"


def test_only_quotes_that_came_to_nothing_long_enough_ago_are_due(underwriter):
    now = timezone.now()

    def quote(status, days_ago, **fields):
        made = draft(underwriter, **fields)
        Quote.objects.filter(pk=made.pk).update(status=status)
        made.events.update(at=now - timedelta(days=days_ago))
        return made

    today = timezone.localdate(now)
    old = {status: quote(status, 30) for status in Status}
    noticed_late = quote(Status.EXPIRED, 0, valid_until=today - timedelta(days=31))
    quote(Status.DECLINED, 29)
    quote(Status.SUPERSEDED, 99, case=old[Status.BOUND].case)

    over = (Status.DECLINED, Status.EXPIRED, Status.SUPERSEDED, Status.CLOSED)
    assert list(due(today - timedelta(days=30))) == [*map(old.get, over), noticed_late]
    assert run("--days=30", "--dry-run").endswith("Would anonymise: 5.\n")
    assert not Quote.objects.exclude(anonymised_at=None).exists()


@pytest.mark.django_db(transaction=True)
def test_an_organisation_and_a_person_with_other_quotes_stay_in_the_directory(underwriter):
    company, person = {"tax_number": "7700000016"}, {"policyholder": "Примерова Анна"}
    Policyholder.objects.create(name="ООО «Пример»", **company)
    Policyholder.objects.create(name="Примерова Анна")
    for details in (company, person):
        draft(underwriter, COVER, [{"birth_date": {"typed": "вчера"}}], **details)
    Quote.objects.update(status=Status.CLOSED)
    draft(underwriter, **person)

    assert run("--days=0") == "Anonymised: 2.\n"

    holders = Quote.objects.order_by("pk").values_list("policyholder", flat=True)
    assert list(holders) == ["ООО «Пример»", "—", "Примерова Анна"]
    assert Policyholder.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_a_quote_that_does_not_verify_is_not_reprinted(underwriter):
    quote = decline(issued(underwriter), underwriter, "Too dear")
    Quote.objects.update(premium=1)

    with pytest.raises(CommandError, match="Left as they were: 1"):
        run("--days=0")
    assert quote.persons() == STAFF


@pytest.mark.django_db(transaction=True)
def test_a_person_is_forgotten_whatever_stands_in_the_tax_field(underwriter, settings):
    name, typed = "Примерова Анна", [{"age": {"typed": "Образцов"}}]
    for number in ("", "0000000000", "123456789047"):
        entry = Policyholder.objects.create(name=name, tax_number=number, address="ул. Садовая")
        LogEntry.objects.log_actions(underwriter.pk, [entry], ADDITION)
    for number in ("нет данных", "1234567890", "0000000000", "123456789047"):
        draft(underwriter, COVER, typed, policyholder=name, tax_number=number)
    Quote.objects.update(status=Status.CLOSED)
    draft(underwriter, COVER, [], policyholder="Sample LLC", tax_number="0000000000")

    assert run("--days=0") == "Anonymised: 4.\n"

    stored = everything_stored(settings.MEDIA_ROOT)
    assert [trace for trace in (*TRACES, "123456789047") if trace in stored] == []


@pytest.mark.django_db(transaction=True)
def test_a_longer_name_on_another_quote_does_not_keep_a_person_in_the_directory(underwriter):
    Policyholder.objects.create(name="Примеров Борис")
    draft(underwriter, policyholder="Примеров Борис")
    Quote.objects.update(status=Status.CLOSED)
    draft(underwriter, policyholder="Примеров Борислав")

    run("--days=0")

    assert not Policyholder.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_person_whom_the_first_release_kept_is_forgotten_by_the_next_run(underwriter):
    for number in ("0000000000", "7700000016"):
        draft(underwriter, policyholder="Примерова Анна", tax_number=number)
    Quote.objects.update(status=Status.CLOSED, anonymised_at=timezone.now())

    assert run("--days=365") == "Anonymised: 1.\n"
    assert Quote.objects.order_by("pk").first().policyholder == "—"
    assert run("--days=0") == "Anonymised: 0.\n"
