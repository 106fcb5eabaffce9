"""The conditions of a table's row or a rule as people type them, in Russian or English."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.amounts import quoted, tidy
from tariffs.formats.bands import MAX_LENGTH, parse_band, type_band
from tariffs.formats.numbers import Unreadable
from tariffs.rating.conditions import NO, YES, Condition, Fact, TableKey
from tariffs.rating.questions import QuestionType
from tariffs.rating.ranges import Band
from tariffs.rating.text import Message, Name

ANY = "*"
SHOWN_VALUES = 12

_ANY = re.compile(r"\*|any|all|люб(?:ой|ая|ое|ые)|все|не ?важно")
_YES_NO = {
    YES: ("true", "истина", "есть", "y", "д", "+", "1"),
    NO: ("false", "ложь", "n", "н", "0"),
}
_SEXES = {
    "M": ("м", "муж", "мужчина", "мужчины", "men"),
    "F": ("ж", "жен", "женщина", "женщины", "women"),
}
# From the surest to the least sure, since a name can itself have a comma or an “and”.
_SEPARATORS = [re.compile(mark) for mark in (r"[;|\n]", " / ", ",", "/", r"\s(?:или|or|и|and)\s")]
# Two answers may have one name. They are told apart as “name [code]”.
_WITH_CODE = re.compile(r"[^;]*\[([^][]+)]")


def parse_condition(key: TableKey, text: str) -> Condition:
    """Read “any”, a band, or one or more values by name or by code. Raise `Unreadable`."""
    if not text.strip():
        raise Unreadable(
            _("Give a value of “%(key)s”, or write “any”.") % {"key": display.show(key.name)}
        )
    if _ANY.fullmatch(tidy(text)) and (text.strip() == ANY or tidy(text) not in _codes(key)):
        return None
    return parse_band(key, text) if key.takes_bands else frozenset(_values(key, text.strip()))


def parse_conditions(key: TableKey, text: str) -> tuple[Condition, ...]:
    """Like `parse_condition()`, but a number may have several values: `1; 3–5` or `3 or 4`."""
    try:
        return (parse_condition(key, text),)
    except Unreadable:
        # In “1, 5” the comma may be a decimal mark, unless the number is whole.
        parts = re.split(rf";|\s(?:или|or|и|and)\s{'|, ' * key.whole}", text)
        if not key.takes_bands or len(parts) < 2 or len(text) > MAX_LENGTH:
            raise
        bands = tuple(parse_band(key, part.strip()) for part in parts)
        if ";" not in text and any(band.low != band.high for band in bands):
            raise
        return bands


def type_condition(key: TableKey, condition: Condition) -> str:
    """Format a condition in the active language, so that `parse_condition()` reads it back."""
    if condition is None or condition == Band(None, None):
        return ANY if tidy(_("any")) in _codes(key) else _("any")
    if isinstance(condition, Band):
        return type_band(key, condition)
    codes = [*key.codes(condition), *sorted(condition - key.values.keys())]
    names = [" ".join(display.show(key.values.get(code, code)).split()) for code in codes]
    if _reads_as(key, text := "; ".join(names), condition) or not condition <= key.values.keys():
        return text
    return "; ".join(
        f"{name.replace(';', ',')} [{code}]" for name, code in zip(names, codes, strict=True)
    )


def spellings(name: Name | Message) -> set[str]:
    """Return a name in every language, as `tidy()` leaves it."""
    if isinstance(name, Name):
        return {tidy(text) for text in name if text}
    found = set()
    for language, _label in settings.LANGUAGES:
        with translation.override(language):
            found.add(tidy(display.show(name)))
    return found


def _reads_as(key: TableKey, text: str, condition: Condition) -> bool:
    try:
        return parse_condition(key, text) == condition
    except Unreadable:
        return False


def _codes(key: TableKey) -> dict[str, set[str]]:
    """Return the codes that each spelling can mean. A name comes before another value's code."""
    # Cached by identity, since comparing two keys compares all their values.
    return _codes_of(id(key), key)


@lru_cache(maxsize=32)
def _codes_of(_identity: int, key: TableKey) -> dict[str, set[str]]:
    by_name, by_code = defaultdict(set), defaultdict(set)
    usual = _YES_NO if key.type is QuestionType.YES_NO else _SEXES if key.code == Fact.SEX else {}
    for code, name in key.values.items():
        for spelling in spellings(name):
            by_name[spelling].add(code)
        for spelling in (tidy(code), *usual.get(code, ())):
            by_code[spelling].add(code)
    return {**by_code, **by_name}


def _values(
    key: TableKey, text: str, separators: Iterable[re.Pattern[str]] = _SEPARATORS
) -> set[str]:
    if (coded := _WITH_CODE.fullmatch(text)) and coded[1] in key.values:
        return {coded[1]}
    if codes := _codes(key).get(tidy(text)) or _codes(key).get(tidy(text).rstrip(".")):
        if len(codes) > 1 and text not in codes:
            raise Unreadable(
                _("Several values of “%(key)s” are called “%(text)s”. Write one of: %(values)s.")
                % {
                    "key": display.show(key.name),
                    "text": quoted(text),
                    "values": "; ".join(f"{text} [{code}]" for code in sorted(codes)),
                }
            )
        return codes if len(codes) == 1 else {text}
    remaining = iter(separators)
    for separator in remaining:
        if len(parts := separator.split(text)) > 1 and any(map(str.strip, parts)):
            rest = list(remaining)
            return {
                code for part in parts if part.strip() for code in _values(key, part.strip(), rest)
            }
    raise _unknown(key, text)


def _unknown(key: TableKey, text: str) -> Unreadable:
    codes = list(key.values)
    if len(codes) > SHOWN_VALUES:
        start = tidy(text)[:2]
        likely = [spelling for spelling in _codes(key) if spelling.startswith(start)][:200]
        close = get_close_matches(tidy(quoted(text)), likely)
        codes = list(dict.fromkeys([*(min(_codes(key)[name]) for name in close), *codes]))
    names = [display.show(key.values[code]) for code in codes[:SHOWN_VALUES]]
    return Unreadable(
        _("“%(text)s” is not a value of “%(key)s”. Its values are: %(values)s.")
        % {
            "text": quoted(text),
            "key": display.show(key.name),
            "values": "; ".join([*names, "…"] if len(codes) > SHOWN_VALUES else names) or "—",
        }
    )
