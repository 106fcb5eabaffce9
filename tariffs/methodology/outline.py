"""The numbers and titles of a methodology's sections and tables.

They are printed as text, so that they are the same in every format. The outline also decides which
parts the document has: a part with no data behind it is left out.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.rating.book import NO_NAME, Basis, Derivation, Factor, RateBook, Risk
from tariffs.rating.kinds import kind_of
from tariffs.rating.kinds.base import MethodologyPart
from tariffs.rating.text import Name

# A table's kind, and the code of the row that it is about if there is one table for each row.
TableId = tuple[str, str]


class Heading(NamedTuple):
    number: int
    title: str


class Outline:
    def __init__(self, book: RateBook) -> None:
        self.book = book
        self._inputs = _inputs(book.risks.values())
        sections = (part for part in self._sections() if part[2])
        self.sections = {key: Heading(n, title) for n, (key, title, _if) in enumerate(sections, 1)}
        self.tables = {key: Heading(n, title) for n, (key, title) in enumerate(self._tables(), 1)}

    @property
    def title(self) -> str:
        if self._inputs:
            return _("Calculation and economic justification of insurance rates")
        return _("Base rates and coefficients") if self.book.factors else _("Base rates")

    def reference(self, kind: str, code: str = "") -> str:
        """Return a reference to a table, as in “table 4”."""
        return _("table %(number)s") % {"number": self.tables[kind, code].number}

    def with_own_references(self) -> RateBook:
        """Return the book with this document's table numbers in place of the filing's clauses."""
        tables = {
            code: replace(table, clause=Name(*[self.reference("grid", code)] * 2))
            for code, table in self.book.tables.items()
        }
        sets = {code: replace(item, clause=NO_NAME) for code, item in self.book.factor_sets.items()}
        return replace(self.book, tables=tables, factor_sets=sets)

    def _sections(self) -> Iterator[tuple[str, str, object]]:
        """Yield each section's key, its title and the data that it needs."""
        book = self.book
        yield "general", _("General provisions"), True
        yield "risks", _("Insured events"), described_risks(book)
        yield "statistics", _("Statistical data"), book.statistics_sources
        yield "method", _("Method"), self._inputs
        yield "load", _("Structure of the rate"), book.load is not None
        yield "rates", _("Base rates"), True
        yield "questions", _("Facts of the risk"), book.questions
        yield "coefficients", _("Coefficients"), book.factors
        yield "tables", _("Rate tables"), book.tables
        yield "rules", _("Combining covers and coefficients"), book.rules
        yield "term", _("Term of the policy"), book.risks
        yield "currency", _("Currency of the policy"), True
        yield "premium", _("Calculating the premium"), True

    def _tables(self) -> Iterator[tuple[TableId, str]]:
        """Yield each table with its title, in the order in which the templates print them."""
        book = self.book
        if "risks" in self.sections:
            yield ("risks", ""), _("Insured events")
        if any(inputs.pool for inputs in self._inputs):
            yield ("pools", ""), _("Pools of risks")
        if "load" in self.sections:
            yield ("load", ""), _("Structure of the rate")
        yield from self._rate_tables()
        if book.questions:
            yield ("questions", ""), _("Facts of the risk")
        yield from self._coefficient_tables()
        yield from ((("grid", code), show(table)) for code, table in book.tables.items())
        if book.rules:
            yield ("rules", ""), _("Conditions on combining covers and coefficients")
        if book.term_scale and any(risk.basis is Basis.YEAR for risk in book.risks.values()):
            yield ("scale", ""), _("Percentage of the yearly rate, by term")
        if currencies := factors_in(book, MethodologyPart.CURRENCIES):
            yield ("currencies", ""), _("Currency coefficients")
        if any(option.statistics for factor in currencies for option in factor.options.values()):
            yield ("corridors", ""), _("Derivation of the corridors")
        for code, section in book.sections.items():
            if _inputs(self._risks_of(code)):
                yield ("annex", code), _("Calculation: %(section)s") % {"section": show(section)}

    def _rate_tables(self) -> Iterator[tuple[TableId, str]]:
        for code, section in self.book.sections.items():
            if risks := self._risks_of(code):
                yield ("rates", code), show(section)
            for risk in risks:
                if any(rate.by_age for rate in risk.rates):
                    yield ("ages", risk.code), _ages_title(risk)

    def _coefficient_tables(self) -> Iterator[tuple[TableId, str]]:
        if factors_in(self.book, MethodologyPart.COEFFICIENTS):
            yield ("coefficients", ""), _("Coefficients")
        for factor in factors_in(self.book, MethodologyPart.FORMULAS):
            if factor.inputs:
                yield ("inputs", factor.code), _("Inputs of the formula")
        if factors_in(self.book, MethodologyPart.ADDITIONS):
            yield ("additions", ""), _("Additions to the base rate")

    def _risks_of(self, section: str) -> list[Risk]:
        return [risk for risk in self.book.risks.values() if risk.section == section]


def factors_in(book: RateBook, part: MethodologyPart) -> list[Factor]:
    return [factor for factor in book.factors.values() if kind_of(factor).methodology_part is part]


def described_risks(book: RateBook) -> list[Risk]:
    return [risk for risk in book.risks.values() if risk.definition or risk.guidance]


def _inputs(risks: Iterable[Risk]) -> list[Derivation]:
    return [rate.derivation for risk in risks for rate in risk.rates if rate.derivation]


def _ages_title(risk: Risk) -> str:
    text = (
        _("%(risk)s: rates in money by age in full years on the start date")
        if risk.in_money
        else _("%(risk)s: rates by age in full years on the start date, %%")
    )
    return text % {"risk": show(risk)}
