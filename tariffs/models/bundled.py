"""The record of which bundled filings have been loaded or offered."""

from django.db import models
from django.utils import timezone

from tariffs.models.versions import Product, TariffVersion


class BundledFiling(models.Model):
    """A file from `fixtures/` as `setup` found it, and the version made from it.

    The row outlives a deleted draft, so that the same correction is not offered twice.
    """

    product = models.ForeignKey(Product, models.CASCADE, related_name="bundled_filings")
    version = models.OneToOneField(
        TariffVersion, models.SET_NULL, null=True, related_name="bundled_filing"
    )
    # The TOML text. The editors' own changes are whatever differs from it.
    source = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.product.code}.toml"
