from decimal import Decimal

import pytest

from tests.quoting import draft, limit
from underwriting.office.roles import UNDERWRITERS

pytestmark = [pytest.mark.usefixtures("filings"), pytest.mark.once]


@pytest.fixture
def quote(client, underwriter):
    client.force_login(underwriter)
    return draft(underwriter)


def page(client, quote, **query):
    return client.get(f"/quotes/{quote.pk}/target/", query)


def accept(client, quote, reason):
    posted = {"edits": quote.edits, "factors.0": "0.524", "factors.0.reason": reason}
    response = client.post(f"/quotes/{quote.pk}/target/?target=2000", posted)
    quote.refresh_from_db()
    return response


def test_three_decimals_are_proposed_unless_more_are_asked_for(client, quote):
    usual = page(client, quote, target="2k")
    assert usual.context["values"] == {"factors.0": "0.524"}
    assert "This is 1.68\xa0₽ above the target." in usual.text
    assert "13.60\xa0₽ below" in page(client, quote, target="2000", places="2").text
    exact = page(client, quote, target="2000", places="any")
    assert exact.context["values"] == {"factors.0": "0.52356"}
    assert "exactly the target" in exact.text
    assert page(client, quote, target="2000", places="99").context["form"].errors["places"]


def test_the_proposal_is_held_against_the_users_authority(client, quote):
    limit(UNDERWRITERS, min_total_coefficient=Decimal("0.6"))
    assert "Lowest total coefficient</dt>" in page(client, quote).text
    assert "within your authority" in page(client, quote, target="2500").text
    beyond = page(client, quote, target="2000").text
    assert "The total coefficient 0.524 is below the authority limit of 0.6." in beyond


@pytest.mark.parametrize("reason", ["", "xxx"])
def test_a_changed_value_needs_a_new_reason(client, quote, reason):
    refused = accept(client, quote, reason).text
    assert quote.premium == 3056
    assert f'name="factors.0.reason" value="{reason}"' in refused
    assert "invalid-feedback" in refused
    accept(client, quote, "Office hours, indoors")
    assert quote.application["factors"] == [
        {"code": "cover_time", "value": "0.524", "reason": "Office hours, indoors"}
    ]
