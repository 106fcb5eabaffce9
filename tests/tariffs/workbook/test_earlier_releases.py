"""The columns for advice, variants, ages and proposed risks, and files from before them."""

from pathlib import Path

import pytest
from django.utils import translation

from tariffs.catalogue.load import book_for
from tariffs.models import Option, Product
from tariffs.workbook import export_table, export_workbook, import_workbook
from tests import stored
from tests.advice import advised_version
from tests.tariffs.workbook.files import csv, refusal, spelled

pytestmark = pytest.mark.django_db

# The filing combined-2018 as release 1.0.0 exported it, in Russian. Never remake it.
FIRST_RELEASE = (Path(stored.__file__).parent / "1.0.0.xlsx").read_bytes()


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
