"""Find the coefficients on each of a person's lines, and check that they are allowed together.

Persons of a list mostly share their coefficients, so a plan is made once for all who are alike.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tariffs.rating.application import Application, Choice
from tariffs.rating.book import Factor, Pick, Presence, Range, RateBook, Ref
from tariffs.rating.coefficients import (
    Coefficient,
    check_choice,
    depends_on_age,
)
from tariffs.rating.facts import NO_FINDINGS, Findings
from tariffs.rating.kinds import kind_of
from tariffs.rating.lines import Pricing, product
from tariffs.rating.money import EXACT
from tariffs.rating.persons import entry_age_warning
from tariffs.rating.policy_terms import CoverTerms, PolicyTerms
from tariffs.rating.problems import ANY_PERSON, Code, Problem, unknown
from tariffs.rating.rules import broken_rules
from tariffs.rating.table_factors import TableFactors
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

_AWAITED = (Presence.EXPECTED, Presence.COMPULSORY)


class Profile(NamedTuple):
    """The facts about a person that determine their coefficients."""

    groups: tuple[int, ...] = ()
    factors: tuple[Choice, ...] = ()
    lacking: frozenset[str] = frozenset()
    # Left out unless a factor or a rule depends on age.
    age: int | None = None
    findings: Findings = NO_FINDINGS


@dataclass(frozen=True, eq=False)
class Plan:
    # In the order of the covers; None where the person lacks the cover or it cannot be priced.
    pricings: tuple[Pricing | None, ...]
    # A problem is about each such person if its field starts with ANY_PERSON, else the policy.
    problems: tuple[Problem, ...]


def is_compulsory(factor: Factor, currency: str) -> bool:
    return kind_of(factor).presence(factor, currency) is Presence.COMPULSORY


class Planner:
    def __init__(self, policy: PolicyTerms, application: Application) -> None:
        self.policy, self.application = policy, application
        factors = policy.book.factors.values()
        self.age_factors = {factor.code for factor in factors if depends_on_age(factor)}
        self.table_factors = TableFactors(policy)
        self.by_age = bool(self.age_factors) or self._has_rule_on_age()
        self.order = {factor.code: place for place, factor in enumerate(factors)}
        self.awaited = [
            factor
            for factor in factors
            if kind_of(factor).presence(factor, policy.currency) in _AWAITED
        ]
        self.checked: dict[tuple[str, Choice, int | None], Coefficient] = {}
        self.pricings: dict[tuple[str, tuple[Coefficient, ...]], Pricing] = {}
        # The problems of a person with no sums or choices of their own.
        self.common = frozenset(self._plan(Profile()).problems)

    @property
    def choices(self) -> tuple[Coefficient, ...]:
        """Every coefficient checked so far. A table factor has one for each row in use."""
        from_tables = self.table_factors.coefficients
        placed = {listed for listed, _row in from_tables}
        others = (item for item in self.checked.values() if item not in placed)
        return (*others, *from_tables.values())

    def plan(self, profile: Profile) -> Plan:
        plan = self._plan(profile)
        if plan.problems and (profile.factors or profile.lacking):
            return Plan(plan.pricings, tuple(map(self._attributed, plan.problems)))
        return plan

    def unused_choices(self) -> Iterator[Problem]:
        """Return the errors in all shared choices, including any that are on nobody's line."""
        problems: list[Problem] = []
        for level in self._levels(Profile(tuple(range(len(self.application.groups)))), problems):
            problems += (problem for item in level for problem in item.problems)
        return (problem for problem in problems if not problem.field.startswith(ANY_PERSON))

    def _has_rule_on_age(self) -> bool:
        """Return whether a rule that names ages can apply. Planning for each age takes longer."""
        application = self.application
        subjects = {rule.subject for rule in self.policy.book.rules if rule.names_ages}
        if any(ref.variant or ref.risk in self.policy.covers for ref in subjects):
            return True
        codes, factors = {ref.factor for ref in subjects if ref.factor}, self.policy.book.factors
        # An answer or a table's factor can be present without being listed among the choices.
        if any(ref.answer for ref in subjects) or any(factors[code].table for code in codes):
            return True
        if not codes:
            return False
        lists = [application.factors, *(group.factors for group in application.groups)]
        lists += {id(person.factors): person.factors for person in application.insured}.values()
        return any(choice.code in codes for choices in lists for choice in choices)

    def _attributed(self, problem: Problem) -> Problem:
        """Attribute a problem to the person if their own sums or choices caused it."""
        if problem in self.common or problem.code.is_warning:
            return problem
        if problem.field.startswith((ANY_PERSON, "groups.")):
            return problem
        return problem._replace(field=ANY_PERSON)

    def _plan(self, profile: Profile) -> Plan:
        problems: list[Problem] = []
        levels = self._levels(profile, problems)
        for item in levels[-1]:
            problems += item.problems if item.risks <= profile.lacking else ()
        if self.table_factors.codes:
            levels = self.table_factors.apply(levels, profile.findings.rows, problems)
        pricings: list[Pricing | None] = []
        present = {Ref(variant=self.application.variant): "variant"}
        present.update(profile.findings.answered)
        for code, cover in self.policy.covers.items():
            if code in profile.lacking:
                pricings.append(None)
                continue
            stack = self._stack(cover, levels, problems)
            present[Ref(risk=code)] = f"{cover.field}.risk"
            for item in stack:
                problems += item.problems
                field = item.field if item.is_implied else f"{item.field}.code"
                present |= dict.fromkeys(_refs(item, code), field)
                if item.factor.code in self.age_factors:
                    problems += entry_age_warning(self.policy, item.factor, field)
            missing = list(self._missing(cover, stack))
            applied = _applied(self.policy.book, stack)
            problems += (*missing, *self._beyond_bounds(cover, applied))
            priceable = all(problem.code.is_warning for problem in missing)
            pricings.append(self._pricing(cover, stack, applied) if priceable else None)
        problems += broken_rules(
            self.policy.book, present, profile.age, profile.findings.unanswered
        )
        return Plan(tuple(pricings), tuple(dict.fromkeys(problems)))

    def _levels(self, profile: Profile, problems: list[Problem]) -> list[list[Coefficient]]:
        """Return the choices of the policy, the groups and the person. Later levels override."""
        groups = self.application.groups
        levels: list[Mapping[str, Sequence[Choice]]] = [
            {"factors": self.application.factors},
            {f"groups.{index}.factors": groups[index].factors for index in profile.groups},
            {f"{ANY_PERSON}.factors": profile.factors},
        ]
        return [list(self._check(level, profile.age, problems)) for level in levels]

    def _check(
        self, level: Mapping[str, Sequence[Choice]], age: int | None, problems: list[Problem]
    ) -> Iterator[Coefficient]:
        factors = self.policy.book.factors
        for path, choices in level.items():
            for index, choice in enumerate(choices):
                field = f"{path}.{index}"
                if (factor := factors.get(choice.code)) is None:
                    problems.append(unknown(f"{field}.code", choice.code, factors))
                    continue
                key = (field, choice, age if factor.code in self.age_factors else None)
                if key not in self.checked:
                    self.checked[key] = check_choice(self.policy, factor, choice, field, age)
                yield self.checked[key]

    def _stack(
        self, cover: CoverTerms, levels: list[list[Coefficient]], problems: list[Problem]
    ) -> tuple[Coefficient, ...]:
        slots: dict[tuple[str, str], Coefficient] = {}
        for level in levels:
            taken: dict[tuple[str, str], Coefficient] = {}
            for item in level:
                if cover.risk.code in item.risks and taken.setdefault(item.slot, item) is not item:
                    why = _(
                        "“%(factor)s” is set twice for the same risk and entry. Keep one value.",
                        factor=item.factor,
                    )
                    problems.append(Problem(Code.CONFLICT, f"{item.field}.code", why))
                    problems += item.problems
            slots |= taken
        return tuple(sorted(slots.values(), key=lambda item: self.order[item.factor.code]))

    def _missing(self, cover: CoverTerms, stack: Sequence[Coefficient]) -> Iterator[Problem]:
        for factor in self.awaited:
            if not factor.applies_to(cover.risk.code) or any(
                item.factor is factor for item in stack
            ):
                continue
            if is_compulsory(factor, self.policy.currency):
                why = _("“%(factor)s” must be set for every risk it applies to.", factor=factor)
                yield Problem(Code.REQUIRED, "factors", why, factor=factor.code)
            else:
                why = _("The filing expects “%(factor)s”, and it is left out.", factor=factor)
                yield Problem(Code.EXPECTED_FACTOR, "factors", why, factor=factor.code)

    def _beyond_bounds(self, cover: CoverTerms, stack: Sequence[Coefficient]) -> Iterator[Problem]:
        if any(item.value is None for item in stack):
            return
        for bounds, members, factor in bounded_products(self.policy.book, stack):
            if bounds.holds(total := product(members)):
                continue
            values = {"risk": cover.risk, "total": total.normalize(EXACT), "bounds": bounds}
            why: Message = (
                _(
                    "On “%(risk)s” the options of “%(factor)s” multiply to %(total)s."
                    " Allowed: %(bounds)s.",
                    factor=factor,
                    **values,
                )
                if factor
                else _(
                    "On “%(risk)s” the coefficients multiply to %(total)s. Allowed: %(bounds)s.",
                    **values,
                )
            )
            code = factor.code if factor else ""
            yield Problem(Code.TOTAL_OUT_OF_RANGE, "factors", why, cover.risk.code, code)

    def _pricing(
        self, cover: CoverTerms, stack: tuple[Coefficient, ...], applied: Sequence[Coefficient]
    ) -> Pricing | None:
        if cover.share is None or any(item.value is None for item in stack):
            return None
        key = (cover.risk.code, stack)
        if key not in self.pricings:
            additions = tuple(item for item in stack if item.is_addition)
            coefficients = tuple(item for item in applied if not item.is_addition)
            passed_over = tuple(item for item in stack if item not in applied)
            self.pricings[key] = Pricing(
                self.policy, cover.risk, cover.share, additions, coefficients, passed_over
            )
        return self.pricings[key]


def _applied(book: RateBook, stack: Sequence[Coefficient]) -> Sequence[Coefficient]:
    """Return a line's coefficients, keeping only the lowest or the highest of each set."""
    for code, factor_set in book.factor_sets.items():
        rivals = [item for item in stack if item.factor.factor_set == code]
        if len(rivals) > 1 and all(item.value is not None for item in rivals):
            pick = min if factor_set.pick is Pick.LOWEST else max
            rivals.remove(pick(rivals, key=lambda item: item.value or Decimal(0)))
            stack = [item for item in stack if item not in rivals]
    return stack


def _refs(item: Coefficient, risk: str) -> Iterator[Ref]:
    """Yield every way in which a rule can name a coefficient that is on a risk's line."""
    for option in ("", item.option.code) if item.option else ("",):
        yield Ref("", item.factor.code, option)
        yield Ref(risk, item.factor.code, option)


def bounded_products(
    book: RateBook, stack: Sequence[Coefficient]
) -> Iterator[tuple[Range, list[Coefficient], Factor | None]]:
    """Yield the bounded products on a line: of each factor's options, then of all factors."""
    coefficients = [item for item in stack if not item.is_addition]
    for code in dict.fromkeys(item.factor.code for item in coefficients):
        factor = book.factors[code]
        if factor.bounds:
            yield factor.bounds, [i for i in coefficients if i.factor.code == code], factor
    if book.total_bounds:
        yield book.total_bounds, coefficients, None
