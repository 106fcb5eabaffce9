"""Factors whose option is selected by the band that a number lies in."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from tariffs.rating.book import BandSource, Factor, FactorKind, Option, Range, RateBook
from tariffs.rating.kinds.base import ChoiceCheck, Kind, Resolution
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

BAND_FIELDS = ["band_from", "band_from_included", "band_to", "band_to_included"]


class BandKind(Kind):
    code = FactorKind.BAND
    label = _("band of a number")
    keys = frozenset({"value"})
    fields = Kind.fields | {"band_source", *BAND_FIELDS}

    def choice_keys(self, factor: Factor) -> frozenset[str]:
        typed = factor.band_source in (BandSource.INPUT, BandSource.INPUT_OR_TERM)
        return self.keys | {"input"} if typed else self.keys

    def input_hint(self, factor: Factor) -> Message | None:
        optional = factor.band_source is BandSource.INPUT_OR_TERM
        return _("if empty, the months of the term") if optional else None

    def depends_on_age(self, factor: Factor) -> bool:
        return factor.band_source is BandSource.AGE

    def resolve(self, check: ChoiceCheck) -> Resolution:
        if (number := _number(check)) is None:
            return Resolution()
        options = check.factor.options.values()
        for option in options:
            if option.band and option.band.holds(number):
                return Resolution(option, option.ranges, number)
        why = _(
            "%(number)s is in no band of “%(factor)s”. Allowed: %(bands)s.",
            number=number,
            factor=check.factor,
            bands=tuple(option.band for option in options),
        )
        field = ANY_PERSON if self.depends_on_age(check.factor) else f"{check.field}.input"
        check.problems.append(Problem(Code.OUT_OF_RANGE, field, why))
        return Resolution(input=number)

    def filed_values(self, book: RateBook, factor: Factor) -> Collection[Range]:
        return [ends for option in factor.options.values() for ends in option.ranges]

    def check_option(
        self, option: Option, earlier: Sequence[Option]
    ) -> Iterator[tuple[str, Message]]:
        if (band := option.band) is None:
            yield "band_from", _("Give at least one end of the band.")
        elif band.is_empty:
            yield "band_to", _("No number lies in this band: it ends before it starts.")
        elif other := next((o.band for o in earlier if o.band and band.overlaps(o.band)), None):
            why = _(
                "Overlaps the band %(band)s. A shared end may be included in only one of them.",
                band=other,
            )
            yield "band_from", why


def _number(check: ChoiceCheck) -> Decimal | None:
    """Return the number that selects the band, or None if it is not known."""
    term = check.policy.term
    match check.factor.band_source:
        case BandSource.INPUT:
            return check.required_input()
        case BandSource.INPUT_OR_TERM if check.choice.input is not None:
            return check.choice.input
        case BandSource.TERM_MONTHS | BandSource.INPUT_OR_TERM:
            return Decimal(term.started_months) if term else None
        case BandSource.TERM_DAYS:
            return Decimal(term.days) if term else None
        case BandSource.HEAD_COUNT:
            return Decimal(check.policy.head_count)
        case BandSource.AGE:
            if check.age is None:
                why = _("“%(what)s” needs a date of birth or an age.", what=check.factor)
                check.problems.append(Problem(Code.REQUIRED, f"{ANY_PERSON}.birth_date", why))
            return None if check.age is None else Decimal(check.age)
