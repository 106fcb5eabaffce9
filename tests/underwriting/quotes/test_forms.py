"""A stored application, put into the form and read back, is the same application."""

import pytest
from django.utils import translation

from tariffs.rating import rate, read_application
from tests.books import book, rated
from tests.quoting import APPLICATION
from tests.tariffs.rating.test_cases import CASES, EXAMPLE_CASES
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.quote import QuoteForm, filled
from underwriting.quotes.models import Quote
from underwriting.quotes.services.pricing import whole_application

PRICED = [case for case in (*CASES, *EXAMPLE_CASES) if "premium" in case["expect"]]


def through_the_form(whole):
    application = {key: value for key, value in whole.items() if key != "insured"}
    persons, tariff = whole.get("insured", []), book(whole["product"])
    quote = Quote(application=application)
    entries, _page = filled(quote, tariff, persons, rated(whole))
    sheet = QuoteForm.read(entries, tariff, persons)
    return whole_application(sheet.application, sheet.persons)


def typed(product, texts, persons=()):
    sheet = QuoteForm.read(FormData.posted(texts), book(product), list(persons))
    return sheet, rate(sheet.book, read_application(sheet.application))


@pytest.mark.parametrize("language", ["ru", "en"])
def test_every_priced_case_keeps_its_premium(language, settings):
    settings.LANGUAGE_CODE = language
    for case in PRICED:
        once = through_the_form(case["application"])
        assert str(rated(once).premium) == case["expect"]["premium"], case["name"]
        assert through_the_form(once) == once, case["name"]


TERMS = {"start": "2027-01-01", "end": "2027-12-31", "variant": "accident", "currency": "RUB"}
TWO_RISKS = TERMS | {"cover.A1": "on", "sum.A1": "1000", "cover.A2": "on", "sum.A2": "1000"}


@pytest.mark.parametrize("text", ["1 000 000,50", "1000000.5", "1\u00a0000\u00a0000.50"])
def test_a_sum_is_read_however_it_is_typed(text):
    _sheet, rating = typed("combined-2018", TERMS | {"cover.A1": "on", "sum.A1": text})
    assert rating.lines[0].sum_insured * 2 == 2_000_001


def test_unreadable_text_is_kept_and_refused():
    sheet, rating = typed("combined-2018", TERMS | {"cover.A1": "on", "sum.A1": "1 млн руб."})
    assert rating.premium is None
    assert through_the_form(sheet.application)["covers"] == [
        {"risk": "A1", "sum_insured": {"typed": "1 млн руб."}}
    ]


def test_the_main_row_stands_for_the_risks_not_set_apart():
    main = {"f.cover_time.-.on": "on", "f.cover_time.-.value": "0,9"}
    apart = {"n.0.code": "cover_time", "n.0.owner": "", "n.0.risks.A2": "on", "n.0.value": "0,5"}
    sheet, rating = typed("combined-2018", TWO_RISKS | main | apart)
    assert [str(line.pricing.total_coefficient) for line in rating.lines] == ["0.9", "0.5"]
    assert through_the_form(sheet.application) == sheet.application


def test_a_factor_that_reaches_no_ticked_risk_is_left_out():
    sheet, rating = typed("combined-2018", TWO_RISKS | {"f.carrier_only.-.on": "on"})
    assert "factors" not in sheet.application
    assert rating.errors == ()


def test_a_groups_sum_for_an_unticked_risk_is_kept_but_not_priced():
    sheet, _rating = typed("combined-2018", TWO_RISKS | {"g.0.sums.A3": "5000"})
    assert sheet.application["groups"] == [{"sums": {"A3": "5000"}}]
    assert str(rated(whole_application(sheet.application, [])).premium) == "4.54"


def test_line_breaks_in_a_stored_text_become_spaces():
    stored = APPLICATION | {"factors": [{"code": "cover_time", "reason": "Day\r\nshift"}]}
    assert through_the_form(stored)["factors"][0]["reason"] == "Day shift"


@pytest.mark.parametrize(
    ("language", "text", "read"),
    [("en", "50,000", {"typed": "50,000"}), ("en", "1.125", "1.125"), ("ru", "1,125", "1.125")],
)
def test_english_thousands_are_not_taken_for_decimals(language, text, read):
    row = {"cover.W1": "on", "f.experience.-.on": "on", "f.experience.-.input": text}
    with translation.override(language):
        assert typed("construction", row)[0].application["factors"][0]["input"] == read


def test_persons_on_other_pages_are_left_as_they_are():
    own = [{"code": "cover_time", "value": "0.5"}]
    persons = [{"name": "One"}, {"name": "Two", "factors": own}, {"name": "Three", "age": 30}]
    sheet, _rating = typed("combined-2018", TERMS | {"p.2.born": "04.03.1985"}, persons)
    assert sheet.persons == [*persons[:2], {"birth_date": "1985-03-04"}]


@pytest.mark.parametrize(
    "texts",
    [
        {"p.99999999999999999999.name": "x", "g.-1.sex": "M", "owners": "7 x", "removed": "9"},
        {"n.0.code": "cover_time", "n.0.owner": "p5", "f": "x", "f.cover_time": "x"},
        {"a.b.c.d.e.f.g.h": "\x00", "p.3.count": "1e9", "p.3.born": "³"},
    ],
)
def test_inputs_that_the_page_never_has_do_no_harm(texts):
    _sheet, rating = typed("combined-2018", TWO_RISKS | texts)
    assert str(rating.premium) == "4.54"
