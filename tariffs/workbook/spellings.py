"""Match headers and choices in any language, whichever the workbook was written in."""

import re

from django.conf import settings
from django.utils import translation
from django_stubs_ext import StrOrPromise

from tariffs.rating.text import fold


def plain(text: str) -> str:
    """Return the text without case, spaces or punctuation."""
    return "".join(re.findall(r"[^\W_]+", fold(text)))


def translations(text: StrOrPromise) -> list[str]:
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.append(str(text))
    return found


def spellings(code: str, label: StrOrPromise) -> set[str]:
    """Return the accepted names of a thing: its code, and its label in each language."""
    return {plain(text) for text in (code, *translations(label))}


def header_spellings(code: str, label: StrOrPromise) -> set[str]:
    """Return a header's accepted names. “Claim probability, q” may be cut to either half."""
    halves = {plain(half) for text in translations(label) for half in text.split(", ")}
    return (spellings(code, label) | halves) - {""}
