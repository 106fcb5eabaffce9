"""The answers to a tariff's questions, as a document lists them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import answer_text, scope
from tariffs.formats.display import show
from tariffs.rating.answers import (
    Answer,
    Answers,
    answer_sets,
    check_answers,
    questions_in_use,
)
from tariffs.rating.engine import PricedRating
from tariffs.rating.questions import AskedOf, Question, QuestionType
from underwriting.documents.audience import SHORT_LIST, describe_group

# A summary counts each answer if there are no more than this, and otherwise gives their range.
ANSWERS_COUNTED = 8
_ORDERED = (QuestionType.NUMBER, QuestionType.MONEY, QuestionType.DATE)


class Answered(NamedTuple):
    """A question and its answer. A repeated question has a line for each set of answers."""

    title: str
    lines: list[str]
    is_repeated: bool = False


class Facts:
    """A rating's answers. With `for_client`, only those that the tariff prints for the client."""

    def __init__(self, rating: PricedRating, *, for_client: bool) -> None:
        self.rating, self.book = rating, rating.policy.book
        self.is_short = len(rating.application.insured) <= SHORT_LIST
        asked = questions_in_use(self.book, rating.policy.covers)
        shown = [question for question in asked if question.printed or not for_client]
        codes = {question.parent or question.code for question in shown}
        self.questions = [question for question in asked if question.code in codes]
        self.parts = [question for question in shown if question.parent]

    @cached_property
    def answers(self) -> list[Answers]:
        """Each entry's answers, or just the policy's if no entry or group has any of its own."""
        application = self.rating.application
        by_group = any(group.answers for group in application.groups)
        if by_group or any(entry.answers for entry in application.insured):
            return list(map(self.rating.answers_of, range(len(application.insured))))
        return [self.rating.policy.answers]

    @cached_property
    def varying(self) -> list[Question]:
        """The questions whose answer is not the same for all the insured."""
        first = self.answers[0]
        return [
            question
            for question in self.questions
            if any(each.get(question.code) != first.get(question.code) for each in self.answers)
        ]

    @cached_property
    def of_policy(self) -> list[Answered]:
        """The answers that hold for the whole policy."""
        shared = (question for question in self.questions if question not in self._of_entries)
        return self._answered(shared, self.answers[0])

    def of_entry(self, entry: int) -> list[Answered]:
        return self._answered(self._of_entries, self.rating.answers_of(entry))

    @cached_property
    def of_groups(self) -> list[tuple[str, list[Answered]]]:
        """Each group's own answers. A short list shows them beside its entries instead."""
        groups = [] if self.is_short else self.rating.application.groups
        checked = ((g, check_answers(self.book, g.answers, "", [])) for g in groups)
        return [
            (describe_group(group), answered)
            for group, answers in checked
            if (answered := self._answered(self._of_entries, answers))
        ]

    @cached_property
    def summary(self) -> list[Answered]:
        """The answers of all the entries together, with how many insured gave each."""
        everyone = range(len(self.rating.application.insured))
        return [row for item in self._of_entries for row in self._summarised(item, everyone)]

    def about(self, codes: Iterable[str], entries: Collection[int]) -> list[Answered]:
        """Summarise some entries' answers to some questions. A part brings its whole question."""
        wanted = {self.book.questions[code].parent or code for code in codes}
        asked = (question for question in self.questions if question.code in wanted)
        return [row for item in asked for row in self._summarised(item, sorted(entries))]

    @cached_property
    def kinds(self) -> list[Question]:
        """The choices from a list that tell the insured apart, such as a vehicle's type."""
        return [question for question in self.varying if question.type is QuestionType.CHOICE]

    def shared_by(self, entries: Sequence[int], questions: Iterable[Question]) -> Iterator[str]:
        """Yield the answers that all the entries give to any of the `varying` questions."""
        for question in questions:
            answer, *others = {self.answers[entry].get(question.code) for entry in entries}
            if answer is not None and not others:
                yield self._text(question, answer)

    @cached_property
    def _of_entries(self) -> list[Question]:
        return [q for q in self.questions if q.asked_of is AskedOf.INSURED or q in self.varying]

    def _answered(self, questions: Iterable[Question], answers: Answers) -> list[Answered]:
        given = (question for question in questions if answers.get(question.code) not in (None, ()))
        return [
            Answered(self._title(q), self._lines(q, answers), bool(self._parts_of(q)))
            for q in given
        ]

    def _title(self, question: Question) -> str:
        """Return the question's name, with its risks if another question has the same name."""
        name = show(question)
        if question.risks and sum(show(other) == name for other in self.questions) > 1:
            return f"{name} ({scope(self.book, question.risks)})"
        return name

    def _lines(self, question: Question, answers: Answers) -> list[str]:
        if question.type is not QuestionType.REPEATED:
            return [self._text(question, answers[question.code])]
        sets, parts = answer_sets(answers, question.code), self._parts_of(question)
        if not parts:
            return [show(len(sets))]
        texts = [
            "; ".join(f"{show(p)}: {self._text(p, each[p.code])}" for p in parts if p.code in each)
            for each in sets
        ]
        return [f"{number}) {text or '—'}" for number, text in enumerate(texts, 1)]

    def _parts_of(self, question: Question) -> list[Question]:
        return [part for part in self.parts if part.parent == question.code]

    def _text(self, question: Question, answer: Answer) -> str:
        return answer_text(self.book, question, answer, self.rating.currency)

    def _summarised(self, question: Question, entries: Sequence[int]) -> Iterator[Answered]:
        if question not in self.varying:
            yield from self._answered([question], self.answers[0])
            return
        insured = self.rating.application.insured
        counted = [(self.answers[entry], insured[entry].count) for entry in entries]
        first = self.answers[entries[0]]
        if all(each.get(question.code) == first.get(question.code) for each, _count in counted):
            yield from self._answered([question], first)
            return
        if question.type is not QuestionType.REPEATED:
            yield Answered(self._title(question), [self._tally(question, counted)])
            return
        sets = [(each, n) for answers, n in counted for each in answer_sets(answers, question.code)]
        total = _("%(count)s in all") % {"count": show(sum(count for _each, count in sets))}
        parts = (f"{show(part)}: {self._tally(part, sets)}" for part in self._parts_of(question))
        yield Answered(self._title(question), [total, *parts])

    def _tally(self, question: Question, counted: Iterable[tuple[Answers, int]]) -> str:
        counts: Counter[Any] = Counter()
        for answers, count in counted:
            counts[answers.get(question.code)] += count
        unanswered = counts.pop(None, 0)
        is_ordered = question.type in _ORDERED
        if len(counts) <= ANSWERS_COUNTED and max(counts.values(), default=0) == 1:
            texts = [self._text(question, answer) for answer in counts]
        elif len(counts) <= ANSWERS_COUNTED:
            pairs = sorted(counts.items()) if is_ordered else counts.most_common()
            texts = [f"{self._text(question, answer)} ({show(count)})" for answer, count in pairs]
        elif is_ordered:
            texts = [" – ".join(self._text(question, end(counts)) for end in (min, max))]
        else:
            texts = [_("different answers: %(count)s") % {"count": show(len(counts))}]
        if unanswered:
            texts.append(_("no answer (%(count)s)") % {"count": show(unanswered)})
        return "; ".join(texts)
