"""Products and their versions, and the lock that keeps a published version from changing.

Every write first locks its version's row and checks that it is unpublished. Publishing takes the
same lock, so a concurrent change is either complete before the review is checked, or refused.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, Self

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.errors import UnderwritingError
from tariffs.formats import display
from tariffs.models.base import CODE_LENGTH, Named
from tariffs.models.settings import WithSettings, home_currency
from tariffs.models.tracking import Tracked, TrackedQuerySet
from tariffs.rating.text import Name

# The first migration refers to the default currencies by this name.
_home_currency = home_currency


class Frozen(UnderwritingError, PermissionDenied):
    """The write would alter what has been published, or mix two versions."""


class Versioned(Tracked):
    """A tariff version, or a row that belongs to one."""

    # The foreign key that leads towards the version. The version itself has none.
    owner: ClassVar[str] = ""

    class Meta(Tracked.Meta):
        abstract = True

    def get_version(self) -> "TariffVersion":
        row: Any = self
        while row.owner:
            row = getattr(row, row.owner)
        return row  # type: ignore[no-any-return]

    @classmethod
    def references(cls) -> dict[str, type["Versioned"]]:
        """Return the foreign keys to rows of the same version, with their models."""
        targets = {field.name: field.related_model for field in cls._meta.fields}
        return {
            name: model
            for name, model in targets.items()
            if cls.owner and isinstance(model, type) and issubclass(model, Versioned)
        }

    @classmethod
    def version_path(cls) -> str:
        return f"{cls.owner}__{cls.references()[cls.owner].version_path()}" if cls.owner else "pk"

    @classmethod
    def versions_of(cls, keys: Iterable[int | None]) -> dict[int, int]:
        """Return the id of each row's version as stored, ignoring unsaved changes in memory."""
        if not (saved := set(keys) - {None}):
            return {}
        stored = cls._base_manager.filter(pk__in=saved).order_by()
        return dict(stored.values_list("pk", cls.version_path()))

    @classmethod
    def admit(cls, rows: Sequence[Self]) -> None:
        touched: list[set[int]] = [set() for _row in rows]
        models_by_key: dict[str, type[Versioned]] = {"pk": cls, **cls.references()}
        for name, model in models_by_key.items():
            keys = [_key(row, name) for row in rows]
            stored = model.versions_of(keys)
            for versions, key in zip(touched, keys, strict=True):
                versions.update([stored[key]] if key in stored else [])
        _lock_drafts(set().union(*touched))
        if any(len(versions) > 1 for versions in touched):
            raise Frozen(gettext("A row cannot move to another version, or refer to a row of one."))


class Product(Named, Tracked):
    code = models.CharField(_("code"), max_length=CODE_LENGTH, unique=True)

    class Meta(Tracked.Meta):
        verbose_name = _("product")
        verbose_name_plural = _("products")
        ordering = ["code"]

    def __str__(self) -> str:
        return display.name(self.name) or self.code

    @classmethod
    def admit(cls, rows: Sequence[Self]) -> None:
        """Refuse to change a published product's code, because applications refer to it."""
        for row in filter(lambda row: row.pk, rows):
            row.lock()
            if row.versions.published().exclude(product__code=row.code).exists():
                raise Frozen(gettext("A product's code is fixed once it has a published version."))

    def lock(self) -> None:
        """Stop others from adding or publishing a version until the transaction ends."""
        Product.objects.filter(pk=self.pk).select_for_update(no_key=True).first()


class VersionQuerySet(TrackedQuerySet["TariffVersion"]):
    def published(self) -> "VersionQuerySet":
        return self.filter(published_at__isnull=False)


class TariffVersion(WithSettings, Versioned):
    """A version of a product's tariff. It is a draft until published, and then never changes."""

    product = models.ForeignKey(
        Product, models.PROTECT, related_name="versions", verbose_name=_("product")
    )
    number = models.PositiveIntegerField(_("version number"), editable=False)
    based_on = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )
    effective_from = models.DateField(_("in force from"), null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    published_at = models.DateTimeField(_("published at"), null=True, editable=False)
    published_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )

    objects = VersionQuerySet.as_manager()  # type: ignore[misc]

    class Meta(Versioned.Meta):
        verbose_name = _("tariff version")
        verbose_name_plural = _("tariff versions")
        ordering = ["product", "-number"]
        permissions = [("publish_tariffversion", "Can publish a tariff version")]
        constraints = [
            models.UniqueConstraint(fields=["product", "number"], name="unique_version_number"),
            models.CheckConstraint(
                condition=models.Q(published_at=None) | models.Q(effective_from__isnull=False),
                name="a_published_version_has_a_date",
            ),
        ]

    def __str__(self) -> str:
        values = {"product": self.product, "number": self.number}
        return gettext("%(product)s, version %(number)s") % values

    def get_absolute_url(self) -> str:
        return reverse("admin:tariffs_tariffversion_overview", args=[self.pk])

    @property
    def is_published(self) -> bool:
        return self.published_at is not None

    @property
    def filing(self) -> Name:
        return Name(self.filing_ru, self.filing_en)


def _key(row: models.Model, name: str) -> int | None:
    """Return a foreign key's value, even if its object was assigned before it was saved."""
    if name == "pk":
        return row.pk  # type: ignore[no-any-return]
    return getattr(row, f"{name}_id") or getattr(getattr(row, name, None), "pk", None)


def _lock_drafts(keys: Iterable[int]) -> None:
    """Lock the versions, and raise `Frozen` if any is published.

    SQLite has no row locks, but there a transaction locks the whole database from its start.
    """
    versions = TariffVersion.objects.filter(pk__in=keys)
    locked = versions.order_by("pk").select_for_update(no_key=True)
    if any(locked.values_list("published_at", flat=True)):
        why = gettext("This version is published and cannot change. Edit a draft copy of it.")
        raise Frozen(why)


@contextmanager
def editing(version: Versioned) -> Iterator[None]:
    """Open a transaction in which nobody else can change or publish the draft."""
    with transaction.atomic():
        _lock_drafts([version.pk])
        yield


def guard_deletion(sender: type[Versioned], instance: Versioned, **_kwargs: Any) -> None:
    """Refuse to delete a row of a published version.

    Django sends `pre_delete` for cascades and bulk deletions too, inside their transaction.
    """
    _lock_drafts(sender.versions_of([instance.pk]).values())
