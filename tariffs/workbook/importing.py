"""Import a file into a draft, either completely or not at all."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from types import SimpleNamespace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from simple_history.models import HistoricalRecords

from tariffs.catalogue.store import editors_versions, open_draft
from tariffs.errors import UnderwritingError
from tariffs.models import Product, TariffVersion, editing
from tariffs.workbook.applying import apply_tables
from tariffs.workbook.discovery import find_contents
from tariffs.workbook.grid import Grid
from tariffs.workbook.report import ImportRefused, Report, WorkbookProblem
from tariffs.workbook.tables import TABLES
from tariffs.workbook.version import VersionResource


class Outdated(UnderwritingError):
    """The draft was changed or published after the preview. Nothing was written."""


def import_workbook(
    content: bytes,
    user: User,
    version: TariffVersion | None = None,
    *,
    table: str = "",
    keep: bool = False,
    previewed: str = "",
    dry_run: bool = False,
) -> Report:
    """Import a workbook, or one table as xlsx or CSV, in one transaction.

    It goes into `version`, or the draft copy of a published one. With no version, the product's
    code in the file picks its latest version, or makes a new product.

    `table` reads only that table, or the figures of one rate table if it is like "ratetable.hull".
    `keep` keeps the rows that the file does not list.
    A `dry_run` does the same work and rolls it back; its report's fingerprint, passed as
    `previewed`, makes sure that the import does just what the preview showed.

    Raises `ImportRefused` with every problem, or `Frozen` if the draft is published first.
    """
    rate_tables = set(version.tables.values_list("code", flat=True)) if version else set()
    contents = find_contents(content, table, rate_tables)
    with transaction.atomic(), _acting_as(user):
        product, new_product = (version.product, False) if version else _product(contents.grids)
        product.lock()
        stored = set(product.versions.values_list("pk", flat=True))
        latest = version or editors_versions(product).first()
        draft = open_draft(latest or product.versions.create(number=1))
        with editing(draft):
            fingerprint = _fingerprint(draft, content, table, keep, new_product)
            if previewed and previewed != fingerprint:
                raise Outdated
            changes, warnings = apply_tables(
                draft, contents.grids, contents.warnings, keep=keep, sheets=contents.other_sheets
            )
        draft = TariffVersion.objects.select_related("product").get(pk=draft.pk)
        new_draft = draft.pk not in stored
        report = Report(draft, new_product, new_draft, changes, warnings, fingerprint)
        _check_rights(user, report)
        transaction.set_rollback(dry_run or not report.changed)
    return report


def _product(grids: Mapping[str, Grid]) -> tuple[Product, bool]:
    settings = VersionResource()
    grid = grids.get(settings.name)
    if not grid or not grid.records:
        why = _(
            "The file names no product. Fill in the sheet “%(sheet)s”, or import the file from"
            " the page of the version that it is for."
        )
        raise ImportRefused([WorkbookProblem(why % {"sheet": settings.title})])
    return Product.objects.get_or_create(code=settings.product_code(grid.records[0]))


def _fingerprint(draft: TariffVersion, content: bytes, *options: object) -> str:
    with translation.override(None):
        tables = [list(table(draft).export()) for table in TABLES.values()]
    texts = [*draft.tables.values_list("rows"), *draft.tests.values_list("application")]
    return sha256(repr((draft.number, tables, texts, options)).encode() + content).hexdigest()


def _check_rights(user: User, report: Report) -> None:
    needed = [f"{action}_{table.table}" for table in report.tables for action in table.actions]
    needed += ["add_product"] if report.new_product else []
    needed += ["add_tariffversion"] if report.new_draft and report.changed else []
    if not user.has_perms([f"tariffs.{codename}" for codename in needed]):
        raise ImportRefused(
            [WorkbookProblem(_("You have no permission for some of the file's changes."))]
        )


@contextmanager
def _acting_as(user: User) -> Iterator[None]:
    """Record the user in the history, which otherwise needs a request. A script has none."""
    context = HistoricalRecords.context
    request = getattr(context, "request", None)
    context.request = SimpleNamespace(user=user)
    try:
        yield
    finally:
        if request is None:
            del context.request
        else:
            context.request = request
