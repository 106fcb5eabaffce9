"""`find_target()` and its result. Every premium that it reports comes from `rate()`."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from typing import NamedTuple

from tariffs.rating.application import Application
from tariffs.rating.book import Range, RateBook
from tariffs.rating.engine import PricedRating, Rating, rate
from tariffs.rating.limits import MAX_PLACES
from tariffs.rating.money import EXACT
from tariffs.rating.problems import Code, Problem
from tariffs.rating.target.digits import narrowed, nearest_short, signable
from tariffs.rating.target.levers import Lever, chosen, levers
from tariffs.rating.target.model import ONE, WORKING, ZERO, PremiumModel
from tariffs.rating.target.search import Ranges, nearest
from tariffs.rating.text import message as _

# The search takes logarithms, so it uses this value where a range starts at zero.
_LEAST = ONE.scaleb(-MAX_PLACES)


class Proposal(NamedTuple):
    """A value for each unlocked lever, by its field, and the rating with those values."""

    values: dict[str, Decimal]
    rating: Rating
    premium: Decimal


@dataclass(frozen=True)
class Outcome:
    """The result of a search. If there are `errors`, which no lever can fix, the rest is empty."""

    errors: tuple[Problem, ...] = ()
    lowest: Decimal | None = None
    highest: Decimal | None = None
    # The nearest that the filing allows, even if the target is out of reach.
    proposal: Proposal | None = None
    # The proposal's premium minus the target. A target within reach is missed only because of
    # rounding, a gap in a range or a limit on the decimals.
    miss: Decimal | None = None
    out_of_reach: bool = False


def find_target(
    book: RateBook,
    application: Application,
    target: Decimal | None,
    locked: Collection[str] = (),
    *,
    places: int | None = None,
) -> Outcome:
    """Return the lowest and highest premium and, if there is a target, the nearest proposal.

    `locked` holds the paths of the coefficients to keep, such as `factors.1`, and of the covers
    whose base rate to keep, such as `covers.0`.

    The proposed values have as many decimals as the target needs, or at most `places` if that is
    given and the filing allows such values. The lowest and highest premium ignore `places`.
    """
    present = rate(book, application)
    free = [
        lever
        for lever in levers(present)
        if lever.field not in locked and lever.allowed[-1].high > 0
    ]
    # With every lever at its lowest and no bounds, the only errors are those no lever can fix.
    least = {lever.field: _positive(lever)[0].low for lever in free}
    outline = present
    if not (isinstance(present, PricedRating) and _all_positive(free)):
        outline = rate(_unbounded(book), chosen(application, least))
    if not isinstance(outline, PricedRating):
        return Outcome(outline.errors)
    with localcontext(WORKING):
        model = PremiumModel(book, outline, list(least), outline.policy.rounding_unit)
        search = _Search(book, application, free, model)
        ceiling = model.unrounded([lever.allowed[-1].high for lever in free])
        lowest = search.propose(-model.minor_unit)
        highest = search.propose(2 * ceiling + outline.policy.head_count * len(book.risks))
        if lowest is None or highest is None:
            why = _("No values of the unlocked coefficients keep every line within the filing.")
            stuck = Problem(Code.TOTAL_OUT_OF_RANGE, "factors", why)
            return Outcome((stuck, *rate(book, chosen(application, least)).errors))
        if target is None:
            return Outcome(lowest=lowest.premium, highest=highest.premium)
        offers = [lowest, highest]
        values = {lever.field: lever.coefficient.value or ZERO for lever in free}
        is_short = places is None or all(v == round(v, places) for v in values.values())
        if present.premium == target and is_short:
            offers.insert(0, Proposal(values, present, present.premium))
        elif places is not None and (short := search.propose(target, places)):
            offers = [short]
        elif lowest.premium < target < highest.premium and (between := search.propose(target)):
            offers.insert(0, between)
    best = min(offers, key=lambda offer: abs(EXACT.subtract(offer.premium, target)))
    low, high = min(lowest.premium, best.premium), max(highest.premium, best.premium)
    miss = EXACT.subtract(best.premium, target)
    return Outcome((), low, high, best, miss, out_of_reach=not low <= target <= high)


class _Search:
    def __init__(
        self, book: RateBook, application: Application, free: list[Lever], model: PremiumModel
    ) -> None:
        self.book, self.application, self.free, self.model = book, application, free, model
        self.allowed = [_positive(lever) for lever in free]
        # A lever with no value yet starts from "no effect".
        self.start = [max(lever.coefficient.choice.value or ONE, _LEAST) for lever in free]

    def propose(self, target: Decimal, places: int | None = None) -> Proposal | None:
        model, allowed = self.model, self.allowed
        if places is not None:
            allowed = [narrowed(ranges, places) for ranges in allowed]
        if not all(allowed) or (found := nearest(model, allowed, self.start, target)) is None:
            return None
        if places is None:
            point = signable(model, allowed, found, target)
        else:
            point = nearest_short(model, allowed, found, target, places)
        if point is None:
            return None
        values = {lever.field: value for lever, value in zip(self.free, point, strict=True)}
        rating = rate(self.book, chosen(self.application, values))
        if not isinstance(rating, PricedRating):
            return None
        return Proposal(values, rating, rating.premium)


def _positive(lever: Lever) -> Ranges:
    return tuple(Range(max(low, _LEAST), high) for low, high in lever.allowed if high > 0)


def _all_positive(free: list[Lever]) -> bool:
    return all(lever.coefficient.value for lever in free)


def _unbounded(book: RateBook) -> RateBook:
    factors = {code: replace(factor, bounds=None) for code, factor in book.factors.items()}
    return replace(book, factors=factors, total_bounds=None)
