"""The tariff justification, from which an auditor can recompute the premium to the kopeck."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import count
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.actuarial.audit import Check
from tariffs.actuarial.derivation import (
    Derived,
    MarginFormulas,
    margin_formulas,
    pool_variations,
)
from tariffs.actuarial.reconciliation import Reconciliation, reconcile
from tariffs.catalogue.labels import basis_label, table_note
from tariffs.formats.display import briefly, show
from tariffs.rating.answers import tables_in_use
from tariffs.rating.application import BaseChoice
from tariffs.rating.book import BaseRate, Range, Risk
from tariffs.rating.lines import Step, StepKind, product
from tariffs.rating.plans import bounded_products
from tariffs.rating.ranges import fixed_value
from tariffs.rating.tables import FoundRow
from underwriting.documents.audience import describe_key
from underwriting.documents.base import QuoteDocument, Signatory
from underwriting.documents.choices import Applied, OptionKey, option_key
from underwriting.documents.client_names import sum_title
from underwriting.documents.lookups import in_table_order, too_many_rows
from underwriting.documents.rows import CoverRows, TableRow
from underwriting.documents.waterfall import Bar, waterfall_bars

# A coefficient with more characters than this needs a wider column.
VALUE_IN_A_CELL = 7


class Filed(NamedTuple):
    """A base rate in use, with the rates derived from its filed inputs."""

    base: BaseRate
    who: str
    derived: Derived | None
    reconciliation: Reconciliation | None = None


class TableRate(NamedTuple):
    """A row that gives a base rate, under the symbol by which the arithmetic refers to it."""

    symbol: str
    found: FoundRow | None
    rate: Decimal | Range
    whom: str
    # If the rate is chosen: the row's ranges.
    allowed: tuple[Range, ...] = ()


class TableRates(NamedTuple):
    """The base rates that a table gives for one risk."""

    risk: Risk
    source: str
    rates: list[TableRate]
    # The cover's choice, if any row gives a range.
    choice: BaseChoice | None


class Worked(NamedTuple):
    """A row's rate as a product, in symbols and in figures."""

    row: TableRow
    symbols: str
    figures: str


class TariffJustification(QuoteDocument):
    template_name = "documents/justification.html"
    for_client = False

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
    def term_facts(self) -> list[tuple[str, Decimal]]:
        """The term's length, in each unit in which a table reads it."""
        keys = {key for table in tables_in_use(self.book, self.policy.covers) for key in table.keys}
        lengths = self.term.facts
        return [(show(self.book.table_keys[k].name), n) for k, n in lengths.items() if k in keys]

    @cached_property
    def table_rates(self) -> list[TableRates]:
        numbers = count(1)
        choices = {base.risk.code: base.choice for base in self.rating.base_ranges}
        return [
            TableRates(
                cover.risk,
                table_note(self.book, cover.risk),
                list(self._table_rates(cover, numbers)),
                choices.get(cover.risk.code),
            )
            for cover in self.covers
            if cover.risk.table
        ]

    @cached_property
    def base_rates(self) -> list[tuple[Risk, str, list[Filed]]]:
        """Each risk that has no table, with its basis (a year, a day) and the rates in use."""
        pools = pool_variations(self.book)

        def filed(base: BaseRate) -> Filed:
            if (inputs := base.derivation) is None:
                return Filed(base, describe_key(base), None)
            check = Check(base.rate, inputs, pools.get(inputs.pool))
            return Filed(base, describe_key(base), check.derived.rounded(), reconcile(check))

        found = []
        for cover in self.covers:
            used = set(map(id, cover.total.bases))
            rates = [filed(base) for base in cover.risk.rates if id(base) in used]
            if rates:
                found.append((cover.risk, basis_label(cover.risk), rates))
        return found

    @cached_property
    def differences(self) -> list[tuple[Risk, Filed]]:
        """The base rates in use that are not their derived gross rates rounded."""
        return [
            (risk, item)
            for risk, _basis, items in self.base_rates
            for item in items
            if item.reconciliation and item.reconciliation.mark
        ]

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

    @property
    def shared_steps(self) -> list[tuple[str, Step, str]]:
        """The symbol, step and figure of the lowered load and of each term share."""
        return [(symbol, step, _figure(step)) for step, symbol in self._step_symbols.items()]

    @property
    def has_long_values(self) -> bool:
        values = [show(use.value) for item in self.applied.values() for use in item.uses]
        values += map(_figure, self._step_symbols)
        return max(map(len, values)) > VALUE_IN_A_CELL

    @property
    def sum_title(self) -> str:
        return sum_title(cover.risk for cover in self.covers)

    @property
    def has_liability(self) -> bool:
        return any(cover.risk.is_liability for cover in self.covers)

    @property
    def is_all_liability(self) -> bool:
        return all(cover.risk.is_liability for cover in self.covers)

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
        return any(row.one_rate and not row.one_premium for c in self.covers for row in c.rows)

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
                products[what, bounds, clause].append(product(members))
        notes = []
        for (what, bounds, clause), totals in products.items():
            text = (
                _("The options of “%(factor)s” multiply to %(total)s. Allowed: %(bounds)s.")
                if what
                else _("A line’s coefficients multiply to %(total)s. Allowed: %(bounds)s.")
            )
            total = " … ".join(map(briefly, sorted({min(totals), max(totals)})))
            allowed = f"{show(bounds)} ({show(clause)})" if clause else show(bounds)
            notes.append(text % {"factor": show(what), "total": total, "bounds": allowed})
        return notes

    def _table_rates(self, cover: CoverRows, numbers: Iterator[int]) -> Iterator[TableRate]:
        lookups = self.choices.lookups
        entries = lookups.bases[cover.risk.code]
        rates = {base.found: base.rate for base in cover.total.column.bases.values()}
        if not (rows := in_table_order(entries)):
            ends = Range(min(rates.values()), max(rates.values()))
            yield TableRate("T", None, ends, too_many_rows(len(entries)))
        for found in rows:
            allowed = found.row.ranges if fixed_value(found.row.ranges) is None else ()
            whom = lookups.whom(entries[found])
            yield TableRate(f"T{next(numbers)}", found, rates[found], whom, allowed)

    @cached_property
    def _row_symbols(self) -> dict[Hashable, str]:
        """The symbol of each row in use, by the risk or the factor that reads it and the row."""
        bases = {(t.risk, rate.found): rate.symbol for t in self.table_rates for rate in t.rates}
        applied = self.applied.values()
        uses = {(a.sample.factor, u.found): u.symbol for a in applied for u in a.uses if u.found}
        return dict([*bases.items(), *uses.items()])

    @cached_property
    def _step_symbols(self) -> dict[Step, str]:
        """Kf and Kt. Term shares are numbered if risks are rated for different periods."""
        steps = dict.fromkeys(step for cover in self.covers for step in cover.total.first.steps)
        terms = [step for step in steps if step.kind is StepKind.TERM]
        symbols = {step: "Kf" for step in steps if step.kind is StepKind.LOAD}
        return symbols | {s: f"Kt{n}" if len(terms) > 1 else "Kt" for n, s in enumerate(terms, 1)}

    def _worked(self, row: TableRow) -> Worked:
        if not row.one_rate:
            return Worked(row, "", "")
        steps = row.first.steps
        summands = sum(step.kind in (StepKind.BASE_RATE, StepKind.ADDITION) for step in steps)
        return Worked(
            row,
            _expression([self._symbol(step, row.first.risk) for step in steps], summands),
            _expression([_figure(step) for step in steps], summands),
        )

    def _symbol(self, step: Step, risk: Risk | None = None) -> str:
        owner = step.coefficient.factor if step.coefficient else risk
        if step.found and owner and (symbol := self._row_symbols.get((owner, step.found))):
            return symbol
        if step.coefficient:
            return self.applied[option_key(step.coefficient)].symbol
        return "T" if step.kind is StepKind.BASE_RATE else self._step_symbols[step]


def _figure(step: Step) -> str:
    return f"{show(step.value)}/{show(step.divisor)}" if step.divisor else show(step.value)


def _expression(parts: list[str], summands: int) -> str:
    base = " + ".join(parts[:summands])
    return " × ".join([f"({base})" if summands > 1 else base, *parts[summands:]])
