"""The test quotes that are kept with a tariff version."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models.fields import ExactDecimalField
from tariffs.models.parts import Part
from tariffs.models.versions import TariffVersion


class TariffTest(Part):
    """An application, and either the premium or the error that the version must give for it."""

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="tests", verbose_name=_("tariff version")
    )
    name = models.CharField(_("name"), max_length=200)
    # JSON, kept as text so that its numbers keep their digits on every database.
    application = models.TextField(_("application"))
    premium = ExactDecimalField(_("expected premium"), null=True, blank=True)
    error = models.CharField(_("expected refusal"), max_length=20, blank=True)

    class Meta(Part.Meta):
        verbose_name = _("test quote")
        verbose_name_plural = _("test quotes")
        constraints = [models.UniqueConstraint(fields=["version", "name"], name="unique_test")]

    def __str__(self) -> str:
        return self.name
