"""The interface of a factor kind, and the kinds whose value the underwriter simply chooses."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from tariffs.rating.application import Choice
from tariffs.rating.book import Factor, FactorKind, Option, Presence, Range, RateBook
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import Code, Problem, unknown
from tariffs.rating.tables import FoundRow
from tariffs.rating.term import Term
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


class MethodologyPart(StrEnum):
    """The part of the methodology document that lists a kind's factors."""

    COEFFICIENTS = "coefficients"
    FORMULAS = "formulas"
    ADDITIONS = "additions"
    CURRENCIES = "currencies"


class Resolution(NamedTuple):
    """The option that a choice selects and the values it allows. Both are empty if refused."""

    option: Option | None = None
    allowed: tuple[Range, ...] = ()
    # The number that selected the option or gave the value.
    input: Decimal | None = None


@dataclass(slots=True)
class ChoiceCheck:
    """One choice that is being resolved, and the problems found in it so far."""

    policy: PolicyTerms
    factor: Factor
    choice: Choice
    # The choice's path in the application's JSON.
    field: str
    age: int | None
    problems: list[Problem]
    # The row that the factor's table gives, if it has one.
    found: FoundRow | None = None

    def refuse(self, code: Code, key: str, why: Message) -> None:
        """Record an error about one key of the choice."""
        self.problems.append(Problem(code, f"{self.field}.{key}", why))

    def named_option(self) -> Option | None:
        """Return the option that the choice names, or the factor's only option."""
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

    def required_input(self) -> Decimal | None:
        """Return the choice's `input`, and record an error if it has none."""
        if self.choice.input is None:
            why = _("Give the number for “%(factor)s”.", factor=self.factor)
            self.refuse(Code.REQUIRED, "input", why)
        return self.choice.input


class Kind(ABC):
    """How the factors of one kind are entered, checked, priced and described.

    A subclass must define `code`, `label` and `resolve()`. The defaults describe a factor that
    has options and multiplies the rate.
    """

    # The value of `Factor.kind`. The database holds up to 10 characters.
    code: str
    label: Message
    # How the coefficient is found, for the methodology and the product page.
    description: Message | None = None
    # The keys that a choice takes, out of "option", "input", "inputs" and "value". Without
    # "value" the form does not ask for one, though a choice may still repeat the computed value.
    keys = frozenset({"option", "value"})
    # The fields that only some kinds use, named as in the factor's and the option's models.
    # The admin hides the others. "options" and "inputs" are the factor's two tables.
    fields = frozenset({"options", "presence"})
    # The codes that options must have. If empty, the editor chooses them.
    option_codes: Collection[str] = ()
    # Whether the value is added to the base rate, in percentage points, instead of multiplying it.
    adds = False
    # Whether the factor applies by itself, with the row that its table gives for each line.
    reads_table = False
    # Whether the version's overview shows the label beside each factor.
    shows_label = True
    methodology_part = MethodologyPart.COEFFICIENTS

    @property
    def has_number(self) -> bool:
        """Whether a number, typed or known from the quote, picks the option or gives the value."""
        return "input" in self.keys or "band_source" in self.fields

    @abstractmethod
    def resolve(self, check: ChoiceCheck) -> Resolution:
        """Find the option and the allowed values of a choice, recording any errors in `check`."""

    def choice_keys(self, factor: Factor) -> frozenset[str]:
        """Return the keys that a choice of this factor takes."""
        return self.keys

    def input_hint(self, factor: Factor) -> Message | None:
        """Return the text that the form shows after the box for `input`."""
        return None

    def allowed_values(self, option: Option, term: Term | None, edition: int) -> tuple[Range, ...]:
        """Return the values that an option allows for a term."""
        return option.ranges

    def filed_values(self, book: RateBook, factor: Factor) -> Collection[Range]:
        """Return every value that the factor can have, or none if they depend on the quote."""
        return ()

    def option_code(self, chosen: str, currency: str) -> str:
        """Return the code of the option whose range the form shows before a choice is priced."""
        return chosen

    def depends_on_age(self, factor: Factor) -> bool:
        """Return whether a choice must be resolved separately for each age."""
        return False

    def applies_in(self, factor: Factor, currency: str) -> bool:
        """Return whether the factor can be applied to a policy in the currency."""
        return True

    def presence(self, factor: Factor, currency: str) -> Presence:
        """Return whether a policy in the currency may, should or must have the factor."""
        return factor.presence

    def starts_ticked(self, factor: Factor) -> bool:
        """Return whether the form ticks the factor in advance, because it can be compulsory."""
        return factor.presence is Presence.COMPULSORY

    def working(
        self, factor: Factor, choice: Choice, resolved: Resolution, days: int
    ) -> Message | None:
        """Explain in the justification how the allowed values were computed."""
        return None

    def check_factor(self, factor: Factor) -> Iterable[tuple[str, Message]]:
        """Yield a field and a message for each error in a factor, beyond the common checks."""
        return ()

    def check_option(
        self, option: Option, earlier: Sequence[Option]
    ) -> Iterable[tuple[str, Message]]:
        """Yield a field and a message for each error in an option, given those above it."""
        return ()


class ValueKind(Kind):
    """The underwriter chooses an option, and a value within its range."""

    code = FactorKind.VALUE
    label = _("chosen value")
    fields = Kind.fields | {"many", "bounds"}
    shows_label = False

    def resolve(self, check: ChoiceCheck) -> Resolution:
        option = check.named_option()
        return Resolution(option, option.ranges if option else ())

    def filed_values(self, book: RateBook, factor: Factor) -> Collection[Range]:
        return [ends for option in factor.options.values() for ends in option.ranges]


class AdditionKind(ValueKind):
    """The chosen value is added to the base rate before any coefficient is applied."""

    code = FactorKind.ADDITION
    label = _("addition to the base rate")
    fields = Kind.fields | {"many"}
    adds = True
    shows_label = True
    methodology_part = MethodologyPart.ADDITIONS


class UnknownKind(Kind):
    """The kind of a factor whose code is not in `KINDS`."""

    code = ""
    label = Message("")
    keys = frozenset({"value"})

    def resolve(self, check: ChoiceCheck) -> Resolution:
        why = _("“%(factor)s” is of a kind that cannot be priced.", factor=check.factor)
        check.refuse(Code.INVALID, "code", why)
        return Resolution()
