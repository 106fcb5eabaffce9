"""`rate()`: the only place where a premium is computed or a choice is judged."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from operator import attrgetter

from tariffs.rating import limits, persons
from tariffs.rating.application import Application, Insured
from tariffs.rating.book import RateBook
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.lines import Line, Pricing
from tariffs.rating.money import EXACT
from tariffs.rating.plans import Plan, Planner, Profile
from tariffs.rating.policy import Policy, check_policy
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.text import message as _

_ZERO = Decimal(0)


@dataclass(frozen=True)
class Rating:
    """A premium with its lines, or else at least one error and no lines."""

    application: Application
    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...] = ()
    # None only if there was no book to price with.
    policy: Policy | None = None
    premium: Decimal | None = None
    lines: tuple[Line, ...] = ()
    # Every choice with its allowed values, whether it was accepted or not.
    choices: tuple[Coefficient, ...] = ()

    @property
    def currency(self) -> str:
        return self.application.currency

    @cached_property
    def pricings(self) -> tuple[Pricing, ...]:
        return tuple(dict.fromkeys(map(attrgetter("pricing"), self.lines)))

    @cached_property
    def coefficients(self) -> tuple[Coefficient, ...]:
        """The choices that stand on at least one line."""
        stacks = (pricing.additions + pricing.coefficients for pricing in self.pricings)
        return tuple(dict.fromkeys(item for stack in stacks for item in stack))

    @cached_property
    def missing_reasons(self) -> tuple[Problem, ...]:
        """What stops a priced application from being issued."""
        why = _("Give the reason for this value.")
        silent = [c for c in self.coefficients if c.is_discretionary and not c.choice.reason]
        shared = [item.field for item in silent if not item.field.startswith(ANY_PERSON)]
        own = {item.choice for item in silent if item.field.startswith(ANY_PERSON)}
        fields = shared + [
            f"insured.{index}.factors.{place}"
            for index, person in enumerate(self.application.insured if own else ())
            for place, choice in enumerate(person.factors)
            if choice in own
        ]
        return tuple(Problem(Code.REQUIRED, f"{f}.reason", why) for f in dict.fromkeys(fields))


def rate(book: RateBook, application: Application) -> Rating:
    """Price an application, or say everything that is wrong with it."""
    problems: list[Problem] = []
    policy = check_policy(book, application, problems)
    problems += persons.check_groups(policy, application.groups)
    with localcontext(EXACT):
        run = _Run(policy, application)
        problems += run.planner.unused_choices()
        run.price_everyone()
        premium = sum(map(attrgetter("premium"), run.lines), _ZERO)
    problems = _without_echoes(application.malformed, [*problems, *run.problems])
    errors = tuple(problem for problem in problems if not problem.code.is_warning)
    return Rating(
        application=application,
        errors=errors,
        warnings=tuple(problem for problem in problems if problem.code.is_warning),
        policy=policy,
        premium=None if errors else premium,
        lines=() if errors else tuple(run.lines),
        choices=tuple(run.planner.judged.values()),
    )


def _without_echoes(malformed: tuple[Problem, ...], found: list[Problem]) -> list[Problem]:
    """A field that could not be read is not also reported as missing."""
    unread = {problem.field for problem in malformed}
    unread |= {f"{field[:-3]}birth_date" for field in unread if field.endswith(".age")}
    kept = (problem for problem in found if problem.field not in unread)
    return list(dict.fromkeys([*malformed, *kept]))


class _Run:
    """One pass over the insured, in the `EXACT` context. What persons share is worked out once."""

    def __init__(self, policy: Policy, application: Application) -> None:
        self.policy, self.application = policy, application
        self.planner = Planner(policy, application)
        self.covers = tuple(policy.covers.values())
        self.cohorts: dict[tuple[str, int | None, str], persons.Cohort] = {}
        self.plans: dict[tuple[object, ...], Plan] = {}
        self.lines: list[Line] = []
        self.problems: dict[Problem, None] = {}
        self.anyone_covered = False

    def price_everyone(self) -> None:
        application = self.application
        for index, person in enumerate(application.insured):
            self.price(index, person)
        if self.covers and not self.anyone_covered:
            nobody = _("Nobody is covered: every person's sums are zero.")
            self.problems[Problem(Code.INVALID, "insured", nobody)] = None
        peopled = {index for cohort in self.cohorts.values() for index in cohort.groups}
        for index in range(len(application.groups)):
            if index not in peopled:
                empty = _("Nobody on the list belongs to group %(number)s.", number=index + 1)
                self.problems[Problem(Code.EMPTY_GROUP, f"groups.{index}", empty)] = None

    def note(self, problems: Iterable[Problem], index: int) -> None:
        for problem in problems:
            own = problem.field.startswith(ANY_PERSON)
            self.problems[problem.for_person(index) if own else problem] = None

    def price(self, index: int, person: Insured) -> None:
        age = persons.age_of(person, self.application.start)
        if age is not None and (not 0 <= age <= limits.MAX_AGE or person.age not in (None, age)):
            self.note([persons.age_problem(person, age)], index)
            age = None
        traits = (person.sex, age, person.category)
        if (cohort := self.cohorts.get(traits)) is None:
            cohort = persons.cohort(self.policy, self.application.groups, *traits)
            self.cohorts[traits] = cohort
        sums, lacking = self.sums(index, person, cohort)
        key = (cohort.groups, person.factors, lacking, age if self.planner.by_age else None)
        if (plan := self.plans.get(key)) is None:
            plan = self.plans[key] = self.planner.plan(Profile(*key))
            self.anyone_covered |= len(lacking) < len(self.covers)
        if cohort.problems or plan.problems:
            self.note(cohort.problems + plan.problems, index)

        coin, count = self.policy.coin, person.count
        for cover, amount, (base, cautions), pricing in zip(
            self.covers, sums, cohort.matches, plan.pricings, strict=True
        ):
            if cautions and cover.risk.code not in lacking:
                self.note(cautions, index)
            if base is None or pricing is None or amount is None:
                continue
            scaled_rate = (base.rate + pricing.added) * pricing.numerator
            # Half up, with the only division last: ⌊(a + b/2) / b⌋.
            coins = (amount * scaled_rate + pricing.half_coin) // pricing.whole_coin
            if (over_100 := scaled_rate > pricing.whole_sum) or not coins:
                self.note([self.odd_line(cover.field, pricing, over_100)], index)
            self.lines.append(Line(index, pricing, base, amount, count, coins * coin * count))

    def sums(
        self, index: int, person: Insured, cohort: persons.Cohort
    ) -> tuple[list[Decimal | None], frozenset[str]]:
        """The person's sum for each cover, and the risks they lack.

        A sum for one risk (their own, else their group's) comes before their one sum for all
        covers, and that before the policy's.
        """
        general = person.sum_insured
        sums = [cover.sum_insured if general is None else general for cover in self.covers]
        if not (person.sums or cohort.sums or general == 0):
            return sums, frozenset()
        if not person.sums.keys() <= self.policy.covers.keys():
            self.note(persons.stray_sums(self.policy, person.sums, ANY_PERSON), index)
        specific, codes = {**cohort.sums, **person.sums}, self.policy.covers
        sums = [specific.get(code, amount) for code, amount in zip(codes, sums, strict=True)]
        return sums, frozenset(c for c, amount in zip(codes, sums, strict=True) if amount == 0)

    def odd_line(self, field: str, pricing: Pricing, over_100: bool) -> Problem:
        if over_100:
            why = _(
                "The rate of “%(risk)s” is above 100%%: the premium would exceed the sum insured.",
                risk=pricing.risk,
            )
            return Problem(Code.RATE_OVER_100, f"{field}.risk", why)
        why = _("The premium for “%(risk)s” rounds to zero.", risk=pricing.risk)
        return Problem(Code.ZERO_PREMIUM, f"{field}.sum_insured", why)
