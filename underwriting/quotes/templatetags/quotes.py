from django import template

from tariffs.display import show
from tariffs.models import choices
from tariffs.rating.book import BaseRate, RateBook
from underwriting.office.people import full_name
from underwriting.quotes.editor.entries import Entries
from underwriting.quotes.editor.listing import traits

_WORDS = (
    choices.BASES
    | choices.SEXES
    | choices.PRESENCES
    | choices.TERM_UNITS
    | choices.LONG_TERM_RULES
    | choices.BAND_SOURCES
)

register = template.Library()
register.filter(full_name)
register.filter("entry", Entries.text)


@register.filter
def word(value: str) -> str:
    """What a member of one of the rate book's enumerations is called on screen."""
    return str(_WORDS.get(value, value))


@register.filter
def rate_key(rate: BaseRate, book: RateBook) -> str:
    """Whom a base rate is for; empty if it is for everyone."""
    return ", ".join([*(show(book.variants[code]) for code in rate.variants), *traits(rate)])
