"""The client's one table of covers, with their sums, head counts and premiums.

A few categories stand side by side, with a row for each risk. Many categories take a row each if
the risks are few enough to stand side by side. Otherwise the table runs down the page.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property, reduce
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from tariffs.catalogue.labels import sum_currency
from tariffs.formats.display import NBSP, amount, currency_sign, show
from tariffs.rating.book import Risk
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.summary import Total, by_risk
from underwriting.documents.base import ROOMY_ROWS, QuoteDocument
from underwriting.documents.client_names import client_name, head_count, name_entry, sum_title
from underwriting.documents.content import (
    Cell,
    Row,
    RowKind,
    Table,
    figure,
    round_sum,
    width_for,
    with_rest,
)

# So many pairs of a sum and a premium fit across the page.
MAX_ACROSS = 3
# More categories than this are left to the schedule.
MAX_CATEGORIES = 20
# A cover with more different sums than this shows their range.
MAX_SUMS = 4
# A rate with more decimal places than this tells a client nothing.
RATE_PLACES = 4
NOT_COVERED = "—"


class Layout(NamedTuple):
    """The widths of the columns in percent, and the length of the longest figure they hold."""

    sum: int
    premium: int
    total: int
    longest: int


# By the number of pairs.
ACROSS = {1: Layout(20, 18, 18, 18), 2: Layout(17, 13, 15, 14), 3: Layout(11, 11, 13, 12)}


class Category(NamedTuple):
    """Some of the insured, with their total for each risk that any of them takes."""

    title: str
    persons: int
    totals: dict[str, Total]

    @property
    def premium(self) -> Decimal:
        return reduce(EXACT.add, (total.premium for total in self.totals.values()), Decimal(0))


class CoverTable:
    def __init__(self, document: QuoteDocument) -> None:
        self.document, self.book, self.rating = document, document.book, document.rating
        self.insured = self.rating.application.insured
        order = {code: place for place, code in enumerate(self.book.sections)}
        self.totals = sorted(by_risk(self.rating), key=lambda total: order[total.risk.section])
        self.risks = [total.risk for total in self.totals]

    @cached_property
    def table(self) -> Table:
        limits = [risk.is_liability for risk in self.risks]
        if self.categories and self._fits_across(len(self.categories), all(limits)):
            return self._categories_across()
        if self.categories and self._fits_across(len(self.totals), any(limits)):
            return self._risks_across()
        return self._down()

    @cached_property
    def categories(self) -> list[Category]:
        """The parts of the list that the table tells apart, or none."""
        return list(self._categories.values())

    def is_offered(self, entry: int, risk: str) -> bool:
        """Whether anyone in the entry's category has the cover."""
        return not self._titles or risk in self._categories[self._titles[entry]].totals

    @property
    def has_ranges(self) -> bool:
        """Whether some sums insured are shown only as a range."""
        return any(len(set(part.sums)) > 1 for t in self.totals for _title, part in self._parts(t))

    def sums(self, total: Total, *, with_sign: bool = False) -> str:
        """Format one person's sum insured, or the least and the greatest."""
        sums = total.sums
        text = f"{NBSP}– ".join(map(round_sum, sorted({min(sums), max(sums)})))
        sign = currency_sign(sum_currency(total.risk, self.rating.currency))
        return text + NBSP + sign if with_sign or not self._sum_sign else text

    @cached_property
    def _titles(self) -> list[str]:
        """The title of each entry's category, or none if the list is not divided."""
        fitting = (each for each in self._divisions() if 1 < len(set(each)) <= MAX_CATEGORIES)
        return next(fitting, [])

    def _divisions(self) -> Iterator[list[str]]:
        """Yield ways to title the entries: by category, or objects by name or by their kind."""
        facts, entries = self.document.facts, range(len(self.insured))
        yield [entry.category for entry in self.insured]
        if self.book.insures_objects and len(entries) <= MAX_ACROSS:
            yield [name_entry(self.insured, entry) for entry in entries]
        if self.book.insures_objects and facts.kinds and not facts.is_short:
            yield ["".join(facts.shared_by([entry], facts.kinds[:1])) for entry in entries]

    @cached_property
    def _categories(self) -> dict[str, Category]:
        titles = self._titles
        persons: dict[str, int] = defaultdict(int)
        for title, entry in zip(titles, self.insured, strict=False):
            persons[title] += entry.count
        totals: dict[str, dict[str, Total]] = defaultdict(dict)
        for total in self.totals if titles else ():
            for part in total.split(titles[entry] for entry in total.entries):
                totals[titles[part.entries[0]]][total.risk.code] = part
        return {
            title: Category(title or _("Others"), persons[title], totals[title])
            for title in sorted(persons, key=lambda title: not title)
        }

    def _fits_across(self, pairs: int, has_limits: bool) -> bool:
        """`has_limits` says that a column is headed as a limit of liability, which is wide."""
        if pairs > MAX_ACROSS - has_limits:
            return False
        sums = (end for total in self.totals for end in self.sums(total).split(" "))
        longest = max(len(text.removesuffix(f"{NBSP}–")) for text in sums)
        longest = max(longest, len(self._money(self.rating.premium)))
        return longest <= ACROSS[pairs].longest

    def _categories_across(self) -> Table:
        def row(total: Total) -> list[Row]:
            name = Cell(client_name(total.risk), self._sum_note(total.risk))
            pairs = [cell for each in categories for cell in self._pair(each, total.risk)]
            return [Row([name, *pairs, self._premium(total.premium)])]

        categories = self.categories
        titles = [
            figure(each.title, head_count(self.book, each.persons) * self._has_counts(each), 2)
            for each in categories
        ]
        headings = self._pair_headings(self.risks) * len(categories)
        head = [
            Row([Cell(), *titles, figure(_("Total"), self._everyone)]),
            Row([Cell(_("Cover")), *headings, figure(self._premium_title)]),
        ]
        widths = with_rest(*self._pair_widths(len(categories)))
        premiums = [self._premium(each.premium, span=2) for each in categories]
        rows = [*self._under_sections(row, len(widths)), *self._last_rows([Cell()], premiums)]
        return Table(widths, head, rows, is_dense=True)

    def _risks_across(self) -> Table:
        titles = [figure(client_name(risk), self._section_of(risk), span=2) for risk in self.risks]
        headings = [cell for risk in self.risks for cell in self._pair_headings([risk])]
        head = [
            Row([Cell(), *titles, figure(_("Total"))]),
            Row([Cell(_("Category")), *headings, figure(self._premium_title)]),
        ]
        rows = [
            Row(
                [
                    Cell(each.title, head_count(self.book, each.persons)),
                    *(cell for risk in self.risks for cell in self._pair(each, risk)),
                    self._premium(each.premium),
                ]
            )
            for each in self.categories
        ]
        premiums = [self._premium(total.premium, span=2) for total in self.totals]
        rows += self._last_rows([Cell(note=self._everyone)], premiums)
        return Table(with_rest(*self._pair_widths(len(self.risks))), head, rows, is_dense=True)

    def _down(self) -> Table:
        parts = {total.risk.code: self._parts(total) for total in self.totals}
        counted = self._needs_counts()
        rated = all(_short_rate(part) for own in parts.values() for _title, part in own)

        def cells(first: Cell, total: Total, *, in_full: bool = True) -> list[Cell]:
            return [
                first,
                *[figure(show(total.persons))] * counted,
                self._sum_cell(total, self._sum_note(total.risk)) if in_full else figure(""),
                *[figure(_short_rate(total) if in_full else "")] * rated,
                self._premium(total.premium),
            ]

        def rows_of(total: Total) -> list[Row]:
            own = [(title, part) for title, part in parts[total.risk.code] if title]
            return [
                Row(cells(Cell(client_name(total.risk)), total, in_full=not own)),
                *(Row(cells(Cell(title), part), RowKind.PART) for title, part in own),
            ]

        headings = [
            Cell(_("Cover")),
            *[figure(self.document.count_title)] * counted,
            self._sum_heading(self.risks),
            *[figure("{}, %".format(_("Rate for the period")))] * rated,
            self._premium_heading(),
        ]
        rows = list(self._under_sections(rows_of, len(headings)))
        rows += self._last_rows([Cell(span=len(headings) - 1)], [])
        premium_width = width_for(self._money(self.rating.premium))
        widths = with_rest(*[14] * counted, 21, *[12] * rated, premium_width)
        return Table(widths, [Row(headings)], rows, is_dense=len(rows) > ROOMY_ROWS)

    def _parts(self, total: Total) -> list[tuple[str, Total]]:
        """Divide a cover by category, or else by sum. An undivided cover has no title."""
        code = total.risk.code
        if self.categories:
            return [(c.title, c.totals[code]) for c in self.categories if code in c.totals]
        is_short = self.document.audience.is_short
        parts = total.split(total.sums)
        if len(parts) == 1 or (len(parts) > MAX_SUMS and not is_short):
            return [("", total)]
        if is_short:
            return [(self.document.audience.names(part.entries), part) for part in parts]
        parts.sort(key=lambda part: part.first.sum_insured)
        return [(_("of which"), part) for part in parts]

    def _under_sections(self, rows_of: Callable[[Total], list[Row]], span: int) -> Iterator[Row]:
        for _code, group in groupby(self.totals, key=lambda total: total.risk.section):
            totals = list(group)
            if title := self._section_of(totals[0].risk):
                yield Row([Cell(title, span=span)], RowKind.HEADING)
            for total in totals:
                yield from rows_of(total)

    def _section_of(self, risk: Risk) -> str:
        """Name a risk's section, unless the tariff has no other."""
        return client_name(self.book.sections[risk.section]) * (len(self.book.sections) > 1)

    def _last_rows(self, start: list[Cell], premiums: list[Cell]) -> Iterator[Row]:
        """Yield the totals. `start` is the place of their labels; `premiums` are subtotals."""
        label, rating = start[0], self.rating
        whole = Cell(span=label.span + sum(cell.span for cell in premiums))
        if not rating.adjustments:
            cells = [label._replace(text=_("Total")), *premiums, self._premium(rating.premium)]
            yield Row(cells, RowKind.TOTAL)
            return
        label = label._replace(text=_("Total for the risks"))
        yield Row([label, *premiums, self._premium(rating.lines_premium)], RowKind.SUBTOTAL)
        for item in rating.adjustments:
            cells = [whole._replace(text=show(item.title)), self._premium(item.amount)]
            yield Row(cells, RowKind.SUBTOTAL)
        yield Row([whole._replace(text=_("Total")), self._premium(rating.premium)], RowKind.TOTAL)

    def _pair(self, category: Category, risk: Risk) -> list[Cell]:
        if (total := category.totals.get(risk.code)) is None:
            return [figure(NOT_COVERED)] * 2
        fewer = head_count(self.book, total.persons) * (total.persons < category.persons)
        return [self._sum_cell(total, fewer), self._premium(total.premium)]

    def _pair_headings(self, risks: Sequence[Risk]) -> list[Cell]:
        return [self._sum_heading(risks), self._premium_heading()]

    def _pair_widths(self, pairs: int) -> list[int]:
        layout = ACROSS[pairs]
        return [*[layout.sum, layout.premium] * pairs, layout.total]

    def _sum_heading(self, risks: Sequence[Risk]) -> Cell:
        each = _("per unit") if self.book.insures_objects else _("per person")
        title = f",{NBSP}".join(filter(None, [sum_title(risks), self._sum_sign]))
        return figure(title, each * self._has_several)

    def _premium_heading(self) -> Cell:
        return figure(self._premium_title, pgettext("premium", "for all") * self._has_several)

    @property
    def _has_several(self) -> bool:
        """Whether a sum in the table is for each of several insured."""
        several = any(map(self._has_counts, self.categories)) or not self.categories
        return several and self.document.has_counts

    def _sum_cell(self, total: Total, *notes: str) -> Cell:
        """Return one insured's sum. If it is a range, the sums are also added up."""
        in_all = _("%(count)s in all") % {"count": round_sum(total.sum_insured)}
        notes = (*notes, in_all * (len(set(total.sums)) > 1))
        return figure(self.sums(total), "; ".join(filter(None, notes)))

    def _sum_note(self, risk: Risk) -> str:
        """Mark a limit of liability that stands among sums insured."""
        is_exception = risk.is_liability and not all(each.is_liability for each in self.risks)
        return sum_title([risk]) if is_exception else ""

    def _needs_counts(self) -> bool:
        """Whether head counts add anything to a list of persons who all have the same covers."""
        document = self.document
        parts = (part for total in self.totals for _title, part in self._parts(total))
        if document.persons and not document.has_alike:
            return any(part.persons < document.policy.head_count for part in parts)
        return document.has_counts

    def _has_counts(self, category: Category) -> bool:
        return category.persons > 1 or not self.book.insures_objects

    @property
    def _everyone(self) -> str:
        return head_count(self.book, self.document.policy.head_count)

    @cached_property
    def _sum_sign(self) -> str:
        """The sign of the currency of all the sums insured, or "" if each shows its own."""
        currency, *others = {sum_currency(risk, self.rating.currency) for risk in self.risks}
        return "" if others else currency_sign(currency)

    @property
    def _premium_title(self) -> str:
        return "{}, {}".format(_("Premium"), currency_sign(self.rating.currency))

    def _money(self, value: Decimal) -> str:
        return amount(value, self.rating.currency)

    def _premium(self, value: Decimal, span: int = 1) -> Cell:
        return figure(self._money(value), span=span)


def _short_rate(total: Total) -> str:
    """Return the lines' rate if it is one short percentage, and otherwise an empty string."""
    if total.risk.in_money:
        return ""
    rates: set[Hashable] = {part.first.rate for part in total.by_rate()}
    rate = round_half_up(total.first.rate, RATE_PLACES)
    return show(rate.normalize(EXACT)) if rates == {rate} else ""
