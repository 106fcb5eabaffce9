"""Run the test quotes of a rate book."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from tariffs.catalogue.cells import move
from tariffs.catalogue.checks.tariff_tests import application_data
from tariffs.formats import display
from tariffs.rating import RateBook, Rating, rate, read_application
from tariffs.rating.book import TariffTest
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.problems import Code

REFUSALS = {
    Code.NO_RATE.value: _("the tariff has no rate"),
    Code.OUT_OF_RANGE.value: _("a figure is outside its bounds"),
    Code.TOTAL_OUT_OF_RANGE.value: _("the total coefficient is outside its bounds"),
    Code.TERM.value: _("the term is not allowed"),
    Code.CONFLICT.value: _("the combination is not allowed"),
    Code.REQUIRED.value: _("something required is missing"),
    Code.NOT_APPLICABLE.value: _("something given does not apply"),
    Code.RATE_OVER_100.value: _("the rate is above the sum insured"),
    Code.UNKNOWN.value: _("a code is not in the tariff"),
    Code.INVALID.value: _("the application is filled in wrongly"),
}


class Outcome(NamedTuple):
    """A premium, or else the code of a refusal."""

    premium: Decimal | None
    error: str = ""

    @classmethod
    def of(cls, rating: Rating) -> "Outcome":
        return cls(rating.premium, rating.errors[0].code.value if rating.errors else "")

    def is_given_by(self, rating: Rating) -> bool:
        """Return whether the premium is the same, or the refusal is among the rating's errors."""
        if self.error:
            return any(problem.code == self.error for problem in rating.errors)
        return self.premium == rating.premium

    def in_words(self, currency: str) -> str:
        if self.premium is None:
            return _("refused: %(why)s") % {"why": REFUSALS.get(self.error, self.error)}
        if currency not in MINOR_UNITS:
            return display.show(self.premium)
        return display.money(self.premium, currency)


class TariffTestRun(NamedTuple):
    test: TariffTest
    rating: Rating

    @property
    def expected(self) -> Outcome:
        return Outcome(self.test.premium, self.test.error)

    @property
    def actual(self) -> Outcome:
        return Outcome.of(self.rating)

    @property
    def passed(self) -> bool:
        return self.expected.is_given_by(self.rating)

    @property
    def expected_in_words(self) -> str:
        return self.expected.in_words(self.rating.currency)

    @property
    def actual_in_words(self) -> str:
        return self.actual.in_words(self.rating.currency)

    @property
    def percent(self) -> Decimal | None:
        """How far the premium is from the expected one, if there are both."""
        expected, actual = self.test.premium, self.rating.premium
        return None if expected is None or actual is None else move(expected, actual)


def run_tests(book: RateBook) -> list[TariffTestRun]:
    """Price each test quote. The book may be unfinished, but must have no other problem."""
    return [
        TariffTestRun(test, rate(book, read_application(application_data(test.application))))
        for test in book.tests
    ]
