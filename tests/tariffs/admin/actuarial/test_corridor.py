from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tariffs.catalogue.load import book_for
from tariffs.catalogue.problems import version_problems
from tariffs.rating.book import RateStatistics
from tariffs.rating.text import Name
from tests.catalogue import form_data
from tests.tariffs.series.samples import CSV

pytestmark = pytest.mark.once


@pytest.fixture
def upload(client, page):
    return lambda text: client.post(
        page("corridor"), {"file": SimpleUploadedFile("rates.csv", text.encode())}
    )


@pytest.fixture
def adopt(client, page):
    return lambda shown, **changes: client.post(
        page("adopt_corridor"), form_data(shown) | {"currency": "USD"} | changes, follow=True
    )


def test_adopting_adds_what_the_draft_lacks(upload, adopt, draft):
    shown = upload(CSV)
    assert "1.25–1.48" in shown.text
    assert "less than a year" in shown.text
    assert not draft.factors.exists()

    assert "The corridor for USD is now 1.25–1.48." in adopt(shown).text
    draft.refresh_from_db()
    factor = book_for(draft).factors["currency"]
    option = factor.options["USD"]
    assert factor.name == Name("Валюта договора", "Currency of the policy")
    assert option.name == Name("Доллар США", "US Dollar")
    assert option.ranges == ((Decimal("1.25"), Decimal("1.48")),)
    assert option.statistics == RateStatistics(*map(Decimal, ["0.1", "0.09", "100.325"]))
    assert draft.currencies == ["RUB", "USD"]
    assert version_problems(draft) == []


def test_adopting_again_replaces_the_corridor_and_keeps_it_above_zero(upload, adopt, draft):
    adopt(upload(CSV))
    adopt(upload("date,rate\n2030-01-01,100\n2030-01-02,110\n2030-01-03,100"))
    # μ is 0 and σ² is 200, so h is 1 ± 1.96 × √73000 / 100.
    assert draft.factors.get().options.get().allowed == ((Decimal("0.01"), Decimal("6.30")),)


def test_each_bad_row_is_named(upload):
    shown = upload(CSV.replace("1000.25", "<i>").replace("99.925", ""))
    assert "<li>Row 2: “&lt;i&gt;” is not a number" in shown.text
    assert "<li>Row 4: The rate is missing" in shown.text
    assert "daily_mean" not in shown.text


@pytest.mark.parametrize(
    "changes", [{"currency": "RUB"}, {"last_rate": "0"}, {"allowed": "2–1"}, {"daily_mean": ""}]
)
def test_unusable_figures_are_not_adopted(upload, adopt, draft, changes):
    assert 'class="error"' in adopt(upload(CSV), **changes).text
    assert not draft.factors.exists()


def test_a_published_version_derives_but_does_not_adopt(upload, adopt, draft, publish):
    opened_earlier = upload(CSV)
    publish()
    assert "open this page in a draft" in upload(CSV).text
    assert "is published and cannot change" in adopt(opened_earlier).text
    assert not draft.factors.exists()
