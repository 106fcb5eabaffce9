"""The checks of questions, their parts and their listed answers."""

from collections.abc import Iterator

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_code,
    check_known,
    check_name,
    check_not_negative,
    check_order,
    unfinished,
)
from tariffs.rating.book import Band, RateBook
from tariffs.rating.conditions import question_key
from tariffs.rating.limits import MAX_ANSWER_SETS, MAX_ANSWERS
from tariffs.rating.questions import Question, QuestionType
from tariffs.rating.spans import values_in
from tariffs.rating.text import message as _

_NUMBERS = (QuestionType.NUMBER, QuestionType.MONEY)


def question_problems(book: RateBook) -> Iterator[TariffProblem]:
    for place, (code, question) in enumerate(book.questions.items()):
        yield from at_row("question", code, None, _question(book, question))
        if place == MAX_ANSWERS:
            why = _("A version has at most %(most)s questions.", most=MAX_ANSWERS)
            yield TariffProblem("question", code, None, "", why)
        if question.type is QuestionType.CHOICE and not question.listed:
            yield unfinished("question", code, _("List the answers to this question."))
        if question.type is QuestionType.REPEATED and not book.parts_of(question):
            yield unfinished("question", code, _("Add the parts of this repeated question."))
        for index, answer in enumerate(question.listed.values()):
            yield from at_row("listedanswer", code, index, check_name(answer.code, answer.name))


def _question(book: RateBook, question: Question) -> FieldProblems:
    # Only a part's code has a point, and what follows the point is an ordinary code.
    yield from check_name(question.key if question.parent else question.code, question.name)
    if question.parent:
        yield from _part(book, question)
    yield from check_known("risks", sorted(question.risks), book.risks)
    if question.listed and question.type is not QuestionType.CHOICE:
        yield "type", _("Only a choice from a list has listed answers. Delete the answers first.")
    if question.whole and question.type not in (*_NUMBERS, QuestionType.REPEATED):
        yield "whole", _("Only a number or an amount can be limited to whole numbers.")
    yield from list(_ends(question)) or _bounds(question)


def _part(book: RateBook, part: Question) -> FieldProblems:
    whole = book.questions.get(part.parent)
    if any(check_code(part.parent)) or whole is None or whole.type is not QuestionType.REPEATED:
        why = _(
            "A code has a point only in a part of a repeated question, as in “drivers.age”."
            " This version has no repeated question “%(code)s”.",
            code=part.parent,
        )
        yield "code", why
    elif part.type is QuestionType.REPEATED:
        yield "type", _("A part of a repeated question cannot be repeated itself.")


def _ends(question: Question) -> FieldProblems:
    for field in ("minimum", "maximum"):
        if (end := getattr(question, field)) is None:
            continue
        if question.type is QuestionType.REPEATED:
            least = int(field == "maximum")
            if end != int(end) or not least <= end <= MAX_ANSWER_SETS:
                why = _(
                    "The number of sets of answers is a whole number from %(least)s to %(most)s.",
                    least=least,
                    most=MAX_ANSWER_SETS,
                )
                yield field, why
        elif question.type is QuestionType.MONEY:
            yield from check_not_negative(field, end)
        elif question.type is not QuestionType.NUMBER:
            yield field, _("Only a number, an amount or a repeated question has bounds.")


def _bounds(question: Question) -> FieldProblems:
    bounds, key = Band(question.minimum, question.maximum), question_key(question)
    if bounds.is_empty:
        yield from check_order("maximum", question.minimum, question.maximum)
    elif key and values_in(key, bounds).is_empty:
        yield "maximum", _("No answer can lie between these bounds.")
