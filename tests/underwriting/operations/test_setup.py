import io

import pytest
from django.contrib.auth import authenticate
from django.core.management import call_command

from tariffs.models import Product, TariffVersion
from tests.books import EXAMPLES, PRODUCTS
from tests.installations import Installation
from underwriting.quotes.models import Quote
from underwriting.quotes.services.pricing import finished_rating


def setup(*arguments):
    output = io.StringIO()
    call_command("setup", *arguments, stdout=output)
    return output.getvalue()


@pytest.mark.django_db(transaction=True)
def test_the_demo_gives_four_logins_and_a_finished_quote_per_product_once(rf):
    logins = dict(line.split() for line in setup("--demo").splitlines() if line.startswith("  "))
    assert list(logins) == ["underwriter", "senior", "editor", "admin"]
    for name, password in logins.items():
        assert authenticate(rf.get("/"), username=name, password=password)
    ratings = [finished_rating(quote) for quote in Quote.objects.order_by("pk")]
    assert [rating.application.product for rating in ratings] == PRODUCTS + EXAMPLES

    Product.objects.filter(code="construction").update(name_en="Renamed by an editor")
    assert logins["admin"] not in setup("--demo")
    assert (Quote.objects.count(), TariffVersion.objects.count()) == (8, 8)
    assert Product.objects.get(code="construction").name_en == "Renamed by an editor"


UPGRADE = """
from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils import timezone
from tariffs.catalogue.corrections import departures
from tariffs.models import TariffVersion
from underwriting.review.publishing import fingerprint, publish_version
call_command("setup")
call_command("setup")
draft, day = TariffVersion.objects.get(published_at=None), timezone.localdate()
editor = User.objects.create_superuser("editor")
publish_version(draft, by=editor, effective_from=day, reviewed=fingerprint(draft, day))
print("Departures from the filing:", departures(draft))
call_command("setup", "--offer-again")
call_command("verify")
"""


@pytest.mark.once
def test_the_first_release_is_offered_its_corrections_once(upgraded_sqlite, tmp_path):
    site = Installation(tmp_path)
    site.copy(upgraded_sqlite)
    offer, *rest = (line for line in site.python(UPGRADE).splitlines() if "Loaded" not in line)
    assert offer.startswith("Offered corrections to accident-2021 as draft version 2")
    assert rest == ["Departures from the filing: []", "Issued quotes: 2. No differences."]
