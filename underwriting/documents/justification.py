"""The tariff justification, from which an auditor can recompute the premium to the kopeck."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.actuarial.derivation import (
    Derived,
    MarginFormulas,
    derive,
    margin_formulas,
    pool_variations,
)
from tariffs.catalogue.labels import basis_label
from tariffs.formats.display import show
from tariffs.rating.book import BaseRate, Risk
from tariffs.rating.lines import Step, StepKind, product
from tariffs.rating.money import EXACT
from tariffs.rating.plans import bounded_products
from underwriting.documents.audience import describe_key
from underwriting.documents.base import QuoteDocument, Signatory
from underwriting.documents.choices import Applied, OptionKey, option_key
from underwriting.documents.rows import CoverRows, TableRow
from underwriting.documents.waterfall import Bar, waterfall_bars


class Filed(NamedTuple):
    """A base rate in use, with the rates derived from its filed inputs."""

    base: BaseRate
    who: str
    derived: Derived | None


class Worked(NamedTuple):
    """A row's rate as a product, in symbols and in figures."""

    row: TableRow
    symbols: str
    figures: str


class TariffJustification(QuoteDocument):
    template_name = "documents/justification.html"

    @property
    def signatories(self) -> list[Signatory]:
        return list(self.quote.signatories)

    @cached_property
    def bars(self) -> list[Bar]:
        return waterfall_bars(self.rating)

    @cached_property
    def warnings(self) -> list[str]:
        warnings = (*self.quote.warnings, *self.rating.warnings)
        return list(dict.fromkeys(show(warning.message) for warning in warnings))

    @cached_property
    def base_rates(self) -> list[tuple[Risk, str, list[Filed]]]:
        """Each risk with its basis (per year, per day and so on) and the rates in use."""
        pools = pool_variations(self.book)

        def filed(base: BaseRate) -> Filed:
            inputs = base.derivation
            derived = derive(inputs, pools.get(inputs.pool)).rounded() if inputs else None
            return Filed(base, describe_key(base), derived)

        found = []
        for cover in self.covers:
            used = set(map(id, cover.total.bases))
            rates = [filed(base) for base in cover.risk.rates if id(base) in used]
            found.append((cover.risk, basis_label(cover.risk), rates))
        return found

    @cached_property
    def margins(self) -> MarginFormulas:
        bases = (item.base for *_risk, items in self.base_rates for item in items)
        return margin_formulas(self.book, filter(None, (base.derivation for base in bases)))

    @property
    def has_pooled(self) -> bool:
        return self.margins.has_pool

    @property
    def has_single(self) -> bool:
        return self.margins.single or self.margins.single_with_deviation

    @property
    def derivation_columns(self) -> int:
        """The number of columns from n to Tb."""
        return 10 + self.has_pooled + self.margins.has_deviation

    @cached_property
    def applied(self) -> dict[OptionKey, Applied]:
        return self.choices.applied()

    @cached_property
    def shared_steps(self) -> list[tuple[str, Step, str]]:
        """The symbol, step and figure of the lowered load and of each term share."""
        steps = {
            step: None
            for cover in self.covers
            for step in cover.total.first.steps
            if step.kind in (StepKind.LOAD, StepKind.TERM)
        }
        return [(self._symbol(step), step, _figure(step)) for step in steps]

    @cached_property
    def arithmetic(self) -> list[tuple[CoverRows, str, list[Worked]]]:
        """Each cover, the symbols of its rate if all its rows have the same, and the rows."""
        found = []
        for cover in self.covers:
            worked = list(map(self._worked, cover.rows))
            shared = len({item.symbols for item in worked}) == 1
            found.append((cover, worked[0].symbols if shared else "", worked))
        return found

    @property
    def summarised(self) -> bool:
        return any(row.one_rate and not row.one_sum for c in self.covers for row in c.rows)

    @property
    def columns_before_premium(self) -> int:
        return 2 + self.has_parts + 2 * self.has_counts

    @cached_property
    def bound_notes(self) -> list[str]:
        """A sentence for each bounded product of coefficients, with its values and bounds."""
        products = defaultdict(list)
        for pricing in self.rating.pricings:
            for bounds, members, factor in bounded_products(self.book, pricing.coefficients):
                what = factor.name if factor else None
                clause = factor.clause if factor else self.book.total_bounds_clause
                products[what, bounds, clause].append(product(members).normalize(EXACT))
        notes = []
        for (what, bounds, clause), totals in products.items():
            text = (
                _("The options of “%(factor)s” multiply to %(total)s. Allowed: %(bounds)s.")
                if what
                else _("A line’s coefficients multiply to %(total)s. Allowed: %(bounds)s.")
            )
            total = " … ".join(map(show, sorted({min(totals), max(totals)})))
            allowed = f"{show(bounds)} ({show(clause)})" if clause else show(bounds)
            notes.append(text % {"factor": show(what), "total": total, "bounds": allowed})
        return notes

    def _worked(self, row: TableRow) -> Worked:
        if not row.one_rate:
            return Worked(row, "", "")
        steps = row.first.steps
        summands = sum(step.kind in (StepKind.BASE_RATE, StepKind.ADDITION) for step in steps)
        return Worked(
            row,
            _expression([self._symbol(step) for step in steps], summands),
            _expression([_figure(step) for step in steps], summands),
        )

    def _symbol(self, step: Step) -> str:
        if step.coefficient:
            return self.applied[option_key(step.coefficient)].symbol
        return {StepKind.BASE_RATE: "T", StepKind.LOAD: "Kf", StepKind.TERM: "Kt"}[step.kind]


def _figure(step: Step) -> str:
    return f"{show(step.value)}/{show(step.divisor)}" if step.divisor else show(step.value)


def _expression(parts: list[str], summands: int) -> str:
    base = " + ".join(parts[:summands])
    return " × ".join([f"({base})" if summands > 1 else base, *parts[summands:]])
