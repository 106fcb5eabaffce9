import pytest
from django.urls import reverse

from tariffs.catalogue.derived import audited_rows
from tests.catalogue import published

pytestmark = pytest.mark.once


def test_the_page_shows_a_filings_findings_and_charts(client):
    version = published("group-2018")
    url = reverse("admin:tariffs_tariffversion_audit", args=[version.pk])
    everything = client.get(url).text
    for expected in ("All rates: 177", "Exact: 169", "Differs: 8", "7 rates are more than 1%"):
        assert expected in everything
    assert everything.count('class="age-chart"') == 2
    assert "Tr is printed as 0.2309" in everything
    assert "Adopt for" not in everything

    differing = client.get(url, {"show": "differs"})
    assert [row.risk.code for row, *_ in differing.context["rows"]][-2:] == ["A3b", "B6"]
    for figure in ("0.692", "2.4840", "-72.14"):
        assert f">{figure}<" in differing.text
    for row, finding in audited_rows(version).items():
        assert (row.risk.code, row.sex, row.age_from) == (
            finding.risk.code,
            finding.rate.sex,
            finding.rate.age_from,
        )


def test_a_rate_with_unusable_inputs_is_counted_as_not_audited(client, page, rate):
    fire = rate("FIRE")
    fire.mean_claim = None
    fire.save()
    assert "Rates without a derivation, not shown: 2." in client.get(page("audit")).text


def test_a_version_with_no_derivations_says_what_to_do(client, draft, page):
    draft.risks.exclude(code="THEFT").delete()
    assert "enter n, q, S and Sb" in client.get(page("audit")).text
