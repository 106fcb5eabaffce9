"""A kind that is only a class and an entry in `KINDS` works in every part of the application."""

from datetime import date

import pytest
from django.urls import reverse

from tariffs.admin.factors import KINDS_USING
from tariffs.catalogue.load import book_for
from tariffs.catalogue.store import store_draft
from tariffs.models import Factor, Product
from tariffs.rating.book import Range
from tariffs.rating.kinds import KINDS
from tariffs.rating.kinds.base import Kind, Resolution
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Code
from tariffs.rating.text import message as _
from tariffs.workbook import TABLES, export_workbook, import_workbook
from tests.catalogue import submit
from tests.pages import pdf_text
from tests.tariffs.rating.made_up import small_book
from underwriting.quotes.models import Quote
from underwriting.quotes.services.issuing import issue_quote
from underwriting.review.publishing import fingerprint, publish_version


class RatioKind(Kind):
    code = "ratio"
    label = _("ratio")
    description = _("The coefficient is the given number divided by 100.")
    keys = frozenset({"option", "input"})

    def resolve(self, check):
        option, number = check.named_option(), check.required_input()
        if option is None or number is None:
            return Resolution(option)
        value = number.scaleb(-2, EXACT)
        if not any(allowed.holds(value) for allowed in option.ranges):
            why = _(
                "%(value)s is outside the filing. Allowed: %(allowed)s.",
                value=value,
                allowed=option.ranges,
            )
            check.refuse(Code.OUT_OF_RANGE, "input", why)
            return Resolution(option)
        return Resolution(option, (Range(value, value),), number)

    def working(self, factor, choice, resolved, days):
        return _("%(number)s / 100", number=resolved.input)


START = date(2020, 1, 1)
DESCRIPTION = RatioKind.description.template
TYPED = {
    "action": "",
    "policyholder": "Sample LLC",
    "language": "en",
    "start": "2040-01-01",
    "end": "2040-12-31",
    "currency": "RUB",
    "cover.A": "on",
    "sum.A": "100 000",
    "f.share.-.on": "on",
    "f.share.-.input": "120",
}


@pytest.fixture
def ratio(monkeypatch):
    """Register the kind, and add it to the three tables that are built from `KINDS` on import."""
    monkeypatch.setitem(KINDS, "ratio", RatioKind())
    field = Factor._meta.get_field("kind")
    monkeypatch.setattr(field, "choices", [*field.choices, ("ratio", "ratio")])
    monkeypatch.setitem(TABLES["factor"].fields["kind"].widget.labels, "ratio", "ratio")
    for name in RatioKind.fields:
        monkeypatch.setitem(KINDS_USING, name, KINDS_USING[name] | {"ratio"})


@pytest.mark.postgresql
@pytest.mark.usefixtures("ratio")
def test_a_new_kind_works_from_the_admin_to_the_justification(
    client, editor, publisher, underwriter
):
    client.force_login(editor)
    product = Product.objects.create(code="first", name_en="Sample")
    entered = store_draft(product, small_book({"A": "1"}))
    factor = {"code": "share", "name_en": "Share", "kind": "ratio", "options-0-allowed": "0.5–1.5"}
    submit(client, f"{reverse('admin:tariffs_factor_add')}?version={entered.pk}", factor)
    assert '<span class="badge">ratio</span>' in client.get(entered.get_absolute_url()).text

    workbook = export_workbook(entered)
    Product.objects.update(code="out-of-the-way")
    version = import_workbook(workbook, editor).version
    assert book_for(version).factors == book_for(entered).factors

    trial = reverse("review:trial", args=[version.pk])
    page = client.get(trial).text
    assert 'name="f.share.-.input"' in page
    assert 'name="f.share.-.value"' not in page
    assert client.post(trial, TYPED).context["rating"].premium == 1200
    form = client.post(trial, TYPED | {"f.share.-.input": "151"}).context["form"]
    assert form.errors == {"f.share.-.input": ["1.51 is outside the filing. Allowed: 0.5–1.5."]}
    methodology = client.get(reverse("review:methodology", args=[version.pk, "en"]))
    assert DESCRIPTION in pdf_text(methodology.getvalue())

    reviewed = fingerprint(version, START)
    publish_version(version, by=publisher, effective_from=START, reviewed=reviewed)
    client.force_login(underwriter)
    assert DESCRIPTION in client.get("/products/first/").text
    assert 'name="f.share.-.input"' in client.post("/products/first/quote/", follow=True).text
    quote = Quote.objects.get()
    client.post(f"/quotes/{quote.pk}/edit/", TYPED | {"edits": quote.edits})
    assert issue_quote(Quote.objects.get(), underwriter).premium == 1200
    justification = client.get(f"/quotes/{quote.pk}/documents/justification/")
    assert "120 / 100" in pdf_text(justification.getvalue())
