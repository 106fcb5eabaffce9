"""Check that each test quote can be run. `tariffs.catalogue.tariff_tests` runs them."""

from collections.abc import Iterator
from typing import Any

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_not_negative,
)
from tariffs.formats.numbers import Unreadable
from tariffs.formats.results import parse_json
from tariffs.rating.book import RateBook, TariffTest
from tariffs.rating.problems import Code
from tariffs.rating.text import message as _

MAX_TESTS = 1_000
# What one cell of a workbook holds.
MAX_APPLICATION_LENGTH = 32_000
_ERRORS = [code.value for code in Code if not code.is_warning]


def application_data(text: str) -> dict[str, Any] | None:
    """Parse a test quote's application, with exact numbers. None if it is not a JSON object."""
    try:
        data = parse_json(text)
    except Unreadable:
        return None
    return data if isinstance(data, dict) else None


def tariff_test_problems(book: RateBook) -> Iterator[TariffProblem]:
    for index, test in enumerate(book.tests):
        yield from at_row("tarifftest", "", index, check_test(test, index))


def check_test(test: TariffTest, index: int) -> FieldProblems:
    """`index` is the test's place among those of its version."""
    if not test.name.strip():
        yield "name", _("Give the test quote a name.")
    if index == MAX_TESTS:
        yield "name", _("A version has at most %(most)s test quotes.", most=MAX_TESTS)
    if len(test.application) > MAX_APPLICATION_LENGTH:
        why = _(
            "A test quote's application has at most %(most)s characters. Use fewer insured.",
            most=MAX_APPLICATION_LENGTH,
        )
        yield "application", why
    elif application_data(test.application) is None:
        yield "application", _("The application must be a JSON object. Save a trial to make one.")
    if (test.premium is None) == (not test.error):
        yield "premium", _("Give either the expected premium or the expected refusal.")
    yield from check_not_negative("premium", test.premium)
    if test.error and test.error not in _ERRORS:
        yield "error", _("Choose from: %(codes)s.", codes=", ".join(_ERRORS))
