"""The rate book: one tariff version as immutable data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, NamedTuple

from tariffs.rating.money import HOME_CURRENCY, MINOR_UNITS
from tariffs.rating.settings import Setting, SettingGroup, Unit, settings_of
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

NO_NAME = Name()


class Basis(StrEnum):
    """What one base rate pays for."""

    YEAR = "year"
    DAY = "day"
    TRIP = "trip"
    ONCE = "once"


class FactorKind(StrEnum):
    """Names for the codes of the basic kinds. `kinds.KINDS` lists every kind."""

    VALUE = "value"
    BAND = "band"
    FORMULA = "formula"
    CURRENCY = "currency"
    ADDITION = "addition"


class Presence(StrEnum):
    """Whether leaving a factor off a line is allowed, gives a warning or is an error."""

    OPTIONAL = "optional"
    EXPECTED = "expected"
    COMPULSORY = "compulsory"


class BandSource(StrEnum):
    """Where the number that picks a band comes from."""

    INPUT = "input"
    # The number typed or, if none is, the term's started months.
    INPUT_OR_TERM = "input_or_term"
    TERM_MONTHS = "term_months"
    TERM_DAYS = "term_days"
    AGE = "age"
    HEAD_COUNT = "head_count"


class RuleKind(StrEnum):
    NEEDS_ANY = "needs_any"
    NEEDS_ALL = "needs_all"
    EXCLUDES = "excludes"
    # The subject is a factor or an option, and may not be applied to the target risks' lines.
    NOT_ON = "not_on"


class TermUnit(StrEnum):
    DAYS = "days"
    MONTHS = "months"


class LongTermRule(StrEnum):
    """How a yearly rate is charged beyond twelve months."""

    REFUSED = "refused"
    STARTED_MONTHS = "started_months"
    FULL_MONTHS = "full_months"


class Range(NamedTuple):
    """An inclusive range. Equal ends make a fixed value."""

    low: Decimal
    high: Decimal

    def holds(self, value: Decimal) -> bool:
        return self.low <= value <= self.high


class Band(NamedTuple):
    """The numbers that pick an option. A missing end is unbounded."""

    low: Decimal | None
    high: Decimal | None
    low_included: bool = True
    high_included: bool = True

    def holds(self, number: Decimal) -> bool:
        above = self.low is None or number > self.low or (self.low_included and number == self.low)
        below = (
            self.high is None or number < self.high or (self.high_included and number == self.high)
        )
        return above and below


@dataclass(frozen=True)
class Variant:
    code: str
    name: Name


@dataclass(frozen=True)
class Section:
    code: str
    name: Name


@dataclass(frozen=True)
class Derivation:
    """A base rate's inputs (n, q, S, Sb, α, f) and its results as the filing prints them.

    Decimals keep their printed digits: the audit's tolerance depends on them.
    """

    contracts: int
    claim_probability: Decimal
    mean_sum_insured: Decimal
    mean_claim: Decimal
    safety_coefficient: Decimal
    load: Decimal
    pool: str = ""
    printed_pure_rate: Decimal | None = None
    printed_risk_margin: Decimal | None = None
    printed_net_rate: Decimal | None = None
    printed_gross_rate: Decimal | None = None


@dataclass(frozen=True)
class BaseRate:
    """A filed rate in percent of the sum insured. An empty key applies to everyone."""

    rate: Decimal
    variants: tuple[str, ...] = ()
    sex: str = ""
    age_from: int | None = None
    age_to: int | None = None
    clause: Name = NO_NAME
    derivation: Derivation | None = None
    # The person the rate was derived for; the underwriter is warned of anyone known to differ.
    assumed_sex: str = ""
    assumed_age: int | None = None
    # The rate that the filing's inputs give, if it differs materially from the filed rate.
    disputed_by: Decimal | None = None

    @property
    def by_age(self) -> bool:
        return self.age_from is not None or self.age_to is not None


@dataclass(frozen=True)
class Risk:
    code: str
    name: Name
    section: str
    basis: Basis
    rates: tuple[BaseRate, ...] = field(hash=False)
    # The filing's own number for the risk, such as «А3а».
    label: Name = NO_NAME


@dataclass(frozen=True)
class RateStatistics:
    """What a currency corridor is derived from: μ and σ² of a day's change in the rate, and K₀."""

    daily_mean: Decimal
    daily_variance: Decimal
    last_rate: Decimal


@dataclass(frozen=True)
class Option:
    """One way to apply a factor. A factor without alternatives has one option with no code."""

    code: str
    ranges: tuple[Range, ...]
    name: Name = NO_NAME
    band: Band | None = None
    clause: Name = NO_NAME
    statistics: RateStatistics | None = None
    # The risks that the quote page proposes for the option. They have no effect on the price.
    proposed_risks: frozenset[str] = frozenset()

    @property
    def fixed_value(self) -> Decimal | None:
        first, *others = self.ranges
        return first.low if first.low == first.high and not others else None


@dataclass(frozen=True)
class FormulaInput:
    """One summand of a formula factor: weight × input / divisor."""

    code: str
    name: Name
    weight: Decimal
    divisor: Decimal
    allowed: Range


@dataclass(frozen=True)
class Factor:
    code: str
    name: Name
    # A key of `kinds.KINDS`.
    kind: str
    # Keyed by code, in the filing's order. A currency factor's codes are currencies;
    # a formula has `inputs` instead.
    options: Mapping[str, Option] = field(hash=False)
    # Empty means every risk.
    risks: frozenset[str] = frozenset()
    # A currency factor is compulsory for the currencies it lists, whatever this says.
    presence: Presence = Presence.OPTIONAL
    many: bool = False
    # Bounds on the product of the options that one line takes of a `many` factor.
    bounds: Range | None = None
    band_source: BandSource = BandSource.INPUT
    inputs: tuple[FormulaInput, ...] = ()
    formula_places: int = 2
    clause: Name = NO_NAME

    def applies_to(self, risk: str) -> bool:
        return not self.risks or risk in self.risks

    # The method's name in release 1.0.
    reaches = applies_to

    @property
    def takes_input(self) -> bool:
        """Whether a typed number selects the band. New code asks `Kind.choice_keys()`."""
        typed = (BandSource.INPUT, BandSource.INPUT_OR_TERM)
        return self.kind == FactorKind.BAND and self.band_source in typed


class Ref(NamedTuple):
    """What a rule names: a risk, a factor, one option of a factor, a variant, or ages."""

    risk: str = ""
    factor: str = ""
    option: str = ""
    variant: str = ""
    # In full years. Ages can be a rule's target, but not its subject.
    ages: Band | None = None


@dataclass(frozen=True)
class Rule:
    subject: Ref
    kind: RuleKind
    targets: tuple[Ref, ...]
    clause: Name = NO_NAME
    # Breaking an advisory rule gives a warning instead of an error.
    advisory: bool = False

    @property
    def names_ages(self) -> bool:
        return any(target.ages for target in self.targets)


@dataclass(frozen=True)
class TermStep:
    """A step of the scale: the percent of a year's premium for up to so many days or months."""

    unit: TermUnit
    up_to: int
    percent: Decimal


def load_errors(load: Decimal | None) -> Iterator[Message]:
    if load is not None and not 0 <= load < 100:
        yield _("A load is at least 0 and below 100.")


def _check_load(book: "RateBook") -> Iterator[Message]:
    yield from load_errors(book.load)
    if book.load_adjustable and book.load is None:
        yield _("Enter the filed load. It is required if the load may be lowered.")


def _check_currencies(book: "RateBook") -> Iterator[Message]:
    if not book.currencies or not set(book.currencies) <= MINOR_UNITS.keys():
        yield _("Choose from: %(codes)s.", codes=", ".join(MINOR_UNITS))


@dataclass(frozen=True)
class RateBook:
    """One tariff version. Mappings are keyed by code and keep the filing's order.

    A field annotated with a `Setting` is a setting of the version. Add a new one last, with a
    default that leaves existing tariffs as they are, and run `makemigrations`.
    """

    product: str
    name: Name
    filing: Annotated[
        Name, Setting(_("filing"), position=1, max_length=300, described_in_documents=True)
    ]
    version: int
    effective_from: date | None
    sections: Mapping[str, Section]
    variants: Mapping[str, Variant]
    risks: Mapping[str, Risk]
    factors: Mapping[str, Factor]
    rules: tuple[Rule, ...] = ()
    # Day steps first, then month steps, each ascending.
    term_scale: tuple[TermStep, ...] = ()
    long_term: Annotated[
        LongTermRule,
        Setting(
            _("term beyond a year"),
            group=SettingGroup.TERM,
            choices={
                LongTermRule.REFUSED: _("refused"),
                LongTermRule.STARTED_MONTHS: _("started months / 12"),
                LongTermRule.FULL_MONTHS: _("full months / 12"),
            },
            shown_if=lambda book: book.term_scale,
            described_in_documents=True,
        ),
    ] = LongTermRule.REFUSED
    term_clause: Annotated[
        Name, Setting(_("term clause"), group=SettingGroup.TERM, clause_of="long_term")
    ] = NO_NAME
    load: Annotated[
        Decimal | None,
        Setting(
            _("load, %"),
            position=3,
            unit=Unit.PERCENT,
            check=_check_load,
            described_in_documents=True,
        ),
    ] = None
    load_adjustable: Annotated[
        bool, Setting(_("the load may be lowered"), position=4, described_in_documents=True)
    ] = False
    load_clause: Annotated[Name, Setting(_("load clause"), position=5, clause_of="load")] = NO_NAME
    currencies: Annotated[
        tuple[str, ...],
        Setting(_("currencies"), position=2, check=_check_currencies, described_in_documents=True),
    ] = (HOME_CURRENCY,)
    # Bounds on the product of a line's coefficients. They exclude additions, the load and the term.
    total_bounds: Annotated[
        Range | None, Setting(_("bounds of the total coefficient"), described_in_documents=True)
    ] = None
    total_bounds_clause: Annotated[Name, Setting(_("bounds clause"), clause_of="total_bounds")] = (
        NO_NAME
    )


SETTINGS = settings_of(RateBook)
