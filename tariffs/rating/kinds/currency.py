"""Factors with a corridor for each foreign currency, which is scaled to the term."""

from dataclasses import fields as dataclass_fields
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from tariffs.rating import limits
from tariffs.rating.application import Choice
from tariffs.rating.book import Factor, FactorKind, Option, Presence, Range, RateStatistics
from tariffs.rating.editions import FIXED_CURRENCY_VALUE
from tariffs.rating.kinds.base import ChoiceCheck, Kind, MethodologyPart, Resolution
from tariffs.rating.money import EXACT, MINOR_UNITS
from tariffs.rating.problems import Code
from tariffs.rating.term import YEAR_DAYS, Term
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

LOWEST_CURRENCY_COEFFICIENT = Fraction(1, 100)
STATISTICS_FIELDS = [field.name for field in dataclass_fields(RateStatistics)]


class CurrencyKind(Kind):
    """The policy's currency selects the option, and the factor is compulsory if there is one."""

    code = FactorKind.CURRENCY
    label = _("currency corridor")
    keys = frozenset({"value"})
    fields = frozenset({"options", *STATISTICS_FIELDS})
    option_codes = tuple(MINOR_UNITS)
    methodology_part = MethodologyPart.CURRENCIES

    def resolve(self, check: ChoiceCheck) -> Resolution:
        factor, policy = check.factor, check.policy
        if option := factor.options.get(policy.currency):
            return Resolution(option, self.allowed_values(option, policy.term, policy.edition))
        why = _(
            "“%(factor)s” applies only to a policy in %(codes)s.",
            factor=factor,
            codes=", ".join(factor.options),
        )
        check.refuse(Code.NOT_APPLICABLE, "code", why)
        return Resolution()

    def allowed_values(self, option: Option, term: Term | None, edition: int) -> tuple[Range, ...]:
        """Scale a corridor to the term. A fixed value is the same for any term."""
        if term is None:
            return ()
        if term.is_one_year:
            return option.ranges
        years, keep_fixed = Fraction(term.days, YEAR_DAYS), FIXED_CURRENCY_VALUE.applies_in(edition)
        return tuple(
            filed if keep_fixed and filed.low == filed.high else _scaled(filed, years)
            for filed in option.ranges
        )

    def option_code(self, chosen: str, currency: str) -> str:
        return currency

    def applies_in(self, factor: Factor, currency: str) -> bool:
        return currency in factor.options

    def presence(self, factor: Factor, currency: str) -> Presence:
        return Presence.COMPULSORY if self.applies_in(factor, currency) else Presence.OPTIONAL

    def starts_ticked(self, factor: Factor) -> bool:
        return True

    def working(
        self, factor: Factor, choice: Choice, resolved: Resolution, days: int
    ) -> Message | None:
        if resolved.option is None or resolved.option.ranges == resolved.allowed:
            return None
        return _(
            "The corridor for a year, %(range)s, is scaled by %(days)s/365 around 1.",
            range=resolved.option.ranges,
            days=days,
        )


def _scaled(filed: Range, years: Fraction) -> Range:
    low, high = (max(1 + (Fraction(end) - 1) * years, LOWEST_CURRENCY_COEFFICIENT) for end in filed)
    # Rounding inwards at the last digit that a value can have allows exactly the same values.
    scale = 10**limits.MAX_PLACES
    ends = (Decimal(ceil(low * scale)), Decimal(floor(high * scale)))
    return Range(*(end.scaleb(-limits.MAX_PLACES, EXACT).normalize(EXACT) for end in ends))
