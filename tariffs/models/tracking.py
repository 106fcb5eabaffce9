"""A base model that sends every write through the checks and records it in the history."""

from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeVar

from django.conf import settings
from django.db import models, transaction
from simple_history.models import HistoricalRecords

Row = TypeVar("Row", bound="Tracked")


class TrackedQuerySet(models.QuerySet[Row]):
    """A queryset whose bulk writes are checked and recorded, although Django's skip `save()`."""

    @transaction.atomic
    def bulk_create(self, objs: Iterable[Row], *args: Any, **kwargs: Any) -> list[Row]:
        rows = list(objs)
        self.model.admit(rows)
        created = super().bulk_create(rows, *args, **kwargs)
        self.model.history.bulk_history_create(created)
        return created

    @transaction.atomic
    def bulk_update(
        self, objs: Iterable[Row], fields: Iterable[str], batch_size: int | None = None
    ) -> int:
        rows, names = list(objs), list(fields)
        for row in rows:
            row.save(update_fields=names)
        return len(rows)

    @transaction.atomic
    def update(self, **values: Any) -> int:
        computed = {
            f"new_{name}": value
            for name, value in values.items()
            if hasattr(value, "resolve_expression")
        }
        rows = list(self.annotate(**computed))
        for row in rows:
            for name, value in values.items():
                target = name if isinstance(value, models.Model) else _column(row, name)
                setattr(row, target, getattr(row, f"new_{name}", value))
        return self.bulk_update(rows, values)


def _column(row: models.Model, name: str) -> str:
    return getattr(row._meta.get_field(name), "attname", name)


class _History(HistoricalRecords):
    def get_extra_fields(self, model: type[models.Model], fields: Any) -> Any:
        """Protect users who have changed a tariff from deletion. They can be deactivated."""
        user: Any = models.ForeignKey(
            settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
        )
        return super().get_extra_fields(model, fields) | {"history_user": user}


class Tracked(models.Model):
    """A model that records every change, with who made it and when.

    A raw save, as when a backup is restored, is neither checked nor recorded.
    """

    history = _History(inherit=True)
    objects = TrackedQuerySet.as_manager()

    class Meta:
        abstract = True
        # Related managers write through the base manager.
        base_manager_name = "objects"

    @transaction.atomic
    def save(self, **kwargs: Any) -> None:
        self.admit([self])
        super().save(**kwargs)

    @classmethod
    def admit(cls, rows: Sequence[Self]) -> None:
        """Raise if the rows may not be written, or take the lock that keeps them writable."""
        raise NotImplementedError
