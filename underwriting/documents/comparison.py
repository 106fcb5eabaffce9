"""The table in which a client compares alternatives: their premiums, sums and differences."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from underwriting.documents.client import ClientQuote
from underwriting.documents.client_names import distinct_names, sum_title
from underwriting.documents.content import (
    Cell,
    Item,
    Row,
    RowKind,
    Section,
    Table,
    figure,
    paragraphs,
    with_rest,
)
from underwriting.documents.cover_table import MAX_ACROSS, NOT_COVERED

INCLUDED = "✓"
# The width of an alternative's column in percent, by their number.
WIDTHS = {1: 50, 2: 28, 3: 22, 4: 18}
NARROWEST = 15


class Comparison(NamedTuple):
    """A table row with a cell for each alternative, empty if the alternative lacks the item."""

    title: str
    cells: list[str]

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1

    @property
    def row(self) -> Row:
        cells = [Cell(self.title), *(figure(text or NOT_COVERED) for text in self.cells)]
        return Row(cells, RowKind.DIFFERS if self.differs else RowKind.PLAIN)


def alternative_title(offer: ClientQuote) -> str:
    title = _("Alternative %(number)s") % {"number": offer.quote.alternative}
    return ". ".join(filter(None, [title, offer.quote.alternative_name]))


def comparison(offers: Sequence[ClientQuote]) -> Section:
    head = Row([Cell(), *(figure(alternative_title(each), each.quote.title) for each in offers)])
    widths = with_rest(*[WIDTHS.get(len(offers), NARROWEST)] * len(offers))
    table = Table(widths, [head], list(_rows(offers)), is_dense=len(offers) > MAX_ACROSS)
    note = _("Shaded rows differ between the alternatives. Only one alternative can be chosen.")
    return Section(_("The alternatives side by side"), table=table, notes=[note])


def _rows(offers: Sequence[ClientQuote]) -> Iterator[Row]:
    def differing(texts_of: Callable[[ClientQuote], dict[str, str]]) -> list[Row]:
        return [each.row for each in _side_by_side(map(texts_of, offers)) if each.differs]

    def heading(title: str) -> Row:
        return Row([Cell(title, span=len(offers) + 1)], RowKind.HEADING)

    premiums = [figure(offer.premium_text) for offer in offers]
    yield Row([Cell(_("Premium")), *premiums], RowKind.TOTAL)
    for each in _side_by_side(_texts([offer.payment_plan, offer.validity]) for offer in offers):
        yield each.row
    yield from differing(_parties)
    yield from differing(lambda offer: _texts(offer.deal))
    yield heading(sum_title(risk for offer in offers for risk in offer.cover_table.risks))
    yield from (each.row for each in _sums(offers))
    if conditions := differing(_conditions) + [each.row for each in _differing_texts(offers)]:
        yield heading(_("Conditions that differ"))
        yield from conditions


def _texts(items: Iterable[Item]) -> dict[str, str]:
    return {item.label: item.text for item in items}


def _parties(offer: ClientQuote) -> dict[str, str]:
    quote = offer.quote
    return {
        _("Policyholder"): quote.policyholder,
        _("INN"): quote.tax_number,
        _("Broker"): quote.broker,
        _("Underwriter"): offer.underwriter,
        _("Status"): quote.status,
    }


def _sums(offers: Sequence[ClientQuote]) -> list[Comparison]:
    """Compare each cover's sum, by category if a few categories have different sums."""

    def sums_of(offer: ClientQuote) -> dict[str, str]:
        table, found = offer.cover_table, {}
        names = distinct_names(offer.book.risks.values())
        for total in table.totals:
            code = total.risk.code
            parts = {c.title: c.totals.get(code) for c in table.categories}
            sums = {
                title: table.sums(part, with_sign=True) if part else NOT_COVERED
                for title, part in parts.items()
            }
            if len(set(sums.values())) > 1 and len(sums) <= MAX_ACROSS:
                found[names[code]] = "\n".join(f"{title}: {text}" for title, text in sums.items())
            else:
                found[names[code]] = table.sums(total, with_sign=True)
        return found

    return _side_by_side(map(sums_of, offers))


def _conditions(offer: ClientQuote) -> dict[str, str]:
    return {
        f"{each.heading}: {each.text}": each.scope if each.is_partial else INCLUDED
        for each in offer.agreed.wordings
    }


def _differing_texts(offers: Sequence[ClientQuote]) -> Iterator[Comparison]:
    """Point to the underwriter's texts that differ. They may be too long for a column."""
    columns = [
        [
            (offer.special_conditions.title, paragraphs(offer.quote.special_conditions)),
            (offer.subjectivities.title, paragraphs(offer.quote.subjectivities)),
            (_("Not insured"), paragraphs(offer.quote.excluded)),
        ]
        for offer in offers
    ]
    see = _("see alternative %(number)s")
    pointers = [see % {"number": offer.quote.alternative} for offer in offers]
    for row in zip(*columns, strict=True):
        if any(each != row[0] for each in row):
            cells = [to if lines else "" for to, (_title, lines) in zip(pointers, row, strict=True)]
            yield Comparison(row[0][0], cells)


def _side_by_side(offered: Iterable[dict[str, str]]) -> list[Comparison]:
    columns = list(offered)
    keys = dict.fromkeys(key for column in columns for key in column)
    return [Comparison(key, [column.get(key, "") for column in columns]) for key in keys]
