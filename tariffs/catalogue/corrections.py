"""Offer a corrected bundled filing to the editors of an existing installation."""

from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from tariffs.catalogue.diff import Change, compare
from tariffs.catalogue.filings import bundled_filings, parse_filing
from tariffs.catalogue.load import stored_book
from tariffs.catalogue.merge import merge
from tariffs.catalogue.store import store_draft
from tariffs.models import BundledFiling, Product, TariffVersion
from tariffs.rating.book import RateBook


def offer_corrections(*, again: bool = False) -> list[TariffVersion]:
    """Make a draft for each bundled filing that has changed since it was last loaded or offered.

    A draft is the product's latest published version with the corrections merged in. `again`
    also offers the corrections whose draft was deleted.
    """
    drafts = (_offer(source, filing, again) for source, filing in bundled_filings())
    return [draft for draft in drafts if draft]


def departures(version: TariffVersion) -> list[Change]:
    """Return how a version differs from the bundled filing it was made from, if there is one."""
    bundled = BundledFiling.objects.filter(version=version).first()
    return compare(parse_filing(bundled.source), stored_book(version)) if bundled else []


@transaction.atomic
def _offer(source: str, filing: RateBook, again: bool) -> TariffVersion | None:
    product = Product.objects.filter(code=filing.product).first()
    if product is None:
        return None
    product.lock()
    last = product.bundled_filings.last()
    if last and not compare(parse_filing(last.source), filing) and (last.version or not again):
        return None
    published = product.versions.published().order_by("effective_from", "published_at")
    latest = published.last()
    if latest is None or (base := _origin(latest, filing)) is None:
        return None
    current = stored_book(latest)
    merged = merge(base, current, filing)
    if not compare(current, merged):
        return None
    # An earlier date would bring the rates of a version that is still to come into force early.
    ahead = published.filter(effective_from__gt=timezone.localdate()).exists()
    merged = replace(merged, effective_from=latest.effective_from if ahead else None)
    draft = store_draft(product, merged, based_on=latest)
    product.bundled_filings.create(version=draft, source=source)
    return draft


def _origin(version: TariffVersion, filing: RateBook) -> RateBook | None:
    """Return the bundled filing that the version descends from, or None if editors entered it."""
    if bundled := BundledFiling.objects.filter(version=version).first():
        return parse_filing(bundled.source)
    if version.based_on:
        return _origin(version.based_on, filing)
    # Release 1.0 kept no record, but nobody published the versions that it loaded.
    loaded = version.published_by is None and version.effective_from == filing.effective_from
    return stored_book(version) if loaded else None
