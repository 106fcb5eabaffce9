"""Drafts to import into, and files as people edit them."""

import io
from dataclasses import asdict

import openpyxl
import pytest
from django.apps import apps

from tariffs.catalogue.load import stored_book
from tariffs.catalogue.store import store_draft
from tariffs.formats.notation import dump_condition, dump_rows
from tariffs.models import Product, TariffVersion
from tariffs.workbook import ImportRefused, export_workbook, import_workbook
from tests.books import book
from tests.stored_filings import store_or_copy


def stored(code):
    store_or_copy(("draft", code), lambda: _store(code))
    return TariffVersion.objects.get(product__code=code)


def _store(code):
    source = book(code)
    product = Product.objects.create(code=code, name_ru=source.name.ru, name_en=source.name.en)
    store_draft(product, source)


def spelled(version):
    """Everything the engine sees, as text: equal decimals may differ in their digits."""
    version.refresh_from_db()
    content = asdict(tariff := stored_book(version))
    for factor in content["factors"].values():
        for option in factor["options"].values():
            option["proposed_risks"] = sorted(option["proposed_risks"])
            option["questions"] = sorted(option["questions"])
        factor["risks"] = sorted(factor["risks"])
        factor["questions"] = sorted(factor["questions"])
    for question in content["questions"].values():
        question["risks"] = sorted(question["risks"])
    for code, table in tariff.tables.items():
        content["tables"][code]["rows"] = sorted(dump_rows(table.rows))
    for rule in content["rules"]:
        refs = (rule["subject"], *rule["targets"])
        rule["subject"], *rule["targets"] = (
            (
                ref._replace(answer=None),
                ref.answer and (ref.answer[0], dump_condition(ref.answer[1])),
            )
            for ref in refs
        )
    return repr(content).split(", ")


def history():
    models = apps.get_app_config("tariffs").get_models()
    return [
        row for model in models if hasattr(model, "history_user") for row in model.objects.all()
    ]


def refusal(content, user, version=None, **options):
    with pytest.raises(ImportRefused) as refused:
        import_workbook(content, user, version, **options)
    return refused.value.problems


def csv(*lines, encoding="utf-8"):
    return "\r\n".join(lines).encode(encoding)


class Excel:
    """An exported workbook, opened by a library that had no part in writing it."""

    def __init__(self, version=None, content=None):
        self.book = openpyxl.load_workbook(io.BytesIO(content or export_workbook(version)))

    def header(self, sheet):
        sheet = self.book[sheet]
        return {cell.value: cell for cell in sheet[sheet[sheet.freeze_panes].row - 1]}

    def row(self, sheet, *start):
        """The number of the first row that starts with these values."""
        rows = self.book[sheet].iter_rows()
        return next(r[0].row for r in rows if tuple(c.value for c in r[: len(start)]) == start)

    def cell(self, sheet, start, title):
        row = self.row(sheet, *([start] if isinstance(start, str) else start))
        return self.book[sheet].cell(row, self.header(sheet)[title].column)

    def type(self, sheet, start, title, value, number_format=None):
        cell = self.cell(sheet, start, title)
        cell.value = value
        cell.number_format = number_format or cell.number_format
        return cell

    def set(self, setting, value):
        return self.type("Tariff version", setting, "Value", value)

    def add(self, sheet, cells):
        header = self.header(sheet)
        self.book[sheet].append({header[title].column: value for title, value in cells.items()})

    def delete(self, sheet, *start):
        self.book[sheet].delete_rows(self.row(sheet, *start))

    def saved(self):
        output = io.BytesIO()
        self.book.save(output)
        return output.getvalue()
