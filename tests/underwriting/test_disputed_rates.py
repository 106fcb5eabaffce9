"""A rate that the audit disputes is the underwriter's business, and never the client's."""

from django.urls import reverse

from tests.pages import pdf_text
from tests.quoting import draft

DERIVED = "1.114"
WARNING = f"its own inputs give {DERIVED}%"


def test_the_warning_reaches_the_page_and_the_justification_only(filings, client, underwriter):
    quote = draft(underwriter, covers=[{"risk": "A7", "sum_insured": "1000000"}], factors=[])
    client.force_login(underwriter)

    def preview(kind):
        return pdf_text(client.get(reverse("quotes:preview", args=[quote.pk, kind])).getvalue())

    assert WARNING in client.get(reverse("quotes:edit", args=[quote.pk])).text
    assert WARNING in preview("justification")
    offer = preview("quote")
    assert "2,900.00" in offer
    assert DERIVED not in offer
