"""The register's totals, its search for an insured, and the names of alternatives."""

import io
from datetime import date
from decimal import Decimal
from importlib import import_module
from uuid import uuid4

import openpyxl
import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.quoting import FLEET, MOTOR, draft, publish_changed, with_rate
from underwriting.api.models import Token
from underwriting.operations.anonymisation import anonymise
from underwriting.quotes.models import InsuredNames, Quote
from underwriting.quotes.services.documents import quote_record
from underwriting.quotes.services.drafts import (
    add_alternative,
    copy_draft,
    create_draft,
    discard,
    name_alternative,
    save_draft,
)
from underwriting.quotes.services.outcomes import revise
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.totals import Stage, totals_of
from underwriting.quotes.views import lists

pytestmark = pytest.mark.usefixtures("filings")

STAFF = [{"name": "Ёлкина Анна"}, {"name": "Образцов  Пётр", "id": "T-17"}, {"count": 5}]


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


@pytest.fixture
def stored(underwriter):
    """Store a quote in any status, without printing its documents."""

    def store(status, premium="3056.00", **fields):
        pk = draft(underwriter).pk
        if status not in ("draft", "referred", "closed"):
            numbered = {"number": f"Q-{pk}", "issued_at": timezone.now()}
            fields = numbered | {"valid_until": date(2099, 1, 1)} | fields
        Quote.objects.filter(pk=pk).update(status=status, premium=premium, **fields)
        return Quote.objects.get(pk=pk)

    return store


def totals(quotes=None, **options):
    found = totals_of(Quote.objects.all() if quotes is None else quotes, **options)
    return {
        each.stage: (len(each.quotes), {k: str(v) for k, v in each.premiums.items()}, each.unpriced)
        for each in found
    }


def found(client, text):
    page = client.get("/quotes/", {"search": text}).context["page"]
    return {quote.pk: quote.found_insured for quote in page}


def post_name(client, quote, name, edits=0):
    posted = {f"edits.{quote.pk}": edits, f"name.{quote.pk}": name}
    return client.post(f"/quotes/{quote.pk}/options/names/", posted)


def sheets(client, **filters):
    content = client.get("/quotes/export/", filters).getvalue()
    for sheet in openpyxl.load_workbook(io.BytesIO(content)):
        header, *rows = sheet.values
        yield [dict(zip(header, row, strict=True)) for row in rows]


def test_totals_are_exact_and_kept_apart_by_currency(stored):
    stored("bound", Decimal("99999999999999999999.99"))
    stored("bound", "0.02")
    stored("bound", "150", currency="JPY")
    stored("draft", None)
    stored("issued", "10.00", valid_until=date(2020, 1, 1))
    assert totals() == {
        Stage.BOUND: (3, {"JPY": "150", "RUB": "100000000000000000000.01"}, 0),
        Stage.OPEN: (1, {}, 1),
        Stage.LOST: (1, {"RUB": "10.00"}, 0),
    }


def test_a_case_counts_once_by_the_quote_that_has_come_furthest(stored):
    won, offered = uuid4(), uuid4()
    stored("closed", "1.00", case=won)
    stored("bound", "2.00", case=won, option=2)
    stored("superseded", "10.00", case=offered)
    stored("issued", "20.00", case=offered, option=2)
    stored("issued", "30.00", case=offered)
    stored("draft", "40.00", case=offered)
    assert totals() == {
        Stage.BOUND: (1, {"RUB": "2.00"}, 0),
        Stage.ON_OFFER: (1, {"RUB": "30.00"}, 0),
    }
    assert totals(Quote.objects.filter(status="draft")) == {Stage.OPEN: (1, {"RUB": "40.00"}, 0)}


def test_an_outdated_premium_is_never_added(underwriter):
    for _ in range(2):
        draft(underwriter)
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")))
    assert totals() == {Stage.OPEN: (2, {"RUB": "8000.00"}, 0)}
    assert totals(most_repriced=1) == {Stage.OPEN: (2, {"RUB": "4000.00"}, 1)}


def test_the_page_shows_the_term_and_the_totals_of_all_that_is_found(client, stored, monkeypatch):
    for status in ("bound", "bound", "declined"):
        stored(status)
    monkeypatch.setattr(lists, "PAGE_SIZE", 1)
    text = client.get("/quotes/?status=bound").text.replace("\u00a0", " ")
    assert "<span>1 Jan 2027 –</span> <span>31 Dec 2027</span>" in text
    assert "6,112.00 ₽" in text
    assert "Declined or expired" not in text

    monkeypatch.setattr(lists, "TOTALLED_AT_ONCE", 1)
    text = client.get("/quotes/?status=bound&page=2").text
    assert 'hx-get="/quotes/?status=bound"' in text
    assert "6,112.00" not in text
    assert "6,112.00" in client.get("/quotes/?status=bound", headers={"HX-Request": "true"}).text


@pytest.mark.parametrize("few", [1, 900])
def test_the_search_finds_one_insured_entry_by_name_or_id(client, underwriter, monkeypatch, few):
    monkeypatch.setattr("underwriting.quotes.services.register._FEW_FOUND", few)
    staff, other = draft(underwriter, STAFF), draft(underwriter, policyholder="ООО «Ёлка»")
    assert found(client, "анна ЕЛКИНА") == {staff.pk: "Ёлкина Анна"}
    assert found(client, "t-17 петр") == {staff.pk: "Образцов  Пётр, T-17"}
    assert found(client, "елк") == {staff.pk: "Ёлкина Анна", other.pk: ""}
    assert found(client, "Анна Образцов") == found(client, "(анна* [") == {}
    assert found(client, '"') == {staff.pk: "", other.pk: ""}


def test_the_index_follows_the_list_and_rewrites_only_what_changed(client, underwriter):
    persons = [{"name": f"Person N{number}x"} for number in range(250)]
    quote = draft(underwriter, persons)
    assert found(client, "person") == {quote.pk: "Person N0x"}
    with CaptureQueriesContext(connection) as queries:
        quote = save_draft(quote, underwriter, details={"address": "Elsewhere"})[0]
    assert not [query for query in queries if "insurednames" in query["sql"]]

    before = set(InsuredNames.objects.values_list("pk", flat=True))
    persons[149] = {"name": "Renamed"}
    quote = save_draft(quote, underwriter, persons=persons)[0]
    assert InsuredNames.objects.filter(pk__in=before).count() == 2
    assert (found(client, "renamed"), found(client, "n149x")) == ({quote.pk: "Renamed"}, {})

    save_draft(quote, underwriter, persons=persons[1:150])
    assert (found(client, "renamed"), found(client, "n249x")) == ({quote.pk: "Renamed"}, {})


def test_the_migration_indexes_old_quotes_and_anonymising_erases_the_index(client, underwriter):
    quote = draft(underwriter, STAFF)
    InsuredNames.objects.all().delete()
    migration = "underwriting.quotes.migrations.0009_index_names_and_grant_reasons"
    import_module(migration).index_names(apps, None)
    assert found(client, "елкина") == {quote.pk: "Ёлкина Анна"}
    anonymise(discard(quote, underwriter))
    assert not InsuredNames.objects.exists()


def test_the_export_follows_the_search_and_counts_objects_apart(client, examples, underwriter):
    staff = draft(underwriter, STAFF)
    name_alternative(add_alternative(staff, underwriter), underwriter, "Wider")
    create_draft(underwriter, MOTOR, FLEET)

    rows, (total,) = sheets(client, search="елкина")
    shown = ("Insured persons", "Alternative", "Name of the alternative", "Counted in the total of")
    assert [[row[title] for title in shown] for row in rows] == [
        [7, 2, "Wider", None],
        [7, 1, None, "In preparation"],
    ]
    assert list(total.values()) == ["In preparation", 1, 0, 7 * 3056]
    (fleet,), _totals = sheets(client, search="b002bb")
    assert (fleet["Insured persons"], fleet["Insured objects"]) == (None, 2)


def test_an_alternative_is_named_for_pages_documents_and_the_api(client, underwriter):
    quote = add_alternative(draft(underwriter), underwriter)
    post_name(client, quote, " With  sport ")
    quote.refresh_from_db()

    for path in ("/quotes/", f"/quotes/{quote.pk}/edit/", f"/quotes/{quote.pk}/options/"):
        assert "Alternative 2. With sport" in client.get(path).text
    russian = client.get(f"/quotes/{quote.pk}/options/", headers={"Accept-Language": "ru"})
    assert "<h2>Вариант 1</h2>" in russian.text
    assert quote_record(quote, rating_of(quote)).alternative_name == "With sport"
    token = {"Authorization": f"Bearer {Token.objects.grant(underwriter, 'test')}"}
    answer = client.get(f"/api/v1/quotes/{quote.pk}", headers=token).json()
    assert (answer["alternative"], answer["alternative_name"]) == (2, "With sport")


def test_a_refused_name_stays_in_its_box(client, stored):
    quote, issued = stored("draft"), stored("issued")

    text = post_name(client, quote, "x" * 61).text
    assert "at most 60 characters" in text
    assert f'value="{"x" * 61}"' in text
    assert "has changed since you opened it" in post_name(client, quote, "Mine", edits=3).text
    assert "status is now “Issued”" in post_name(client, issued, "Late").text
    assert not Quote.objects.exclude(option_name="").exists()


def test_only_a_revision_keeps_the_name(stored, underwriter):
    quote = stored("issued", option_name="Basic")
    copies = [each(quote, underwriter) for each in (revise, add_alternative, copy_draft)]
    assert [each.option_name for each in copies] == ["Basic", "", ""]
