"""The insured as columns of cohorts, plans and sums. What entries share is checked only once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import repeat
from operator import itemgetter
from typing import TypeVar

from tariffs.rating import limits, persons
from tariffs.rating.answers import Answers, check_answers
from tariffs.rating.application import Application, GivenAnswer, Insured
from tariffs.rating.conditions import Fact
from tariffs.rating.facts import NO_FINDINGS, FactFinder, Findings, needs_findings
from tariffs.rating.persons import Cohort, Match
from tariffs.rating.plans import Plan, Planner, Profile
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.sums import Sums as Sums
from tariffs.rating.sums import sums_by_risk
from tariffs.rating.table_bases import BaseRange, TableBases
from tariffs.rating.tables import FoundRow
from tariffs.rating.term import age_on
from tariffs.rating.text import message as _

Key = TypeVar("Key", bound=Hashable)
NOTHING: frozenset[str] = frozenset()


class Census:
    """`counts`, `cohorts`, `plans`, `lacking` and each of `sums` have an item for each entry.

    So do `own_answers` and `findings`, unless they are empty because nothing needs them.
    """

    def __init__(self, policy: PolicyTerms, application: Application, planner: Planner) -> None:
        self.policy, self.application, self.insured = policy, application, application.insured
        self.problems: list[Problem] = []
        self.counts = [person.count for person in self.insured]
        ages = self._ages()
        self.cohorts = self._cohorts(ages)
        # The sums insured by risk. Covers with the same sums share one list.
        self.sums = sums_by_risk(policy, application, self.cohorts, self.problems)
        self.lacking = self._lacking()
        self.own_answers = self._own_answers() if self._any("answers") else []
        self.findings: list[Findings] = []
        self.base_ranges: list[BaseRange] = []
        if needs_findings(policy.book):
            self.findings = self._findings(ages)
            self._take_table_bases()
            planner.table_factors.note_rows(set(self.findings))
        self.plans = self._plans(planner, ages)

        self.distinct_cohorts = list(dict.fromkeys(self.cohorts))
        self.distinct_plans = list(dict.fromkeys(self.plans))
        if any(cohort.problems for cohort in self.distinct_cohorts):
            self._report(self.cohorts, lambda cohort: cohort.problems)
        if any(match.problems for cohort in self.distinct_cohorts for match in cohort.matches):
            self._report(list(zip(self.cohorts, self.lacking, strict=True)), self._rate_problems)
        if any(plan.problems for plan in self.distinct_plans):
            self._report(self.plans, lambda plan: plan.problems)
        if self._any("id"):
            self.problems += self._repeated_ids()
        self.problems += self._empty_problems()
        self.problems += planner.table_factors.unused_values(planner.checked.values())

    def _plans(self, planner: Planner, ages: list[int | None]) -> list[Plan]:
        plan = cache(planner.plan)
        choices = [person.factors for person in self.insured]
        if not (self.application.groups or planner.by_age or self.findings or any(self.lacking)):
            # Persons differ only in their own choices. Equal choices are usually the same object,
            # and looking up its identity is faster than hashing its contents.
            identities = list(map(id, choices))
            distinct = dict(zip(identities, choices, strict=True))
            plans = {key: plan(Profile(factors=own)) for key, own in distinct.items()}
            return list(map(plans.__getitem__, identities))
        groups = [cohort.groups for cohort in self.cohorts]
        banded = ages if planner.by_age else [None] * len(ages)
        by_traits = cache(lambda *traits: plan(Profile(*traits)))
        findings = self.findings or repeat(NO_FINDINGS)
        return list(map(by_traits, groups, choices, self.lacking, banded, findings))

    def _ages(self) -> list[int | None]:
        start, ages = self.application.start, [person.age for person in self.insured]
        for index, person in enumerate(self.insured if self._any("birth_date") else ()):
            if person.birth_date and start:
                ages[index] = age = age_on(person.birth_date, start)
                if not 0 <= age <= limits.MAX_AGE or person.age not in (None, age):
                    self.problems.append(persons.age_problem(person, age).for_person(index))
                    ages[index] = None
        return ages

    def _any(self, field: str) -> bool:
        """Return whether any entry has the field. This is much faster than a loop in Python."""
        return any(map(itemgetter(Insured._fields.index(field)), self.insured))

    def _cohorts(self, ages: list[int | None]) -> list[Cohort]:
        groups = self.application.groups
        named = {persons.category_key(group.category) for group in groups}

        @cache
        def cohort(sex: str, age: int | None, category: str) -> Cohort:
            # A category that no group names makes no difference to the price.
            if category and persons.category_key(category) not in named:
                return cohort(sex, age, "")
            return persons.cohort(self.policy, groups, sex, age, category)

        sexes = [person.sex for person in self.insured]
        categories = [person.category for person in self.insured] if groups else repeat("")
        return list(map(cohort, sexes, ages, categories))

    def _own_answers(self) -> list[Answers]:
        """Return each entry's checked answers. Equal answers are checked once and shared."""
        errors: dict[Hashable, list[Problem]] = {}

        @cache
        def checked(given: tuple[tuple[str, GivenAnswer], ...]) -> Answers:
            path, errors[given] = f"{ANY_PERSON}.answers", []
            return check_answers(self.policy.book, dict(given), path, errors[given])

        keys = [tuple(person.answers.items()) for person in self.insured]
        answers = list(map(checked, keys))
        if any(errors.values()):
            self._report(keys, errors.__getitem__)
        return answers

    def answers_of(self, entry: int) -> Answers:
        """Return an entry's answers: its own, then its groups', then the policy's."""
        shared = self.cohorts[entry].answers
        return {**shared, **self.own_answers[entry]} if self.own_answers else shared

    def _findings(self, ages: list[int | None]) -> list[Findings]:
        finder = FactFinder(self.policy, self.application.variant)
        known: dict[Hashable, Findings] = {}
        findings = []
        own = map(id, self.own_answers) if self.own_answers else repeat(0)
        sums = self.sums.values() if Fact.SUM_INSURED in finder.keys else ()
        for entry, key in enumerate(zip(self.cohorts, own, self.lacking, *sums, strict=False)):
            if key not in known:
                lacking = self.lacking[entry]
                covered = {risk: s[entry] for risk, s in self.sums.items() if risk not in lacking}
                sex, answers = self.insured[entry].sex, self.answers_of(entry)
                known[key] = finder.findings(answers, sex, ages[entry], covered)
            findings.append(known[key])
        self._report(findings, lambda each: each.problems)
        return findings

    def _take_table_bases(self) -> None:
        """Split the cohorts by the rows that give their base rates."""
        rows: dict[str, dict[FoundRow, None]] = defaultdict(dict)
        for findings in dict.fromkeys(self.findings):
            for risk, found in findings.bases:
                rows[risk][found] = None
        covers = self.policy.covers
        tables = {
            risk: TableBases(covers[risk], list(rows[risk])) for risk in covers if risk in rows
        }
        for table in tables.values():
            self.problems += table.problems()
            self.base_ranges += filter(None, [table.base_range])

        @cache
        def with_bases(cohort: Cohort, findings: Findings) -> Cohort:
            found = {risk: Match(tables[risk].rates.get(row), ()) for risk, row in findings.bases}
            return replace(cohort, matches=tuple(map(found.get, covers, cohort.matches)))

        if tables:
            self.cohorts = list(map(with_bases, self.cohorts, self.findings))

    def _repeated_ids(self) -> Iterator[Problem]:
        first: dict[str, int] = {}
        for index, person in enumerate(self.insured):
            if person.id and first.setdefault(person.id, index) != index:
                why = _("Entry %(number)s has the same id.", number=first[person.id] + 1)
                yield Problem(Code.INVALID, f"insured.{index}.id", why)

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

    def _rate_problems(self, key: tuple[Cohort, frozenset[str]]) -> Iterator[Problem]:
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
        of_objects = self.policy.book.insures_objects
        if self.sums and all(len(lacks) == len(self.sums) for lacks in self.lacking):
            nobody = _("Nobody is covered: every person's sums are zero.")
            nothing = _("Nothing is covered: every object's sums are zero.")
            yield Problem(Code.INVALID, "insured", nothing if of_objects else nobody)
        populated = {index for cohort in self.distinct_cohorts for index in cohort.groups}
        for index in range(len(self.application.groups)):
            if index not in populated:
                empty = _("Nobody on the list belongs to group %(number)s.", number=index + 1)
                if of_objects:
                    empty = _("No object belongs to group %(number)s.", number=index + 1)
                yield Problem(Code.EMPTY_GROUP, f"groups.{index}", empty)
