"""The base classes for the rows of a version, and the steps of its term scale."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models import choices
from tariffs.models.base import CODE_LENGTH, Named
from tariffs.models.fields import ExactDecimalField
from tariffs.models.versions import TariffVersion, Versioned
from tariffs.rating.book import TermUnit

# The gap leaves room to insert a row between two others.
POSITION_STEP = 10


class Part(Versioned):
    """A row of a tariff version."""

    owner = "version"

    position = models.PositiveIntegerField(_("position"), default=0, blank=True)

    class Meta(Versioned.Meta):
        abstract = True
        ordering = ["position", "pk"]

    def save(self, **kwargs: Any) -> None:
        """Put a new row last if it has no position."""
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


class TermStep(Part):
    """One row of the short-term scale."""

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="term_steps", verbose_name=_("tariff version")
    )
    up_to = models.PositiveSmallIntegerField(_("term up to"))
    unit = models.CharField(
        _("unit"), max_length=10, choices=choices.TERM_UNITS, default=TermUnit.MONTHS.value
    )
    # xgettext:no-python-format
    percent = ExactDecimalField(_("% of the yearly premium"))

    class Meta(Part.Meta):
        verbose_name = _("term scale step")
        verbose_name_plural = _("term scale")
        ordering = ["unit", "up_to"]
        constraints = [
            models.UniqueConstraint(fields=["version", "unit", "up_to"], name="unique_term_step")
        ]

    def __str__(self) -> str:
        return f"≤ {self.up_to} {self.get_unit_display()}"
