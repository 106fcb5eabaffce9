"""Editing a published version means editing a copy of it."""

from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet

from tariffs.books import book_for
from tariffs.models import Product, TariffVersion
from tariffs.storing import store_draft


def editors_versions(product: Product) -> QuerySet[TariffVersion]:
    """The product's versions, newest first, without the drafts that `setup` has offered."""
    return product.versions.exclude(published_at=None, bundled_filing__isnull=False)


@transaction.atomic
def open_draft(version: TariffVersion) -> TariffVersion:
    """What "Edit" leads to: a draft itself, or a published version's one working copy."""
    if not version.is_published:
        return version
    version.product.lock()
    copy = editors_versions(version.product).filter(based_on=version, published_at=None).first()
    undated = replace(book_for(version), effective_from=None)
    return copy or store_draft(version.product, undated, based_on=version)
