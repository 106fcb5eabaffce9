from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import translation

from tariffs.catalogue import labels
from tariffs.formats.display import show
from tariffs.rating.answers import describe_answer
from tariffs.rating.conditions import question_key
from tariffs.rating.ranges import Band
from tests.books import book
from tests.tariffs.rating.made_up import question

MEDICAL = book("example-travel").risks["MED"]
FIRE = book("example-property").risks["FIRE"]


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


def test_a_rate_is_worded_in_its_unit():
    assert labels.rate_with_basis(FIRE, Decimal("0.18"), "RUB") == "0.18% a year"
    assert labels.rate_with_basis(MEDICAL, Decimal("1.20"), "EUR") == "1.20\xa0€ a day"
    assert labels.rate_in_unit(MEDICAL, Decimal("1.205"), "") == "1.205"


def test_a_sum_is_in_its_own_currency():
    abroad = replace(MEDICAL, sum_currency="USD")
    assert labels.sum_in_currency(abroad, Decimal(30000), "RUB") == "30,000.00\xa0$"
    assert labels.allowed_sums(FIRE, "RUB") == "100,000–500,000,000\xa0₽"


def test_a_money_setting_is_in_the_currency_of_the_policy():
    def minimum(tariff, currency=""):
        rows = labels.settings_to_print(tariff, currency)
        return next(row.value for row in rows if row.setting.name == "minimum_premium")

    several = replace(book("example-travel"), currencies=("EUR", "USD"))
    assert minimum(book("example-travel")) == "10.00\xa0€"
    assert minimum(several, "USD") == "10.00\xa0$"
    assert minimum(several) == "10 in the policy’s currency"


def test_a_year_has_no_thousands_separator():
    built, price = question("built", "number"), question("price", "money")
    years = Band(Decimal(2015), Decimal(2020))
    assert show(question_key(built).describe(years)) == "2015–2020"
    assert show(question_key(price).describe(years)) == "2,015–2,020"
    assert show(describe_answer(book("example-motor"), built, Decimal(2015))) == "2015"
