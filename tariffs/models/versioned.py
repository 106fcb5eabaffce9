"""A published version never changes.

Every write first locks its version's row and finds it unpublished. Publishing takes the same
lock, so a change that races with it is either wholly in before the review is checked, or refused.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.utils.translation import gettext as _

from tariffs.errors import UnderwritingError
from tariffs.models.tracking import Tracked

if TYPE_CHECKING:
    from tariffs.models.versions import TariffVersion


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
        """The foreign keys to rows of the same version, with their models."""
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
        """The version that each row is stored in, whatever an object in memory says."""
        stored = cls._base_manager.filter(pk__in=set(keys) - {None}).order_by()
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
            raise Frozen(_("A row cannot move to another version, or refer to a row of one."))


def _key(row: models.Model, name: str) -> int | None:
    """An object that was attached before it was saved has left no key on the row yet."""
    if name == "pk":
        return row.pk  # type: ignore[no-any-return]
    return getattr(row, f"{name}_id") or getattr(getattr(row, name, None), "pk", None)


def _lock_drafts(keys: Iterable[int]) -> None:
    """SQLite has no row locks: there a transaction holds the whole database from its start."""
    versions = apps.get_model("tariffs", "TariffVersion").objects.filter(pk__in=keys)
    locked = versions.order_by("pk").select_for_update(no_key=True)
    if any(locked.values_list("published_at", flat=True)):
        raise Frozen(_("This version is published and cannot change. Edit a draft copy of it."))


@contextmanager
def editing(version: Versioned) -> Iterator[None]:
    """One transaction in which nobody else can change or publish the draft."""
    with transaction.atomic():
        _lock_drafts([version.pk])
        yield


def guard_deletion(sender: type[Versioned], instance: Versioned, **_kwargs: Any) -> None:
    """Django sends `pre_delete` for cascades and bulk deletions too, inside their transaction."""
    _lock_drafts(sender.versions_of([instance.pk]).values())
