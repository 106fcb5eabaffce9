"""The internal audit report, which holds what the methodology leaves out."""

from datetime import date

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from tariffs.catalogue.store import open_draft
from tariffs.methodology.audit_report import AuditReport
from tests.books import book
from tests.catalogue import published
from tests.pages import pdf_text
from tests.tariffs.test_methodology import plain


def report(product):
    context = {
        "today": date(2027, 1, 1),
        "book": book(product),
        "report": AuditReport(book(product)),
    }
    return plain(render_to_string("methodology/audit_report.html", context))


@pytest.mark.once
def test_a_senior_reads_the_findings_on_a_published_version_only(client, senior):
    version = published("travel-2019")
    client.force_login(senior)
    printed = pdf_text(client.get(reverse("review:audit_report", args=[version.pk])).getvalue())
    for expected in (
        "For internal use",
        "within the rounding of q 51",
        "The mean claim 35 exceeds the mean sum insured 30",
        "0.00016 0.00020978 -23.73 0.000002 0.0000015",
    ):
        assert expected in printed
    draft = open_draft(version)
    assert client.get(reverse("review:audit_report", args=[draft.pk])).status_code == 403


def test_it_gives_the_gap_and_its_likely_cause():
    with translation.override("ru"):
        printed = report("group-2018")
    assert "2,4840 -72,14" in printed
    assert "около 30% вместо 80,5%" in printed


def test_a_tariff_without_inputs_is_not_reported_as_sound():
    with translation.override("en"):
        printed = report("construction")
        motor = report("example-motor")
    assert "give the printed Tb 0" in printed
    assert f"there are no inputs {len(book('construction').risks)}" in printed
    assert "Differences" not in printed
    assert "come from tables have no inputs, and are not audited" in motor
