"""What the catalogue's models share."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models.versioned import Versioned
from tariffs.rating.text import Name

CODE_LENGTH = 40
# Leaves room to put a row between two.
POSITION_STEP = 10


class Named(models.Model):
    name_ru = models.CharField(_("name in Russian"), max_length=300, blank=True)
    name_en = models.CharField(_("name in English"), max_length=300, blank=True)

    class Meta:
        abstract = True

    @property
    def name(self) -> Name:
        return Name(self.name_ru, self.name_en)


class Cited(models.Model):
    clause_ru = models.CharField(_("clause in Russian"), max_length=200, blank=True)
    clause_en = models.CharField(_("clause in English"), max_length=200, blank=True)

    class Meta:
        abstract = True

    @property
    def clause(self) -> Name:
        return Name(self.clause_ru, self.clause_en)


class Part(Versioned):
    """A row of a tariff version."""

    owner = "version"

    position = models.PositiveIntegerField(_("position"), default=0, blank=True)

    class Meta(Versioned.Meta):
        abstract = True
        ordering = ["position", "pk"]

    def save(self, **kwargs: Any) -> None:
        """A new row with no position goes last."""
        if self.position is None or (self._state.adding and not self.position):
            siblings = type(self).objects.filter(**{self.owner: getattr(self, self.owner)})
            last = siblings.aggregate(last=models.Max("position"))["last"]
            self.position = (last or 0) + POSITION_STEP
        super().save(**kwargs)


class CodedPart(Named, Part):
    code = models.CharField(_("code"), max_length=CODE_LENGTH)

    class Meta(Part.Meta):
        abstract = True

    def __str__(self) -> str:
        return f"{self.code} {display.name(self.name)}".strip()
