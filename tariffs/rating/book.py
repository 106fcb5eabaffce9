"""The rate book: one tariff version as immutable data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Annotated, NamedTuple

from tariffs.rating.conditions import (
    Condition,
    TableKey,
    keys_by_code,
    keys_named,
)
from tariffs.rating.limits import MAX_WORDING
from tariffs.rating.money import HOME_CURRENCY, MINOR_UNITS
from tariffs.rating.questions import Presence as Presence
from tariffs.rating.questions import Question
from tariffs.rating.ranges import Band as Band
from tariffs.rating.ranges import Range as Range
from tariffs.rating.ranges import fixed_value
from tariffs.rating.settings import Setting, SettingGroup, Unit, settings_of
from tariffs.rating.tables import FoundRow, RateTable
from tariffs.rating.text import NO_NAME as NO_NAME
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _


class Basis(StrEnum):
    """What one base rate pays for."""

    YEAR = "year"
    DAY = "day"
    TRIP = "trip"
    ONCE = "once"


class RateUnit(StrEnum):
    """What a risk's base rates are stated in."""

    PERCENT = "percent"
    # An amount for each insured entry, in the policy's currency.
    MONEY = "money"


class Insures(StrEnum):
    PERSONS = "persons"
    OBJECTS = "objects"


class Pick(StrEnum):
    """Which one of several coefficients applies."""

    HIGHEST = "highest"
    LOWEST = "lowest"


class NoRow(StrEnum):
    """What happens to a line for which a factor's table has no row."""

    REFUSED = "refused"
    NOT_APPLIED = "not_applied"


class FactorKind(StrEnum):
    """Names for the codes of the basic kinds. `kinds.KINDS` lists every kind."""

    VALUE = "value"
    BAND = "band"
    FORMULA = "formula"
    CURRENCY = "currency"
    ADDITION = "addition"
    TABLE = "table"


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
    """How a yearly rate is charged for a term that is beyond the scale."""

    REFUSED = "refused"
    STARTED_MONTHS = "started_months"
    FULL_MONTHS = "full_months"
    # The only rule that also prices a term of less than a year.
    DAYS = "days"
    YEARS_AND_SCALE = "years_and_scale"


@dataclass(frozen=True)
class Variant:
    code: str
    name: Name


@dataclass(frozen=True)
class Section:
    code: str
    name: Name
    # The client's documents use this in place of `name`, if it is given.
    client_name: Name = NO_NAME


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
    # Rb, the standard deviation of a claim, if it is known.
    claim_deviation: Decimal | None = None


@dataclass(frozen=True)
class BaseRate:
    """A filed rate, in its risk's `rate_unit`. An empty key applies to everyone."""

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
    # The engine sets this on a rate that it takes from a table.
    found: FoundRow | None = None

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
    rate_unit: RateUnit = RateUnit.PERCENT
    # The code of the table that gives the base rate, in place of `rates`.
    table: str = ""
    # The allowed sums insured: bounds, a list, or one fixed sum. Empty means any.
    sums: tuple[Range, ...] = ()
    # The currency of the sums insured, if it is not the premium's. The base rate must be money.
    sum_currency: str = ""
    guidance: Name = NO_NAME
    # The client's documents use this in place of `name`, if it is given.
    client_name: Name = NO_NAME
    # The insured event, as the methodology defines it.
    definition: Name = NO_NAME
    # Whether the sum insured is called a limit of liability.
    is_liability: bool = False

    @property
    def in_money(self) -> bool:
        return self.rate_unit is RateUnit.MONEY

    @property
    def fixed_sum(self) -> Decimal | None:
        return fixed_value(self.sums)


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
    guidance: Name = NO_NAME
    # Replaces the factor's `client_wording` when this option is chosen.
    client_wording: Name = NO_NAME
    # In addition to the factor's `questions`.
    questions: frozenset[str] = frozenset()

    @property
    def fixed_value(self) -> Decimal | None:
        return fixed_value(self.ranges)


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
    # For a factor that is read from a table: its code, and which row counts if the table reads
    # a repeated question.
    table: str = ""
    no_row: NoRow = NoRow.REFUSED
    pick: Pick = Pick.HIGHEST
    # The code of the `FactorSet` that the factor belongs to.
    factor_set: str = ""
    guidance: Name = NO_NAME
    # The client's documents print `client_wording` under the heading `client_name`. They do not
    # mention a coefficient that has no wording.
    client_name: Name = NO_NAME
    client_wording: Name = NO_NAME
    # What the number that picks a band measures, and its unit: "Length of the works", "months".
    input_name: Name = NO_NAME
    input_unit: Name = NO_NAME
    # The justification prints the answers to these beside the coefficient. They do not set it.
    questions: frozenset[str] = frozenset()

    def applies_to(self, risk: str) -> bool:
        return not self.risks or risk in self.risks

    # The method's name in release 1.0.
    reaches = applies_to

    @property
    def takes_input(self) -> bool:
        """Whether a typed number selects the band. New code asks `Kind.choice_keys()`."""
        typed = (BandSource.INPUT, BandSource.INPUT_OR_TERM)
        return self.kind == FactorKind.BAND and self.band_source in typed


@dataclass(frozen=True)
class FactorSet:
    """Of the coefficients that the set's factors put on a line, only one applies."""

    code: str
    name: Name
    pick: Pick
    clause: Name = NO_NAME


class AnswerRef(NamedTuple):
    """Some of the answers to a question. For a part of a repeated one, any set can give them."""

    question: str
    condition: Condition


class Ref(NamedTuple):
    """What a rule names: a risk, a factor, one of its options, a variant, ages, or answers."""

    risk: str = ""
    factor: str = ""
    option: str = ""
    variant: str = ""
    # In full years. Ages can be a rule's target, but not its subject.
    ages: Band | None = None
    answer: AnswerRef | None = None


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


@dataclass(frozen=True)
class TariffTest:
    """A test quote: an application's JSON, and the premium or the error code that it must give."""

    name: str
    application: str
    premium: Decimal | None = None
    error: str = ""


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


def _check_object_names(book: "RateBook") -> Iterator[Message]:
    if book.insures_objects and not (book.object_name and book.objects_name):
        yield _("Name the insured objects, in the singular and in the plural.")


def _check_rounding(book: "RateBook") -> Iterator[Message]:
    places = min((MINOR_UNITS.get(code, 0) for code in book.currencies), default=0)
    if book.rounding is not None and (book.rounding <= 0 or book.rounding.scaleb(places) % 1):
        yield _("Give a multiple of each currency's minor unit, such as 1, 10 or 100.")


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
                LongTermRule.DAYS: _("days / 365"),
                LongTermRule.YEARS_AND_SCALE: _("whole years plus the scale"),
            },
            help=_(
                "Applies if no step of the scale holds the term. “Days / 365” also prices"
                " a term of less than a year, and exactly twelve months cost one year."
            ),
            shown_if=lambda book: book.term_scale or book.long_term is not LongTermRule.REFUSED,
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
    questions: Mapping[str, Question] = field(default_factory=dict)
    tables: Mapping[str, RateTable] = field(default_factory=dict)
    factor_sets: Mapping[str, FactorSet] = field(default_factory=dict)
    tests: tuple[TariffTest, ...] = ()
    insures: Annotated[
        Insures,
        Setting(
            _("what is insured"),
            choices={Insures.PERSONS: _("persons"), Insures.OBJECTS: _("objects")},
            help=_("Objects are asked for no sex or age."),
            shown_if=lambda book: False,
        ),
    ] = Insures.PERSONS
    object_name: Annotated[
        Name,
        Setting(
            _("name of one object"),
            help=_("For example, “Vehicle”."),
            max_length=60,
            check=_check_object_names,
            shown_if=lambda book: False,
        ),
    ] = NO_NAME
    objects_name: Annotated[
        Name,
        Setting(
            _("name of the objects"),
            help=_("For example, “Vehicles”."),
            max_length=60,
            shown_if=lambda book: book.insures_objects,
            described_in_documents=True,
        ),
    ] = NO_NAME
    rounding: Annotated[
        Decimal | None,
        Setting(
            _("each line is rounded to"),
            help=_("1 means whole roubles or euros. If empty, the currency's minor unit is used."),
            unit=Unit.MONEY,
            check=_check_rounding,
        ),
    ] = None
    minimum_premium: Annotated[
        Decimal | None,
        Setting(
            _("minimum premium"),
            help=_("For the whole policy, in the policy's currency."),
            unit=Unit.MONEY,
        ),
    ] = None
    last_start: Annotated[date | None, Setting(_("last start date"), group=SettingGroup.TERM)] = (
        None
    )
    rules_title: Annotated[
        Name,
        Setting(
            _("title of the insurance rules"),
            group=SettingGroup.OFFER,
            help=_("The rules under which the insurer offers this product."),
            max_length=300,
            described_in_documents=True,
        ),
    ] = NO_NAME
    rules_number: Annotated[
        Name,
        Setting(
            _("number of the insurance rules"),
            group=SettingGroup.OFFER,
            max_length=40,
            described_in_documents=True,
        ),
    ] = NO_NAME
    rules_date: Annotated[
        date | None,
        Setting(
            _("date of the insurance rules"), group=SettingGroup.OFFER, described_in_documents=True
        ),
    ] = None
    standard_wording: Annotated[
        Name,
        Setting(
            _("standard wording"),
            group=SettingGroup.OFFER,
            help=_("Printed on every offer. Start each paragraph on a new line."),
            multiline=True,
            max_length=MAX_WORDING,
            described_in_documents=True,
        ),
    ] = NO_NAME
    rouble_payment: Annotated[
        Name,
        Setting(
            _("payment in roubles"),
            group=SettingGroup.OFFER,
            help=_("For a foreign currency. If empty: at the Bank of Russia rate on the day."),
            multiline=True,
            max_length=MAX_WORDING,
            described_in_documents=True,
        ),
    ] = NO_NAME
    legal_basis: Annotated[
        Name,
        Setting(
            _("legal basis"),
            group=SettingGroup.METHODOLOGY,
            help=_("The laws and methods that the tariff follows."),
            multiline=True,
            max_length=MAX_WORDING,
            described_in_documents=True,
        ),
    ] = NO_NAME
    statistics_sources: Annotated[
        Name,
        Setting(
            _("sources and years of statistics"),
            group=SettingGroup.METHODOLOGY,
            help=_("Whose data the base rates are derived from, and for which years."),
            multiline=True,
            max_length=MAX_WORDING,
            described_in_documents=True,
        ),
    ] = NO_NAME
    rounding_rule: Annotated[
        Name,
        Setting(
            _("rounding rule"),
            group=SettingGroup.METHODOLOGY,
            help=_("How the base rates are rounded. It does not affect any price."),
            multiline=True,
            max_length=MAX_WORDING,
            described_in_documents=True,
        ),
    ] = NO_NAME

    @property
    def insures_objects(self) -> bool:
        return self.insures is Insures.OBJECTS

    @cached_property
    def table_keys(self) -> Mapping[str, TableKey]:
        """Everything that a table of this version can have as a key, by code."""
        variants = {code: variant.name for code, variant in self.variants.items()}
        return keys_by_code(self.questions.values(), variants, self.currencies)

    def keys_of(self, table: RateTable) -> tuple[TableKey, ...]:
        return keys_named(self.table_keys, table.keys)

    def readers_of(self, table: str) -> list[Risk | Factor]:
        """Return the risks and the factors that take their figures from a table."""
        owners: list[Risk | Factor] = [*self.risks.values(), *self.factors.values()]
        return [owner for owner in owners if owner.table == table]

    @property
    def has_base_ranges(self) -> bool:
        """Whether an underwriter can ever choose a base rate."""
        tables = (self.tables.get(risk.table) for risk in self.risks.values())
        return any(table.ranged_rows for table in tables if table)

    @cached_property
    def answer_refs(self) -> Mapping[Ref, AnswerRef]:
        """The references to answers in the rules."""
        refs = (ref for rule in self.rules for ref in (rule.subject, *rule.targets))
        return {ref: ref.answer for ref in refs if ref.answer}

    def parts_of(self, question: Question) -> list[Question]:
        """Return the parts of a repeated question."""
        return [part for part in self.questions.values() if part.parent == question.code]


SETTINGS = settings_of(RateBook)
