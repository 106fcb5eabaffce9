"""Issuing, verifying and anonymising quotes that have answers, tables and adjustments."""

import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from tariffs.rating.conditions import date_number
from tariffs.rating.questions import Presence, Question, QuestionType
from tariffs.rating.ranges import Band, Range
from tariffs.rating.tables import RateTable, TableRow
from tariffs.rating.text import NO_NAME
from tests.books import book
from tests.quoting import FLEET, SMALL_HOUSE, publish_changed
from tests.underwriting.operations.test_anonymise import everything_stored, run
from underwriting.operations.anonymous_answers import ERASED, AnswerEraser
from underwriting.operations.verification import differences
from underwriting.quotes.models import Quote
from underwriting.quotes.services.drafts import create_draft
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import decline

pytestmark = pytest.mark.once


@pytest.mark.django_db(transaction=True)
def test_a_topped_up_quote_verifies_before_and_after_it_is_anonymised(
    examples, underwriter, settings
):
    def with_a_range(book):
        rows = (TableRow((None, None), (Range(Decimal("0.05"), Decimal("0.2")),)),)
        return replace(book, tables=book.tables | {"fire": replace(book.tables["fire"], rows=rows)})

    publish_changed("example-property", with_a_range, date(2026, 6, 1))
    cover = SMALL_HOUSE["covers"][0] | {"base": "0.1", "reason": "Примеров просил"}
    houses = [{"id": "77:00:Примеров", "answers": {"address": "дом Примерова"}}, {"id": "2"}]
    draft = create_draft(underwriter, SMALL_HOUSE | {"covers": [cover]}, houses, policyholder="A B")
    quote = issue_quote(draft, underwriter)
    frozen = json.load(quote.documents.get(kind="rating").file)
    assert frozen["adjustments"] == [{"kind": "minimum_premium", "amount": "2800.00"}]
    assert frozen["rates"][0]["steps"][0]["table"] == "fire"
    assert differences(quote) == []

    decline(quote, underwriter, "Too dear")
    assert run("--days=0") == "Anonymised: 1.\n"
    assert "Примеров" not in everything_stored(settings.MEDIA_ROOT)
    quote = Quote.objects.get()
    assert (differences(quote), quote.premium) == ([], 3000)

    # The premium stays at the minimum, so only the lines and the adjustment show the change.
    quote.application["covers"][0]["base"] = "0.2"
    adjustments, lines = differences(quote)
    assert adjustments.endswith("were minimum_premium 2800.00 and are now minimum_premium 2600.00")
    assert lines.startswith("lines that differ: 2")


def test_only_the_answers_that_the_price_needs_are_kept():
    motor = book("example-motor")
    added = [
        Question("drivers.name", NO_NAME, QuestionType.TEXT, presence=Presence.COMPULSORY),
        Question("drivers.born", NO_NAME, QuestionType.DATE),
        Question("phone", NO_NAME, QuestionType.NUMBER),
    ]
    until_june = Band(None, date_number(date(1990, 6, 30)))
    table = RateTable("born", NO_NAME, ("drivers.born",), (TableRow((until_june,), ()),))
    questions = motor.questions | {question.code: question for question in added}
    eraser = AnswerEraser(replace(motor, questions=questions, tables=motor.tables | {"b": table}))

    days = ("1990-06-30", "1990-11-25", "1985-03-04", {"typed": "Ann"})
    drivers = [{"name": "Ann Sample", "age": "40", "born": day} for day in days]
    given = {"type": "car", "phone": "70000000000", "gone": "x", "drivers": drivers}
    (group,) = eraser.clean({"groups": [{"answers": given}]})["groups"]

    blurred = ("1990-01-01", "1990-07-01", "1985-01-01", ERASED)
    kept = [{"name": ERASED, "age": "40", "born": day} for day in blurred]
    assert group == {"answers": {"type": "car", "drivers": kept}}
    assert eraser.clean(FLEET[1]) == FLEET[1]
