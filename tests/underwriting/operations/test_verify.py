from decimal import Decimal
from functools import partial
from io import BytesIO, StringIO
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone
from PIL import Image

from tariffs.catalogue import load
from tariffs.catalogue.store import store_draft
from tariffs.models import Product
from tariffs.rating import editions, rate
from tariffs.rating.book import FactorKind, Option, TermStep, TermUnit
from tests.catalogue import published
from tests.staff_cover import PRODUCT, STAFF, draft, issued
from tests.tariffs.rating.made_up import asking, factor, ranges, small_book
from underwriting.office.models import Insurer
from underwriting.operations import verification
from underwriting.quotes.models import InsuredList, Quote


def report():
    with pytest.raises(CommandError, match="With differences: 1"):
        call_command("verify", stdout=(printed := StringIO()))
    return printed.getvalue()


def passed():
    call_command("verify", stdout=(printed := StringIO()))
    return printed.getvalue().splitlines()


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
    monkeypatch.setattr(load, "_published", {})
    assert "issued at 12960.00 RUB but prices at 24000.00 RUB" in report()


def test_a_damaged_and_a_lost_logo_are_reported(db):
    Image.new("RGB", (8, 8), "navy").save(picture := BytesIO(), "png")
    Insurer(name_ru="Образец").logo.save("mark.png", ContentFile(picture.getvalue()))
    logo, printed = Path(Insurer.current().logo.path), StringIO()
    assert passed() == ["Issued quotes: 0. No differences."]

    for damage in (partial(logo.write_bytes, picture.getvalue()[:45]), logo.unlink):
        damage()
        with pytest.raises(CommandError, match="logo"):
            call_command("verify", stdout=printed)

    assert printed.getvalue().splitlines() == [
        f"The logo logo/mark.png is {state}. Upload it again in the insurer's details."
        for state in ("damaged", "missing")
    ]


@pytest.fixture
def issue_in_first_edition(underwriter, monkeypatch):
    scale = [(TermUnit.DAYS, 15, 10), (TermUnit.MONTHS, 1, 20), (TermUnit.DAYS, 45, 25)]
    book = small_book(
        {"A": "1"},
        factor("currency", [Option("USD", ranges("1.3"))], FactorKind.CURRENCY),
        term_scale=tuple(
            TermStep(unit, up_to, Decimal(percent))
            for unit, up_to, percent in [*scale, (TermUnit.MONTHS, 3, 40)]
        ),
        currencies=("RUB", "USD"),
    )
    version = store_draft(Product.objects.create(code=book.product, name_en="Small"), book)
    version.published_at = timezone.now()
    version.save()

    def issue(**fields):
        with monkeypatch.context() as release:
            release.setitem(rate.__kwdefaults__, "edition", editions.FIRST_EDITION)
            for module in ("issuing", "pricing", "state"):
                release.setattr(
                    f"underwriting.quotes.services.{module}.EDITION", editions.FIRST_EDITION
                )
            return issued(underwriter, asking(book, **fields), [])

    return issue


def test_a_quote_issued_before_a_correction_passes_with_a_note(issue_in_first_edition):
    issue_in_first_edition(end="2027-01-10")
    short = issue_in_first_edition(end="2027-01-20")
    scaled = [{"code": "currency", "value": "1.06", "reason": "As filed"}]
    dollars = issue_in_first_edition(end="2027-03-14", currency="USD", factors=scaled)

    repriced, refused, total = passed()

    assert repriced == (
        f"{short}: note: issued at 250.00 RUB before a correction; today it would cost 200.00 RUB."
        " Of the term scale's steps that hold a term, the one that ends soonest applies."
    )
    assert refused.startswith(f"{dollars}: note: issued at 424.00 USD before a correction;")
    assert "would be refused at factors.0" in refused
    assert refused.endswith("A fixed currency coefficient is not scaled to the term.")
    assert "soonest" not in refused
    assert total == "Issued quotes: 3. No differences."
    assert verification.differences(short) == []


def test_a_correction_hides_no_tampering(issue_in_first_edition):
    issue_in_first_edition(end="2027-01-20")

    Quote.objects.update(premium=200)
    assert "recorded at 200 RUB but prices at 250.00 RUB" in report()
    Quote.objects.update(edition=editions.EDITION)
    assert "issued at 250.00 RUB but prices at 200.00 RUB" in report()


def test_a_note_can_name_every_correction():
    assert tuple(verification._CORRECTED) == editions.CORRECTIONS
