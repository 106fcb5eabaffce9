"""A corrected bundled filing reaches an installation as a draft, once, and undoes nothing."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from tariffs.catalogue.corrections import offer_corrections
from tariffs.catalogue.diff import compare
from tariffs.catalogue.filings import load_filings, read_filing
from tariffs.catalogue.load import stored_book, version_in_force
from tariffs.catalogue.problems import version_problems
from tariffs.catalogue.store import open_draft, store_draft
from tariffs.models import BaseRate, Product, TariffVersion
from tariffs.workbook.importing import import_workbook
from tests.catalogue import form_data
from underwriting.review.publishing import fingerprint, publish_version

pytestmark = pytest.mark.postgresql

PRODUCT = "accident-2021"
NEW_RULE = """
[[rules]]
subject = "risk:SURG_A"
kind = "excludes"
targets = ["risk:SURG_AI", "risk:CREDIT"]
advisory = true
"""
NEW_FACTOR = """
[[factors]]
code = "loan_size"
name_en = "Size of the loan"
kind = "value"
risks = ["CREDIT"]
options = [{ allowed = "1..2" }]
"""


@pytest.fixture
def file(settings, tmp_path):
    """The only bundled filing."""
    path = tmp_path / f"{PRODUCT}.toml"
    path.write_bytes((settings.FILINGS_DIR / path.name).read_bytes())
    settings.FILINGS_DIR = tmp_path
    return path


@pytest.fixture
def first(db, file):
    (product,) = load_filings()
    return product.versions.get()


def correct(file, old="Death (accident)", new="Accidental death", more=""):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new) + more, encoding="utf-8")


def publish(draft, user, day=None):
    day = day or timezone.localdate()
    return publish_version(draft, by=user, effective_from=day, reviewed=fingerprint(draft, day))


def changed(before, after):
    changes = compare(stored_book(before), stored_book(after))
    return [(item.field, item.after) for change in changes for item in change.differences]


def test_a_new_installation_and_a_reformatted_file_are_offered_nothing(first, file):
    assert (first.number, first.is_published, offer_corrections()) == (1, True, [])
    correct(file, 'basis = "year"', "basis='year'  # Reformatted.")
    assert offer_corrections() == offer_corrections(again=True) == []


@pytest.mark.parametrize("fate", ["left", "edited", "deleted", "published"])
def test_each_correction_is_offered_once(first, file, editor, fate):
    correct(file, more=NEW_RULE)
    (draft,) = offer_corrections()
    assert compare(stored_book(draft), read_filing(file)) == []
    if fate == "edited":
        draft.risks.filter(code="CI").update(name_en="Ours")
    elif fate == "deleted":
        draft.delete()
    elif fate == "published":
        publish(draft, editor)
    assert offer_corrections() == []
    assert len(offer_corrections(again=True)) == (fate == "deleted")

    correct(file, "Accidental death", "Death by accident")
    (later,) = offer_corrections()
    assert compare(stored_book(later), read_filing(file)) == []
    assert stored_book(first).risks["DEATH_A"].name.en == "Death (accident)"


@pytest.mark.parametrize("edit_first", [True, False])
def test_the_editors_draft_and_the_offered_one_stay_apart(first, file, editor, edit_first):
    own = open_draft(first) if edit_first else None
    correct(file)
    (offered,) = offer_corrections()
    assert open_draft(first) == (own or TariffVersion.objects.get(number=3))
    assert changed(first, open_draft(first)) == []
    assert open_draft(offered) == offered


def test_a_workbook_that_names_the_product_goes_to_the_editors_draft(first, file, editor, client):
    own = open_draft(first)
    correct(file)
    (offered,) = offer_corrections()
    client.force_login(editor)
    workbook = client.get(reverse("admin:tariffs_tariffversion_export", args=[first.pk]))
    assert import_workbook(workbook.getvalue(), editor).version == own
    assert changed(first, offered) == [("name_en", "Accidental death")]


def test_published_changes_are_kept_and_shown(first, file, editor, client):
    own = open_draft(first)
    BaseRate.objects.filter(risk__version=own, rate="0.54").update(rate=Decimal("0.540"))
    own.risks.filter(code="DEATH_A").update(name_ru="Гибель")
    own.risks.filter(code="HOSP_A").update(name_en="Our hospital cover")
    own.factors.filter(code="sport").delete()
    own = publish(own, editor)
    correct(file)
    correct(file, "Hospitalisation (accident)", "Their hospital cover")
    correct(file, 'rate = "1.95"', 'rate = "1.96"')

    (draft,) = offer_corrections()
    assert changed(own, draft) == [("name_en", "Accidental death"), ("rate", Decimal("1.96"))]
    client.force_login(editor)
    page = client.get(reverse("review:publish", args=[draft.pk]), HTTP_ACCEPT_LANGUAGE="en").text
    kept = page[page.index('id="departures"') :]
    for text in ("Гибель", "Our hospital cover", "Their hospital cover", "Sport and leisure"):
        assert text in kept


def test_a_correction_that_the_editors_removed_does_not_come_back(first, file, editor):
    correct(file, more=NEW_RULE)
    (draft,) = offer_corrections()
    draft.rules.filter(risk__code="SURG_A").delete()
    own = publish(open_draft(publish(draft, editor)), editor)
    correct(file, "Accidental death", "Death by accident")
    assert changed(own, *offer_corrections()) == [("name_en", "Death by accident")]


def test_a_correction_to_a_deleted_risk_is_left_out(first, file, editor):
    own = open_draft(first)
    own.factors.filter(code="age_sex_credit").delete()
    own.risks.filter(code="CREDIT").delete()
    publish(own, editor)
    correct(file, "Borrower's cover", "Loan cover", more=NEW_RULE + NEW_FACTOR)
    (draft,) = offer_corrections()
    book = stored_book(draft)
    assert "CREDIT" not in book.risks and "loan_size" not in book.factors
    assert [ref.risk for ref in book.rules[-1].targets] == ["SURG_AI"]
    assert not version_problems(draft)


def test_a_correction_proposes_only_risks_that_the_editors_left_to_the_factor(first, file, editor):
    own = open_draft(first)
    own.factors.get(code="cover_time").risks.add(own.risks.get(code="CI"))
    publish(own, editor)
    correct(file, 'code = "duty"\n', 'code = "duty"\nproposed_risks = ["CI", "CREDIT"]\n')
    (draft,) = offer_corrections()
    assert stored_book(draft).factors["cover_time"].options["duty"].proposed_risks == {"CI"}


@pytest.mark.parametrize("own_day", [None, date(2099, 1, 1)])
def test_one_editor_publishes_it_from_today_or_with_a_version_to_come(
    first, file, editor, client, own_day
):
    if own_day:
        publish(open_draft(first), editor, own_day)
    correct(file)
    (draft,) = offer_corrections()
    client.force_login(editor)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    assert "offered by the setup command" in client.get(draft.get_absolute_url()).text
    review = reverse("review:publish", args=[draft.pk])
    client.post(review, form_data(client.get(review)) | {"publish": "1"})
    draft.refresh_from_db()
    assert draft.effective_from == (own_day or timezone.localdate())
    assert version_in_force(PRODUCT, draft.effective_from) == draft


def test_the_review_warns_of_a_version_published_after_the_offer(first, file, editor, client):
    correct(file)
    (draft,) = offer_corrections()
    publish(open_draft(first), editor)
    client.force_login(editor)
    page = client.get(reverse("review:publish", args=[draft.pk]), HTTP_ACCEPT_LANGUAGE="en")
    assert "copied from version 1, but replaces version 3" in page.text


def test_the_editors_own_product_with_the_same_code_is_left_alone(db, file, editor):
    filing = read_filing(file)
    product = Product.objects.create(code=PRODUCT, name_en="Our own")
    own = store_draft(product, filing)
    correct(file)
    assert load_filings() == offer_corrections() == []
    publish(own, editor, filing.effective_from)
    assert load_filings() == offer_corrections() == []
