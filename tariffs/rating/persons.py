"""Choose a person's base rates and groups by their sex, age and category."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from tariffs.rating import limits
from tariffs.rating.answers import Answer, Answers, check_answers
from tariffs.rating.application import Group, Insured
from tariffs.rating.book import BaseRate, Range
from tariffs.rating.conditions import SEX_NAMES
from tariffs.rating.policy_terms import CoverTerms, PolicyTerms, disallowed_sum
from tariffs.rating.problems import ANY_PERSON, Code, Problem, unknown
from tariffs.rating.term import age_on
from tariffs.rating.text import Message, fold
from tariffs.rating.text import message as _

Keyed = TypeVar("Keyed", BaseRate, Group)


class Match(NamedTuple):
    """A person's base rate, and the problems to report if they take the cover."""

    base: BaseRate | None
    problems: tuple[Problem, ...]


@dataclass(frozen=True, eq=False)
class Cohort:
    """All persons of one sex, age and category."""

    matches: tuple[Match, ...]
    groups: tuple[int, ...]
    sums: Mapping[str, Decimal]
    problems: tuple[Problem, ...]
    # The answers of the policy and of the groups.
    answers: Answers = dataclass_field(default_factory=dict)


def category_key(category: str) -> str:
    """Normalise a category's case and spacing, which vary within a client's list."""
    return " ".join(fold(category).split())


def sex_name(sex: str) -> Message:
    return SEX_NAMES["M" if sex == "M" else "F"]


def age_of(person: Insured, start: date | None) -> int | None:
    if person.birth_date is None or start is None:
        return person.age
    return age_on(person.birth_date, start)


def age_problem(person: Insured, age: int) -> Problem:
    """Return the error for a date of birth that gives an impossible or conflicting age."""
    if age < 0:
        why = _("A date of birth cannot be after the first day of cover.")
    elif age > limits.MAX_AGE:
        why = _("This date of birth gives an age above %(limit)s.", limit=limits.MAX_AGE)
    else:
        why = _(
            "The date of birth gives an age of %(age)s, not %(given)s. Give only one of them.",
            age=age,
            given=person.age,
        )
    return Problem(Code.INVALID, f"{ANY_PERSON}.birth_date", why)


def stray_sums(policy: PolicyTerms, sums: Mapping[str, Decimal], owner: str) -> Iterator[Problem]:
    for code in sums:
        field = f"{owner}.sums.{code}"
        if code not in policy.book.risks:
            yield unknown(field, code, policy.covers)
        elif code not in policy.covers:
            why = _(
                "There is a sum for “%(risk)s”, which is not among the covers.",
                risk=policy.book.risks[code],
            )
            yield Problem(Code.INVALID, field, why)


def check_groups(policy: PolicyTerms, groups: Sequence[Group]) -> Iterator[Problem]:
    for index, group in enumerate(groups):
        yield from stray_sums(policy, group.sums, f"groups.{index}")
        for code, amount in group.sums.items():
            field, cover = f"groups.{index}.sums.{code}", policy.covers.get(code)
            if cover and (problem := disallowed_sum(cover.risk, amount, field)):
                yield problem
        problems: list[Problem] = []
        check_answers(policy.book, group.answers, f"groups.{index}.answers", problems)
        yield from problems
        if group.age_to is not None and (group.age_from or 0) > group.age_to:
            why = _("The age band ends before it starts.")
            yield Problem(Code.INVALID, f"groups.{index}.age_to", why)


def cohort(
    policy: PolicyTerms, groups: Sequence[Group], sex: str, age: int | None, category: str
) -> Cohort:
    problems: list[Problem] = []
    members: list[int] = []
    sums: dict[str, Decimal] = {}
    answers: dict[str, Answer] = {}
    for index, group in enumerate(groups):
        if group.category and category_key(group.category) != category_key(category):
            continue
        if not _fitting([group], sex, age):
            continue
        what = _("Group %(number)s", number=index + 1)
        if unknowns := list(_unknowns([group], sex, age, what)):
            problems += unknowns
            continue
        members.append(index)
        for code, amount in group.sums.items():
            if sums.setdefault(code, amount) != amount:
                why = _("Another group gives some of the same insured a different sum.")
                problems.append(Problem(Code.CONFLICT, f"groups.{index}.sums.{code}", why))
        # `check_groups()` reports the errors in these answers.
        for code, answer in check_answers(policy.book, group.answers, "", []).items():
            if answers.setdefault(code, answer) != answer:
                why = _("Another group gives some of the same insured a different answer.")
                problems.append(Problem(Code.CONFLICT, f"groups.{index}.answers.{code}", why))
    matches = tuple(_match(policy, cover, sex, age) for cover in policy.covers.values())
    return Cohort(matches, tuple(members), sums, tuple(problems), {**policy.answers, **answers})


def _fitting(keys: Sequence[Keyed], sex: str, age: int | None) -> list[Keyed]:
    """Return the base rates or groups that fit. An unknown sex or age fits any of them."""
    if age is not None:
        keys = [
            k for k in keys if (k.age_to is None or age <= k.age_to) and (k.age_from or 0) <= age
        ]
    return [key for key in keys if not sex or key.sex in ("", sex)]


def _unknowns(
    keys: Sequence[BaseRate | Group], sex: str, age: int | None, what: object
) -> Iterator[Problem]:
    if not sex and any(key.sex for key in keys):
        why = _("“%(what)s” needs the person's sex.", what=what)
        yield Problem(Code.REQUIRED, f"{ANY_PERSON}.sex", why)
    if age is None and any(key.age_from or key.age_to is not None for key in keys):
        why = _("“%(what)s” needs a date of birth or an age.", what=what)
        yield Problem(Code.REQUIRED, f"{ANY_PERSON}.birth_date", why)


def _match(policy: PolicyTerms, cover: CoverTerms, sex: str, age: int | None) -> Match:
    fitting = _fitting(cover.rates, sex, age)
    problems = list(_unknowns(fitting or cover.rates, sex, age, cover.risk))
    if cover.rates and not fitting:
        problems.append(_no_rate(cover, sex))
    if problems or not fitting:
        return Match(None, tuple(problems))
    base = fitting[0]
    problems += (*other_base(cover, base), *_rate_warnings(cover, base, sex, age))
    if base.by_age:
        problems += entry_age_warning(policy, cover.risk, f"{cover.field}.risk")
    return Match(base, tuple(problems))


def other_base(cover: CoverTerms, base: BaseRate) -> Iterator[Problem]:
    """Yield an error if the cover gives a base rate where the tariff has fixed another."""
    if cover.base.value not in (None, base.rate):
        why = _(
            "The tariff fixes the base rate of “%(risk)s” at %(rate)s: leave it out.",
            risk=cover.risk,
            rate=base.rate,
        )
        yield Problem(Code.OUT_OF_RANGE, f"{cover.field}.base", why)


def entry_age_warning(policy: PolicyTerms, priced_by_age: object, field: str) -> Iterator[Problem]:
    """Yield a warning if the term is over a year, since the price stays at the entry age."""
    if policy.term and policy.term.is_over_a_year:
        why = _(
            "“%(what)s” depends on age and the term is over a year."
            " The age on the first day is used for the whole term.",
            what=priced_by_age,
        )
        yield Problem(Code.ENTRY_AGE, field, why)


def _no_rate(cover: CoverTerms, sex: str) -> Problem:
    if rates := _fitting(cover.rates, sex, None):
        why = _(
            "“%(risk)s” has no rate for this age. Filed ages: %(ages)s.",
            risk=cover.risk,
            ages=_ages(rates),
        )
    else:
        filed = sex_name(cover.rates[0].sex)
        why = _("“%(risk)s” has rates for one sex only: %(sex)s.", risk=cover.risk, sex=filed)
    return Problem(Code.NO_RATE, ANY_PERSON, why, risk=cover.risk.code)


def _ages(rates: Sequence[BaseRate]) -> tuple[Range, ...]:
    spans: list[list[int]] = []
    for low, high in sorted(
        (rate.age_from or 0, limits.MAX_AGE if rate.age_to is None else rate.age_to)
        for rate in rates
    ):
        if spans and low <= spans[-1][1] + 1:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])
    return tuple(Range(Decimal(low), Decimal(high)) for low, high in spans)


def _rate_warnings(
    cover: CoverTerms, base: BaseRate, sex: str, age: int | None
) -> Iterator[Problem]:
    field = f"{cover.field}.risk"
    if base.disputed_by is not None:
        why = _(
            "The base rate of “%(risk)s” is %(filed)s%%, but its own inputs give %(derived)s%%."
            " The base rate is used as it stands.",
            risk=cover.risk,
            filed=base.rate,
            derived=round(base.disputed_by, 3 - min(base.disputed_by.adjusted(), 0)),
        )
        yield Problem(Code.DISPUTED_RATE, field, why)
    other_sex = sex and base.assumed_sex and sex != base.assumed_sex
    other_age = age is not None and base.assumed_age is not None and age != base.assumed_age
    if other_sex or other_age:
        traits = (
            base.assumed_sex and sex_name(base.assumed_sex),
            base.assumed_age is not None and _("age %(age)s", age=base.assumed_age),
        )
        why = _(
            "The rate of “%(risk)s” was derived for one kind of person (%(traits)s),"
            " and the insured differ. Consider a coefficient.",
            risk=cover.risk,
            traits=tuple(filter(None, traits)),
        )
        yield Problem(Code.ASSUMED_PERSON, field, why)
