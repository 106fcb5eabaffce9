"""Copy derived rates and currency corridors into a draft."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from babel.numbers import get_currency_name
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from tariffs.actuarial.audit import Finding, audit
from tariffs.actuarial.digits import places_of, to_places, to_significant
from tariffs.catalogue.load import book_for
from tariffs.models import BaseRate, Factor, Option, TariffVersion, editing
from tariffs.rating.book import FactorKind, Range, RateStatistics
from tariffs.rating.kinds.currency import LOWEST_CURRENCY_COEFFICIENT
from tariffs.rating.limits import MAX_PLACES
from tariffs.rating.money import round_half_up
from tariffs.rating.text import Name

_PRINTED = ("printed_pure_rate", "printed_risk_margin", "printed_net_rate", "printed_gross_rate")


class Rounding(NamedTuple):
    digits: int
    significant: bool
    # One of the `decimal` module's rounding modes.
    direction: str

    def apply(self, value: Decimal) -> Decimal:
        to_digits = to_significant if self.significant else to_places
        return _storable(to_digits(value, self.digits, self.direction))


class ProposedRate(NamedTuple):
    row: BaseRate
    finding: Finding
    rate: Decimal

    @property
    def usable(self) -> bool:
        return 0 < self.rate <= 100


def audited_rows(version: TariffVersion) -> dict[BaseRate, Finding]:
    """Return the stored rates that have usable inputs, in the book's order."""
    book = book_for(version)
    findings = audit(book)
    return {
        row: findings[risk.code, rate]
        for stored, risk in zip(
            version.risks.prefetch_related("rates__variants"), book.risks.values(), strict=False
        )
        for row, rate in zip(stored.rates.all(), risk.rates, strict=False)
        if rate.derivation
    }


def propose_rates(
    version: TariffVersion, keys: Collection[int], rounding: Rounding
) -> list[ProposedRate]:
    return [
        ProposedRate(row, finding, rounding.apply(finding.derived.gross_rate))
        for row, finding in audited_rows(version).items()
        if row.pk in keys
    ]


def adopt_rates(
    version: TariffVersion, keys: Collection[int], rounding: Rounding, reason: str
) -> int:
    """Replace the chosen rates, all or none, and return how many changed.

    The printed steps are replaced too: otherwise the audit would check the old figures.
    """
    with editing(version):
        proposals = propose_rates(version, keys, rounding)
        if not all(proposal.usable for proposal in proposals):
            raise ValidationError(
                _("Nothing was changed: a rate must come out above 0 and at most 100.")
            )
        changed = 0
        for row, finding, rate in proposals:
            steps = zip(_PRINTED, map(_storable, finding.derived.rounded()), strict=False)
            changed += _update(row, [("rate", rate), *steps], reason)
        return changed


def adoptable(corridor: Range) -> Range:
    least = round_half_up(LOWEST_CURRENCY_COEFFICIENT, 2)
    return Range(max(corridor.low, least), max(corridor.high, least))


def adopt_corridor(
    version: TariffVersion, currency: str, allowed: Range, statistics: RateStatistics
) -> None:
    """Store a corridor, adding the currency, its option and the factor if they are missing."""
    with editing(version):
        version.refresh_from_db()
        if currency not in version.currencies:
            version.currencies.append(currency)
            version.save()
        option = Option.objects.filter(
            factor__version=version, factor__kind=FactorKind.CURRENCY, code=currency
        ).first() or Option(
            factor=_currency_factor(version),
            code=currency,
            name_ru=capfirst(get_currency_name(currency, locale="ru")),
            name_en=get_currency_name(currency, locale="en"),
        )
        figures = [("allowed", (adoptable(allowed),)), *asdict(statistics).items()]
        _update(option, figures, _("Derived from a rate series"))


def _currency_factor(version: TariffVersion) -> Factor:
    if factor := version.factors.filter(kind=FactorKind.CURRENCY).first():
        return factor
    taken = set(version.factors.values_list("code", flat=True))
    codes = (f"currency{number or ''}" for number in count())
    names = {}
    for language in Name._fields:
        with translation.override(language):
            names[f"name_{language}"] = _("Currency of the policy")
    code = next(code for code in codes if code not in taken)
    return version.factors.create(code=code, kind=FactorKind.CURRENCY.value, **names)


def _update(row: BaseRate | Option, figures: Iterable[tuple[str, object]], reason: str) -> bool:
    # Figures are compared as text, because the audit distinguishes 0.30 from 0.3.
    changes = {name: new for name, new in figures if repr(getattr(row, name)) != repr(new)}
    if changes:
        vars(row).update(changes, _change_reason=reason)
        row.save()
    return bool(changes)


def _storable(figure: Decimal) -> Decimal:
    return to_places(figure, min(places_of(figure), MAX_PLACES))
