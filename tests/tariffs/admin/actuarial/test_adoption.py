from decimal import Decimal

import pytest
from django.urls import reverse

from tariffs.catalogue.derived import audited_rows
from tariffs.catalogue.load import book_for


@pytest.fixture
def adopt(client, page, rate):
    def post(codes, digits, kind="places", direction="ROUND_HALF_UP", button="adopt"):
        keys = [rate(code).pk for code in codes.split()]
        data = {"rates": keys, "digits": digits, "kind": kind, "direction": direction, button: ""}
        return client.post(page("adopt"), data, follow=True)

    return post


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [
        ((2,), "15.50"),
        ((0,), "16"),
        ((0, "places", "ROUND_DOWN"), "15"),
        ((1, "significant"), "16"),
        ((4, "significant", "ROUND_UP"), "15.50"),
    ],
)
def test_the_rate_is_rounded_as_the_editor_says(adopt, draft, rate, rounding, expected):
    assert book_for(draft).risks["FIRE"].rates[0].disputed_by
    adopt("FIRE", *rounding)
    assert str(rate("FIRE").rate) == expected
    finding = audited_rows(draft)[rate("FIRE")]
    assert (finding.status, finding.remarks) == ("exact", ())
    assert not book_for(draft).risks["FIRE"].rates[0].disputed_by


def test_only_the_chosen_rates_change_and_the_history_says_why(adopt, client, page, rate, editor):
    assert "1 rate was changed" in adopt("HAIL THEFT", 3).text
    # A pool of three: μ = 0.24 / √3.
    assert [str(rate(code).rate) for code in ("HAIL", "ICE", "THEFT")] == ["14.232", "14", "1"]
    assert rate("HAIL").history.latest().history_user == editor
    assert "decimal places: 3, rounded to the nearest" in client.get(page("log")).text
    assert "0 rates were changed" in adopt("HAIL", 3).text


def test_a_preview_changes_nothing(adopt, rate):
    assert "<b>15.50</b>" in adopt("FIRE", 2, button="preview").text
    assert rate("FIRE").rate == 12


def test_one_rate_that_rounds_to_zero_stops_them_all(adopt, rate):
    wind = rate("WIND")
    wind.mean_claim = Decimal(1)
    wind.save()
    assert "Nothing was changed" in adopt("FIRE WIND", 0).text
    assert rate("FIRE").rate == 12


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        (("FIRE", 0, "significant"), "at least one significant digit"),
        (("FIRE", 11), "less than or equal to 10"),
        (("THEFT", 2), "Choose rates that have"),
    ],
)
def test_what_cannot_be_adopted(adopt, rate, asked, answer):
    assert answer in adopt(*asked).text
    assert rate("FIRE").rate == 12


def test_a_published_version_adopts_nothing(adopt, rate, publish):
    publish()
    assert "is published and cannot change" in adopt("FIRE", 2).text
    assert rate("FIRE").rate == 12


def test_the_action_on_the_list_of_rates_leads_to_the_preview(client, draft, rate, publish):
    url = f"{reverse('admin:tariffs_baserate_changelist')}?risk__version={draft.pk}"
    data = {"action": "adopt", "_selected_action": [rate("FIRE").pk], "index": 0}
    assert "<b>15.5</b>" in client.post(url, data).text
    publish()
    assert "is published and cannot change" in client.post(url, data, follow=True).text
