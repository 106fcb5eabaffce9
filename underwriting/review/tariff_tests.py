"""Save a trial as a test quote, accept what one now gives, or delete it."""

import json
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from tariffs.catalogue.checks import book_problems
from tariffs.catalogue.checks.tariff_tests import check_test
from tariffs.catalogue.load import book_for
from tariffs.catalogue.tariff_tests import Outcome, TariffTestRun, run_tests
from tariffs.formats.display import show
from tariffs.models import TariffTest, TariffVersion, editing
from tariffs.rating import RateBook
from tariffs.rating import book as rate_book


class StoredRun(NamedTuple):
    row: TariffTest
    run: TariffTestRun

    @property
    def token(self) -> str:
        """Identifies the test quote with what it gives, so that only what was seen is accepted."""
        premium, error = self.run.actual
        return f"{self.row.pk}:{error or premium}"


def stored_runs(version: TariffVersion, book: RateBook) -> list[StoredRun]:
    """Run the version's test quotes on its rate book. See `run_tests()`."""
    rows = {row.name: row for row in version.tests.all()}
    return [StoredRun(rows[run.test.name], run) for run in run_tests(book) if run.test.name in rows]


def save_test(
    row: TariffTest, name: str, application: Mapping[str, Any], expected: Outcome
) -> None:
    """Store a new or changed test quote. Raise `ValidationError` by field, or `Frozen`."""
    # The product is left out, so that a workbook can carry the test quote to another one.
    terms = {key: value for key, value in application.items() if key != "product"}
    row.name, row.application = name, json.dumps(terms, ensure_ascii=False)
    row.premium, row.error = expected
    with editing(row.version):
        others = row.version.tests.exclude(pk=row.pk)
        if others.filter(name=name).exists():
            raise ValidationError({"name": _("Another test quote already has this name.")})
        test = rate_book.TariffTest(name, row.application, *expected)
        if errors := {field: show(why) for field, why in check_test(test, others.count())}:
            raise ValidationError(errors)
        row.clean_fields()
        row.save()


def accept_results(version: TariffVersion, tokens: Collection[str]) -> int:
    """Make failing test quotes expect what they give, and return how many were changed.

    `tokens` are those of the `StoredRun`s that were shown. One that now gives something else is
    left as it is, and so are all while the draft has problems, which may be why they fail.
    """
    with editing(version):
        book = book_for(TariffVersion.objects.get(pk=version.pk))
        runs = [] if book_problems(book) else stored_runs(version, book)
        accepted = [item for item in runs if item.token in tokens and not item.run.passed]
        for row, run in accepted:
            row.premium, row.error = run.actual
            row._change_reason = _("The new result was accepted.")  # type: ignore[attr-defined]
            row.save()
    return len(accepted)
