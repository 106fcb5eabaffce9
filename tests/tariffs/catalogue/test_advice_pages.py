"""Advisory rules, proposed risks and mixed term scales, as they are entered and shown."""

import re

import pytest
from django.urls import reverse

from tariffs.admin.overview import edit_url
from tariffs.catalogue.load import book_for
from tariffs.models import Option
from tariffs.rating.book import Ref, Rule, RuleKind
from tests.advice import CHILDREN, SCALE, advised_version
from tests.catalogue import form_data, submit
from tests.pages import pdf_text
from tests.tariffs.catalogue.test_admin import add_url, errors

pytestmark = pytest.mark.once

ADVICE = "is meant only for: age 0–17."


@pytest.fixture
def version(db):
    return advised_version(published=True)


def test_a_variant_is_advised_against_ages(client, draft):
    typed = {"variant": draft.variants.get(code="russia").pk, "kind": "excludes", "advisory": "on"}
    ages = {"target_age_from": "17", "target_age_to": "0"}
    url = add_url("rule", draft)
    assert list(errors(submit(client, url, typed | ages))) == ["target_age_to"]
    assert list(errors(submit(client, url, typed | {"risk": draft.risks.first().pk}))) == [
        "__all__"
    ]
    submit(client, url, typed | {"target_age_from": "0", "target_age_to": "17"})
    expected = Rule(Ref(variant="russia"), RuleKind.EXCLUDES, (CHILDREN,), advisory=True)
    assert book_for(draft).rules[-1] == expected


def test_proposed_risks_are_typed_as_codes(client, draft):
    option = Option.objects.get(factor__version=draft, code="winter")
    url, field = edit_url(option), "options-0-proposed_risks"
    assert form_data(client.get(url))[field] == ["A1, A4"]
    for typed, why in (("A1, Z9", "has no “Z9”"), ("A1 L1", "does not apply to: L1")):
        refusal = submit(client, url, {field: typed})
        assert why in refusal.text
        assert form_data(refusal)[field] == [", ".join(re.findall(r"\w+", typed))]
    assert option.proposed_codes == ["A1", "A4"]
    submit(client, url, {field: "A2; A1"})
    assert option.proposed_codes == ["A1", "A2"]


def test_a_mixed_scale_is_entered_and_listed_shortest_first(client, draft):
    draft.term_steps.all().delete()
    url, typed = f"{edit_url(draft)}?part=term", {"term_steps-TOTAL_FORMS": 3}
    for index, step in enumerate(reversed(SCALE)):
        typed |= {f"term_steps-{index}-{name}": value for name, value in vars(step).items()}
    assert submit(client, url, typed).status_code == 302
    assert book_for(draft).term_scale == SCALE
    form = form_data(client.get(url))
    assert [form[f"term_steps-{index}-up_to"] for index in range(3)] == [["15"], ["1"], ["45"]]


def test_the_overview(client, version):
    page = client.get(version.get_absolute_url()).text
    assert ADVICE in page
    assert "Proposed for: A1, A4" in page
    assert re.findall(r">(\d+ (?:d|mo))\.<", page) == ["15 d", "1 mo", "45 d"]


def test_the_underwriters_product_page(client, underwriter, version):
    client.force_login(underwriter)
    page = client.get("/products/combined-2018/").text
    assert ADVICE in page
    assert "Proposed for: A1; A4" in page
    assert re.findall(r">≤ (\d+ \w+)\.<", page) == ["15 d", "1 mo", "45 d"]


def test_the_methodology(client, version):
    response = client.get(reverse("review:methodology", args=[version.pk, "en"]))
    text = "".join(pdf_text(response.getvalue()).casefold().replace("ﬁ", "fi").split())
    for phrase in (
        "is meant to go with any of age 0–17",
        "Season: Winter does not apply to",
        "Proposed for: A1; A4",
        "up to 15 days up to 1 month up to 45 days",
        "the one that ends soonest applies",
        "A fixed value is the same for any term",
    ):
        assert "".join(phrase.casefold().split()) in text
    assert "foranyotherterm" not in text
