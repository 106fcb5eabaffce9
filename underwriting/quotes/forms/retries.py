"""Handle a save that the page sends again because the earlier response never arrived.

Each save has a token: a random id of the open page, and the number of the request. If the last
change to the quote came from an earlier request of the same page, the page has missed nobody's
work. Its form is then applied to the quote as the page last saw it.
"""

import re
from typing import NamedTuple, Self

from django.contrib.auth.models import User

from tariffs.rating.payload import PersonJson
from underwriting.quotes.forms.data import FormData, whole_number
from underwriting.quotes.models import Quote

_PAGE_ID = re.compile(r"[\w-]{1,50}", re.ASCII)


class SaveToken(NamedTuple):
    page: str = ""
    request: int = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        page, _colon, number = text.partition(":")
        request = whole_number(number)
        return cls(page, request) if request and _PAGE_ID.fullmatch(page) else cls()

    def __str__(self) -> str:
        return f"{self.page}:{self.request}" if self.page else ""

    def follows_last_save(self, quote: Quote) -> bool:
        """Return whether the quote was last saved by an earlier request of the same page.

        A request that was delayed until after a later one does not qualify.
        """
        last = self.parse(quote.save_token)
        return bool(self.page) and last.page == self.page and last.request < self.request

    def copy_made(self, quote: Quote, user: User) -> Quote | None:
        """Return the draft that an earlier request of this page saved as a copy of the quote."""
        later = Quote.objects.filter(pk__gt=quote.pk, author=user)
        return later.filter(save_token__startswith=f"{self.page}:").first() if self.page else None


def persons_as_shown(stored: list[PersonJson], entries: FormData) -> list[PersonJson]:
    """Return the list as it was before an unanswered request added or removed a person.

    The page repeats that action until it is answered, and its rows still have their old indexes.
    """
    persons, listed = stored or [{}], entries.number("listed") or 0
    action, _colon, argument = entries.text("action").partition(":")
    if action == "add_person" and len(persons) == listed + 1:
        return persons[:listed]
    place = whole_number(argument)
    if action == "remove_person" and len(persons) == listed - 1 and place is not None:
        return [*persons[:place], {}, *persons[place:]]
    return stored
