import io

import pytest
from django.contrib.auth import authenticate
from django.core.management import call_command

from tariffs.models import Product, TariffVersion
from tests.books import PRODUCTS
from underwriting.quotes.models import Quote
from underwriting.quotes.pricing import finished_rating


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
    assert [rating.application.product for rating in ratings] == PRODUCTS

    Product.objects.filter(code="construction").update(name_en="Renamed by an editor")
    assert logins["admin"] not in setup("--demo")
    assert (Quote.objects.count(), TariffVersion.objects.count()) == (5, 5)
    assert Product.objects.get(code="construction").name_en == "Renamed by an editor"
