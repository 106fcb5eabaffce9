"""Which questions matter to the policy and to each group and entry, and what each inherits."""

from collections.abc import Iterator, Mapping
from functools import cache

from tariffs.catalogue.labels import answer_text
from tariffs.formats.display import show
from tariffs.rating import Rating
from tariffs.rating.answers import Answer, Answers, check_answers, questions_in_use
from tariffs.rating.application import GivenAnswer, Group, Insured
from tariffs.rating.conditions import Fact
from tariffs.rating.persons import age_of, cohort
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.questions import AskedOf, QuestionType
from underwriting.quotes.forms.answer_fields import ANSWERS
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.quote import QuoteForm

_SELF_EXPLANATORY = (QuestionType.CHOICE, QuestionType.TEXT, QuestionType.REPEATED)


class AskedQuestions:
    """The keys to show and the texts to fill in for the answers' fields. See `live`."""

    def __init__(self, form: QuoteForm, rating: Rating) -> None:
        self.form, self.book, self.application = form, form.book, rating.application
        self.shown: list[str] = []
        self.texts: dict[str, str] = {}
        if not self.book.questions:
            return
        self._keys = {key for table in self.book.tables.values() for key in table.keys}
        self._in_use = cache(self._questions_for)
        self._facts = dict(_policy_facts(rating))
        self._add_all(rating.policy)

    def _add_all(self, policy: PolicyTerms | None) -> None:
        entries = self.form.entries
        groups, insured = self.application.groups, self.application.insured
        shared = self._checked(self.application.answers)
        for (_number, row), group in zip(entries.part("g").numbered(), groups, strict=False):
            self._add(row, group, shared)
        rows = [(row, insured[at]) for at, row in entries.part("p").numbered() if at < len(insured)]
        # The entries on other pages may need any question that the policy's answers leave open.
        asked = set(self._asked(shared) if len(rows) < len(insured) else ())
        groups_answer = any(group.answers for group in groups)
        for row, person in rows:
            inherited = shared
            if policy and groups_answer:
                age = age_of(person, self.application.start)
                inherited = cohort(policy, groups, person.sex, age, person.category).answers
            asked.update(self._add(row, person, inherited))
        self._show(entries, sorted(asked))
        self.shown += {f"questions:{self.book.questions[code].asked_of}" for code in asked}

    def _add(self, row: FormData, owner: Group | Insured, inherited: Answers) -> list[str]:
        """Describe a group's or an entry's fields, and return the questions that matter to it."""
        own, questions = self._checked(owner.answers), self.book.questions
        asked = in_view = self._asked({**inherited, **own})
        if isinstance(owner, Insured):
            in_view = [c for c in asked if c in own or questions[c].asked_of is AskedOf.INSURED]
            if summary := " · ".join(self._summary(own)):
                self.texts[f"answers:{row.prefix}"] = summary
        self._show(row, in_view)
        self.shown += [f"questions:{row.prefix}"] if in_view else []
        for code in in_view:
            if code in inherited and code not in own:
                name = row.part(ANSWERS).name(code)
                self.texts[f"inherited:{name}"] = self._text(code, inherited)
        return asked

    def _show(self, row: FormData, codes: list[str]) -> None:
        self.shown += [f"asked:{row.prefix}{ANSWERS}.{code}" for code in codes]

    def _summary(self, answers: Answers) -> Iterator[str]:
        """Yield each answer, with its question unless it speaks for itself."""
        for code in answers:
            question = self.book.questions[code]
            if text := self._text(code, answers):
                yield text if question.type in _SELF_EXPLANATORY else f"{show(question)}: {text}"

    def _text(self, code: str, answers: Answers) -> str:
        question, currency = self.book.questions[code], self.application.currency
        return answer_text(self.book, question, answers[code], currency)

    def _checked(self, given: Mapping[str, GivenAnswer]) -> Answers:
        return check_answers(self.book, given, "", []) if given else {}

    def _asked(self, answers: Answers) -> list[str]:
        return self._in_use(frozenset((key, answers[key]) for key in self._keys & answers.keys()))

    def _questions_for(self, answers: frozenset[tuple[str, Answer]]) -> list[str]:
        in_use = questions_in_use(self.book, self.form.reach.covered, self._facts | dict(answers))
        return [question.code for question in in_use if not question.parent]


def _policy_facts(rating: Rating) -> Iterator[tuple[str, Answer]]:
    yield Fact.CURRENCY, rating.currency
    if variant := rating.application.variant:
        yield Fact.VARIANT, variant
    if rating.policy and (term := rating.policy.term):
        yield from term.facts.items()
