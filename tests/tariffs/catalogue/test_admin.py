import pytest
from django.contrib.auth.models import Permission, User
from django.db.models import ProtectedError
from django.urls import reverse

from tariffs.admin.overview import edit_url
from tariffs.catalogue.history import editors_of, history_of
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate, Factor, Product, Risk, Rule
from tests.books import PRODUCTS
from tests.catalogue import form_data, published, submit

pytestmark = pytest.mark.once


def add_url(table, version):
    return f"{reverse(f'admin:tariffs_{table}_add')}?version={version.pk}"


def errors(response):
    """By the name of the field on the page."""
    assert response.status_code == 200
    formsets = [inline.formset for inline in response.context["inline_admin_formsets"]]
    forms = [response.context["adminform"].form, *(form for rows in formsets for form in rows)]
    return {form.add_prefix(name): why[0] for form in forms for name, why in form.errors.items()}


@pytest.mark.parametrize("code", PRODUCTS)
def test_the_overview_shows_the_whole_version(client, code, django_assert_max_num_queries):
    draft = open_draft(published(code))
    with django_assert_max_num_queries(70):
        page = client.get(draft.get_absolute_url()).text
    for row in (*draft.risks.all(), *draft.factors.all(), *draft.rules.all()):
        assert edit_url(row) in page
    for rate in BaseRate.objects.filter(risk__version=draft):
        assert f'{edit_url(rate)}">{rate.rate}<' in page


def test_edit_opens_a_draft_copy(client, version):
    response = client.post(reverse("admin:tariffs_tariffversion_edit", args=[version.pk]))
    draft = version.product.versions.get(published_at=None)
    assert response.url == draft.get_absolute_url()


def test_a_draft_can_be_deleted(client, version, draft):
    url = reverse("admin:tariffs_tariffversion_delete", args=[draft.pk])
    assert client.post(url, {"post": "yes"}, follow=True).status_code == 200
    assert version.product.versions.get() == version


def test_a_table_of_96_rates_saves_and_records_only_the_change(client, draft, editor):
    risk = draft.risks.get(code="G1")
    assert risk.rates.count() == 96
    old, seen = risk.rates.last().rate, len(history_of(draft))
    response = submit(client, edit_url(risk), {"rates-95-rate": "1,2340"})
    assert response.url == f"{draft.get_absolute_url()}#risks"
    assert str(risk.rates.last().rate) == "1.2340"
    newest, *others = history_of(draft)
    assert (len(others), newest.user, newest.row) == (seen, editor, "G1 female, age 65")
    assert newest.changes == [("rate, % of the sum insured", str(old), "1.2340")]


def test_a_factor_of_50_options_saves(client):
    draft = open_draft(published("construction"))
    factor = max(draft.factors.all(), key=lambda factor: factor.options.count())
    assert factor.options.count() == 50
    submit(client, edit_url(factor), {"options-49-allowed": "1,01 — 1,20"})
    assert [tuple(map(str, ends)) for ends in factor.options.last().allowed] == [("1.01", "1.20")]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_saving_pages_unchanged_changes_nothing(client, language):
    client.cookies["django_language"] = language
    draft = open_draft(published("accident-2021"))
    kinds = {factor.kind: factor for factor in draft.factors.all()}
    risk = draft.risks.first()
    rows = [draft, draft.sections.first(), draft.term_steps.first(), risk, risk.rates.first()]
    for row in (*rows, *kinds.values()):
        assert submit(client, edit_url(row)).status_code == 302, row
    assert not editors_of(draft).exists()


def test_a_fault_is_shown_beside_its_field_and_nothing_is_saved(client, draft):
    before, risk = stored_book(draft), draft.risks.get(code="G2")
    response = submit(client, edit_url(risk), {"name_en": "Typed", "rates-1-age_from": "18"})
    assert list(errors(response)) == ["rates-1-age_from"]
    assert form_data(response)["name_en"] == ["Typed"]

    response = submit(client, edit_url(risk.rates.first()), {"age_to": "19"})
    assert "Overlaps" in errors(response)["__all__"]
    response = submit(client, edit_url(risk.rates.first()), {"claim_probability": "1,5"})
    assert list(errors(response)) == ["claim_probability"]
    assert list(errors(submit(client, edit_url(draft), {"load": "100"}))) == ["load"]
    assert list(errors(submit(client, edit_url(risk), {"code": "G1"}))) == ["code"]
    assert stored_book(draft) == before
    assert not editors_of(draft).exists()


def test_a_stale_page_warns_before_it_overwrites(client, draft):
    risk = draft.risks.first()
    stale = form_data(client.get(edit_url(risk))) | {"name_en": "Mine"}
    submit(client, edit_url(risk), {"rates-0-rate": "9"})
    response = client.post(edit_url(risk), stale)
    assert "Someone changed this" in errors(response)["__all__"]
    assert (risk.rates.get().rate, draft.risks.first().name_en) == (9, risk.name_en)
    client.post(edit_url(risk), form_data(response))
    assert draft.risks.first().name_en == "Mine"


def test_a_new_row_with_a_fault_is_not_left_behind(client, draft):
    typed = {"code": "new", "name_en": "New", "options-0-allowed": "1,5–1,1"}
    response = submit(client, add_url("factor", draft), typed)
    assert list(errors(response)) == ["options-0-allowed"]
    assert not Factor.objects.filter(code="new").exists()
    client.post(add_url("factor", draft), form_data(response) | {"options-0-allowed": "1,1–1,5"})
    assert draft.factors.last().code == "new"


def test_swapping_two_codes_is_explained(client, draft):
    first, second, *_ = draft.sections.all()
    swapped = {"sections-0-code": second.code, "sections-1-code": first.code}
    assert "one at a time" in errors(submit(client, edit_url(first), swapped))["__all__"]


def test_rows_of_another_version_are_not_offered(client, version, draft):
    foreign = {"section": version.sections.first().pk}
    assert list(errors(submit(client, edit_url(draft.risks.first()), foreign))) == ["section"]
    foreign = {"risks": [version.risks.first().pk]}
    assert list(errors(submit(client, edit_url(draft.factors.first()), foreign))) == ["risks"]


def test_a_rule_needs_one_subject_and_a_target(client, draft):
    url, (one, other) = add_url("rule", draft), draft.risks.all()[:2]
    assert list(errors(submit(client, url, {"kind": "excludes"}))) == ["__all__"]
    typed = {"kind": "excludes", "risk": one.pk}
    assert list(errors(submit(client, url, typed))) == ["target_risks"]
    submit(client, url, typed | {"target_risks": [other.pk]})
    assert (draft.rules.last().subject, draft.rules.last().targets) == (one, [other])


def test_changing_a_factors_kind_drops_what_the_new_kind_does_not_use(client):
    factor = open_draft(published("construction")).factors.get(code="duration")
    assert submit(client, edit_url(factor), {"kind": "value"}).status_code == 302
    assert {option.band for option in factor.options.all()} == {None}


def test_no_form_changes_a_published_version(client, version):
    before, draft = stored_book(version), open_draft(version)
    for table in ("risks", "factors", "rules"):
        ours, theirs = (getattr(item, table).first() for item in (draft, version))
        data = form_data(client.get(edit_url(ours))) | {"clause_en": "x", "name_en": "x"}
        for url in (
            edit_url(theirs),
            edit_url(theirs).replace("change", "delete"),
            add_url(ours._meta.model_name, version),
        ):
            assert client.post(url, data | {"post": "yes"}).url == version.get_absolute_url()
    rate = version.risks.first().rates.first()
    for url in (edit_url(version), edit_url(version).replace("change", "delete"), edit_url(rate)):
        assert client.post(url, {"post": "yes"}).url == version.get_absolute_url()
    bulk = {"action": "delete_selected", "_selected_action": rate.pk, "post": "yes"}
    url = f"{reverse('admin:tariffs_baserate_changelist')}?risk__version={draft.pk}"
    client.post(url, bulk)
    assert client.post(url.replace(f"={draft.pk}", f"={version.pk}"), bulk).status_code == 403
    assert stored_book(version) == before


def test_a_published_row_cannot_be_slipped_into_a_drafts_table(client, version, draft):
    before, foreign = stored_book(version), version.risks.first().rates.first()
    submit(client, edit_url(draft.risks.first()), {"rates-0-id": foreign.pk, "rates-0-rate": "9"})
    assert stored_book(version) == before


def test_history_keeps_lists_and_deleted_rows(client, draft, editor):
    factor, risk = draft.factors.filter(risks=None).first(), draft.risks.get(code="A1")
    submit(client, edit_url(factor), {"risks": [risk.pk]})
    added = history_of(draft)[0]
    assert (added.user, added.row, added.changes) == (
        editor,
        str(factor),
        [("risks", "", str(risk))],
    )
    draft.rules.filter(option__factor=factor).delete()
    client.post(edit_url(factor).replace("change", "delete"), {"post": "yes"})
    assert ("-", str(factor), editor) in [(e.action, e.row, e.user) for e in history_of(draft)]
    page = client.get(reverse("admin:tariffs_tariffversion_log", args=[draft.pk]))
    assert factor.code in page.text
    with pytest.raises(ProtectedError):
        editor.delete()


def test_a_risk_in_use_says_what_holds_it(client, draft):
    factor = draft.factors.filter(risks__isnull=False).first()
    risk = factor.risks.first()
    response = client.post(edit_url(risk).replace("change", "delete"), {"post": "yes"})
    assert factor.code in response.text
    assert Risk.objects.filter(pk=risk.pk).exists()


def test_a_half_built_draft_opens_everywhere(client):
    response = submit(client, reverse("admin:tariffs_product_add"), {"code": "p", "name_ru": "П"})
    draft = Product.objects.get().versions.get()
    assert response.url == draft.get_absolute_url()
    assert "Add at least one risk." in client.get(response.url).text
    risk = draft.risks.create(code="R", section=draft.sections.create(code="S"))
    for kind in ("value", "band", "formula", "currency", "addition"):
        factor = draft.factors.create(code=kind, kind=kind)
    Rule.objects.create(version=draft, risk=risk, kind="needs_any")
    pages = [reverse(f"review:{name}", args=[draft.pk]) for name in ("publish", "trial")]
    for url in (response.url, f"{response.url}log/", *pages, edit_url(risk), edit_url(factor)):
        assert client.get(url).status_code == 200


def test_a_products_code_is_checked_and_then_fixed(client, version):
    response = submit(client, reverse("admin:tariffs_product_add"), {"code": "п.1"})
    assert set(errors(response)) == {"code", "name_ru"}
    submit(
        client, reverse("admin:tariffs_product_change", args=[version.product_id]), {"code": "x"}
    )
    assert Product.objects.get().code == "group-2018"


def test_a_reader_sees_the_overview_and_changes_nothing(client, draft):
    risk = draft.risks.first()
    data = form_data(client.get(edit_url(risk)))
    reader = User.objects.create_user("reader", is_staff=True)
    client.force_login(reader)
    assert client.get(draft.get_absolute_url()).status_code == 403
    reader.user_permissions.set(Permission.objects.filter(codename__startswith="view_"))
    assert edit_url(risk) not in client.get(draft.get_absolute_url()).text
    assert client.post(edit_url(risk), data).status_code == 403
    assert client.post(f"{draft.get_absolute_url()}edit/").status_code == 403
