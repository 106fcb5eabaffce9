"""The insured as columns of cohorts, plans and sums. What entries share is checked only once."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from typing import TypeVar

from tariffs.rating import limits, persons
from tariffs.rating.application import Application
from tariffs.rating.plans import Plan, Planner, Profile
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.term import age_on
from tariffs.rating.text import message as _

Key = TypeVar("Key", bound=Hashable)
Sums = list[Decimal | None]
NOTHING: frozenset[str] = frozenset()


class Census:
    """`counts`, `cohorts`, `plans`, `lacking` and each of `sums` have an item for each entry."""

    def __init__(self, policy: PolicyTerms, application: Application, planner: Planner) -> None:
        self.policy, self.application, self.insured = policy, application, application.insured
        self.problems: list[Problem] = []
        self.counts = [person.count for person in self.insured]
        ages = self._ages()
        self.cohorts = self._cohorts(ages)
        # The sums insured by risk. Covers with the same sums share one list.
        self.sums = self._sums()
        self.lacking = self._lacking()
        self.plans = self._plans(planner, ages)

        self.distinct_cohorts = list(dict.fromkeys(self.cohorts))
        self.distinct_plans = list(dict.fromkeys(self.plans))
        if any(cohort.problems for cohort in self.distinct_cohorts):
            self._report(self.cohorts, lambda cohort: cohort.problems)
        if any(match.problems for cohort in self.distinct_cohorts for match in cohort.matches):
            self._report(list(zip(self.cohorts, self.lacking, strict=True)), self._rate_problems)
        if any(plan.problems for plan in self.distinct_plans):
            self._report(self.plans, lambda plan: plan.problems)
        self.problems += self._empty_problems()

    def _plans(self, planner: Planner, ages: list[int | None]) -> list[Plan]:
        plan = cache(planner.plan)
        choices = [person.factors for person in self.insured]
        if not (self.application.groups or planner.by_age or any(self.lacking)):
            # Persons differ only in their own choices. Equal choices are usually the same object,
            # and looking up its identity is faster than hashing its contents.
            identities = list(map(id, choices))
            distinct = dict(zip(identities, choices, strict=True))
            plans = {key: plan(Profile(factors=own)) for key, own in distinct.items()}
            return list(map(plans.__getitem__, identities))
        groups = [cohort.groups for cohort in self.cohorts]
        banded = ages if planner.by_age else [None] * len(ages)
        by_traits = cache(lambda *traits: plan(Profile(*traits)))
        return list(map(by_traits, groups, choices, self.lacking, banded))

    def _ages(self) -> list[int | None]:
        start, ages = self.application.start, []
        for index, person in enumerate(self.insured):
            age = person.age
            if person.birth_date and start:
                age = age_on(person.birth_date, start)
                if not 0 <= age <= limits.MAX_AGE or person.age not in (None, age):
                    self.problems.append(persons.age_problem(person, age).for_person(index))
                    age = None
            ages.append(age)
        return ages

    def _cohorts(self, ages: list[int | None]) -> list[persons.Cohort]:
        groups = self.application.groups
        named = {persons.category_key(group.category) for group in groups}

        @cache
        def cohort(sex: str, age: int | None, category: str) -> persons.Cohort:
            # A category that no group names makes no difference to the price.
            if category and persons.category_key(category) not in named:
                return cohort(sex, age, "")
            return persons.cohort(self.policy, groups, sex, age, category)

        sexes = [person.sex for person in self.insured]
        categories = [person.category for person in self.insured] if groups else repeat("")
        return list(map(cohort, sexes, ages, categories))

    def _sums(self) -> dict[str, Sums]:
        """Return each entry's sum insured, by risk.

        The order of precedence is the person's sum for the risk, their group's sum for the risk,
        the person's one sum for all covers, and the cover's sum.
        """
        covers, insured = self.policy.covers, self.insured
        own = {code for person in insured if person.sums for code in person.sums}
        if not own <= covers.keys():
            for index, person in enumerate(insured):
                self.problems += persons.stray_sums(self.policy, person.sums, f"insured.{index}")
        of_groups = {code for group in self.application.groups for code in group.sums}

        @cache
        def general(default: Decimal | None) -> Sums:
            return [default if p.sum_insured is None else p.sum_insured for p in insured]

        found = {}
        for code, cover in covers.items():
            sums = general(cover.sum_insured)
            if code in of_groups:
                sums = [c.sums.get(code, s) for c, s in zip(self.cohorts, sums, strict=True)]
            if code in own:
                sums = [p.sums.get(code, s) for p, s in zip(insured, sums, strict=True)]
            found[code] = sums
        return found

    def _lacking(self) -> list[frozenset[str]]:
        lacking = [NOTHING] * len(self.insured)
        joined = cache(frozenset.union)
        for code, sums in self.sums.items():
            if not all(sums):
                risk = frozenset([code])
                lacking = [
                    joined(lacks, risk) if amount == 0 else lacks
                    for lacks, amount in zip(lacking, sums, strict=True)
                ]
        return lacking

    def _rate_problems(self, key: tuple[persons.Cohort, frozenset[str]]) -> Iterator[Problem]:
        cohort, lacking = key
        for code, match in zip(self.policy.covers, cohort.matches, strict=True):
            if code not in lacking:
                yield from match.problems

    def _report(self, keys: Sequence[Key], problems_of: Callable[[Key], Iterable[Problem]]) -> None:
        """Record a person's error for each entry with that key, and any other problem once.

        A warning about a person names the first such entry: a whole list can have the same one.
        """
        personal: dict[Key, list[Problem]] = {}
        warned: set[Problem] = set()
        for key in dict.fromkeys(keys):
            for problem in problems_of(key):
                if not problem.field.startswith(ANY_PERSON):
                    self.problems.append(problem)
                elif not problem.is_warning:
                    personal.setdefault(key, []).append(problem)
                elif problem not in warned:
                    warned.add(problem)
                    self.problems.append(problem.for_person(keys.index(key)))
        for index, key in enumerate(keys if personal else ()):
            if key in personal:
                self.problems += (problem.for_person(index) for problem in personal[key])

    def _empty_problems(self) -> Iterator[Problem]:
        if self.sums and all(len(lacks) == len(self.sums) for lacks in self.lacking):
            nobody = _("Nobody is covered: every person's sums are zero.")
            yield Problem(Code.INVALID, "insured", nobody)
        populated = {index for cohort in self.distinct_cohorts for index in cohort.groups}
        for index in range(len(self.application.groups)):
            if index not in populated:
                empty = _("Nobody on the list belongs to group %(number)s.", number=index + 1)
                yield Problem(Code.EMPTY_GROUP, f"groups.{index}", empty)
