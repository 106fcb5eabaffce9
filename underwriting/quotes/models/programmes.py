"""What an office keeps for a product between quotes: programmes and standard reasons.

Both belong to the product, so they outlast its tariff versions and change without publishing.
"""

from datetime import date, timedelta

from django.contrib.auth.models import User
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tariffs.formats import display
from tariffs.models import Product
from tariffs.models.base import Named
from tariffs.rating.term import Term, month_end
from tariffs.rating.text import Name

MAX_STANDARD_REASON = 500


class Programme(Named):
    """A shared starting point for quotes. It holds nothing about a client or an insured."""

    product = models.ForeignKey(Product, models.CASCADE, related_name="+")
    # An application without its dates. Each free text in it is {"ru": text, "en": text}.
    application = models.JSONField()
    # The term is either whole months or days, and the other is 0.
    months = models.PositiveSmallIntegerField(default=0)
    days = models.PositiveSmallIntegerField(default=0)
    # The errors that come of having no client, such as a sum that each row of a list gave.
    blanks = models.JSONField(default=list)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    edited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    edited_at = models.DateTimeField(default=timezone.now)
    is_retired = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(months=0, days__gt=0) | models.Q(months__gt=0, days=0),
                name="a_programme_lasts_months_or_days",
            )
        ]

    def __str__(self) -> str:
        return display.name(self.name)

    def get_absolute_url(self) -> str:
        return reverse("quotes:programme", args=[self.pk])

    def term_from(self, start: date) -> Term:
        if self.months:
            return Term(start, month_end(start, self.months))
        return Term(start, start + timedelta(days=self.days - 1))


class StandardReason(models.Model):
    """A wording that the quote page offers beside a reason field."""

    # The values of `subject`. One factor is "factor.<code>", and one of its options
    # "factor.<code>.<option>".
    ANY_FACTOR, BASE_RATE, LOAD = "factor", "base", "load"

    product = models.ForeignKey(
        Product, models.CASCADE, related_name="+", verbose_name=_("product")
    )
    subject = models.CharField(_("offered for"), max_length=100, default=ANY_FACTOR)
    text_ru = models.CharField(_("reason in Russian"), max_length=MAX_STANDARD_REASON)
    text_en = models.CharField(_("reason in English"), max_length=MAX_STANDARD_REASON)

    class Meta:
        verbose_name = _("standard reason")
        verbose_name_plural = _("standard reasons")
        ordering = ["product_id", "subject", "pk"]

    def __str__(self) -> str:
        return display.name(Name(self.text_ru, self.text_en))
