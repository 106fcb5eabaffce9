"""A slip in a rate shows wherever the rate is checked or used."""

import json
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from tariffs.catalogue.load import book_for
from tariffs.catalogue.store import open_draft
from tariffs.formats.display import show
from tariffs.models import BaseRate
from tariffs.rating import rate, read_application
from tests.catalogue import published
from tests.pages import pdf_text


@pytest.fixture
def slipped(db):
    """A1 is priced at 0.054 instead of 0.38. A7 is disputed in the filing itself."""
    draft = open_draft(published("combined-2018"))
    BaseRate.objects.filter(risk__version=draft, risk__code="A1").update(rate=Decimal("0.054"))
    return draft


@pytest.mark.once
def test_the_editors_see_it_before_publishing(client, editor, slipped):
    client.force_login(editor)
    review = client.get(reverse("review:publish", args=[slipped.pk]))
    listed = [(item.finding.risk.code, item.is_new) for item in review.context["disputes"]]
    assert listed == [("A1", True), ("A7", False)]
    assert review.text.count("new in this draft") == 1

    audit = client.get(reverse("admin:tariffs_tariffversion_audit", args=[slipped.pk]))
    assert "2 rates are more than 1% away" in audit.text
    methodology = client.get(reverse("review:methodology", args=[slipped.pk, "en"]))
    assert "0.38174 0.054*" in pdf_text(methodology.getvalue()).replace(" *", "*")
    report = client.get(reverse("review:audit_report", args=[slipped.pk]))
    assert "priced at 0.054" in pdf_text(report.getvalue())


def test_once_published_the_command_and_the_underwriter_say_so(slipped, capsys):
    slipped.effective_from, slipped.published_at = timezone.localdate(), timezone.now()
    slipped.save()
    call_command("audit", "--json")
    statuses = {row["risk"]: row["status"] for row in json.loads(capsys.readouterr().out)}
    assert statuses["A1"] == "differs"
    call_command("audit")
    assert "differs; priced at 0.054, derived 0.38174, gap -85.85%" in capsys.readouterr().out

    application = {
        "product": "combined-2018",
        "variant": "accident",
        "start": "2031-01-01",
        "end": "2031-12-31",
        "covers": [{"risk": "A1", "sum_insured": "1000000"}],
    }
    rating = rate(book_for(slipped), read_application(application))
    (warning,) = (item for item in rating.warnings if item.code == "disputed_rate")
    assert "is 0.054%, but its own inputs give 0.3817%" in show(warning.message)
