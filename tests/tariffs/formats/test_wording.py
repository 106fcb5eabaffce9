from decimal import Decimal

from django.utils import translation

from tariffs.formats.wording import client_wording
from tariffs.rating.book import Factor, Option
from tariffs.rating.text import Name


def worded(wording):
    return Factor("k", Name("К"), "band", {}, client_wording=wording)


def test_the_number_is_filled_in_the_readers_language():
    factor = worded(Name("Франшиза {number} ₽", "Deductible {number} ₽"))
    with translation.override("ru"):
        assert client_wording(factor, None, Decimal("1500.5")) == "Франшиза 1\xa0500,5 ₽"
    with translation.override("en"):
        assert client_wording(factor, None, Decimal("1500.5")) == "Deductible 1,500.5 ₽"


def test_an_options_wording_replaces_the_factors():
    factor = worded(Name("Общая"))
    assert client_wording(factor, Option("a", (), client_wording=Name("Своя"))) == "Своя"
    assert client_wording(factor, Option("b", ())) == "Общая"
    assert client_wording(worded(Name()), Option("b", ())) == ""


def test_only_the_inputs_are_substituted():
    factor = worded(Name("{group-1}% и {g2}%; {g2.real} {0} %(g2)s {"))
    inputs = (("group-1", Decimal(100)), ("g2", Decimal(0)))
    assert client_wording(factor, inputs=inputs) == "100% и 0%; {g2.real} {0} %(g2)s {"
