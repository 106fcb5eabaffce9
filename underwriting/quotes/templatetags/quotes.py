from django import template

from tariffs.models import choices
from tariffs.wording import rate_key
from underwriting.office.people import full_name
from underwriting.quotes.editor.entries import Entries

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
register.filter(rate_key)
register.filter("entry", Entries.text)


@register.filter
def word(value: str) -> str:
    """What a member of one of the rate book's enumerations is called on screen."""
    return str(_WORDS.get(value, value))
