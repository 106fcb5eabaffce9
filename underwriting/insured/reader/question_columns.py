"""Find the columns that hold answers to the tariff's questions, or that identify objects."""

from collections import Counter
from collections.abc import Collection, Mapping

from tariffs.formats.answer_columns import AnswerColumn
from tariffs.formats.cells import Cell
from tariffs.rating.limits import MAX_ANSWER_SETS
from tariffs.rating.questions import AskedOf, Question, QuestionType
from underwriting.insured.reader import headings, objects
from underwriting.insured.reader.answer_cells import ListedAnswers
from underwriting.insured.reader.guesses import IGNORED, Guess, mostly
from underwriting.insured.reader.question_headings import Fit, Match, matches, named_set
from underwriting.insured.reader.types import (
    NAME_ROLES,
    TRAIT_ROLES,
    ListContext,
    Reading,
    Role,
    answer_role,
    is_answer,
    is_sum,
)


def heading_kind(title: str, terms: ListContext) -> headings.Meaning | None:
    """Like `headings.meaning()`, but aware of objects and of the questions that set the price."""
    for match in matches(title, terms):
        if match.fit > Fit.PARTIAL and (terms.has_objects or match.question.code in terms.decisive):
            return headings.Meaning(answer_role(AnswerColumn(match.question)))
    if (found := named_set(title, terms)) and found.number:
        return headings.Meaning(answer_role(AnswerColumn(found.question)))
    return objects.object_meaning(title, terms) or headings.meaning(title)


def with_questions(
    reading: Reading,
    guesses: Mapping[int, Guess],
    titles: list[str],
    samples: Mapping[int, list[Cell]],
    terms: ListContext,
) -> dict[int, Guess]:
    """Return the guesses, revised for the version's questions and objects.

    Where no answer sets the price, a list of objects that could be one of persons has its rows
    told apart in the same way, so that a version can start to insure objects without effect on it.
    """
    finder = _Finder(terms)
    found = {
        place: finder.guess(titles[place], samples[place], guess)
        for place, guess in guesses.items()
    }
    usual = {guess.role for guess in guesses.values()} - {Role.IGNORED}
    reading.of_objects = terms.has_objects and bool(
        terms.decisive or not usual or any(objects.is_own_heading(each, terms) for each in titles)
    )
    if terms.has_objects and not reading.of_objects:
        for place, guess in guesses.items():
            if guess.role != Role.IGNORED or (
                found[place].role == Role.NAME and usual & {*NAME_ROLES}
            ):
                found[place] = guess
        reading.extra_places = {p for p in found if found[p].role != guesses[p].role}
    if terms.has_objects:
        _read_as_objects(found, TRAIT_ROLES if reading.of_objects else ())
    return found


def _read_as_objects(found: dict[int, Guess], unfit: Collection[str]) -> None:
    """Ignore the columns about people, such as an owner's name. Join a make and a model."""
    own = {p: g for p, g in found.items() if g.role == Role.NAME and g.rank < 0}
    best = min((guess.rank for guess in own.values()), default=None)
    for place, guess in found.items():
        if place in own:
            is_first = place == min(p for p in own if own[p].rank == best)
            joins = guess.rank == best == _name_rank(objects.NAME_PART_RANK)
            found[place] = guess if is_first or joins else IGNORED
        elif guess.role in unfit or (own and guess.role in NAME_ROLES):
            found[place] = IGNORED


def _name_rank(rank: int) -> int:
    """Return a rank that puts an object's name before any heading of a person's name."""
    return rank - headings.TOTAL_RANK


class _Finder:
    def __init__(self, terms: ListContext) -> None:
        self.terms = terms
        # How often each part has had a heading without the number of its set. Doubtful ones are
        # counted apart, so that “Vehicle age” does not push the first driver to the second set.
        self.unnumbered: Counter[tuple[str, bool]] = Counter()
        self.listed = {
            code: ListedAnswers(question)
            for code, question in terms.questions.items()
            if question.type is QuestionType.CHOICE
        }

    def guess(self, title: str, sample: list[Cell], usual: Guess) -> Guess:
        """`usual` is what the column would be in a list of persons with no questions."""
        terms = self.terms
        if objects.is_own_id(title):
            return Guess(Role.ID, -1)
        found = [m for m in matches(title, terms) if not self._yields(m, title, usual)]
        if found and found[0].fit > Fit.PARTIAL:
            return self._answer(found, sample)
        of_set = named_set(title, terms)
        known = None if of_set else objects.object_meaning(title, terms)
        found = [m for m in found if m.question.code in terms.decisive]
        if proven := [m for m in found if self._is_listed(m.question, sample)]:
            return self._answer(proven, sample)._replace(rank=1)
        if known and known.role == Role.NAME and not (found and known.rank):
            return Guess(Role.NAME, _name_rank(known.rank))
        if is_sum(usual.role) and not usual.doubts and not of_set:
            return usual
        if found and sample and (not known or known.role == Role.NAME):
            own = [usual.role] if usual.role not in (Role.IGNORED, *TRAIT_ROLES) else []
            if terms.has_objects or of_set or usual.role not in TRAIT_ROLES:
                return Guess(Role.IGNORED, doubts=[*map(self._role, found), *own, *usual.doubts])
        if of_set and (
            terms.has_objects or of_set.number or usual.role in NAME_ROLES + TRAIT_ROLES
        ):
            return self._other_detail(of_set, title)
        return Guess(*known) if known else self._by_content(title, sample, usual)

    def _yields(self, match: Match, title: str, usual: Guess) -> bool:
        """Return whether the heading keeps its usual meaning although it fits a question."""
        question = match.question
        is_plain = usual.role != Role.IGNORED and not usual.doubts
        if question.parent and not self.terms.has_objects and not named_set(title, self.terms):
            return is_plain and match.number is None
        if question.code in self.terms.decisive:
            return False
        return is_plain and usual.role in (Role.CATEGORY, Role.SUM) and not self._is_asked(question)

    def _is_asked(self, question: Question) -> bool:
        whole = self.terms.questions.get(question.parent, question)
        return whole.asked_of is AskedOf.INSURED

    def _answer(self, found: list[Match], sample: list[Cell]) -> Guess:
        found = [m for m in found if self._is_listed(m.question, sample)] or found
        if len(found) > 1:
            return Guess(Role.IGNORED, doubts=list(map(self._role, found)))
        question = found[0].question
        if question.code in self.terms.decisive or self._is_asked(question):
            return Guess(self._role(found[0]))
        return IGNORED

    def _role(self, match: Match) -> str:
        question, number = match.question, match.number
        if question.parent and number is None:
            key = question.code, match.fit is Fit.PARTIAL
            self.unnumbered[key] += 1
            number = min(self.unnumbered[key], MAX_ANSWER_SETS)
        return answer_role(AnswerColumn(question, number))

    def _other_detail(self, of_set: Match, title: str) -> Guess:
        """A driver's name is not read, but it shows that the driver's answers must be there."""
        known = headings.meaning(title)
        is_name = of_set.fit is Fit.EXACT or (known and known.role in NAME_ROLES)
        if of_set.question.code in self.terms.decisive and (of_set.number or is_name):
            return Guess(answer_role(AnswerColumn(of_set.question, of_set.number or 1)))
        return IGNORED

    def _is_listed(self, question: Question, sample: list[Cell]) -> bool:
        listed = self.listed.get(question.code)
        named = [cell for cell in sample if isinstance(cell, str) and not cell.isdecimal()]
        return bool(listed and 2 * len(named) > len(sample) and mostly(listed.find, named))

    def _by_content(self, title: str, sample: list[Cell], usual: Guess) -> Guess:
        terms = self.terms
        if objects.counts_objects(title, terms) and usual.role != Role.COUNT:
            return Guess(Role.COUNT, 1)
        fitting = [
            answer_role(AnswerColumn(question))
            for code, question in terms.questions.items()
            if code in terms.decisive and not question.parent and self._is_listed(question, sample)
        ]
        if fitting and usual.role in (Role.IGNORED, Role.CATEGORY):
            return usual._replace(doubts=[*fitting, *{usual.role} - {Role.IGNORED}])
        if usual == IGNORED and terms.decisive and sample and objects.may_be_sum(title, terms):
            return Guess(Role.IGNORED, headings.TOTAL_RANK, [Role.SUM])
        return usual


def settle_questions(guesses: dict[int, Guess]) -> None:
    """Stop asking whether a column holds an answer that another column has."""
    taken = {guess.role for guess in guesses.values() if is_answer(guess.role)}
    for place, guess in guesses.items():
        if any(map(is_answer, guess.doubts)):
            left = [role for role in guess.doubts if role not in taken]
            if not any(map(is_answer, left)) and Role.CATEGORY in left:
                guesses[place] = Guess(Role.CATEGORY, guess.rank)
            else:
                guesses[place] = Guess(Role.IGNORED, guess.rank, list(dict.fromkeys(left)))
