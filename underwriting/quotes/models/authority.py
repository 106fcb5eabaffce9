from decimal import Decimal

from django.contrib.auth.models import Group
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import Product
from tariffs.models.fields import ExactDecimalField
from tariffs.rating.money import HOME_CURRENCY, MINOR_UNITS

_NOT_NEGATIVE = [MinValueValidator(Decimal(0))]


class AuthorityLimit(models.Model):
    """What a group's members may issue alone, or approve. An empty limit is no limit."""

    group = models.ForeignKey(Group, models.CASCADE, verbose_name=_("group"))
    product = models.ForeignKey(Product, models.CASCADE, verbose_name=_("product"))
    currency = models.CharField(
        _("currency"),
        max_length=3,
        default=HOME_CURRENCY,
        choices=[(code, code) for code in MINOR_UNITS],
        help_text=_("Limits in money cover quotes in this currency only. Add a row for each."),
    )
    max_sum_insured = ExactDecimalField(
        _("largest sum insured"),
        null=True,
        blank=True,
        validators=_NOT_NEGATIVE,
        help_text=_("For one person and one risk."),
    )
    max_premium = ExactDecimalField(
        _("largest premium"), null=True, blank=True, validators=_NOT_NEGATIVE
    )
    min_total_coefficient = ExactDecimalField(
        _("lowest total coefficient"),
        null=True,
        blank=True,
        validators=_NOT_NEGATIVE,
        help_text=_("The product of the coefficients on any one line."),
    )

    class Meta:
        verbose_name = _("authority limit")
        verbose_name_plural = _("authority limits")
        constraints = [
            models.UniqueConstraint(
                fields=["group", "product", "currency"], name="one_limit_per_group_and_product"
            )
        ]

    def __str__(self) -> str:
        return f"{self.group}: {self.product}, {self.currency}"
