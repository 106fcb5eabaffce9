"""Rate tables."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models.base import Cited
from tariffs.models.parts import CodedPart
from tariffs.models.versions import TariffVersion


class RateTable(Cited, CodedPart):
    """A table's rows are one JSON value, because they are edited, imported and loaded whole."""

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="tables", verbose_name=_("tariff version")
    )
    # Codes of questions, or members of `Fact`.
    keys = models.JSONField(_("keys"), default=list, blank=True)
    # In the notation of `tariffs.formats.notation`.
    rows = models.JSONField(_("rows"), default=list, blank=True)

    class Meta(CodedPart.Meta):
        verbose_name = _("table")
        verbose_name_plural = _("tables")
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="unique_table")]
