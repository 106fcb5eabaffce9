"""Names and messages that the pure packages return before the reader's language is known."""

from collections.abc import Iterable
from typing import NamedTuple


class Name(NamedTuple):
    """Catalogue text, kept in both languages."""

    ru: str = ""
    en: str = ""

    def __bool__(self) -> bool:
        return bool(self.ru or self.en)


NO_NAME = Name()


class Message(NamedTuple):
    """An English `%(name)s` template and its values, which `display.show()` translates."""

    template: str
    values: tuple[tuple[str, object], ...] = ()


def message(template: str, /, **values: object) -> Message:
    """Return a `Message`. Import this as `_`, so that message extraction finds the template."""
    return Message(template, tuple(values.items()))


def joined(items: Iterable[object], separator: str = ", ") -> Message:
    """Return a message that lists the items. It has no words, so it needs no translation."""
    values = tuple((f"x{number}", item) for number, item in enumerate(items))
    return Message(separator.join(f"%({key})s" for key, _item in values), values)


def fold(text: str) -> str:
    """Return the text as it is compared: in lower case, with ё written as е."""
    return text.casefold().replace("ё", "е")
