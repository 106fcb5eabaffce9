"""The questions that a tariff asks about a risk."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from tariffs.rating.text import NO_NAME, Name


class Presence(StrEnum):
    """Whether leaving out a factor or an answer is allowed, gives a warning or is an error."""

    OPTIONAL = "optional"
    EXPECTED = "expected"
    COMPULSORY = "compulsory"


class QuestionType(StrEnum):
    CHOICE = "choice"
    NUMBER = "number"
    MONEY = "money"
    YES_NO = "yes_no"
    DATE = "date"
    TEXT = "text"
    # Several sets of answers to the question's parts, such as a vehicle's drivers.
    REPEATED = "repeated"


class AskedOf(StrEnum):
    POLICY = "policy"
    INSURED = "insured"


@dataclass(frozen=True)
class ListedAnswer:
    """One of the answers to a question of the type `choice`."""

    code: str
    name: Name


@dataclass(frozen=True)
class Question:
    # A part of a repeated question has that question's code and a point before its own,
    # as in "drivers.age". It is asked of whatever the repeated question is asked of.
    code: str
    name: Name
    type: QuestionType
    asked_of: AskedOf = AskedOf.POLICY
    # An answer is also required wherever a table or a rule needs it.
    presence: Presence = Presence.OPTIONAL
    guidance: Name = NO_NAME
    # Whether the answer is printed on the client's documents.
    printed: bool = False
    # The question is asked if one of these risks is covered. Empty means every risk.
    risks: frozenset[str] = frozenset()
    listed: Mapping[str, ListedAnswer] = field(default_factory=dict, hash=False)
    # The bounds of a number or an amount, or of how many sets a repeated question takes.
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    whole: bool = False

    @property
    def parent(self) -> str:
        """The code of the repeated question that this one is a part of, or an empty string."""
        return self.code.rpartition(".")[0]

    @property
    def key(self) -> str:
        """The question's key in `answers` or, for a part, in each set of answers."""
        return self.code.rpartition(".")[2]

    def applies_to(self, risk: str) -> bool:
        return not self.risks or risk in self.risks
