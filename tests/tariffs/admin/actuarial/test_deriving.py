import re

import pytest
from django.urls import reverse

from tests.catalogue import submit

TYPED = {
    "contracts": "100",
    "claim_probability": "0,2",
    "mean_sum_insured": "1 000",
    "mean_claim": "500",
}


def form_of(rate):
    return reverse("admin:tariffs_baserate_change", args=[rate.pk])


def steps(response):
    return re.findall(r"<dd>(?:<b>)?([\d.]+)", response.text)


def test_four_typed_inputs_give_the_steps_and_store_nothing(client, page, rate):
    response = client.post(page("derive", rate("THEFT").pk), TYPED | {"rate": "15,5"})
    assert steps(response) == ["10.000", "2.4000", "12.400", "15.500"]
    assert ">exact<" in response.text
    assert rate("THEFT").contracts is None


def test_a_typed_deviation_of_claims_changes_the_margin(client, page, rate):
    address = page("derive", rate("THEFT").pk)
    response = client.post(address, TYPED | {"claim_deviation": "0"})
    assert steps(response) == ["10.000", "2.0000", "12.000", "15.000"]
    assert "uses Rb" in response.text
    assert "claims, Rb: " in client.post(address, TYPED | {"claim_deviation": "-1"}).text
    assert 'name="claim_deviation"' in client.get(form_of(rate("THEFT"))).text


def test_a_typed_pool_takes_in_the_saved_rates_and_this_one_once(client, page, rate):
    joining = client.post(page("derive", rate("FIRE").pk), TYPED | {"pool": "weather"})
    assert steps(joining) == ["10.000", "1.2000", "11.200", "14.000"]
    member = client.post(page("derive", rate("HAIL").pk), TYPED | {"pool": "weather"})
    assert "“weather”: 3" in member.text


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ({"claim_probability": "2"}, "Claim probability, q: q is a fraction"),
        ({"mean_claim": "<b>"}, "Mean claim, Sb: “&lt;b&gt;” is not a number"),
        ({"contracts": "0"}, "Contracts, n: Must be above zero"),
        ({"load": "100"}, "Load, f: A load is"),
        ({"mean_claim": ""}, "appear here once"),
    ],
)
def test_unusable_inputs_are_named(client, page, rate, typed, answer):
    response = client.post(page("derive", rate("FIRE").pk), TYPED | typed)
    assert answer in response.text
    assert steps(response) == []


def test_saving_takes_the_usual_safety_coefficient_and_load(client, rate):
    assert submit(client, form_of(rate("THEFT")), TYPED).status_code == 302
    assert (rate("THEFT").safety_coefficient, rate("THEFT").load) == (1, 20)


def test_a_rate_with_no_statistics_stays_without_a_derivation(client, rate):
    assert submit(client, form_of(rate("THEFT")), {"rate": "2"}).status_code == 302
    assert (rate("THEFT").rate, rate("THEFT").load) == (2, None)


def test_a_published_rate_shows_its_derivation(client, rate, publish):
    publish()
    response = client.get(form_of(rate("FIRE")))
    assert steps(response)[-1] == "15.500"
    assert "_adopt" not in response.text
