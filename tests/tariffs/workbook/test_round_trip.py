import re
from itertools import cycle

import pytest
from django.utils import translation

from tariffs.catalogue.load import book_for
from tariffs.models import Product, Risk, TariffVersion
from tariffs.rating import rate, read_application
from tariffs.workbook import TABLES, export_table, export_workbook, import_workbook
from tariffs.workbook.spellings import header_spellings
from tests.books import PRODUCTS
from tests.tariffs.workbook.files import Excel, history, refusal, spelled, stored

pytestmark = pytest.mark.django_db

ON_POSTGRESQL = ("combined-2018", "construction")


@pytest.mark.parametrize(
    ("code", "language"),
    [
        pytest.param(code, language, marks=() if code in ON_POSTGRESQL else pytest.mark.once)
        for code, language in zip(PRODUCTS, cycle(["ru", "en"]))
    ],
)
def test_a_workbook_changes_nothing_at_home_and_makes_the_product_elsewhere(code, language, editor):
    version = stored(code)
    expected, recorded = spelled(version), len(history())
    with translation.override(language):
        content = export_workbook(version)

    report = import_workbook(content, editor, version)
    assert (report.tables, report.remarks, len(history())) == ([], [], recorded)

    Product.objects.update(code="out-of-the-way")
    report = import_workbook(content, editor)
    assert report.new_product
    assert not report.version.is_published
    assert spelled(report.version) == expected


@pytest.mark.postgresql
@pytest.mark.parametrize("language", ["ru", "en"])
def test_table_by_table_an_empty_draft_becomes_the_same_version(language, derived, editor):
    expected = spelled(derived)
    with translation.override(language):
        files = {
            name: export_table(derived, name, "csv")
            for name in TABLES
            if TABLES[name](derived).get_queryset()
        }
    Product.objects.update(code="out-of-the-way")
    empty = Product.objects.create(code="combined-2018").versions.create(number=1)

    for name, content in files.items():
        # Only these two have the same headers.
        table = name if name in ("section", "variant") else ""
        [changes] = import_workbook(content, editor, empty, table=table).tables
        assert changes.table == name
    assert spelled(empty) == expected


def test_a_filled_in_template_makes_a_product(editor):
    excel = Excel()
    excel.set("Product code", "pets")
    excel.set("Product name in English", "Pets")
    excel.add("Sections", {"Code": "main", "Name in English": "Main"})
    excel.add("Risks", {"Code": "vet", "Section": "main", "Name in English": "Vet's fees"})
    excel.add("Base rates", {"Risk": "vet", "Rate, % of the sum insured": 2.5})
    excel.add("Factors", {"Code": "breed", "Name in English": "Breed"})
    excel.add("Factor options", {"Factor": "breed", "Allowed values": "0.8 - 1.5"})
    excel.add("Term scale", {"Term up to": 6, "% of the yearly premium": 70})

    import_workbook(excel.saved(), editor)

    book = book_for(TariffVersion.objects.get(product__code="pets"))
    application = {
        "product": "pets",
        "start": "2027-01-01",
        "end": "2027-06-30",
        "covers": [{"risk": "vet", "sum_insured": "100000"}],
        "factors": [{"code": "breed", "value": "1.2"}],
    }
    assert rate(book, read_application(application)).premium == 2100


def test_an_untouched_template_makes_nothing(editor):
    problems = refusal(export_workbook(None), editor)
    assert [problem.title for problem in problems] == ["Product code", "Product name in Russian"]
    assert not Product.objects.exists()


def test_text_stays_text(draft, editor):
    texts = ["=1+1", "==1+1", "+7 (495)", "-", "@SUM(A1)", "'=A1", "<r>x</r>"]
    risks = draft.risks.all()[: len(texts)]
    for risk, text in zip(risks, texts, strict=True):
        Risk.objects.filter(pk=risk.pk).update(name_en=text)
    workbook, csv = export_table(draft, "risk", "xlsx"), export_table(draft, "risk", "csv")

    excel = Excel(content=workbook)
    assert {excel.cell("Risks", risk.code, "Name in English").data_type for risk in risks} == {"s"}
    assert not re.search(r'(^|,)"?[=+\-@]', csv.decode("utf-8-sig"), re.MULTILINE)
    for content in (workbook, csv):
        draft.risks.update(name_en="another")
        import_workbook(content, editor, draft)
        assert [risk.name_en for risk in risks.all()] == texts


def test_invisible_characters_in_a_name_are_no_change(draft, editor):
    draft.risks.filter(code="W1").update(name_ru="Стро\N{SOFT HYPHEN}ительство")
    assert not import_workbook(export_workbook(draft), editor, draft).changed


def test_the_workbook_is_fit_to_be_filled_in(derived):
    excel = Excel(derived)
    rate = excel.cell("Base rates", "A1", "Rate, % of the sum insured")
    assert (rate.value, rate.number_format) == (0.382, "#,##0.000")
    assert excel.cell("Base rates", "A1", "Risk's name (not imported)").value.startswith("Death")
    q = excel.cell("Base rates", "A1", "Claim probability, q")
    assert (q.value, q.number_format) == ("0.00036", "@")
    assert excel.cell("Risks", "A1", "Code").number_format == "@"

    lists = [item.formula1 for item in excel.book["Risks"].data_validations.dataValidation]
    first_section = excel.cell("Sections", "A", "Code").row
    assert lists == [
        f"'Sections'!$A${first_section}:$A$10000",
        '"a year,a day,a trip,once"',
        '"percent of the sum insured,money for each insured"',
        "'Tables'!$A$5:$A$10000",
        '"yes,no"',
    ]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_no_wording_stands_for_two_things(language):
    with translation.override(language):
        titles = Excel().book.sheetnames
        assert titles[:-1] == [table().title for table in TABLES.values()]
        for table in TABLES.values():
            columns = table().columns
            words = [word for n, c in columns.items() for word in header_spellings(n, c.label)]
            assert [word for word in words if words.count(word) > 1] == []
            # Excel parts a drop-down's words at commas.
            assert not any("," in word for c in columns.values() for word in c.widget.offered())
