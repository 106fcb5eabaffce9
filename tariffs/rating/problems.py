"""The engine's errors and warnings. `rate()` returns all of them as data and raises none."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from tariffs.errors import problem_class
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


class Code(StrEnum):
    INVALID = "invalid"
    UNKNOWN = "unknown"
    REQUIRED = "required"
    CONFLICT = "conflict"
    NOT_APPLICABLE = "not_applicable"
    OUT_OF_RANGE = "out_of_range"
    TOTAL_OUT_OF_RANGE = "total_out_of_range"
    NO_RATE = "no_rate"
    TERM = "term"
    RATE_OVER_100 = "rate_over_100"

    EXPECTED_FACTOR = "expected_factor"
    DISPUTED_RATE = "disputed_rate"
    ASSUMED_PERSON = "assumed_person"
    ZERO_PREMIUM = "zero_premium"
    EMPTY_GROUP = "empty_group"
    ADVISORY_RULE = "advisory_rule"
    ENTRY_AGE = "entry_age"
    EXPECTED_ANSWER = "expected_answer"

    # Warnings about a quote. The engine never gives them: it reads no clock and prints nothing.
    BACKDATED = "backdated"
    OLD_VERSION = "old_version"
    WEAK_REASON = "weak_reason"
    UNPRINTABLE = "unprintable"
    DOUBTFUL_TAX_NUMBER = "doubtful_tax_number"
    EXCLUDED_BUT_LISTED = "excluded_but_listed"
    UNSTATED_FACT = "unstated_fact"

    @property
    def is_warning(self) -> bool:
        return self in _WARNINGS


_WARNINGS = {
    Code.EXPECTED_FACTOR,
    Code.DISPUTED_RATE,
    Code.ASSUMED_PERSON,
    Code.ZERO_PREMIUM,
    Code.EMPTY_GROUP,
    Code.ADVISORY_RULE,
    Code.ENTRY_AGE,
    Code.EXPECTED_ANSWER,
    Code.BACKDATED,
    Code.OLD_VERSION,
    Code.WEAK_REASON,
    Code.UNPRINTABLE,
    Code.DOUBTFUL_TAX_NUMBER,
    Code.EXCLUDED_BUT_LISTED,
    Code.UNSTATED_FACT,
}

# Replaces the entry's index in a problem that is found once for all persons who are alike.
ANY_PERSON = "insured.*"
# A message lists no more of the allowed codes than this.
_MOST_CODES = 100


@problem_class
class Problem(NamedTuple):
    """An error or a warning. `field` is a path into the application's JSON.

    No message names a person.
    """

    code: Code
    field: str
    message: Message
    # The risk or factor concerned, where `field` does not already point at it.
    risk: str = ""
    factor: str = ""

    @property
    def place(self) -> str:
        return self.field

    @property
    def is_warning(self) -> bool:
        return self.code.is_warning

    @property
    def insured(self) -> int | None:
        """The index of the insured entry that the problem is about, if it is about one."""
        parts = self.field.split(".", 2)
        return int(parts[1]) if parts[0] == "insured" and parts[1:] and parts[1].isdigit() else None

    def for_person(self, index: int) -> "Problem":
        return self._replace(field=self.field.replace(ANY_PERSON, f"insured.{index}", 1))


def unknown(field: str, code: str, allowed: Iterable[str]) -> Problem:
    listed = list(islice(allowed, _MOST_CODES + 1))
    codes = ", ".join(listed[:_MOST_CODES] + ["…"] * (len(listed) > _MOST_CODES))
    if not code:
        return Problem(Code.INVALID, field, _("Give one of: %(codes)s.", codes=codes))
    if codes:
        why = _("There is no “%(code)s” here. Allowed: %(codes)s.", code=code, codes=codes)
    else:
        why = _("There is no “%(code)s” here, and nothing to choose: leave it out.", code=code)
    return Problem(Code.UNKNOWN, field, why)


def all_problems(malformed: Sequence[Problem], found: Iterable[Problem]) -> list[Problem]:
    """Return each problem once: the policy's first, then the persons' in the order of the list.

    A field that could not be read is not also reported as missing, nor is any part of it.
    """
    unread = {problem.field for problem in malformed}
    unread |= {f"{field[:-3]}birth_date" for field in unread if field.endswith(".age")}
    kept = (p for p in found if not unread or unread.isdisjoint(_with_parents(p.field)))
    distinct = dict.fromkeys([*malformed, *kept])
    return sorted(distinct, key=lambda problem: -1 if problem.insured is None else problem.insured)


def _with_parents(field: str) -> list[str]:
    parts = field.split(".")
    return [".".join(parts[:length]) for length in range(len(parts) + 1)]
