"""The limits within which a group of users may issue and approve quotes."""

from decimal import Decimal

from django.contrib.auth.models import Group
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.models import Product
from tariffs.models.fields import ExactDecimalField
from tariffs.rating.money import HOME_CURRENCY, MINOR_UNITS

_NOT_NEGATIVE = [MinValueValidator(Decimal(0))]
# A new row's values in the admin. The fields' own defaults limit nothing, so that rows which
# were stored earlier, or which a program creates, behave as they did before these fields existed.
SAFE_SETTINGS = {
    "min_load": Decimal(100),
    "max_backdating_days": 0,
    "add_up_rows": True,
    "refer_advisory": True,
}


class AuthorityLimit(models.Model):
    """The limits on what a group's members may issue or approve. An empty field sets none."""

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
        help_text=_(
            "For one person or object and one risk. A sum in a currency of its own is held"
            " against the group's row for that currency."
        ),
    )
    add_up_rows = models.BooleanField(
        _("add up one person's rows"),
        default=False,
        help_text=_(
            "Rows with the same name and date of birth count as one sum insured. So do objects"
            " with the same name and answers, unless they have ids."
        ),
    )
    max_premium = ExactDecimalField(
        _("largest premium"), null=True, blank=True, validators=_NOT_NEGATIVE
    )
    min_total_coefficient = ExactDecimalField(
        _("lowest total coefficient"),
        null=True,
        blank=True,
        validators=_NOT_NEGATIVE,
        help_text=_("The product of the coefficients on a line, except those that tables fix."),
    )
    min_base_position = ExactDecimalField(
        # xgettext:no-python-format
        _("lowest base rate, % of its range"),
        null=True,
        blank=True,
        validators=[*_NOT_NEGATIVE, MaxValueValidator(Decimal(100))],
        help_text=_("For a base rate that is chosen in a range: 0 is the bottom and 100 the top."),
    )
    min_load = ExactDecimalField(
        _("lowest load, %"),
        null=True,
        blank=True,
        validators=[*_NOT_NEGATIVE, MaxValueValidator(Decimal(100))],
        help_text=_("The filed load is always allowed, so 100 means that it may not be lowered."),
    )
    max_backdating_days = models.PositiveSmallIntegerField(
        _("days of back-dating"),
        null=True,
        blank=True,
        help_text=_(
            "How long after the first day of cover a quote may be issued or bound. With any"
            " limit here, a start on a replaced tariff version also needs a senior."
        ),
    )
    refer_advisory = models.BooleanField(
        _("refer advisory warnings"),
        default=False,
        help_text=_("A quote with a warning from an advisory rule needs a senior."),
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
