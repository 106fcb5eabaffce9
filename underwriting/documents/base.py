"""What all documents share: the record of a quote, the letterhead and the base class."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import ClassVar, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from tariffs.catalogue.labels import sum_currency
from tariffs.formats.display import day, show
from tariffs.formats.printing.pdf import render_pdf
from tariffs.rating import Rating
from tariffs.rating.book import Basis
from tariffs.rating.instalments import AT_ONCE, PaymentPlan
from tariffs.rating.problems import Problem
from underwriting.documents import rows
from underwriting.documents.audience import Audience, Person, shared
from underwriting.documents.choices import Choices
from underwriting.documents.facts import Answered, Facts
from underwriting.office.models import Insurer

logger = logging.getLogger(__name__)

# A table with more rows than this is set in smaller type.
ROOMY_ROWS = 15


class Signatory(NamedTuple):
    role: str
    name: str
    at: datetime | None


@dataclass(frozen=True, kw_only=True)
class QuoteRecord:
    """What the documents print about a quote besides its rating, in the active language."""

    title: str
    # Empty for a draft.
    number: str = ""
    # The status as the client should see it.
    status: str = ""
    # The quote's number among the alternatives that are offered together.
    alternative: int = 1
    alternative_name: str = ""
    policyholder: str = ""
    tax_number: str = ""
    address: str = ""
    broker: str = ""
    underwriter: str = ""
    # These three are as typed, with a paragraph, a demand or a person on each line.
    special_conditions: str = ""
    subjectivities: str = ""
    excluded: str = ""
    # None for a draft whose plan cannot be read.
    payment_plan: PaymentPlan | None = AT_ONCE
    issued_at: datetime | None = None
    valid_until: date | None = None
    anonymised_at: datetime | None = None
    # Only the justification prints these two. The warnings are in addition to the rating's.
    signatories: tuple[Signatory, ...] = ()
    warnings: tuple[Problem, ...] = ()

    def __str__(self) -> str:
        return self.title


def letterhead(quotes: Iterable[QuoteRecord]) -> dict[str, object]:
    """Return the context of `documents/base.html`: the insurer, the logo and any watermark."""
    insurer = Insurer.current()
    return {
        "insurer": insurer,
        "logo": _embedded_logo(insurer),
        "watermark": max(map(_watermark, quotes), default=""),
        "today": timezone.localdate(),
    }


def _watermark(quote: QuoteRecord) -> str:
    if quote.anonymised_at:
        return pgettext("watermark", "Anonymised")
    return "" if quote.number else pgettext("watermark", "Draft")


def _embedded_logo(insurer: Insurer) -> str:
    url = insurer.logo_url()
    if insurer.logo and not url:
        logger.warning("The logo %s is lost or damaged; printing without it.", insurer.logo)
    return url


class QuoteDocument:
    """The base class of a document about one priced quote.

    The template gets the record as `quote` and the document itself as `priced`.
    """

    template_name: ClassVar[str]
    # Whether the document omits the answers that the tariff does not print for the client.
    for_client: ClassVar[bool] = True

    def __init__(self, quote: QuoteRecord, rating: Rating) -> None:
        if (priced := rating.as_priced()) is None:
            raise ValueError("A refused application has no documents.")
        self.quote, self.rating = quote, priced
        self.policy, self.book, self.term = priced.policy, priced.policy.book, priced.term
        self.premium, self.currency = priced.premium, priced.currency

    def render(self) -> bytes:
        """Return the document as a PDF. Override this for another format."""
        return render_pdf(self.template_name, self.context)

    @property
    def context(self) -> dict[str, object]:
        return letterhead([self.quote]) | {"quote": self.quote, "priced": self}

    @cached_property
    def audience(self) -> Audience:
        return Audience(self.rating)

    @cached_property
    def facts(self) -> Facts:
        return Facts(self.rating, for_client=self.for_client)

    @cached_property
    def choices(self) -> Choices:
        return Choices(self.book, self.term.days, self.rating, self.audience, self.facts)

    @cached_property
    def covers(self) -> list[rows.CoverRows]:
        return rows.covers(self.rating, self.audience, self.facts)

    @cached_property
    def persons(self) -> list[Person]:
        return self.audience.listed(has_answers=bool(self.facts.of_entry(0)))

    @property
    def entries(self) -> list[tuple[Person, list[Answered]]]:
        """The persons or objects of a short list, each with its answers."""
        return [(entry, self.facts.of_entry(entry.number - 1)) for entry in self.persons]

    @property
    def describes_insured(self) -> bool:
        return bool(self.persons or self.facts.summary)

    @property
    def insured_title(self) -> str:
        if not self.book.insures_objects:
            return _("Insured persons")
        return show(self.book.objects_name if self.has_counts else self.book.object_name)

    @property
    def count_title(self) -> str:
        return _("Quantity") if self.book.insures_objects else _("Persons")

    @cached_property
    def sum_unit(self) -> str:
        """The currency of all the sums insured, or "" if each has to show its own."""
        return shared(sum_currency(cover.risk, self.currency) for cover in self.covers)

    @cached_property
    def rate_unit(self) -> str:
        """“%” or a currency if all the rates are in it, or "" if each has to show its own."""
        return shared(self.currency if cover.risk.in_money else "%" for cover in self.covers)

    @property
    def has_money_rates(self) -> bool:
        return self.rate_unit != "%"

    @property
    def has_annex(self) -> bool:
        return len(self.rating.application.insured) > 1

    @property
    def has_counts(self) -> bool:
        """Whether to print head counts, which are all 1 for one person or a building site."""
        return self.policy.head_count > 1

    @property
    def has_alike(self) -> bool:
        """Whether some entry stands for several persons or objects."""
        return self.policy.head_count > len(self.rating.application.insured)

    @property
    def has_parts(self) -> bool:
        """Whether some risk takes more than one row."""
        return any(len(cover.rows) > 1 for cover in self.covers)

    @property
    def is_long(self) -> bool:
        return sum(len(cover.rows) for cover in self.covers) > ROOMY_ROWS

    @property
    def period(self) -> str:
        return f"{day(self.term.start)} – {day(self.term.end)}"

    @property
    def underwriter(self) -> str:
        return self.quote.underwriter

    @cached_property
    def terms(self) -> list[tuple[str, str]]:
        return list(self._terms())

    def _terms(self) -> Iterator[tuple[str, str]]:
        application = self.rating.application
        bases = {cover.risk.basis for cover in self.policy.covers.values()}
        yield _("Product"), show(self.book.name)
        if application.variant:
            yield _("Variant"), show(self.book.variants[application.variant])
        yield _("Period of cover"), self.period
        if Basis.DAY in bases:
            yield _("Insured days"), show(application.days or self.term.days)
        if Basis.TRIP in bases:
            yield _("Trips"), show(application.trips)
        if self.has_counts:
            title = self.insured_title if self.book.insures_objects else _("Number of insured")
            yield title, show(self.policy.head_count)
