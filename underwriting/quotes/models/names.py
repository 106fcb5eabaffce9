"""The index by which the register finds an insured person or object."""

import re
from collections.abc import Sequence

from django.db import models

from tariffs.rating.payload import PersonJson
from underwriting.quotes.models.policyholder import search_key, search_words
from underwriting.quotes.models.quote import Quote

# Correcting one name rewrites one block, however long the list is.
BLOCK = 100


def block_text(persons: Sequence[PersonJson]) -> str:
    """Return a line for each entry, with its name and id, or "" if none has either."""
    lines = (search_key(str(each.get("name") or ""), str(each.get("id") or "")) for each in persons)
    return "\n".join(lines).rstrip()


class InsuredNamesQuerySet(models.QuerySet["InsuredNames"]):
    def naming(self, text: str) -> "InsuredNamesQuerySet":
        """Return the blocks in which a single entry has every word of the text."""
        words = search_words(text)
        conditions = [("search_text__contains", word) for word in words]
        if len(words) > 1:
            # This is the slow test, so it comes last.
            on_one_line = "".join(rf"(?=[^\n]*{re.escape(word)})" for word in words)
            conditions.append(("search_text__regex", rf"(^|\n){on_one_line}"))
        return self.filter(*conditions)

    def rewrite(
        self, quote: Quote, before: Sequence[PersonJson], after: Sequence[PersonJson]
    ) -> None:
        """Bring the index in line with a changed list. Call this in the list's transaction."""
        changed = {
            first: block_text(after[first : first + BLOCK])
            for first in range(0, max(len(before), len(after)), BLOCK)
            if before[first : first + BLOCK] != after[first : first + BLOCK]
        }
        if before:
            self.filter(quote=quote, first__in=changed).delete()
        self.bulk_create(
            InsuredNames(quote=quote, first=first, search_text=text)
            for first, text in changed.items()
            if text
        )


class InsuredNames(models.Model):
    """The names in one block of a quote's list, normalised for searching."""

    quote = models.ForeignKey(Quote, models.CASCADE, related_name="+", db_index=False)
    # The index in the list of the entry on the first line.
    first = models.PositiveIntegerField()
    search_text = models.TextField()

    objects = InsuredNamesQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["quote", "first"], name="one_row_per_block_of_names")
        ]

    def __str__(self) -> str:
        return f"{self.quote_id}: {self.first}"

    def place_of(self, text: str) -> int:
        """Return the index in the list of the first entry that `naming()` found here."""
        words, lines = search_words(text), enumerate(self.search_text.split("\n"), self.first)
        return next(place for place, line in lines if all(word in line for word in words))
