import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.urls import reverse

from tariffs.models import BaseRate
from tariffs.rating import rate
from tariffs.rating.book import Band, BandSource, FactorKind, Option
from tests.books import book
from tests.catalogue import submit
from tests.tariffs.rating.made_up import asking, factor, ranges, small_book
from underwriting.quotes.models import Quote
from underwriting.review.trial import TrialForm

CASES = Path(__file__).parents[2] / "tariffs" / "rating" / "quotes.jsonl"
TYPED = {"variant": "collective", "sum.DEATH_A": "1 000 000,00", "factor.sport.value": "1,2"}


@pytest.fixture
def try_quote(client, draft, editor):
    client.force_login(editor)
    return lambda typed: submit(client, reverse("review:trial", args=[draft.pk]), typed)


def test_a_trial_prices_the_draft_beside_the_version_in_force(draft, try_quote):
    BaseRate.objects.filter(risk__version=draft, risk__code="DEATH_A").update(rate=Decimal("0.5"))
    filed = book("accident-2021").risks["DEATH_A"].rates[0].rate
    context = try_quote(TYPED).context
    assert (context["rating"].premium, context["now"].premium) == (6000, filed * 12000)
    assert not Quote.objects.exists()


def test_the_version_in_force_is_not_said_to_refuse_a_typing_error(try_quote):
    assert "in force on that date" not in try_quote(TYPED | {"sum.DEATH_A": "abc"}).text
    refused = try_quote(TYPED | {"factor.sport.value": "99"}).text
    assert "in force on that date" in refused
    assert "Refused" in refused


def test_a_refusal_stands_beside_its_field(try_quote):
    form = try_quote(TYPED | {"factor.sport.value": "99", "end": "2001-01-01"}).context["form"]
    assert set(form.errors) == {"factor.sport.value", "end"}


def as_typed(application, factors):
    typed = {"currency": "RUB", "count": 1} | application | application.get("insured", [{}])[0]
    typed |= {f"sum.{cover['risk']}": cover["sum_insured"] for cover in application["covers"]}
    for choice in application.get("factors", ()):
        prefix = f"factor.{choice['code']}"
        prefix += f".{choice['option']}" if factors[choice["code"]].many else ""
        inputs = {f"inputs.{code}": value for code, value in choice.get("inputs", {}).items()}
        typed |= {f"{prefix}.{k}": v for k, v in (choice | inputs | {"use": "on"}).items()}
    return typed


def test_the_form_can_express_every_kind_of_factor():
    kinds = set()
    for case in map(json.loads, CASES.read_text(encoding="utf-8").splitlines()):
        application = case["application"]
        if "premium" not in case["expect"]:
            continue
        person, *others = application.get("insured") or [{}]
        choices = application.get("factors", ())
        if others or person.keys() - {"sex", "age", "count"} or any("risks" in c for c in choices):
            continue
        source = book(application["product"])
        form = TrialForm(source, as_typed(application, source.factors), source.effective_from)
        assert form.is_valid(), form.errors
        assert rate(source, form.application()).premium == Decimal(case["expect"]["premium"])
        kinds |= {source.factors[choice["code"]].kind for choice in choices}
    assert kinds == {"value", "band", "formula", "currency", "addition"}


@pytest.mark.parametrize(("months", "premium"), [("", 1000), ("18", 2000)])
def test_an_optional_number_stands_in_for_the_term(months, premium):
    bands = [
        Option("short", ranges("1"), band=Band(Decimal(1), Decimal(12))),
        Option("long", ranges("2"), band=Band(Decimal(13), Decimal(60))),
    ]
    duration = factor("months", bands, FactorKind.BAND, band_source=BandSource.INPUT_OR_TERM)
    tariff = small_book({"works": "1"}, duration)
    typed = as_typed(asking(tariff, factors=[{"code": "months", "input": months}]), tariff.factors)
    form = TrialForm(tariff, typed, tariff.effective_from)
    assert form.is_valid()
    assert rate(tariff, form.application()).premium == premium


def test_the_page_prices_only_ticked_rows_and_can_set_a_risk_apart(client, draft, editor):
    client.force_login(editor)
    url = reverse("review:trial", args=[draft.pk])
    sums = {"cover.DEATH_A": "on", "sum.DEATH_A": "1 000 000", "f.sport.-.value": "1,2"}
    typed = {"start": "2040-01-01", "end": "2040-12-31", "variant": "collective"} | sums

    def post(action):
        return client.post(url, typed | {"action": action}, headers={"HX-Request": "true"})

    filed = book("accident-2021").risks["DEATH_A"].rates[0].rate
    assert post("").context["rating"].premium == filed * 10000
    assert 'name="n.0.value"' in post("for_risks:sport.-").text


def test_unreadable_text_makes_the_form_invalid_and_the_rest_is_cleaned():
    source = book("accident-2021")
    form = TrialForm(source, TYPED | {"start": "2040-01-01", "count": "many"}, None)

    assert (form.is_valid(), set(form.errors)) == (False, {"end", "count"})
    assert form.cleaned_data["start"].year == 2040
    assert form.cleaned_data["sum.DEATH_A"] == 1_000_000
    assert form.cleaned_data["factor.sport.value"] == Decimal("1.2")
