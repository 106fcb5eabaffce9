"""Check that each base rate, and the Tb printed for it, follows from its derivation inputs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from enum import StrEnum
from functools import cached_property

from tariffs.actuarial.derivation import Derived, derive, pool_variations
from tariffs.actuarial.digits import WORKING, half_unit, places_of, to_places, to_significant
from tariffs.rating.book import BaseRate, Derivation, RateBook, Risk
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

MATERIAL_GAP_PERCENT = 1
WARNING_DIGITS = 4
GAP_PLACES = 2
# A base rate is padded to this many significant digits. Otherwise 1 would count as 0.54 rounded.
LEAST_RATE_DIGITS = 2


class AuditStatus(StrEnum):
    EXACT = "exact"
    ROUNDING = "rounding"
    DIFFERS = "differs"


@dataclass(frozen=True)
class Check:
    """A comparison of a filed rate with the rate derived from its inputs."""

    filed: Decimal
    inputs: Derivation
    # μ of the rate's pool, or None if the rate is not pooled.
    pool_variation: Decimal | None

    @cached_property
    def derived(self) -> Derived:
        return derive(self.inputs, self.pool_variation)

    @property
    def printed(self) -> Decimal:
        """Tb as the filing prints it, or the filed rate if the filing prints no Tb."""
        printed = self.inputs.printed_gross_rate
        return self.filed if printed is None else printed

    @property
    def filed_digits(self) -> Decimal:
        """The filed rate as it is read: 0.5 counts as 0.50, unless Tb is printed as 0.5."""
        return self.filed if self.filed == self.inputs.printed_gross_rate else _padded(self.filed)

    @cached_property
    def departs(self) -> bool:
        """Whether the filed rate is neither the printed Tb nor close to the derived one.

        If the rounding of q explains the printed Tb, the rate may be close to either of them.
        """
        if self.filed == self.printed or _follows(self.filed, self.derived.gross_rate):
            return False
        return not (
            self._printed_status is AuditStatus.ROUNDING and _follows(self.filed, self.printed)
        )

    @property
    def status(self) -> AuditStatus:
        return AuditStatus.DIFFERS if self.departs else self._printed_status

    @property
    def compared(self) -> Decimal:
        """The figure that the status and the gap refer to."""
        return self.filed if self.departs else self.printed

    judged = compared  # The released name.

    @property
    def gap(self) -> Decimal:
        """The percentage by which `compared` is above (+) or below (−) the derived rate."""
        gap = to_places(_gap(self.compared, self.derived.gross_rate), GAP_PLACES)
        return gap or abs(gap)

    @property
    def material(self) -> bool:
        """Whether the rate that prices policies is in dispute."""
        return self.departs or (self.filed == self.printed and self._printed_is_material)

    @property
    def needs_a_look(self) -> bool:
        return self.status is AuditStatus.DIFFERS or bool(self.remarks)

    @property
    def remarks(self) -> tuple[Message, ...]:
        """Other things that an actuary should check. They never change the status."""
        return (*self._input_remarks(), *self._printed_remarks())

    @cached_property
    def _printed_status(self) -> AuditStatus:
        printed = _padded(self.filed) if self.inputs.printed_gross_rate is None else self.printed
        if _rounds_to(printed, self.derived.gross_rate):
            return AuditStatus.EXACT
        if _rounds_to(printed, *(end.gross_rate for end in self._derivations_around_q())):
            return AuditStatus.ROUNDING
        return AuditStatus.DIFFERS

    @property
    def _printed_is_material(self) -> bool:
        far = _is_far(self.printed, self.derived.gross_rate)
        return far and self._printed_status is AuditStatus.DIFFERS

    def _derivations_around_q(self) -> list[Derived]:
        """Derive at q and at both ends of the interval that rounds to q. A pool's μ stays fixed."""
        probability = self.inputs.claim_probability
        slack = half_unit(probability)
        return [
            derive(replace(self.inputs, claim_probability=probability + step), self.pool_variation)
            for step in (-slack, 0, slack)
        ]

    def _input_remarks(self) -> Iterator[Message]:
        inputs, filed = self.inputs, _padded(self.filed)
        if inputs.mean_claim > inputs.mean_sum_insured:
            yield _(
                "The mean claim %(claim)s exceeds the mean sum insured %(sum)s.",
                claim=inputs.mean_claim,
                sum=inputs.mean_sum_insured,
            )
        has_more_digits = _is_rounded(self.printed, filed) and not self.departs
        if not (_is_rounded(filed, self.printed) or has_more_digits):
            yield _(
                "Policies are priced at %(filed)s, which is not the printed %(printed)s rounded.",
                filed=filed,
                printed=self.printed,
            )

    def _printed_remarks(self) -> Iterator[Message]:
        inputs = self.inputs
        printed = (inputs.printed_pure_rate, inputs.printed_risk_margin, inputs.printed_net_rate)
        if self._printed_status is not AuditStatus.DIFFERS:
            # Tb is right, so a wrong intermediate figure can only be a misprint.
            steps = zip(*self._derivations_around_q(), strict=True)
            for symbol, figure, derived in zip(("To", "Tr", "Tn"), printed, steps, strict=False):
                if figure is not None and _is_misprint(figure, derived):
                    yield _(
                        "%(symbol)s is printed as %(printed)s; the inputs give %(derived)s.",
                        symbol=symbol,
                        printed=figure,
                        derived=to_significant(derived[1], WARNING_DIGITS),
                    )
        elif self._printed_is_material and (load := self._implied_load()) is not None:
            yield _(
                "The net rate is right, but the gross rate carries a load of about "
                "%(implied)s%% instead of %(load)s%%.",
                implied=load,
                load=inputs.load,
            )

    def _implied_load(self) -> Decimal | None:
        net = self.inputs.printed_net_rate
        if net is None or not _rounds_to(net, self.derived.net_rate) or self.printed <= net:
            return None
        with localcontext(WORKING):
            return to_places(100 - 100 * self.derived.net_rate / self.printed, 0)


@dataclass(frozen=True)
class Finding(Check):
    """A check of one base rate in a rate book."""

    risk: Risk
    rate: BaseRate
    # The load that the version states for all its rates, if it states one.
    stated_load: Decimal | None

    @property
    def remarks(self) -> tuple[Message, ...]:
        if self.stated_load in (None, self.inputs.load):
            return super().remarks
        remark = _(
            "It is derived with a load of %(load)s%%, but the version states %(stated)s%%.",
            load=self.inputs.load,
            stated=self.stated_load,
        )
        return (remark, *super().remarks)


def _gap(printed: Decimal, derived: Decimal) -> Decimal:
    with localcontext(WORKING):
        return 100 * (printed / derived - 1)


def _is_far(rate: Decimal, figure: Decimal) -> bool:
    return abs(_gap(rate, figure)) > MATERIAL_GAP_PERCENT


def _padded(rate: Decimal) -> Decimal:
    """Pad a rate to `LEAST_RATE_DIGITS` significant digits: 0.5 to 0.50, and 1 to 1.0."""
    return to_places(rate, max(places_of(rate), LEAST_RATE_DIGITS - 1 - rate.adjusted()))


def _is_rounded(rate: Decimal, figure: Decimal) -> bool:
    """Return whether the rate is the figure rounded. An editor may round either up or down."""
    return abs(rate - figure) < 2 * half_unit(rate)


def _follows(rate: Decimal, figure: Decimal) -> bool:
    return _is_rounded(_padded(rate), figure) or (figure > 0 and not _is_far(rate, figure))


def _is_misprint(printed: Decimal, derived: tuple[Decimal, ...]) -> bool:
    """Return whether a step is misprinted. A small gap may come from a pool's rounded inputs."""
    return not _rounds_to(printed, *derived) and _is_far(printed, derived[1])


def _rounds_to(printed: Decimal, *values: Decimal) -> bool:
    """Return whether any number between the least and greatest of `values` rounds to `printed`."""
    slack = half_unit(printed)
    return min(values) <= printed + slack and printed - slack <= max(values)


def audit(book: RateBook) -> dict[tuple[str, BaseRate], Finding]:
    """Return a finding for each base rate that has inputs, keyed by (risk code, rate), in order."""
    pools = pool_variations(book)
    findings = {}
    for risk in book.risks.values():
        for rate in risk.rates:
            if inputs := rate.derivation:
                shared = pools.get(inputs.pool)
                findings[risk.code, rate] = Finding(
                    rate.rate, inputs, shared, risk, rate, book.load
                )
    return findings


def flag_disputed(book: RateBook) -> RateBook:
    """Mark the rates that differ materially, so that the engine warns whoever uses one."""
    disputed = {
        key: to_significant(finding.derived.gross_rate, WARNING_DIGITS)
        for key, finding in audit(book).items()
        if finding.material
    }
    risks = {
        code: replace(
            risk,
            rates=tuple(
                replace(rate, disputed_by=disputed.get((code, rate))) for rate in risk.rates
            ),
        )
        for code, risk in book.risks.items()
    }
    return replace(book, risks=risks)
