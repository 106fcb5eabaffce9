"""The checks of a rate book, shared by the admin's forms, imports and publishing."""

from tariffs.catalogue.checks.bounds import bounds_problems
from tariffs.catalogue.checks.common import TariffProblem, naming_problems
from tariffs.catalogue.checks.contradictions import contradictions
from tariffs.catalogue.checks.factors import factor_problems
from tariffs.catalogue.checks.gaps import gap_warnings
from tariffs.catalogue.checks.questions import question_problems
from tariffs.catalogue.checks.risks import risk_problems
from tariffs.catalogue.checks.rules import rule_problems
from tariffs.catalogue.checks.suspicions import suspicions
from tariffs.catalogue.checks.tables import table_problems
from tariffs.catalogue.checks.tariff_tests import tariff_test_problems
from tariffs.catalogue.checks.texts import untranslated
from tariffs.catalogue.checks.version import scale_problems, settings_problems
from tariffs.rating.book import RateBook

__all__ = ["TariffProblem", "book_problems", "book_warnings"]


def book_problems(book: RateBook) -> list[TariffProblem]:
    """Return every problem that stops the book from being published."""
    found = _row_problems(book)
    if all(problem.unfinished for problem in found):
        found += (problem for problem in _conflicts(book) if not problem.is_warning)
    return found


def book_warnings(book: RateBook) -> list[TariffProblem]:
    """Return what is suspect but stops nothing. A book with errors in its rows gets none."""
    if not all(problem.unfinished for problem in _row_problems(book)):
        return []
    doubts = [problem for problem in _conflicts(book) if problem.is_warning]
    return [*doubts, *gap_warnings(book), *suspicions(book), *untranslated(book)]


def _conflicts(book: RateBook) -> list[TariffProblem]:
    return [*contradictions(book), *bounds_problems(book)]


def _row_problems(book: RateBook) -> list[TariffProblem]:
    found = [*settings_problems(book), *scale_problems(book.term_scale)]
    for section in book.sections.values():
        found += naming_problems("section", section.code, section.name)
    for variant in book.variants.values():
        found += naming_problems("variant", variant.code, variant.name)
    found += question_problems(book)
    for table in book.tables.values():
        found += table_problems(book, table)
    for factor_set in book.factor_sets.values():
        found += naming_problems("factorset", factor_set.code, factor_set.name)
    for risk in book.risks.values():
        found += risk_problems(book, risk)
    for factor in book.factors.values():
        found += factor_problems(book, factor)
    for index, rule in enumerate(book.rules):
        found += rule_problems(book, rule, index)
    return [*found, *tariff_test_problems(book)]
