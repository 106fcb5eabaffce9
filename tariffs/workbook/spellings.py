"""Match headers and choices in any language, whichever the workbook was written in."""

import re

from django.conf import settings
from django.utils import translation
from django_stubs_ext import StrOrPromise

from tariffs.rating.text import fold

# Labels that have been reworded, each with the wording that stored workbooks still have.
FORMER_LABELS = {
    "в год": "за год",
    "в день": "за день",
    "месяцев (неполный за полный)": "начатых месяцев",
    "месяцы (неполный за полный) / 12": "начатые месяцы / 12",
    "срок в месяцах (неполный за полный)": "срок в начатых месяцах",
    "значение коэффициента": "вариант коэффициента",
    "значения коэффициентов": "варианты коэффициента",
    "эти значения": "эти варианты",
    "несколько значений одновременно": "несколько вариантов сразу",
    "границы произведения значений": "границы произведения вариантов",
}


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
    """Return the accepted names of a thing: its code, and its labels, past and present."""
    labels = translations(label)
    former = [FORMER_LABELS[text] for text in labels if text in FORMER_LABELS]
    return {plain(text) for text in (code, *labels, *former)}


def header_spellings(code: str, label: StrOrPromise) -> set[str]:
    """Return a header's accepted names. “Claim probability, q” may be cut to either half."""
    halves = {plain(half) for text in translations(label) for half in text.split(", ")}
    return (spellings(code, label) | halves) - {""}
