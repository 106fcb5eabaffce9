import json
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from tariffs.catalogue.store import open_draft
from tariffs.formats.display import show
from tariffs.models import BaseRate, Option
from tests.catalogue import published
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import create_draft
from underwriting.review import impact
from underwriting.review.impact import impact_of
from underwriting.review.publishing import fingerprint, publish_version

APPLICATION = {
    "product": "accident-2021",
    "variant": "collective",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "covers": [{"risk": "DEATH_A", "sum_insured": "1000000"}],
}
PERSON = {"name": "Secretova Anna", "birth_date": "1953-03-04"}


@pytest.fixture
def quotes(draft, underwriter):
    """One that the draft makes dearer, one it refuses, and one it leaves alone."""
    sport = {"factors": [{"code": "sport", "value": "1.2"}]}
    made = [
        create_draft(underwriter, APPLICATION | extra, [PERSON], policyholder="Secretov Ivan")
        for extra in ({}, sport, {"variant": "individual"})
    ]
    rates = BaseRate.objects.filter(risk__version=draft, risk__code="DEATH_A")
    rate = rates.get(variants__code="collective")
    rate.rate *= Decimal("1.5")
    rate.save()
    Option.objects.filter(factor__version=draft, factor__code="sport").update(allowed="2–3")
    return made


def test_each_quote_is_priced_before_and_after(version, draft, quotes):
    dearer, refused, same = quotes
    found = impact_of(draft, version)
    assert (found.stored, found.examined, found.directions) == (3, 3, {"up": 1, "same": 1})
    (move,) = found.largest
    assert (move.label, move.before, move.percent) == (str(dearer), dearer.premium, 50)
    assert [item.label for item in found.refusals] == [str(refused)]
    (total,) = found.totals
    assert total.after == dearer.premium * Decimal("1.5") + same.premium
    assert Quote.objects.get(pk=dearer.pk).premium == dearer.premium


@pytest.mark.postgresql
def test_the_publisher_is_told_how_many_approvals_lapse(client, version, draft, quotes, publisher):
    Quote.objects.update(status="approved", approved_by=publisher, approved_at=timezone.now())
    client.force_login(publisher)
    page = client.get(reverse("review:publish", args=[draft.pk])).text
    assert "must be referred again: 3." in page
    assert impact_of(draft, version, date(2027, 1, 2)).voided == 0

    draft.delete()
    reworded = open_draft(version)
    reworded.risks.update(guidance_en="Another")
    assert impact_of(reworded, version).voided == 0


def test_a_quote_of_an_older_version_is_compared_from_the_one_in_force(draft, quotes, publisher):
    day = date(2026, 1, 1)
    in_force = publish_version(
        draft, by=publisher, effective_from=day, reviewed=fingerprint(draft, day)
    )
    found = impact_of(open_draft(in_force), in_force)
    assert (found.directions, found.incomparable) == ({"same": 2}, 1)


def test_the_page_gives_reasons_and_names_nobody(client, draft, quotes, publisher):
    client.force_login(publisher)
    page = client.get(reverse("review:publish", args=[draft.pk])).text
    assert "1.2 is outside the filing. Allowed: 2–3." in page
    assert "Secretov" not in page
    assert "This is a sample" not in page


def test_a_refusal_does_not_give_away_an_age(client, version, draft, underwriter, publisher):
    sport = {"factors": [{"code": "sport", "value": "1.2"}]}
    create_draft(underwriter, APPLICATION | sport, [PERSON])
    draft.factors.filter(code="sport").update(kind="band", band_source="age")
    Option.objects.filter(factor__version=draft, factor__code="sport").update(band_to=Decimal(60))
    client.force_login(publisher)
    page = client.get(reverse("review:publish", args=[draft.pk])).text
    assert "does not allow the terms of one of the insured" in page
    assert "is in no band" not in page


@pytest.mark.postgresql
@pytest.mark.parametrize(
    ("limit", "value", "examined"),
    [("MAX_QUOTES", 2, 2), ("MAX_SECONDS", -1, 0), ("MAX_ENTRIES", 0, 0)],
)
def test_a_sample_says_so(client, draft, quotes, publisher, monkeypatch, limit, value, examined):
    monkeypatch.setattr(impact, limit, value)
    client.force_login(publisher)
    page = client.get(reverse("review:publish", args=[draft.pk])).text
    assert f"This is a sample: {examined} of 3 quotes" in page


def test_a_changed_table_moves_or_refuses_without_telling_an_age(db, underwriter):
    version = published("example-travel")
    application = json.loads(version.tests.first().application) | {"product": "example-travel"}
    del application["insured"]
    for age in (40, 77):
        create_draft(underwriter, application, [{"age": age}])
    draft = open_draft(version)
    draft.tables.filter(code="age").update(rows=[["[0,64]", "1.5"]])
    found = impact_of(draft, version)
    assert [move.percent for move in found.moves] == [50]
    assert show(found.refusals[0].reasons) == (
        "The table “Age coefficients” has no row for one of the insured."
    )
