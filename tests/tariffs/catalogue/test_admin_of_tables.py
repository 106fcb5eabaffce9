"""Questions, tables and long lists in the admin. tests/browser has the grid's own behaviour."""

import json
from dataclasses import replace
from decimal import Decimal
from unittest.mock import ANY

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.html import escape

from tariffs.admin.overview import edit_url
from tariffs.catalogue.history import editors_of
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.store import open_draft, store_draft
from tariffs.catalogue.tariff_tests import run_tests
from tariffs.models import Option, Rule
from tariffs.rating.book import AnswerRef, Band, BaseRate, Range, Ref, Variant
from tariffs.rating.book import Option as BookOption
from tariffs.rating.text import Name
from tests.books import EXAMPLES
from tests.catalogue import form_data, published, submit
from tests.tariffs.catalogue.test_admin import add_url, errors

pytestmark = pytest.mark.once


@pytest.fixture
def version(db):
    return published("example-motor")


def opened_grid(client, url, field):
    data = form_data(client.get(url))
    return data, json.loads(data[field][0])


def submit_grid(client, url, field, changes=(), **value):
    """Save a page with some of its grid's cells changed, or with parts of its value replaced."""
    data, grid = opened_grid(client, url, field)
    for (row, column), text in dict(changes).items():
        grid["cells"][row][column] = text
    return client.post(url, data | {field: json.dumps(grid | value)})


def cell_errors(response, field):
    return response.context["adminform"].form.fields[field].widget.cell_errors


def list_answers(client, question, *rows, ids=None):
    cells = [["", "", ""], *map(list, rows)]
    ids = ["", *(ids or [""] * len(rows))]
    return submit_grid(client, edit_url(question), "listed", cells=cells, ids=ids)


def delete(client, row):
    return client.post(edit_url(row).replace("change", "delete"), {"post": "yes"})


def bus_rule(draft):
    kind, hull = draft.questions.get(code="type"), draft.risks.get(code="HULL")
    return Rule.objects.create(
        version=draft, risk=hull, kind="excludes", target_question=kind, target_answer="bus|lorry"
    )


@pytest.mark.parametrize(("code", "language"), list(zip(EXAMPLES, ("ru", "en", "ru"), strict=True)))
def test_every_row_is_on_the_overview_and_saving_it_unchanged_changes_nothing(
    client, code, language
):
    client.cookies["django_language"] = language
    version = published(code)
    draft = open_draft(version)
    page, frozen = (client.get(item.get_absolute_url()).text for item in (draft, version))
    for rows in ("questions", "tables", "factor_sets", "risks", "factors"):
        for row in getattr(draft, rows).all():
            assert edit_url(row) in page
            assert f"/{row._meta.model_name}/" not in frozen
            assert escape(getattr(row.name, language)) in frozen
            assert submit(client, edit_url(row)).status_code == 302, row
    assert all(escape(test.name) in frozen for test in version.tests.all())
    assert "@" not in page
    assert not editors_of(draft).exists()


def test_no_form_changes_a_published_question_or_table(client, version, draft):
    before = stored_book(version)
    for rows in ("questions", "tables"):
        ours, theirs = (getattr(item, rows).first() for item in (draft, version))
        data = form_data(client.get(edit_url(ours))) | {"name_en": "x", "post": "yes"}
        urls = [edit_url(theirs), edit_url(theirs).replace("change", "delete")]
        for url in (*urls, add_url(ours._meta.model_name, version)):
            assert client.post(url, data).url == version.get_absolute_url()
    assert stored_book(version) == before


def test_pasted_answers_get_codes_and_keep_their_order(client, draft):
    submit(client, add_url("question", draft), {"code": "region", "name_en": "Region"})
    question = draft.questions.get(code="region")
    names = ["Ярославль", "Щёкино", "Щекино!", "Санкт-Петербург", "北京"]
    list_answers(client, question, *((name, "", "") for name in names), ("", " ", ""))
    codes = ["yaroslavl", "shchekino", "shchekino_2", "sankt_peterburg", "answer"]
    assert list(question.listed.values_list("name_ru", "code")) == list(
        zip(names, codes, strict=True)
    )
    keys = list(question.listed.values_list("pk", flat=True))
    list_answers(client, question, *((name, "", "") for name in reversed(names)))
    assert list(question.listed.values_list("pk", flat=True)) == keys[::-1]


def test_bad_answers_are_marked_in_their_cells(client, draft):
    question = draft.questions.get(code="type")
    rows = [("а", "", "car"), ("а", "", ""), ("", "", "bus"), ("б", "x" * 301, "код")]
    response = list_answers(client, question, *rows)
    assert cell_errors(response, "listed").keys() == {(2, 0), (3, 0), (4, 1), (4, 2)}
    assert json.loads(form_data(response)["listed"][0])["cells"][1:] == list(map(list, rows))
    swapped = submit_grid(client, edit_url(question), "listed", {(1, 2): "bus", (3, 2): "car"})
    assert "one code at a time" in cell_errors(swapped, "listed")[1, 2]
    for damaged in ("", "{", "[]", '{"cells": [[1]]}', '{"cells": [["a"]]}'):
        assert list(errors(submit(client, edit_url(question), {"listed": damaged}))) == ["listed"]


def test_new_codes_are_carried_into_tables_rules_and_test_quotes(client, draft):
    rule, kind = bus_rule(draft), draft.questions.get(code="type")
    rule.advisory = True
    rule.save()
    data, grid = opened_grid(client, edit_url(kind), "listed")
    grid["cells"][1][2], grid["cells"][3][2] = "B", "D"
    client.post(edit_url(kind), data | {"code": "category", "listed": json.dumps(grid)})
    submit(client, edit_url(draft.questions.get(code="drivers.age")), {"code": "years"})
    typed = {"code": "people", "asked_of": "policy"}
    submit(client, edit_url(draft.questions.get(code="drivers")), typed)

    book = stored_book(draft)
    assert book.tables["drivers"].keys == ("people.years", "people.experience")
    assert book.questions["people.years"].asked_of == "policy"
    assert book.tables["liability"].keys == ("category",)
    assert [row[0] for row in draft.tables.get(code="liability").rows] == ["B", "lorry", "D"]
    assert book.rules[0].targets[0].answer == ("category", {"D", "lorry"})
    assert [run.passed for run in run_tests(book)] == [True, True]


def test_what_a_table_or_a_rule_reads_is_not_removed(client, draft):
    kind, drivers = (draft.questions.get(code=code) for code in ("type", "drivers"))
    bus_rule(draft)
    before = stored_book(draft)
    why = errors(list_answers(client, kind, ("", "car", ""), ("", "lorry", "")))["listed"]
    assert all(name in why for name in ("“bus”", "Hull rates", "Liability rates", "Rule"))
    assert "Hull rates" in errors(submit(client, edit_url(kind), {"type": "text"}))["type"]
    assert "parts" in errors(submit(client, edit_url(drivers), {"type": "text"}))["type"]
    assert "Hull rates" in delete(client, kind).text
    assert "Age and experience coefficients" in delete(client, drivers).text
    assert "TPL" in delete(client, draft.tables.get(code="liability")).text
    assert stored_book(draft) == before

    for row in (draft.factors.get(code="drivers"), draft.tables.get(code="drivers"), drivers):
        assert delete(client, row).status_code == 302
    assert list(stored_book(draft).questions) == ["type", "power"]


def test_a_variant_in_a_table_is_renamed_there_and_not_deleted(client, draft):
    variant = draft.variants.create(code="one", name_en="Single")
    table = draft.tables.create(code="t", name_en="Sales", keys=["@variant"], rows=[["one", "1"]])
    refusal = submit(client, edit_url(variant), {"variants-0-DELETE": "on"})
    assert "“Single” is in use. Take it out of these first. Table: t Sales." in refusal.text
    submit(client, edit_url(variant), {"variants-0-code": "single"})
    table.refresh_from_db()
    assert table.rows == [["single", "1"]]


def test_new_codes_of_risks_factors_and_options_reach_the_test_quotes(client, draft):
    def application(risk, factor, option):
        choice = {"code": factor, "option": option, "risks": [risk]}
        return {
            "covers": [{"risk": risk}, {"risk": "TPL"}],
            "factors": [choice, {"code": "power", "option": "fence"}],
            "groups": [{"sums": {risk: "5"}}],
            "insured": [{"name": "HULL", "sums": {risk: "7", "TPL": "0"}, "factors": [choice]}],
        }

    factor = draft.factors.get(code="guarded")
    factor.options.update(code="fence", name_en="Fence")
    before = json.dumps(application("HULL", "guarded", "fence"))
    test = draft.tests.create(name="Codes", application=before, error="required")
    for row, typed in (
        (draft.risks.get(code="HULL"), {"code": "CASCO"}),
        (factor, {"code": "parking", "options-0-code": "wall"}),
    ):
        assert submit(client, edit_url(row), typed).status_code == 302
    test.refresh_from_db()
    assert json.loads(test.application) == application("CASCO", "parking", "wall")
    assert all(run.passed for run in run_tests(stored_book(draft)))


def test_a_part_takes_its_code_and_its_place_from_the_repeated_question(client, draft):
    url = f"{add_url('question', draft)}&part_of=drivers"
    typed = {"name_en": "Licence", "type": "date"}
    for code in ("age", "a.b", "x" * 35):
        assert list(errors(submit(client, url, typed | {"code": code}))) == ["code"]
    submit(client, url, typed | {"code": "licence", "minimum": "1"})
    part = stored_book(draft).questions["drivers.licence"]
    assert (part.asked_of, part.minimum) == ("insured", None)
    assert client.get(url.replace("drivers", "power")).status_code == 404


def test_a_rules_answers_are_typed_in_words(client, draft):
    kind, power = (draft.questions.get(code=code).pk for code in ("type", "power"))
    url = add_url("rule", draft)
    typed = {"question": kind, "answer": "Bus; грузовой", "kind": "needs_any"}
    typed |= {"target_question": power, "target_answer": "over 70"}
    for field, text in (("answer", "tram"), ("answer", ""), ("target_answer", "strong")):
        assert list(errors(submit(client, url, typed | {field: text}))) == [field]
    assert "target_answer" in errors(submit(client, url, typed | {"target_question": ""}))
    submit(client, url, typed)
    (rule,) = stored_book(draft).rules
    assert rule.subject == Ref(answer=AnswerRef("type", frozenset({"bus", "lorry"})))
    assert rule.targets == (Ref(answer=AnswerRef("power", Band(Decimal(70), None, False))),)
    shown = form_data(client.get(edit_url(draft.rules.get())))
    assert (shown["answer"], shown["target_answer"]) == (["lorry; bus"], ["over 70"])
    changed = draft.rules.get().history.count()
    submit(client, edit_url(draft.rules.get()))
    assert draft.rules.get().history.count() == changed


def test_a_tables_errors_are_in_their_cells_and_nothing_is_lost(client, draft):
    before, url = stored_book(draft), edit_url(draft.tables.get(code="hull"))
    response = submit_grid(client, url, "rows", {(0, 2): "tram", (2, 1): "much"})
    assert cell_errors(response, "rows").keys() == {(0, 2), (2, 1)}
    assert json.loads(form_data(response)["rows"][0])["cells"][2][1] == "much"
    # The checks find this one, after the gap that the dash leaves among the rows.
    response = submit_grid(client, url, "rows", {(1, 2): "—", (3, 2): "260"})
    assert "at most 100" in cell_errors(response, "rows")[3, 2]
    response = submit_grid(client, url, "rows", {(1, 0): "100; 200", (2, 1): "260"})
    assert list(cell_errors(response, "rows")) == [(2, 1)]
    assert list(errors(submit_grid(client, url, "rows", keys=["gone", "type"]))) == ["rows"]
    money = submit_grid(
        client, edit_url(draft.tables.get(code="liability")), "rows", {(1, 1): "5%"}
    )
    assert list(cell_errors(money, "rows")) == [(1, 1)]
    assert stored_book(draft) == before


def test_a_stale_grid_warns_before_it_overwrites(client, draft):
    for row, field, cell in (
        (draft.tables.get(code="power"), "rows", (1, 1)),
        (draft.questions.get(code="type"), "listed", (1, 0)),
    ):
        stale = form_data(client.get(edit_url(row)))
        assert submit_grid(client, edit_url(row), field, {cell: "2"}).status_code == 302
        assert "Someone changed this" in errors(client.post(edit_url(row), stale))["__all__"]


def test_tables_of_no_key_and_of_three_are_saved(client, draft):
    table = draft.tables.get(code="power")
    submit_grid(client, edit_url(table), "rows", keys=[], cells=[["Value"], ["1,5"]])
    assert draft.tables.get(code="power").rows == [["1.5"]]
    cells = [["", "", "car", "bus"], ["RUB", "up to 5", "1", ""], ["RUB", "", "", ""]]
    keys = ["@currency", "power", "type"]
    submit_grid(client, edit_url(table), "rows", keys=keys, crossed=True, cells=cells)
    assert draft.tables.get(code="power").rows == [["RUB", "(,5]", "car", "1"]]


def test_a_table_of_20000_cells_is_saved_opened_and_shown(client, draft):
    table = draft.tables.get(code="power")
    cells = [["", *map(str, range(1, 101))]]
    cells += ([str(row), *(f"{row}.{n:02}" for n in range(100))] for row in range(1, 201))
    grid = json.dumps({"keys": ["power", "@days"], "crossed": True, "cells": cells})
    submit(client, edit_url(table), {"rows": SimpleUploadedFile("blob", grid.encode())})
    assert opened_grid(client, edit_url(table), "rows")[1]["cells"][1:] == cells[1:]
    listed = reverse("admin:tariffs_tariffversion_list", args=[draft.pk, "ratetable", table.pk])
    assert f'{listed}">20,000 figures<' in client.get(draft.get_absolute_url()).text
    assert "<td>200.99</td>" in client.get(f"{listed}?page=2").text


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("|up to 5|over 5\ncar|1|2", [["up to 5", "1"], ["over 5", "2"]]),
        ("Power, hp|Vehicle type|Rate\n5|car|1", [["5", "1"]]),
        ("Power|car|tram\n5|1|2", {"headed": True}),
        ("№|Power|car|Notes\n1|5; 7|2|new ones", [["5", "2"], ["7", "2"]]),
        ("Power, kW|car|bus\n5|1|2", {"refusal": ANY}),
        ("5|1|2\n6|3|4", {}),
        ("|1|2\n6|3|4", {"headed": False}),
    ],
)
def test_a_pasted_block_is_read_if_it_has_headings(client, draft, block, expected):
    cells = [line.split("|") for line in block.splitlines()]
    file = SimpleUploadedFile(
        "blob", json.dumps({"keys": ["power", "type"], "cells": cells}).encode()
    )
    url = reverse("admin:tariffs_tariffversion_read_block", args=[draft.pk])
    read = client.post(url, {"block": file}).json()
    assert (read["table"]["cells"][1:] if "table" in read else read) == expected


@pytest.fixture
def long(version):
    """A draft with 250 options in one factor, and 25 variants × 10 ages of one risk."""
    book = stored_book(version)
    one = (Range(Decimal(1), Decimal(1)),)
    options = {f"o{n}": BookOption(f"o{n}", one, Name(en=f"Option {n}")) for n in range(250)}
    variants = {f"v{n}": Variant(f"v{n}", Name(en=f"Variant {n}")) for n in range(25)}
    rates = tuple(BaseRate(Decimal(1), (v,), "", n, n) for v in variants for n in range(10))
    changed = replace(
        book,
        insures=type(book.insures).PERSONS,
        variants=variants,
        factors={"guarded": replace(book.factors["guarded"], options=options)},
        risks={"HULL": replace(book.risks["HULL"], table="", rates=rates)},
    )
    return store_draft(version.product, changed)


def test_long_tables_of_rows_are_edited_by_pages_and_listed_apart(client, long):
    factor, risk = long.factors.get(), long.risks.get()
    url = edit_url(Option.objects.get(factor=factor, code="o249"))
    data = form_data(client.get(url))
    assert (data["options-INITIAL_FORMS"], data["options-49-code"]) == (["50"], ["o249"])
    assert list(errors(client.post(url, data | {"options-0-code": "o7"}))) == ["options-0-code"]
    moved = {"options-49-allowed": "2", "_page": "options-page", "options-page": "2"}
    assert client.post(url, data | moved).url == f"{edit_url(factor)}?options-page=2"
    assert (factor.options.count(), factor.options.last().allowed[0].low) == (250, 2)

    typed = {"rates-49-rate": "3", "rates-49-variants": "v24, v0", "rates-49-age_to": "10"}
    submit(client, f"{edit_url(risk)}?rates-page=3", typed | {"rates-49-age_from": "10"})
    assert stored_book(long).risks["HULL"].rates[-1] == BaseRate(3, ("v0", "v24"), "", 10, 10)

    page = client.get(long.get_absolute_url()).text
    for table, row, last in (("factor", factor, "Option 249"), ("risk", risk, "age 10")):
        listed = reverse("admin:tariffs_tariffversion_list", args=[long.pk, table, row.pk])
        assert listed in page
        assert last not in page
        assert last in client.get(listed).text
