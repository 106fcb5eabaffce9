"""The list of drafts on the admin's first page."""

from typing import Any, NamedTuple

from django import template
from django.contrib.auth.models import User
from django.utils import timezone

from tariffs.catalogue.checks import book_problems
from tariffs.catalogue.diff import compare
from tariffs.catalogue.history import editors_of
from tariffs.catalogue.load import book_for, stored_book, version_in_force
from tariffs.catalogue.tariff_tests import run_tests
from tariffs.models import TariffVersion
from underwriting.review.publishing import why_not_publish

register = template.Library()


class Draft(NamedTuple):
    version: TariffVersion
    editors: list[User]
    problems: int
    failed_tests: int
    # Whether it is the same as the version in force.
    unchanged: bool
    # Whether the viewer could be the second person.
    for_viewer: bool

    @property
    def awaits_review(self) -> bool:
        """Whether nothing is missing but a second person. Nobody has to submit a draft."""
        return not (self.problems or self.failed_tests or self.unchanged)


def _draft(version: TariffVersion, viewer: User) -> Draft:
    book = stored_book(version)
    problems = len(book_problems(book))
    in_force = version_in_force(book.product, timezone.localdate())
    editors = list(editors_of(version))
    return Draft(
        version,
        editors,
        problems,
        failed_tests=0 if problems else sum(not run.passed for run in run_tests(book)),
        unchanged=not problems and in_force is not None and not compare(book_for(in_force), book),
        for_viewer=not why_not_publish(version, viewer, editors),
    )


@register.inclusion_tag("admin/drafts.html")
def open_drafts(viewer: User) -> dict[str, Any]:
    versions = TariffVersion.objects.filter(published_at=None).select_related("product")
    drafts = [_draft(version, viewer) for version in versions.order_by("-created_at")]
    return {
        "awaiting": [draft for draft in drafts if draft.awaits_review],
        "in_progress": [draft for draft in drafts if not draft.awaits_review],
    }
