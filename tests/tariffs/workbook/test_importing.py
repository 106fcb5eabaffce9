from datetime import date
from unittest.mock import ANY

import pytest
from django.contrib.auth.models import Permission, User
from django.utils import timezone

from tariffs.models import BaseRate, Frozen, Product, TariffVersion
from tariffs.workbook import Outdated, export_workbook, import_workbook
from tests.tariffs.workbook.files import Excel, csv, history, refusal, spelled

pytestmark = pytest.mark.postgresql

RATE = "Rate, % of the sum insured"


def raised(version):
    excel = Excel(version)
    excel.type("Base rates", "W1", RATE, 0.5)
    return excel.saved()


def publish(version):
    TariffVersion.objects.filter(pk=version.pk).update(published_at=timezone.now())
    return TariffVersion.objects.get(pk=version.pk)


def changes(report):
    """Each row's action and key, and the cells that change in a row that stays."""
    return [
        (
            table.table,
            row.action,
            " ".join(filter(None, (max(row.cells[name]) for name in table.key))),
            *(tuple(c) for c in row.cells.values() if c.differs and row.action == "change"),
        )
        for table in report.tables
        for row in table.rows
    ]


def test_the_preview_writes_nothing_and_the_import_does_what_it_showed(draft, editor):
    excel = Excel(draft)
    excel.type("Base rates", "W1", RATE, 0.5)
    excel.type("Factors", "geography", "Risks", "W2, W1")
    excel.add("Factor options", {"Factor": "level", "Code": "IV", "Allowed values": "2"})
    excel.delete("Factor options", "clause", ANY, "002")
    content, before, recorded = excel.saved(), spelled(draft), history()
    risks = Excel(draft).cell("Factors", "geography", "Risks").value or ""

    preview = import_workbook(content, editor, draft, dry_run=True)
    assert changes(preview) == [
        ("baserate", "change", "W1", ("0.388", "0.500")),
        ("factor", "change", "geography", (risks, "W1, W2")),
        ("option", "add", "level IV"),
        ("option", "delete", "clause 002"),
    ]
    assert (spelled(draft), history()) == (before, recorded)

    report = import_workbook(content, editor, draft, previewed=preview.fingerprint)
    assert report.tables == preview.tables
    assert not import_workbook(content, editor, draft).changed
    written = set(history()) - set(recorded)
    assert {row.history_user for row in written} == {editor}
    assert sorted(
        (row.instance_type.__name__, row.history_type)
        for row in written
        if row.instance_type.__name__ not in ("FactorRisk", "OptionRisk")
    ) == [("BaseRate", "~"), ("Factor", "~"), ("Option", "+"), ("Option", "-")]


def test_every_bad_cell_is_reported_at_once_and_nothing_is_written(derived, editor):
    excel = Excel(derived)
    excel.type("Base rates", "A2", RATE, 0.5)
    bad = [
        excel.set("Load, %", "100"),
        excel.type("Risks", "A2", "Rate is for", "a week"),
        excel.type("Base rates", "A1", RATE, "much"),
        excel.type("Base rates", "A1", "Claim probability, q", "1,5"),
        excel.type("Base rates", "A1", "Mean claim, Sb", "#DIV/0!"),
        excel.type("Base rates", "A7", "Age to", -1),
        excel.type("Factors", "cover_time", "Risks", "А1"),
        excel.type("Factor options", "cover_time", "Allowed values", "1,2 – 0,8"),
        excel.type("Rules", "L3", "These risks", "L1, L9"),
        excel.type("Term scale", [2], "Term up to", 1),
        excel.type("Term scale", [3], "Term up to", 0),
    ]
    before, recorded = spelled(derived), history()

    problems = refusal(excel.saved(), editor, derived)

    places = [(cell.parent.title, cell.row, cell.column_letter) for cell in bad]
    assert [(problem.sheet, problem.row, problem.letter) for problem in problems] == places
    causes = ["below 100", "a year", "not a number", "fraction", "#DIV/0!", "0", "Latin"]
    causes += ["reversed", "L9", "Repeats row", "1 to 600"]
    assert [p for p, cause in zip(problems, causes, strict=True) if cause not in p.message] == []
    assert (spelled(derived), history()) == (before, recorded)


def test_one_bad_cell_is_one_problem_however_many_rows_lean_on_it(draft, editor):
    excel = Excel(draft)
    excel.set("Product code", "copy")
    excel.type("Risks", "W1", "Section", "nowhere")
    excel.type("Factors", "duration", "Kind", "bands")
    problems = refusal(excel.saved(), editor)
    assert [(problem.sheet, problem.title) for problem in problems] == [
        ("Risks", "Section"),
        ("Factors", "Kind"),
    ]
    assert not Product.objects.filter(code="copy").exists()


def test_overlapping_rates_are_placed_on_the_later_row(derived, editor):
    content = csv("Risk;Age from;Age to;Rate", "A1;18;40;1", "A1;40;65;2")
    [problem] = refusal(content, editor, derived)
    assert (problem.row, problem.letter) == (3, "B")
    assert "Overlaps" in problem.message


def test_a_removed_factor_takes_its_options_unless_a_rule_names_it(draft, editor):
    def without(code):
        codes = draft.factors.exclude(code=code).values_list("code", flat=True)
        return csv("Code", *codes)

    [problem] = refusal(without("full_package"), editor, draft, table="factor")
    assert "“full_package” would be removed, but is still used" in problem.message
    assert changes(import_workbook(without("experience"), editor, draft, table="factor")) == [
        ("factor", "delete", "experience"),
        *(("option", "delete", f"experience {code}") for code in ("under-1", "1-3", "over-3")),
    ]


def test_a_fault_that_the_file_causes_in_another_table_is_refused(draft, editor):
    problems = refusal(csv("Code;Kind", "duration;value"), editor, draft, keep=True)
    assert {problem.sheet for problem in problems} == {"Factor options"}


def test_rows_take_the_order_of_the_file(draft, editor):
    def load(*codes, keep=False):
        content = csv("Code;Name in English", *(f"{code};{code}" for code in codes))
        report = import_workbook(content, editor, draft, table="variant", keep=keep)
        return "".join(draft.variants.values_list("code", flat=True)), report.tables[0].reordered

    assert load(*"abc") == ("abc", False)
    assert load(*"xaybcz") == ("xaybcz", False)
    assert load(*"cxb") == ("cxb", True)
    assert load(*"dbc", keep=True) == ("cxbd", False)


def test_a_published_version_stays_and_its_copy_takes_the_file(draft, editor):
    version = publish(draft)
    before, recorded = spelled(version), history()
    assert not import_workbook(export_workbook(version), editor, version).changed
    assert (TariffVersion.objects.count(), history()) == (1, recorded)

    copy = import_workbook(raised(version), editor).version
    assert (copy.number, copy.is_published, copy.effective_from) == (2, False, None)
    assert str(BaseRate.objects.get(risk__version=copy, risk__code="W1").rate) == "0.500"
    assert spelled(version) == before


def test_a_file_can_propose_a_date_but_not_rename_a_published_product(draft, editor):
    version = publish(draft)
    excel = Excel(version)
    excel.set("In force from", "01.03.2027")
    excel.set("Product name in English", "Renamed")
    report = import_workbook(excel.saved(), editor, version)
    assert report.version.effective_from == date(2027, 3, 1)
    assert "“Product name in English” is left as it is" in report.remarks[0]
    assert Product.objects.get().name_en != "Renamed"


def test_another_products_workbook_is_refused(draft, editor):
    excel = Excel(draft)
    excel.set("Product code", "other")
    [problem] = refusal(excel.saved(), editor, draft)
    assert "“other”" in problem.message


def test_a_draft_that_was_published_meanwhile_is_refused(draft, editor):
    content = raised(draft)
    preview = import_workbook(content, editor, draft, dry_run=True)
    published = publish(draft)
    with pytest.raises(Frozen):
        import_workbook(content, editor, draft)
    with pytest.raises(Outdated):
        import_workbook(content, editor, published, previewed=preview.fingerprint)
    assert TariffVersion.objects.count() == 1


def test_an_import_needs_the_permission_for_each_change(draft, editor):
    editor.groups.get().permissions.remove(Permission.objects.get(codename="change_baserate"))
    before = spelled(draft)
    [problem] = refusal(raised(draft), User.objects.get(pk=editor.pk), draft)
    assert "no permission" in problem.message
    assert spelled(draft) == before
