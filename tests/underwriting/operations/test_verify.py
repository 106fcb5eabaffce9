from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from tariffs import books
from tests.catalogue import published
from tests.staff_cover import PRODUCT, STAFF, draft, issued
from underwriting.quotes.models import InsuredList, Quote


def report():
    with pytest.raises(CommandError, match="With differences: 1"):
        call_command("verify", stdout=(printed := StringIO()))
    return printed.getvalue()


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.fixture
def quote(underwriter):
    published(PRODUCT)
    draft(underwriter)
    return issued(underwriter)


def test_a_changed_a_lost_and_an_unrecorded_document_are_reported(quote):
    call_command("verify", stdout=(printed := StringIO()))
    changed, lost = (quote.documents.get(kind=kind).file for kind in ("quote", "justification"))
    Path(changed.path).write_bytes(changed.read() + b" ")
    Path(lost.path).unlink()
    execute("DELETE FROM quotes_document WHERE kind = 'schedule'")

    assert printed.getvalue() == "Issued quotes: 1. No differences.\n"
    assert set(report().splitlines()) == {
        f"{quote}: {changed.name} has changed",
        f"{quote}: {lost.name} is missing or unreadable",
        f"{quote}: it has no document of the kind “schedule”",
    }


def test_a_changed_premium_input_or_tariff_is_reported(quote, monkeypatch):
    Quote.objects.filter(pk=quote.pk).update(premium=1)
    assert "recorded at 1 RUB but prices at 12960.00 RUB" in report()
    quote.save()

    same_total = [STAFF[0] | {"sum_insured": "500000"}, STAFF[1] | {"sum_insured": "1500000"}]
    InsuredList.objects.update(persons=same_total)
    assert report() == (
        f"{quote}: lines that differ: 2; the first was insured.0 DEATH_A at 0.648% = 6480.00"
        " and is now insured.0 DEATH_A at 0.648% = 3240.00\n"
    )
    InsuredList.objects.update(persons=[{"age": -1}])
    assert "now refused at insured.0.age" in report()
    InsuredList.objects.update(persons=STAFF)

    execute("UPDATE tariffs_baserate SET rate = '1'")
    monkeypatch.setattr(books, "_published", {})
    assert "issued at 12960.00 RUB but prices at 24000.00 RUB" in report()
