"""Allowed ranges as people type them."""

import re

from django.utils.translation import gettext as _

from tariffs import display
from tariffs.rating.book import Range
from tariffs.sheets.numbers import Unreadable, parse_decimal

_NUMBER = r"\d+(?:[.,]\d+)?"
_RANGE = re.compile(
    rf"(?:(?:от|from)\s*)?({_NUMBER})(?:\s*(?:\.{{2,3}}|…|[-‐‑‒–—―−]+|до|to)\s*({_NUMBER}))?",
    re.IGNORECASE,
)
# A space alone parts two ranges, but never two bare numbers: `1 000` must not read as 1 and 0.
_SEPARATOR = re.compile(r"\s*(?:;|,\s|или|or|и|and)\s*", re.IGNORECASE)


def parse_ranges(text: str) -> tuple[Range, ...]:
    """Read `1,05`, `1,01 – 1,20` with any dash, or `0.8..0.9; 1.1..1.3`, keeping the digits."""
    text = text.strip()
    found = list(_RANGE.finditer(text))
    lead, *gaps, tail = _RANGE.sub("\0", text).split("\0") if found else ("?", "")
    parted = all(
        _SEPARATOR.fullmatch(gap) or (gap.isspace() and before[2] and after[2])
        for gap, before, after in zip(gaps, found, found[1:], strict=False)
    )
    if lead or tail or not parted or len(gaps) != len(found) - 1:
        raise Unreadable(
            _("“%(text)s” is not a value or a range. Write 1,05 or 0,8–1,2 or 0,5–0,9; 1,1–2.")
            % {"text": text[:60]}
        )
    return tuple(Range(parse_decimal(m[1]), parse_decimal(m[2] or m[1])) for m in found)


def type_ranges(ranges: tuple[Range, ...]) -> str:
    """Text for an input box or a cell, which `parse_ranges` reads back digit for digit."""
    text = "; ".join(
        f"{low:f}" if str(low) == str(high) else f"{low:f} – {high:f}" for low, high in ranges
    )
    return text.replace(".", ",") if display.in_russian() else text
