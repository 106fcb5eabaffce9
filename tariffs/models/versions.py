from collections.abc import Sequence
from typing import Self

from django.contrib.auth.models import User
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models import choices
from tariffs.models.base import CODE_LENGTH, Named, Part
from tariffs.models.fields import ExactDecimalField, RangesField, one_range
from tariffs.models.tracking import Tracked, TrackedQuerySet
from tariffs.models.versioned import Frozen, Versioned
from tariffs.rating.book import LongTermRule, TermUnit
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.text import Name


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
        """Applications name a product by its code, so publishing fixes the code."""
        for row in filter(lambda row: row.pk, rows):
            row.lock()
            if row.versions.published().exclude(product__code=row.code).exists():
                raise Frozen(gettext("A product's code is fixed once it has a published version."))

    def lock(self) -> None:
        """Until the transaction ends, nobody else adds or publishes a version of the product."""
        Product.objects.filter(pk=self.pk).select_for_update(no_key=True).first()


class VersionQuerySet(TrackedQuerySet["TariffVersion"]):
    def published(self) -> "VersionQuerySet":
        return self.filter(published_at__isnull=False)


def _home_currency() -> list[str]:
    return [HOME_CURRENCY]


class TariffVersion(Versioned):
    """A draft until it is published; from then on it never changes."""

    product = models.ForeignKey(
        Product, models.PROTECT, related_name="versions", verbose_name=_("product")
    )
    number = models.PositiveIntegerField(_("version number"), editable=False)
    based_on = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )
    filing_ru = models.CharField(_("filing in Russian"), max_length=300, blank=True)
    filing_en = models.CharField(_("filing in English"), max_length=300, blank=True)
    effective_from = models.DateField(_("in force from"), null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    published_at = models.DateTimeField(_("published at"), null=True, editable=False)
    published_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )

    currencies = models.JSONField(_("currencies"), default=_home_currency)
    load = ExactDecimalField(_("load, %"), null=True, blank=True)
    load_adjustable = models.BooleanField(_("the load may be lowered"), default=False)
    load_clause_ru = models.CharField(_("load clause in Russian"), max_length=200, blank=True)
    load_clause_en = models.CharField(_("load clause in English"), max_length=200, blank=True)
    long_term = models.CharField(
        _("term beyond a year"),
        max_length=20,
        choices=choices.LONG_TERM_RULES,
        default=LongTermRule.REFUSED.value,
    )
    term_clause_ru = models.CharField(_("term clause in Russian"), max_length=200, blank=True)
    term_clause_en = models.CharField(_("term clause in English"), max_length=200, blank=True)
    total_bounds = RangesField(
        _("bounds of the total coefficient"), blank=True, validators=[one_range]
    )
    total_bounds_clause_ru = models.CharField(
        _("bounds clause in Russian"), max_length=200, blank=True
    )
    total_bounds_clause_en = models.CharField(
        _("bounds clause in English"), max_length=200, blank=True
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
