"""The section of a client's document that says how the premium is paid."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.formats.display import amount, currency_sign, day, money, show
from tariffs.rating.instalments import Instalment, PaymentPlan
from tariffs.rating.money import HOME_CURRENCY
from underwriting.documents.base import QuoteDocument
from underwriting.documents.content import Cell, Row, Section, Table, figure, paragraphs

# A longer plan is printed in two halves, side by side.
INSTALMENTS_IN_A_COLUMN = 4


def plan_summary(plan: PaymentPlan | None) -> str:
    """Describe a plan in a few words, such as “In 4 instalments”."""
    if plan is None:
        return _("To be agreed")
    if (count := plan.instalments) > 1:
        return ngettext("In %(count)s instalment", "In %(count)s instalments", count) % {
            "count": count
        }
    if plan.first_due:
        return _("In one payment, by %(day)s") % {"day": day(plan.first_due)}
    return _("In one payment")


def payment_section(document: QuoteDocument, parts: Sequence[Instalment]) -> Section:
    table = _instalment_table(parts, document.currency) if len(parts) > 1 else None
    return Section(_("Payment of the premium"), list(_paragraphs(document)), table=table)


def _paragraphs(document: QuoteDocument) -> Iterator[str]:
    book = document.book
    if document.rating.adjustments and book.minimum_premium is not None:
        minimum = money(book.minimum_premium, document.currency)
        yield _("The minimum premium for a policy is %(amount)s.") % {"amount": minimum}
    if document.currency != HOME_CURRENCY:
        usual = _(
            "The premium is paid in roubles, at the Bank of Russia’s official exchange rate on the"
            " day of payment."
        )
        yield from paragraphs(show(book.rouble_payment) or usual)


def _instalment_table(parts: Sequence[Instalment], currency: str) -> Table:
    headings = [
        Cell(_("Instalment")),
        Cell(_("Due by")),
        figure("{}, {}".format(_("Amount"), currency_sign(currency))),
    ]
    rows = [
        [Cell(str(number)), Cell(day(part.due)), figure(amount(part.amount, currency))]
        for number, part in enumerate(parts, 1)
    ]
    if len(rows) <= INSTALMENTS_IN_A_COLUMN:
        return Table([32, 34, 34], [Row(headings)], list(map(Row, rows)))
    half = (len(rows) + 1) // 2
    rows.append([Cell()] * len(headings))
    pairs = [Row([*rows[place], Cell(), *rows[half + place]]) for place in range(half)]
    return Table([12, 17, 18, 6, 12, 17, 18], [Row([*headings, Cell(), *headings])], pairs)
