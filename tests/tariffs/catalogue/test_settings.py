"""Every setting that `RateBook` declares works in every layer. New ones are included."""

import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone, translation

from tariffs.admin.changes import worded
from tariffs.admin.overview import edit_url
from tariffs.catalogue.checks import book_problems
from tariffs.catalogue.diff import compare
from tariffs.catalogue.filings import parse_filing
from tariffs.catalogue.history import history_of
from tariffs.catalogue.labels import setting_rows, settings_to_print
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.merge import merge
from tariffs.catalogue.store import store_draft
from tariffs.models.settings import COLUMNS, to_columns
from tariffs.rating.book import SETTINGS, Insures, Range
from tariffs.rating.settings import Setting, SettingGroup, Unit
from tariffs.rating.text import Name, message
from tariffs.workbook import export_table, import_workbook
from tests.books import book
from tests.catalogue import form_data, submit
from tests.pages import pdf_text
from tests.tariffs.workbook.files import csv, stored
from underwriting.api.models import Token
from underwriting.review.methodology import methodology_pdf

PRODUCT = "construction"
ONLY_ON_THE_OFFER = ("standard_wording", "rouble_payment")


def other_value(setting, value):
    """Return a valid value that differs from the given one."""
    if setting.choices:
        return next(choice for choice in reversed(setting.choices) if choice != value)
    if setting.maximum is not None:
        return setting.maximum
    if setting.minimum is not None:
        return setting.minimum + (timedelta(17) if setting.value_type is date else 17)
    return {
        Name: Name(f"текст {setting.name}", f"text {setting.name}"),
        bool: not value,
        int: 17,
        Decimal: Decimal("41.50"),
        date: date(2041, 5, 17),
        Range: Range(Decimal("0.25"), Decimal("41.5")),
        tuple: ("RUB", "KZT"),
    }[setting.value_type]


def values_of(rate_book):
    return {name: repr(getattr(rate_book, name)) for name in SETTINGS}


def stored_values(version):
    version.refresh_from_db()
    return values_of(stored_book(version))


def as_text(column, value):
    return COLUMNS[column].get_prep_value(value) if isinstance(value, tuple) else str(value)


def words(text):
    return " ".join(text.split())


@pytest.fixture
def before():
    return book(PRODUCT)


@pytest.fixture
def after(before):
    """The filing with another value in every setting."""
    values = {name: other_value(item, getattr(before, name)) for name, item in SETTINGS.items()}
    return replace(before, **values)


@pytest.fixture
def draft(db):
    return stored(PRODUCT)


@pytest.mark.postgresql
@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_admin_edits_shows_and_records_them(client, draft, after, language):
    client.cookies["django_language"] = language
    columns = to_columns(after)
    for group in SettingGroup:
        url = f"{edit_url(draft)}?part={group}"
        typed = {
            column: value if isinstance(value := columns[column], list) else as_text(column, value)
            for setting in SETTINGS.values()
            if setting.group is group
            for column in setting.columns
        }
        assert submit(client, url, typed).status_code == 302
        # The form shows what was saved, so saving it again changes nothing.
        assert client.post(url, form_data(client.get(url))).status_code == 302

    assert stored_values(draft) == values_of(after)
    page = client.get(draft.get_absolute_url()).text
    with translation.override(language):
        for row in setting_rows(after):
            assert f'{row.label}</dt>\n  <dd>{row.value} <span class="muted">{row.clause}<' in page
        edits = history_of(draft)[: len(SettingGroup)]
        recorded = {change[0] for item in edits for change in item.changes}
        assert recorded == {str(field.verbose_name) for field in COLUMNS.values()}


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_workbook_carries_them_and_a_missing_row_changes_nothing(
    draft, after, editor, language
):
    with translation.override(language):
        content = export_table(store_draft(draft.product, after), "tariffversion", "xlsx")
    import_workbook(content, editor, draft)
    assert stored_values(draft) == values_of(after)

    import_workbook(csv("Setting;Value", f"Product code;{PRODUCT}"), editor, draft)
    assert stored_values(draft) == values_of(after)


def test_a_bundled_filing_gives_them(after):
    lines = ['product = "p"', "effective_from = 2020-01-01", "sections = []"]
    lines += ["risks = []", "factors = []"]
    for column, value in to_columns(after).items():
        plain = value if isinstance(value, int | list) else as_text(column, value)
        lines.append(f"{column} = {value if isinstance(value, date) else json.dumps(plain)}")
    assert values_of(parse_filing("\n".join(lines))) == values_of(after)


def test_they_are_compared_and_merged(before, after):
    [change] = worded(compare(before, after))
    labels = {str(field.verbose_name) for field in COLUMNS.values()}
    assert {item.field for item in change.differences if item.after} == labels
    assert values_of(merge(before, before, after)) == values_of(after)


@pytest.mark.postgresql
def test_the_api_the_product_page_and_the_methodology_give_them(draft, after, underwriter):
    # The objects' names are printed only if objects are insured.
    after = replace(after, insures=Insures.OBJECTS)
    assert book_problems(after) == []
    version = store_draft(draft.product, after)
    version.published_at = timezone.now()
    version.save()
    client = Client(HTTP_AUTHORIZATION=f"Bearer {Token.objects.grant(underwriter, 'tests')}")
    client.force_login(underwriter)
    client.cookies["django_language"] = "en"

    catalogue = client.get(f"/api/v1/products/{PRODUCT}/versions/2").json()
    schema = client.get("/api/v1/openapi.json").json()["components"]["schemas"]["Catalogue"]
    page = client.get(reverse("quotes:product", args=[PRODUCT])).text
    for row in setting_rows(after):
        setting, value = row.setting, getattr(after, row.setting.name)
        plain = value._asdict() if isinstance(value, Name | Range) else value
        assert catalogue[setting.name] == json.loads(json.dumps(plain, default=str))
        assert setting.name in schema["properties"]
        if setting.name != "filing" and (not setting.shown_if or setting.shown_if(after)):
            assert f"<dt>{row.label}</dt><dd>{row.value} " in page
            assert row.clause in page

    printed = words(pdf_text(methodology_pdf(version)))
    for row in settings_to_print(after):
        assert words(row.label) in printed
    for row in setting_rows(after):
        in_words = row.setting.value_type is bool or row.setting.choices
        if not in_words and row.setting.name not in ONLY_ON_THE_OFFER:
            assert words(row.value) in printed


@pytest.mark.parametrize(
    ("limits", "load", "errors"),
    [
        ({"minimum": 5, "maximum": 5}, "5", []),
        ({"minimum": 5}, "4.9", ["The lowest allowed value is %(limit)s."]),
        ({"maximum": 5}, "5.1", ["The highest allowed value is %(limit)s."]),
        ({"unit": Unit.MONEY}, "0.10", []),
        ({"unit": Unit.MONEY}, "0.101", ["Give an amount"]),
        ({"unit": Unit.MONEY}, "-1", ["Give an amount"]),
    ],
)
def test_the_declared_limits_are_checked(before, monkeypatch, limits, load, errors):
    monkeypatch.setitem(SETTINGS, "load", Setting(message("load"), name="load", **limits))
    problems = book_problems(replace(before, load=Decimal(load)))
    for problem, error in zip(problems, errors, strict=True):
        assert (problem.field, problem.message.template[: len(error)]) == ("load", error)
