"""Tell which of a table's keys a heading names."""

import re
from collections.abc import Sequence

from tariffs.formats.amounts import tidy
from tariffs.formats.conditions import spellings
from tariffs.rating.conditions import TableKey

_ENDING = re.compile(
    r"(?<=\w{3})(?:[аяы]ми|[ео]го|[ео][вйм]|[иы][йехя]|ии|ая|[ео]е|[аеиоуыьюя]|s)$"
)
_FILLERS = re.compile(r"\w{1,2}|the|years?|лет|полных")
_RESULT = re.compile(r"к|k|коэф\w*|тариф|ставка|премия|rate|premium|factor|coefficient")
# What follows a comma or stands in brackets is a unit or an explanation.
_REMARK = re.compile(r"[,(].*")


def root(word: str) -> str:
    """Return a word without its ending, so that «водители» and «водителя» are the same."""
    return _ENDING.sub("", word)


def names_result(heading: str) -> bool:
    """Return whether a heading is one such as “Base rate, %”."""
    return any(map(_RESULT.fullmatch, _words(heading)))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+", _REMARK.sub("", tidy(text)))


def _roots(text: str) -> set[str]:
    return {root(word) for word in _words(text) if not _FILLERS.fullmatch(word)}


class KeyNames:
    """Each method returns the index of the key that a heading names, or None."""

    def __init__(self, keys: Sequence[TableKey]) -> None:
        self.names = [spellings(key.name) | {tidy(key.code)} for key in keys]
        self.roots = [[*filter(None, map(_roots, spellings(key.name)))] for key in keys]

    def exactly(self, heading: str) -> int | None:
        text = tidy(heading)
        return next((key for key, names in enumerate(self.names) if text in names), None)

    def loosely(self, heading: str) -> int | None:
        """Accept fewer or more words too: “Age” and “Age of the driver” for “Driver's age”."""
        if (key := self.exactly(heading)) is not None:
            return key
        said = set() if names_result(heading) else _roots(heading)
        fitting = [
            key
            for key, names in enumerate(self.roots)
            if said and any(said <= name or name <= said for name in names)
        ]
        return fitting[0] if len(fitting) == 1 else None
