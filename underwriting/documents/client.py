"""The client's quote. It omits reasons, coefficients, loads, statistics and warnings."""

import re
from collections.abc import Iterator
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.formats.display import NBSP, day, money, show
from tariffs.rating.book import Basis
from tariffs.rating.instalments import Instalment, planned_instalments
from underwriting.documents.base import QuoteDocument
from underwriting.documents.conditions import Conditions
from underwriting.documents.content import Item, Section, paragraphs
from underwriting.documents.cover_table import CoverTable
from underwriting.documents.insured_sections import (
    answer_items,
    exclusions_section,
    insured_section,
    object_items,
)
from underwriting.documents.payment import payment_section, plan_summary
from underwriting.documents.words import in_words
from underwriting.office.models import Insurer

# The number or dash that an underwriter may have typed before a point of a list.
_BULLET = re.compile(r"^(\d{1,2}[.)]|[-–—•*])\s+")


class ClientQuote(QuoteDocument):
    """The offer as finished text, in the types of `content`. A format only lays it out.

    In order: `title`, `subtitle`, `particulars`; the premium (`premium_text`, `premium_in_words`);
    `sections`; `disclaimer`; the signatures of `underwriter` and the policyholder.
    """

    template_name = "documents/client_quote.html"

    @property
    def title(self) -> str:
        return _("Insurance quote")

    @property
    def subtitle(self) -> str:
        issued = day(self.quote.issued_at or timezone.localdate())
        return " · ".join(filter(None, [self.quote.title, issued, self.quote.alternative_name]))

    @property
    def particulars(self) -> list[Item]:
        """The table under the title."""
        return [*self.parties, *self.deal, self.payment_plan, self.validity]

    @cached_property
    def parties(self) -> list[Item]:
        quote, insurer = self.quote, show(Insurer.current().name)
        tax_number = quote.tax_number and _("INN") + NBSP + quote.tax_number
        client = ", ".join(filter(None, [quote.policyholder or "—", tax_number]))
        return [
            *_given(_("Insurer"), insurer),
            Item(_("Policyholder"), [client], quote.address),
            *_given(_("Broker"), quote.broker),
        ]

    @cached_property
    def deal(self) -> list[Item]:
        """The product and its rules, the object if there is one, the term and the answers."""
        answers = answer_items(self.facts.of_policy)
        return [*self._product(), *object_items(self), *self._term(), *answers]

    @property
    def rules(self) -> str:
        """The insurer's rules with their number and date, or "" if the tariff names none."""
        book = self.book
        number = book.rules_number and _("No. %(number)s") % {"number": show(book.rules_number)}
        dated = book.rules_date and _("of %(day)s") % {"day": day(book.rules_date)}
        return " ".join(str(part) for part in (show(book.rules_title), number, dated) if part)

    @property
    def payment_plan(self) -> Item:
        plan = self.quote.payment_plan if self.instalments else None
        return Item(_("Premium payable"), [plan_summary(plan)])

    @property
    def validity(self) -> Item:
        until = self.quote.valid_until
        return Item(_("Offer valid until"), [day(until) if until else _("set at issue")])

    @property
    def premium_text(self) -> str:
        return money(self.premium, self.currency)

    @property
    def premium_in_words(self) -> str:
        return in_words(self.premium, self.currency)

    @cached_property
    def sections(self) -> list[Section]:
        """The sections that have something to say, in order."""
        sections = [
            self.insured,
            self.cover,
            self.exclusions,
            self.conditions,
            self.special_conditions,
            self.subjectivities,
            self.payment,
            self.standard_wording,
        ]
        return [section for section in sections if not section.is_empty]

    @property
    def insured(self) -> Section:
        return insured_section(self)

    @cached_property
    def cover_table(self) -> CoverTable:
        return CoverTable(self)

    @property
    def cover(self) -> Section:
        notes = list(self._cover_notes())
        return Section(_("Cover and premium"), table=self.cover_table.table, notes=notes)

    @property
    def exclusions(self) -> Section:
        return exclusions_section(self, self.cover_table)

    @cached_property
    def agreed(self) -> Conditions:
        return Conditions(self)

    @property
    def conditions(self) -> Section:
        return Section(_("Conditions of cover"), items=self.agreed.items)

    @property
    def special_conditions(self) -> Section:
        return Section(_("Special conditions"), paragraphs(self.quote.special_conditions))

    @property
    def subjectivities(self) -> Section:
        demands = [_BULLET.sub("", line) for line in paragraphs(self.quote.subjectivities)]
        return Section(_("Required before cover begins"), points=demands)

    @cached_property
    def instalments(self) -> list[Instalment]:
        return planned_instalments(self.quote.payment_plan, self.rating)

    @property
    def payment(self) -> Section:
        return payment_section(self, self.instalments)

    @property
    def standard_wording(self) -> Section:
        return Section(_("General terms"), paragraphs(show(self.book.standard_wording)))

    @property
    def disclaimer(self) -> str:
        return _(
            "This offer is not a contract of insurance. It is based on the information the"
            " policyholder has given, and cover begins only under a policy."
        )

    def _product(self) -> Iterator[Item]:
        variant = self.book.variants.get(self.rating.application.variant)
        yield Item(_("Product"), [show(self.book.name)])
        yield from _given(_("Variant"), show(variant))
        yield from _given(_("Insurance rules"), self.rules)

    def _term(self) -> Iterator[Item]:
        application, days = self.rating.application, self.term.days
        bases = {cover.risk.basis for cover in self.policy.covers.values()}
        length = ngettext("%(count)s day", "%(count)s days", days) % {"count": show(days)}
        by_days = Basis.DAY in bases or not self.term.is_whole_months
        yield Item(_("Period of cover"), [f"{self.period} ({length})" if by_days else self.period])
        if Basis.DAY in bases and application.days not in (None, days):
            yield Item(_("Insured days"), [show(application.days)])
        if Basis.TRIP in bases and application.trips > 1:
            yield Item(_("Trips"), [show(application.trips)])
        if self.has_counts and (self.has_alike or not self.persons):
            title = self.insured_title if self.book.insures_objects else _("Number of insured")
            yield Item(title, [show(self.policy.head_count)])

    def _cover_notes(self) -> Iterator[str]:
        if self.cover_table.has_ranges:
            yield _("Where the sums insured differ, the table gives the least and the greatest.")
        if self.has_annex and self.book.insures_objects:
            yield _("The schedule, an annex to this offer, gives each object’s sums and premiums.")
        elif self.has_annex:
            yield _(
                "The schedule of insured, an annex to this offer, gives each person’s sums and"
                " premiums."
            )


def _given(label: str, text: str) -> list[Item]:
    return [Item(label, [text])] if text else []
