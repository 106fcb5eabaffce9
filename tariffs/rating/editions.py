"""Editions of the engine's arithmetic.

An issued quote must always give the premium it had when it was issued. A correction that can change
a premium therefore starts a new edition, and `rate()` still accepts the earlier ones.
"""

from typing import NamedTuple

from tariffs.rating.text import Message
from tariffs.rating.text import message as _

FIRST_EDITION = 1
EDITION = 2


class Correction(NamedTuple):
    """A change to the arithmetic, and the first edition that has it."""

    edition: int
    description: Message

    def applies_in(self, edition: int) -> bool:
        return edition >= self.edition


SOONEST_TERM_STEP = Correction(
    2, _("Of the term scale's steps that hold a term, the one that ends soonest applies.")
)
FIXED_CURRENCY_VALUE = Correction(2, _("A fixed currency coefficient is not scaled to the term."))
CORRECTIONS = (SOONEST_TERM_STEP, FIXED_CURRENCY_VALUE)
