"""Target price: the values of the unlocked coefficients that come nearest a named premium."""

from tariffs.rating.target.levers import Lever, levers, with_values
from tariffs.rating.target.outcome import Outcome, Proposal, find_target

__all__ = ["Lever", "Outcome", "Proposal", "find_target", "levers", "with_values"]
