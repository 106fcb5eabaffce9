"""The methodology's list of the questions that a tariff asks."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue import labels
from tariffs.formats.display import show
from tariffs.rating.book import RateBook
from tariffs.rating.questions import AskedOf, Presence, Question

# A longer list of answers is left to the workbook.
ANSWERS_LISTED = 500
# Answers with more characters than this get the page's whole width.
ANSWERS_IN_A_CELL = 160


class Asked(NamedTuple):
    question: Question
    answers: str
    notes: list[str]

    @property
    def is_long(self) -> bool:
        return len(self.answers) > ANSWERS_IN_A_CELL


def asked_questions(book: RateBook) -> list[Asked]:
    """Return the questions in order, each repeated one followed by its parts."""
    return [
        Asked(question, _answers(question), list(_notes(book, question)))
        for whole in book.questions.values()
        if not whole.parent
        for question in (whole, *book.parts_of(whole))
    ]


def _answers(question: Question) -> str:
    if len(question.listed) > ANSWERS_LISTED:
        text = _("one from a list of %(count)s, given in this version’s workbook")
        return text % {"count": show(len(question.listed))}
    if question.listed:
        return show(list(question.listed.values()))
    return labels.answer_type(question)


def _notes(book: RateBook, question: Question) -> Iterator[str]:
    if not question.parent:
        yield _asked_of(book, question)
    if question.risks:
        yield _("Risks: %(risks)s.") % {"risks": labels.scope(book, question.risks)}
    if question.presence is Presence.COMPULSORY:
        yield _("It must be answered.")
    elif question.presence is Presence.EXPECTED:
        yield _("It is answered as a rule.")
    if tables := [table for table in book.tables.values() if question.code in table.keys]:
        yield _("Used in: %(tables)s.") % {"tables": show([table.clause for table in tables])}


def _asked_of(book: RateBook, question: Question) -> str:
    if question.asked_of is AskedOf.POLICY:
        return _("For the policy.")
    if book.insures_objects:
        return _("For each object (%(name)s).") % {"name": show(book.object_name)}
    return _("For each insured person.")
