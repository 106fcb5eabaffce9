"""The columns for advice, variants, ages and proposed risks, and files from before them."""

from pathlib import Path

import pytest
from django.utils import translation

from tariffs.catalogue.load import book_for
from tariffs.models import Option, Product
from tariffs.workbook import TABLES, export_table, export_workbook, import_workbook
from tariffs.workbook.discovery import find_tables
from tariffs.workbook.grid import SourceCell
from tests import stored
from tests.advice import advised_version
from tests.books import book
from tests.tariffs.workbook.files import Excel, csv, refusal, spelled

pytestmark = [pytest.mark.django_db, pytest.mark.once]

# The filing combined-2018 as release 1.0.0 exported it. Never remake these files.
RELEASED = {
    language: (Path(stored.__file__).parent / name).read_bytes()
    for language, name in (("ru", "1.0.0.xlsx"), ("en", "1.0.0-en.xlsx"))
}
FIRST_RELEASE = RELEASED["ru"]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_they_make_the_round_trip(language, editor):
    version = advised_version()
    expected = spelled(version)
    with translation.override(language):
        content = export_workbook(version)
        tables = [export_table(version, name, "csv") for name in ("rule", "option")]
    for file in (content, *tables):
        report = import_workbook(file, editor, version)
        assert (report.tables, report.remarks) == ([], [])
    Product.objects.update(code="out-of-the-way")
    assert spelled(import_workbook(content, editor).version) == expected


def test_a_workbook_of_the_first_release_holds_the_same_tariff_in_either_language(editor):
    draft = import_workbook(RELEASED["en"], editor).version
    assert book_for(draft).risks.keys() == book("combined-2018").risks.keys()
    report = import_workbook(RELEASED["ru"], editor, draft)
    assert (report.tables, report.remarks) == ([], [])


@pytest.mark.parametrize("language", RELEASED)
def test_every_header_and_choice_of_the_first_release_is_still_read(language):
    """This includes empty columns, and the choices that the filing does not use."""
    grids, warnings = find_tables(RELEASED[language])
    excel = Excel(content=RELEASED[language])
    assert (len(grids), warnings) == (len(excel.book.sheetnames) - 1, [])

    for name, grid in grids.items():
        table, sheet, record = TABLES[name](), excel.book[grid.sheet], grid.records[0]
        if table.vertical:
            assert len(grid.fields) == sheet.max_row - sheet[sheet.freeze_panes].row + 1
            offered = {key: sheet.cell(at.row, 3).value or "" for key, at in record.items()}
        else:
            assert len(grid.fields) == len(excel.header(grid.sheet)) - bool(table.caption)
            offered = {
                key: rule.formula1.strip('"').replace(",", "; ")
                for key, at in record.items()
                for rule in sheet.data_validations.dataValidation
                if rule.formula1[0] == '"' and sheet.cell(at.row, at.column + 1).coordinate in rule
            }
        for key, words in offered.items():
            choices = [word for word in words.split("; ") if word]
            values = {table.columns[key].widget.read(SourceCell(word, 1, 0)) for word in choices}
            assert len(values) == len(choices)


def test_a_workbook_of_the_first_release_imports_and_leaves_them_alone(editor):
    draft = import_workbook(FIRST_RELEASE, editor).version
    assert [rule.advisory for rule in book_for(draft).rules] == [False]
    risk, variant = draft.risks.get(code="A1"), draft.variants.first()
    draft.rules.update(advisory=True, target_age_from=0)
    draft.rules.create(risk=risk, kind="needs_any", target_age_to=17)
    draft.rules.create(variant=variant, kind="excludes").target_risks.add(risk)
    draft.rules.create(factor=draft.factors.first(), kind="not_on").target_risks.add(risk)
    Option.objects.filter(factor__version=draft).first().proposed_risks.add(risk)
    expected = spelled(draft)

    report = import_workbook(FIRST_RELEASE, editor, draft)
    assert (report.tables, spelled(draft)) == ([], expected)
    [remark] = report.remarks
    assert "(Variant, Age to, Advisory), so these rows are kept: A1" in remark


def test_a_file_without_the_columns_still_removes_the_rules_that_it_could_list(editor):
    draft = advised_version()
    one, other = draft.risks.all()[:2]
    draft.rules.create(risk=one, kind="excludes").target_risks.add(other)
    import_workbook(csv("Risk;Kind;These risks"), editor, draft, table="rule")
    assert [rule.kind for rule in draft.rules.all()] == [
        "needs_any",
        "excludes",
        "needs_any",
        "not_on",
    ]


def test_a_file_with_the_columns_removes_and_clears(editor):
    draft = advised_version()
    header = "Risk;Variant;Kind;These variants;Age from;Age to;Advisory"
    report = import_workbook(csv(header, "A1;;needs any of;;0;17;"), editor, draft)
    assert report.remarks == []
    assert [(rule.target_age_to, rule.advisory) for rule in draft.rules.all()] == [(17, False)]


@pytest.mark.parametrize(
    ("lines", "title"),
    [
        (("Risk;Kind;Age from;Age to", "A2;excludes;18;17"), "Age to"),
        (("Risk;Kind;Age from", "A2;excludes;17,5"), "Age from"),
        (("Variant;Kind;These risks", "nowhere;excludes;A1"), "Variant"),
        (("Risk;Kind;These risks", "A2;does not apply to;A1"), "Kind"),
        (("Factor;Code;Allowed values;Proposed risks", "season;winter;1.3;L1"), "Proposed risks"),
    ],
)
def test_a_bad_cell_is_named(lines, title, editor):
    [problem] = refusal(csv(*lines), editor, advised_version(), keep=True)
    assert (problem.row, problem[-1]) == (2, title)
