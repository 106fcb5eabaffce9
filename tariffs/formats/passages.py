"""Show a long text on a page briefly: folded, or as the passages in which it has changed."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator

# A text of one line and at most this many characters is shown as it is.
_SHORT = 120
_SUMMARY = 90
_CONTEXT_WORDS = 8
# Texts that share less than this of their words are shown one after the other.
_LEAST_SHARED = 0.5
# A word with the spaces before it, so that a new line break is a change too.
_WORD = re.compile(r"\s*\S+")


def folded(text: str) -> str:
    """Return a short text as it is, and a long one as HTML that unfolds from its first words."""
    if _is_short(text):
        return text
    return format_html(
        '<details class="long-text"><summary>{}</summary><div>{}</div></details>',
        Truncator(" ".join(text.split())).chars(_SUMMARY),
        text,
    )


def changed_to(before: str, after: str) -> str:
    """Return HTML for a change. Of a long text, it has the words that differ, in their context."""
    if not (before and after):
        return _marked("ins", folded(after)) if after else _marked("del", folded(before))
    if _is_short(before) and _is_short(after):
        return format_html("{} → {}", _marked("del", before), _marked("ins", after))
    old, new = _WORD.findall(before), _WORD.findall(after)
    matcher = SequenceMatcher(None, old, new)
    if matcher.ratio() < _LEAST_SHARED:
        pieces = [_marked("del", before), "\n", _marked("ins", after)]
    else:
        pieces = list(_passages(matcher, old, new))
    joined = format_html_join("", "{}", ((piece,) for piece in pieces))
    return format_html('<span class="long-text">{}</span>', joined)


def _passages(matcher: SequenceMatcher[str], old: list[str], new: list[str]) -> Iterator[str]:
    shown = 0
    for group in matcher.get_grouped_opcodes(_CONTEXT_WORDS):
        for action, start, end, new_start, new_end in group:
            if start > shown:
                yield " …"
            if action == "equal":
                yield "".join(old[start:end])
            else:
                yield _marked("del", "".join(old[start:end]))
                yield _marked("ins", "".join(new[new_start:new_end]))
            shown = end
    if shown < len(old):
        yield " …"


def _marked(tag: str, text: str) -> str:
    return format_html("<{0}>{1}</{0}>", tag, text) if text else ""


def _is_short(text: str) -> bool:
    return len(text) <= _SHORT and "\n" not in text
