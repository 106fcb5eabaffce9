"""Reduce a quote's answers to the least that gives the same price."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, TypeVar, cast

from tariffs.rating import RateBook
from tariffs.rating.conditions import Condition, number_date
from tariffs.rating.payload import OwnerJson
from tariffs.rating.questions import Presence, Question, QuestionType
from tariffs.rating.ranges import Band

Owner = TypeVar("Owner", bound=OwnerJson)

ERASED = "—"


class AnswerEraser:
    """Removes answers that nothing needs, erases the text of the rest and blurs their dates."""

    def __init__(self, book: RateBook) -> None:
        self.questions = book.questions
        # Every condition that a table or a rule sets, by question.
        conditions: dict[str, set[Condition]] = defaultdict(set)
        for table in book.tables.values():
            for place, key in enumerate(table.keys):
                conditions[key].update(row.conditions[place] for row in table.rows)
        for code, condition in book.answer_refs.values():
            conditions[code].add(condition)
        self.needed = {
            code
            for question in book.questions.values()
            if question.code in conditions or question.presence is Presence.COMPULSORY
            for code in (question.code, question.parent)
        }
        self.turning_days = {
            code: _turning_days(conditions[code])
            for code, question in book.questions.items()
            if question.type is QuestionType.DATE
        }

    def clean(self, owner: Owner) -> Owner:
        """Return a copy of an application, a group or an insured entry."""
        cleaned: dict[str, Any] = dict(owner)
        if answers := self._answers(cleaned.pop("answers", {})):
            cleaned["answers"] = answers
        if "groups" in cleaned:
            cleaned["groups"] = [self.clean(group) for group in cleaned["groups"]]
        return cast(Owner, cleaned)

    def _answers(self, given: Mapping[str, Any], prefix: str = "") -> dict[str, object]:
        return {
            key: self._answer(self.questions[prefix + key], answer)
            for key, answer in given.items()
            if prefix + key in self.needed and answer not in ("", None)
        }

    def _answer(self, question: Question, answer: object) -> object:
        if isinstance(answer, list):
            return [self._answers(each, f"{question.code}.") for each in answer]
        if question.type is QuestionType.DATE:
            # A discarded draft may hold a date that was never readable.
            with suppress(ValueError):
                day = date.fromisoformat(str(answer))
                turns = (turn for turn in self.turning_days[question.code] if turn <= day)
                return max([day.replace(month=1, day=1), *turns]).isoformat()
        return ERASED if question.type in (QuestionType.TEXT, QuestionType.DATE) else answer


def _turning_days(conditions: set[Condition]) -> set[date]:
    """Return the first day of each band, and the first day after it."""
    days = set()
    for band in conditions:
        if isinstance(band, Band):
            for end, later in ((band.low, not band.low_included), (band.high, band.high_included)):
                if end is not None:
                    days.add(number_date(end) + timedelta(days=later))
    return days
