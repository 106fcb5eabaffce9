"""Keep a figure on one line with its sign and its unit, whoever typed the text."""

import re
from collections.abc import Callable

from tariffs.formats.display import NBSP

# The markup of a rendered template, in which every other “<” and “>” is escaped.
_MARKUP = re.compile(r"(<(?:title|style)>[^<]*|<[^>]*>)")
# A space inside a number, after a sign or a short word that a number follows, or before a unit.
_BINDING_SPACE = re.compile(
    r"(\d(?= \d{3}\b)|(?:№|\b(?:пп?|ст|абз|разд|табл|cl|[Nn]os?)\.)(?= \d)"
    r"|\b(?:от|до)(?= \d\d?\b(?!\s\d))|\S(?= [₽€£%])|\d(?= (?:тыс|млн))) "
)
# A range of longer figures may have to break to fit its column.
_SHORT_RANGE = re.compile(r"(?<![\d.,])\d{1,3}(?:[.,]\d\d?)?–\d{1,3}(?:[.,]\d\d?)?(?![.,]?\d)")


def bind_spaces(html: str) -> str:
    """Put no-break spaces in “30 000 €”, “cl. 3.5” and the like."""
    return _change_text(html, lambda text: _BINDING_SPACE.sub(rf"\1{NBSP}", text))


def bind_ranges(html: str) -> str:
    """Stop a line from breaking after the dash of “3–7”. The text itself stays the same."""
    return _change_text(html, lambda text: _SHORT_RANGE.sub(r"<nobr>\g<0></nobr>", text))


def _change_text(html: str, change: Callable[[str], str]) -> str:
    parts = _MARKUP.split(html)
    parts[::2] = map(change, parts[::2])
    return "".join(parts)
