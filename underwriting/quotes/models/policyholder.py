import re
import unicodedata
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.rating.text import fold
from underwriting.office.tax_numbers import validate_tax_number

MAX_SEARCH_WORDS = 20


def search_key(*texts: str) -> str:
    """Text as it is stored for search and as it is searched for.

    Folded here because SQLite, and PostgreSQL in locale C, compare Cyrillic case-sensitively.
    """
    folded = fold(unicodedata.normalize("NFKC", " ".join(texts)))
    return " ".join(re.sub("[\"«»“”„'\x00]", " ", folded).split())


def matching(text: str) -> models.Q:
    """Rows whose `search_text` holds every word."""
    words = search_key(text).split()[:MAX_SEARCH_WORDS]
    return models.Q(*(("search_text__contains", word) for word in words))


class Policyholder(models.Model):
    """The directory that the quote page suggests from. A quote keeps its own copy."""

    name = models.CharField(_("name"), max_length=200)
    tax_number = models.CharField(
        _("tax number (INN)"), max_length=12, blank=True, validators=[validate_tax_number]
    )
    address = models.CharField(_("address"), max_length=300, blank=True)
    search_text = models.TextField(editable=False)

    class Meta:
        verbose_name = _("policyholder")
        verbose_name_plural = _("policyholders")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["tax_number"],
                condition=~models.Q(tax_number=""),
                name="one_policyholder_per_tax_number",
                violation_error_message=_("Another policyholder has this tax number."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, **kwargs: Any) -> None:
        self.search_text = search_key(self.name, self.tax_number)
        super().save(**kwargs)
