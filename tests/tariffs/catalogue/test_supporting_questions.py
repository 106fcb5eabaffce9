"""The questions that support a factor or an option, as an editor keeps them."""

from dataclasses import replace

import pytest
from django.urls import reverse

from tariffs.admin.overview import edit_url
from tariffs.catalogue.checks import book_problems, book_warnings
from tariffs.catalogue.diff import compare, same_prices
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.merge import merge
from tariffs.catalogue.store import store_draft
from tariffs.models import Product
from tariffs.rating.book import Option
from tariffs.workbook import export_workbook, import_workbook
from tests.catalogue import form_data, submit
from tests.tariffs.rating.made_up import factor, question, ranges, table_book

QUESTIONS = [question("alarm", "yes_no"), question("fence", "yes_no")]


def tariff(of_factor, of_option, questions=QUESTIONS):
    option = Option("", ranges("0.5..1"), questions=frozenset(of_option))
    return table_book(questions, [], factor("guard", [option], questions=frozenset(of_factor)))


def links(book):
    guard = book.factors["guard"]
    return guard.questions, guard.options[""].questions


@pytest.fixture
def guarded(db):
    product = Product.objects.create(code="small", name_en="Small")
    return store_draft(product, tariff(["alarm"], ["fence"]))


@pytest.mark.once
def test_they_are_edited_and_follow_a_question_that_is_renamed_or_deleted(client, editor, guarded):
    client.force_login(editor)
    url, field = edit_url(guarded.factors.get()), "options-0-questions"
    alarm, fence = guarded.questions.all()
    assert form_data(client.get(url))[field] == ["fence"]
    assert "has no “gate”" in submit(client, url, {field: "gate"}).text
    submit(client, url, {field: "alarm, fence", "questions": [fence.pk]})
    submit(client, edit_url(alarm), {"code": "siren"})
    assert links(stored_book(guarded)) == ({"fence"}, {"siren", "fence"})

    client.post(reverse("admin:tariffs_question_delete", args=[fence.pk]), {"post": "yes"})
    assert links(stored_book(guarded)) == (set(), {"siren"})
    log = client.get(reverse("admin:tariffs_tariffversion_log", args=[guarded.pk]))
    assert "supporting questions" in log.text.lower()


@pytest.mark.once
def test_a_workbook_carries_them(editor, guarded):
    empty = store_draft(guarded.product, tariff([], [], questions=[]))
    import_workbook(export_workbook(guarded), editor, empty)
    assert links(stored_book(empty)) == ({"alarm"}, {"fence"})


def test_they_are_checked_compared_and_merged():
    unknown = book_problems(tariff(["gate"], ["dog"]))
    assert [(item.table, item.field) for item in unknown] == [
        ("factor", "questions"),
        ("option", "questions"),
    ]
    bare, linked = tariff([], []), tariff(["alarm"], ["fence"])
    assert [item.code for item in book_warnings(bare) if item.table == "question"] == [
        "alarm",
        "fence",
    ]
    assert [item for item in book_warnings(linked) if item.table == "question"] == []
    assert len(compare(bare, linked)) == 2
    assert same_prices(bare, linked)
    without_fence = replace(bare, questions={"alarm": QUESTIONS[0]})
    assert links(merge(bare, without_fence, linked)) == ({"alarm"}, set())
