"""What makes a rate book unfit for the engine. Forms, imports and publishing share these checks."""

from tariffs.catalogue.checks.common import Fault, naming_faults
from tariffs.catalogue.checks.factors import factor_faults
from tariffs.catalogue.checks.risks import risk_faults
from tariffs.catalogue.checks.rules import rule_faults
from tariffs.catalogue.checks.version import scale_faults, terms_faults
from tariffs.rating.book import RateBook

__all__ = ["Fault", "faults"]


def faults(book: RateBook) -> list[Fault]:
    """Everything that stops the book from being published."""
    found = [*terms_faults(book), *scale_faults(book.term_scale)]
    for section in book.sections.values():
        found += naming_faults("section", section.code, section.name)
    for variant in book.variants.values():
        found += naming_faults("variant", variant.code, variant.name)
    for risk in book.risks.values():
        found += risk_faults(book, risk)
    for factor in book.factors.values():
        found += factor_faults(book, factor)
    for index, rule in enumerate(book.rules):
        found += rule_faults(book, rule, index)
    return found
