"""A workbook is written in one language and read in any."""

import re

from django.conf import settings
from django.utils import translation
from django_stubs_ext import StrOrPromise

from tariffs.rating.text import fold


def plain(text: str) -> str:
    """The words alone, whatever their case, spacing and punctuation."""
    return "".join(re.findall(r"[^\W_]+", fold(text)))


def translations(text: StrOrPromise) -> list[str]:
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.append(str(text))
    return found


def spellings(code: str, label: StrOrPromise) -> set[str]:
    """What may stand for a thing: its name in the code, or its label in any language."""
    return {plain(text) for text in (code, *translations(label))}


def header_spellings(code: str, label: StrOrPromise) -> set[str]:
    """“Claim probability, q” may also be headed “claim probability” or “q”."""
    halves = {plain(half) for text in translations(label) for half in text.split(", ")}
    return (spellings(code, label) | halves) - {""}
