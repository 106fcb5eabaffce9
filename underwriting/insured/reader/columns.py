"""Assign each column a role, based on its heading and a sample of its cells."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import column_letter
from tariffs.rating.limits import MAX_NAME
from tariffs.rating.questions import QuestionType
from underwriting.insured.reader import cells, headings
from underwriting.insured.reader.guesses import IGNORED, Guess, mostly
from underwriting.insured.reader.question_columns import settle_questions, with_questions
from underwriting.insured.reader.types import (
    NAME_ROLES,
    RISK_PREFIX,
    Answers,
    ListColumn,
    ListContext,
    ListProblem,
    Question,
    Reading,
    Role,
    is_sum,
    risk_role,
)
from underwriting.insured.reader.wording import wording

SAMPLED_ROWS = 200
SMALLEST_LIKELY_SUM = 1_000
_FULL_NAME = re.compile(r"[^\W\d_][^\d_:;]* [^\d_:;]+")


def role_name(role: str, terms: ListContext) -> str:
    if role.startswith(RISK_PREFIX):
        return _("Sum: %(risk)s") % {"risk": show(terms.risks[role.removeprefix(RISK_PREFIX)])}
    if terms.book and (column := terms.answer_column(role)):
        if column.question.type is QuestionType.REPEATED:
            values = {"question": show(column.question), "number": column.number}
            return _("%(question)s %(number)s: other details") % values
        return column.title(terms.book, terms.currency)
    return {
        Role.IGNORED: _("Do not read"),
        Role.NAME: wording(terms).name,
        Role.SURNAME: _("Surname"),
        Role.FIRST_NAME: _("Given name"),
        Role.PATRONYMIC: _("Patronymic"),
        Role.SEX: _("Sex"),
        Role.BIRTH_DATE: _("Date of birth"),
        Role.AGE: _("Age"),
        Role.CATEGORY: _("Category"),
        Role.COUNT: wording(terms).quantity,
        Role.SUM: _("Sum insured for all covers"),
        Role.CURRENCY: _("Currency"),
        Role.ID: _("Entry id"),
    }[Role(role)]


def assign_roles(reading: Reading, titles: list[str], terms: ListContext, answers: Answers) -> None:
    rows = [
        row for _n, row in islice(reading.sheet.filled_rows(reading.header.stop - 1), SAMPLED_ROWS)
    ]
    samples = {
        place: sample
        for place in range(len(titles))
        if (sample := [row[place] for row in rows if not cells.is_nothing(row[place])])
        or titles[place]
    }
    guesses = {place: _guess(titles[place], sample, terms) for place, sample in samples.items()}
    if not reading.header:
        guesses = {place: _by_content(sample) for place, sample in samples.items()}
    else:
        guesses = with_questions(reading, guesses, titles, samples, terms)
    answered = _given_roles(reading, list(guesses), terms, answers)
    guesses |= {place: Guess(role, -1) for place, role in answered.items()}
    if Role.NAME in answered.values() and terms.has_objects:
        guesses |= {
            p: IGNORED for p, g in guesses.items() if g.role == Role.NAME and p not in answered
        }
    settle_questions(guesses)
    _resolve_doubts(guesses, titles, samples, answered)
    _resolve_rivals(guesses, titles, samples, terms)
    for place, guess in guesses.items():
        column = ListColumn(place, " ".join(titles[place].split()), guess.role)
        reading.columns.append(column)
        if guess.doubts:
            choices = {role: role_name(role, terms) for role in (*guess.doubts, Role.IGNORED)}
            text = _("What does column %(column)s hold?") % {"column": column.caption}
            row = reading.header[-1] if reading.header else None
            reading.questions.append(Question(f"column.{column.letter}", text, choices, row=row))


def _given_roles(
    reading: Reading, places: list[int], terms: ListContext, answers: Answers
) -> dict[int, str]:
    letters = {f"column.{column_letter(place)}": place for place in places}
    answered = {}
    for key, role in answers.items():
        if key in letters and terms.allows(role):
            answered[letters[key]] = role
        elif key.startswith("column."):
            why = _("There is no column %(letter)s, or no role “%(role)s”. The roles: %(roles)s.")
            values = {"letter": key.removeprefix("column."), "role": role}
            roles = ", ".join(
                each
                for each in terms.roles()
                if each.removeprefix(RISK_PREFIX) in (each, *terms.covered)
            )
            reading.problems.append(ListProblem(why % (values | {"roles": roles})))
    return answered


def _amount(cell: Cell, title: str = "") -> Decimal:
    """Return the cell's approximate value as a sum, or zero if it is not a sum."""
    with suppress(Unreadable):
        currency = cells.unit(cell_text(cell)).currency or ""
        return Decimal(cells.money(cell, currency, cells.heading_unit(title).scale or 1, ".,") or 0)
    return Decimal(0)


def _is_full_name(cell: Cell) -> bool:
    return bool(_FULL_NAME.fullmatch(cell_text(cell)[:MAX_NAME]))


def _is_round_sum(cell: Cell, title: str = "") -> bool:
    amount = _amount(cell, title)
    return amount >= SMALLEST_LIKELY_SUM and not amount % 100


def _guess(title: str, sample: list[Cell], terms: ListContext) -> Guess:
    known = headings.meaning(title)
    if known == headings.Meaning(Role.IGNORED):
        # A word such as «паспорт» marks an irrelevant column, unless it is part of a risk's name.
        known = headings.meaning(headings.without_risk_name(title, terms))
    if known == headings.Meaning(Role.IGNORED):
        return IGNORED
    numeric = mostly(_amount, sample)
    may_be_sum = not known or known.role == Role.SUM or (numeric and known.role == Role.CATEGORY)
    if may_be_sum and (guess := _guess_sum(title, known, sample, terms)):
        return guess
    if not known:
        if mostly(cells.spelled_sex, sample) and not re.search(
            "(?i)title|обращ|родств|relat", title
        ):
            return Guess(Role.SEX, headings.TOTAL_RANK)
        serial = [cell_text(cell) for cell in sample[:2]] == ["1", "2"]
        counts = numeric and not serial and headings.may_count_heads(title)
        return Guess(Role.IGNORED, doubts=[Role.COUNT] if counts else ())
    if known.role in NAME_ROLES and numeric:
        # A heading such as «Застрахованные» above numbers may be a head count.
        several = headings.names_several_persons(title)
        return Guess(Role.COUNT, 1) if several else Guess(Role.IGNORED, doubts=[Role.COUNT])
    return Guess(*known)


def _guess_sum(
    title: str, known: headings.Meaning | None, sample: list[Cell], terms: ListContext
) -> Guess | None:
    # «Инвалидность» names a risk if the cells are sums, and a medical group if they are 1, 2, 3.
    given = [cell for cell in sample if not cells.says_not_covered(cell) and cell_text(cell) != "0"]
    has_sums = mostly(lambda cell: _amount(cell, title) >= SMALLEST_LIKELY_SUM, given)
    says_sum = known is not None and known.role == Role.SUM
    risks = headings.named_risks(title, terms)
    sure = bool(risks)
    if not risks and (says_sum or has_sums):
        risks = headings.likely_risks(title, terms)
    if len(risks) == 1 and (sure or risks[0] in terms.covered):
        return Guess(risk_role(risks[0]))
    anything = [Role.SUM, *map(risk_role, (code for code in terms.covered if code in terms.risks))]
    if risks:
        return Guess(Role.IGNORED, doubts=list(dict.fromkeys([*map(risk_role, risks), *anything])))
    if known and says_sum:
        if known.rank == 1 and not mostly(_amount, sample):
            # A heading such as `Cover` above "Family" and "Single" is not a sum.
            return IGNORED if headings.words(title).isascii() else Guess(*known)
        if not headings.stems(title):
            return Guess(*known)
        # Further words may name a risk in the client's own way, and must not be ignored.
        alone_is_enough = not known.rank and not headings.shares_words_with_a_risk(title, terms)
        return Guess(Role.SUM if alone_is_enough else Role.IGNORED, known.rank, anything)
    if mostly(lambda cell: _is_round_sum(cell, title), given):
        return Guess(Role.IGNORED, headings.TOTAL_RANK, anything)
    return None


def _by_content(sample: list[Cell]) -> Guess:
    tests: dict[Role, Callable[[Cell], object]] = {
        Role.SEX: cells.spelled_sex,
        Role.BIRTH_DATE: cells.is_date,
        Role.SUM: _is_round_sum,
        Role.NAME: _is_full_name,
    }
    return next((Guess(role) for role, test in tests.items() if mostly(test, sample)), IGNORED)


def _resolve_doubts(
    guesses: dict[int, Guess],
    titles: list[str],
    samples: dict[int, list[Cell]],
    answered: dict[int, str],
) -> None:
    """Resolve doubtful columns whose role follows from the other columns."""
    sums = [p for p, guess in guesses.items() if is_sum(guess.role) or Role.SUM in guess.doubts]
    for place, guess in guesses.items():
        if guess.role == Role.SUM and guess.doubts:
            alone = sums == [place]
            guesses[place] = Guess(Role.SUM) if alone else guess._replace(role=Role.IGNORED)
    sure = {guess.role for guess in guesses.values() if guess.rank < headings.TOTAL_RANK}
    named = Role.SURNAME in sure or any(
        guess.role == Role.NAME and mostly(_is_full_name, samples[place])
        for place, guess in guesses.items()
    )
    for place, guess in guesses.items():
        if place in answered:
            continue
        if (
            (Role.COUNT in guess.doubts and (Role.COUNT in sure or named))
            or (Role.SUM in guess.doubts and guess.rank and Role.SUM in sure)
            or (guess.doubts == [Role.SUM] and guess.rank and any(map(is_sum, sure)))
            or (guess == Guess(Role.SUM, headings.TOTAL_RANK) and any(map(is_sum, sure)))
            or (
                guess.role == Role.BIRTH_DATE
                and Role.AGE in sure
                and mostly(cells.is_year, samples[place])
            )
            or (
                guess.role in NAME_ROLES[1:]
                and guess.rank == 0
                and Guess(Role.NAME) in guesses.values()
            )
        ):
            guesses[place] = IGNORED
        elif guess == Guess(Role.SUM, headings.TOTAL_RANK) and Role.COUNT in sure:
            # It may be each person's sum, or that of the whole row.
            guesses[place] = Guess(Role.IGNORED, doubts=[Role.SUM])
        elif guess.role == Role.NAME and Role.SURNAME in sure and guess.rank:
            bare = headings.words(titles[place]) == "name"
            guesses[place] = Guess(Role.FIRST_NAME, 1) if bare else IGNORED


def _resolve_rivals(
    guesses: dict[int, Guess], titles: list[str], samples: dict[int, list[Cell]], terms: ListContext
) -> None:
    """Keep the best of the columns that share a role, or ask if the price depends on it."""
    rivals = defaultdict(list)
    for place, guess in guesses.items():
        rivals[guess.role].append(place)
    rivals.pop(Role.IGNORED, None)
    for role, places in rivals.items():
        ranks = {p: (guesses[p].rank >= 0 and not samples[p], guesses[p].rank) for p in places}
        best = [place for place in places if ranks[place] == min(ranks.values())]
        one_heading = len({titles[place] for place in best}) == 1
        side_by_side = best[-1] - best[0] == len(best) - 1
        column = terms.answer_column(role)
        if column and column.question.type is QuestionType.REPEATED:
            kept = places
        elif role in NAME_ROLES and (guesses[best[0]].rank < 0 or (one_heading and side_by_side)):
            kept = best
        elif (
            role in (Role.CATEGORY, Role.ID)
            or (role in NAME_ROLES and not one_heading)
            or (column and column.question.code not in terms.decisive)
        ):
            kept = best[:1]
        else:
            kept = best[:1] if all(samples[p] == samples[best[0]] for p in best) else []
        for place in set(places) - set(kept):
            unsettled = not kept and place in best
            guesses[place] = Guess(Role.IGNORED, doubts=[role] if unsettled else ())
