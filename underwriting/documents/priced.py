"""A quote with its premium: what the justification and the client's documents both show."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from tariffs.formats.display import day, show
from tariffs.rating import Rating
from tariffs.rating.book import Basis
from underwriting.documents import rows
from underwriting.documents.audience import Audience, Person
from underwriting.documents.choices import Choices
from underwriting.office.roles import full_name
from underwriting.quotes.models import Quote

# A table with more rows than this is set in smaller type.
ROOMY_ROWS = 15


class Priced:
    def __init__(self, quote: Quote, rating: Rating) -> None:
        policy = rating.policy
        if rating.premium is None or policy is None or policy.term is None:
            raise ValueError("A refused application has no documents.")
        self.quote, self.rating, self.policy, self.book = quote, rating, policy, policy.book
        self.premium, self.currency, self.term = rating.premium, rating.currency, policy.term

    @cached_property
    def audience(self) -> Audience:
        return Audience(self.rating)

    @cached_property
    def choices(self) -> Choices:
        return Choices(self.book, self.term.days, self.rating, self.audience)

    @cached_property
    def covers(self) -> list[rows.CoverRows]:
        return rows.covers(self.rating, self.audience)

    @cached_property
    def persons(self) -> list[Person]:
        return self.audience.listed()

    @property
    def has_annex(self) -> bool:
        return len(self.rating.application.insured) > 1

    @property
    def has_counts(self) -> bool:
        """A policy for one person, or for a building site, has no use for a column of ones."""
        return self.policy.head_count > 1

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
        return full_name(self.quote.issued_by or self.quote.author)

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
            yield _("Number of insured"), show(self.policy.head_count)
