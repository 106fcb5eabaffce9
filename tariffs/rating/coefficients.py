"""One choice of a factor, judged against the filing."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from tariffs.rating import limits
from tariffs.rating.application import Choice
from tariffs.rating.book import BandSource, Factor, FactorKind, Option, Range
from tariffs.rating.editions import EDITION, FIXED_CURRENCY_VALUE
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.policy_terms import PolicyTerms, unknown
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.term import YEAR_DAYS, Term
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

LOWEST_CURRENCY_COEFFICIENT = Fraction(1, 100)


@dataclass(frozen=True, eq=False, slots=True)
class Coefficient:
    """A judged choice. `value` is None if it was refused; an addition's is in points."""

    field: str
    choice: Choice
    factor: Factor
    option: Option | None
    # The covered risks that the choice reaches.
    risks: frozenset[str]
    allowed: tuple[Range, ...]
    value: Decimal | None
    # The number that picked a band.
    input: Decimal | None
    problems: tuple[Problem, ...]

    @property
    def slot(self) -> tuple[str, str]:
        """What a line can hold only once: a factor, or one option of a `many` factor."""
        return self.factor.code, self.option.code if self.factor.many and self.option else ""

    @property
    def clause(self) -> Name:
        return (self.option and self.option.clause) or self.factor.clause

    @property
    def is_personal(self) -> bool:
        """A person's own choice, rather than the policy's or a group's."""
        return self.field.startswith(ANY_PERSON)

    @property
    def is_addition(self) -> bool:
        return self.factor.kind is FactorKind.ADDITION

    @property
    def is_discretionary(self) -> bool:
        """Chosen within a range, so the underwriter owes a reason."""
        return len(self.allowed) > 1 or any(low != high for low, high in self.allowed)


def allowed_values(
    factor: Factor, option: Option, term: Term | None, edition: int = EDITION
) -> tuple[Range, ...]:
    """The filed ranges. A currency corridor is scaled to the term; a fixed value is not."""
    if factor.kind is not FactorKind.CURRENCY or (term and term.is_one_year):
        return option.ranges
    if term is None:
        return ()
    years, keep_fixed = Fraction(term.days, YEAR_DAYS), FIXED_CURRENCY_VALUE.applies_in(edition)
    return tuple(
        filed if keep_fixed and filed.low == filed.high else _scaled(filed, years)
        for filed in option.ranges
    )


def _scaled(filed: Range, years: Fraction) -> Range:
    low, high = (max(1 + (Fraction(end) - 1) * years, LOWEST_CURRENCY_COEFFICIENT) for end in filed)
    # Cut inwards at the last digit a value can have: the same as comparing unrounded.
    scale = 10**limits.MAX_PLACES
    ends = (Decimal(ceil(low * scale)), Decimal(floor(high * scale)))
    return Range(*(end.scaleb(-limits.MAX_PLACES, EXACT).normalize(EXACT) for end in ends))


def depends_on_age(factor: Factor) -> bool:
    return factor.kind is FactorKind.BAND and factor.band_source is BandSource.AGE


def judge(
    policy: PolicyTerms, factor: Factor, choice: Choice, field: str, age: int | None
) -> Coefficient:
    return _Judge(policy, factor, choice, field).coefficient(age)


class _Judge:
    def __init__(self, policy: PolicyTerms, factor: Factor, choice: Choice, field: str) -> None:
        self.policy, self.factor, self.choice, self.field = policy, factor, choice, field
        self.problems: list[Problem] = []

    def refuse(self, code: Code, key: str, why: Message) -> None:
        self.problems.append(Problem(code, f"{self.field}.{key}", why))

    def coefficient(self, age: int | None) -> Coefficient:
        factor, option, number = self.factor, None, None
        allowed: tuple[Range, ...] = ()
        risks = self.risks()
        self.refuse_foreign_keys()
        match factor.kind:
            case FactorKind.BAND:
                number = self.band_number(age)
                option = None if number is None else self.band_option(number)
            case FactorKind.CURRENCY:
                option = self.currency_option()
            case FactorKind.VALUE | FactorKind.ADDITION:
                option = self.named_option()
            case FactorKind.FORMULA:
                allowed = self.formula()
            case _:
                why = _("“%(factor)s” is of a kind that cannot be priced.", factor=factor)
                self.refuse(Code.INVALID, "code", why)
        if option:
            allowed = allowed_values(factor, option, self.policy.term, self.policy.edition)
        value = self.value(allowed) if allowed else None
        problems = tuple(self.problems)
        return Coefficient(
            self.field, self.choice, factor, option, risks, allowed, value, number, problems
        )

    def risks(self) -> frozenset[str]:
        book, factor = self.policy.book, self.factor
        reached = frozenset(filter(factor.reaches, self.policy.covers))
        if not reached and not self.choice.risks:
            scope = ", ".join(filter(factor.reaches, book.risks))
            why = _(
                "“%(factor)s” reaches none of the covered risks. It applies to: %(scope)s.",
                factor=factor,
                scope=scope,
            )
            self.refuse(Code.NOT_APPLICABLE, "code", why)
        for code in self.choice.risks:
            if code not in book.risks:
                self.problems.append(unknown(f"{self.field}.risks", code, book.risks))
            elif code not in reached:
                why = _(
                    "“%(factor)s” cannot be set for “%(risk)s”:"
                    " the risk must be covered and within the factor's scope.",
                    factor=factor,
                    risk=book.risks[code],
                )
                self.refuse(Code.NOT_APPLICABLE, "risks", why)
        return reached.intersection(self.choice.risks) if self.choice.risks else reached

    def refuse_foreign_keys(self) -> None:
        kind, choice = self.factor.kind, self.choice
        foreign = {
            "option": choice.option and kind not in (FactorKind.VALUE, FactorKind.ADDITION),
            "input": choice.input is not None and not self.factor.takes_input,
            "inputs": choice.inputs and kind is not FactorKind.FORMULA,
        }
        for key, given in foreign.items():
            if given:
                why = _("“%(factor)s” takes no “%(key)s”.", factor=self.factor, key=key)
                self.refuse(Code.INVALID, key, why)

    def named_option(self) -> Option | None:
        options, code = self.factor.options, self.choice.option
        if code in options:
            return options[code]
        if code:
            self.problems.append(unknown(f"{self.field}.option", code, filter(None, options)))
        elif len(options) == 1:
            return next(iter(options.values()))
        else:
            why = _(
                "Choose an option of “%(factor)s”: %(codes)s.",
                factor=self.factor,
                codes=", ".join(options),
            )
            self.refuse(Code.REQUIRED, "option", why)
        return None

    def currency_option(self) -> Option | None:
        option = self.factor.options.get(self.policy.currency)
        if option is None:
            why = _(
                "“%(factor)s” applies only to a policy in %(codes)s.",
                factor=self.factor,
                codes=", ".join(self.factor.options),
            )
            self.refuse(Code.NOT_APPLICABLE, "code", why)
        return option

    def band_number(self, age: int | None) -> Decimal | None:
        term = self.policy.term
        match self.factor.band_source:
            case BandSource.INPUT:
                if self.choice.input is None:
                    why = _("Give the number for “%(factor)s”.", factor=self.factor)
                    self.refuse(Code.REQUIRED, "input", why)
                return self.choice.input
            case BandSource.INPUT_OR_TERM if self.choice.input is not None:
                return self.choice.input
            case BandSource.TERM_MONTHS | BandSource.INPUT_OR_TERM:
                return Decimal(term.started_months) if term else None
            case BandSource.TERM_DAYS:
                return Decimal(term.days) if term else None
            case BandSource.HEAD_COUNT:
                return Decimal(self.policy.head_count)
            case BandSource.AGE:
                if age is None:
                    why = _("“%(what)s” needs a date of birth or an age.", what=self.factor)
                    self.problems.append(Problem(Code.REQUIRED, f"{ANY_PERSON}.birth_date", why))
                return None if age is None else Decimal(age)

    def band_option(self, number: Decimal) -> Option | None:
        options = self.factor.options.values()
        for option in options:
            if option.band and option.band.holds(number):
                return option
        why = _(
            "%(number)s is in no band of “%(factor)s”. Allowed: %(bands)s.",
            number=number,
            factor=self.factor,
            bands=tuple(option.band for option in options),
        )
        field = ANY_PERSON if depends_on_age(self.factor) else f"{self.field}.input"
        self.problems.append(Problem(Code.OUT_OF_RANGE, field, why))
        return None

    def formula(self) -> tuple[Range, ...]:
        """The one value that the inputs allow."""
        given, known = dict(self.choice.inputs), [item.code for item in self.factor.inputs]
        for code in given:
            if code not in known:
                why = _("No such key. Allowed: %(keys)s.", keys=", ".join(known))
                self.refuse(Code.INVALID, f"inputs.{code}", why)
        summands = []
        for item in self.factor.inputs:
            number = given.get(item.code)
            why = _("“%(name)s” must be %(allowed)s.", name=item.name, allowed=item.allowed)
            if number is None:
                self.refuse(Code.REQUIRED, f"inputs.{item.code}", why)
            elif not item.allowed.holds(number):
                self.refuse(Code.OUT_OF_RANGE, f"inputs.{item.code}", why)
            else:
                summands.append(Fraction(item.weight) * Fraction(number) / Fraction(item.divisor))
        if len(summands) < len(known):
            return ()
        if (total := sum(summands, Fraction(0))) <= 0:
            why = _("At least one input of “%(factor)s” must be above zero.", factor=self.factor)
            self.refuse(Code.OUT_OF_RANGE, "inputs", why)
            return ()
        value = round_half_up(total, self.factor.formula_places)
        return (Range(value, value),)

    def value(self, allowed: tuple[Range, ...]) -> Decimal | None:
        value = self.choice.value
        if value is None:
            if len(allowed) == 1 and allowed[0].low == allowed[0].high:
                return allowed[0].low
            self.refuse(Code.REQUIRED, "value", _("Give a value: %(allowed)s.", allowed=allowed))
        elif any(low <= value <= high for low, high in allowed):
            return value
        else:
            why = _(
                "%(value)s is outside the filing. Allowed: %(allowed)s.",
                value=value,
                allowed=allowed,
            )
            self.refuse(Code.OUT_OF_RANGE, "value", why)
        return None
