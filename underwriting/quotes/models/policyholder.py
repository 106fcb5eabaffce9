"""The directory of policyholders, and the text search that it shares with quotes."""

import re
import unicodedata
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tariffs.rating.text import fold
from underwriting.office.tax_numbers import validate_tax_number

MAX_SEARCH_WORDS = 20


def search_key(*texts: str) -> str:
    """Normalise text, both for storing in `search_text` and for searching it.

    Case is folded here because SQLite, and PostgreSQL in locale C, do not fold Cyrillic.
    """
    folded = fold(unicodedata.normalize("NFKC", " ".join(texts)))
    return " ".join(re.sub("[\"«»“”„'\x00]", " ", folded).split())


def search_words(text: str) -> list[str]:
    return search_key(text).split()[:MAX_SEARCH_WORDS]


def matching(text: str) -> models.Q:
    """Return a filter for the rows whose `search_text` contains every word of the text."""
    return models.Q(*(("search_text__contains", word) for word in search_words(text)))


class Policyholder(models.Model):
    """A policyholder that the quote page can suggest. A quote keeps its own copy of these."""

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
