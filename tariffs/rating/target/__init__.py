"""Target price: find the values of the unlocked coefficients that come nearest a given premium.

A *lever* is a coefficient or a base rate that the search may change. `outcome.find_target()` picks
the `levers`, builds a fast `model` of the premium, finds long values with `search`, shortens them
with `digits`, and prices the result with `rate()`.
"""

from tariffs.rating.target.levers import Lever, levers, with_values
from tariffs.rating.target.outcome import Outcome, Proposal, find_target

__all__ = ["Lever", "Outcome", "Proposal", "find_target", "levers", "with_values"]
