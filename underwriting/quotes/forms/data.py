"""The data that the quote page posts, its conversion to and from JSON, and the page's state."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any, NotRequired, Self, TypedDict, TypeVar

from tariffs.formats import display
from tariffs.formats.numbers import Unreadable, parse_decimal, parse_money, parse_unambiguous
from tariffs.rating.limits import MAX_PLACES
from tariffs.rating.payload import DecimalJson, TypedText

TICKED = "on"
_MAX_DEPTH = 5

Shape = TypeVar("Shape")
Parser = Callable[[str], object]


class InputNote(TypedDict):
    """A problem's message, shown beside the input with this name."""

    input: str
    level: str
    text: str


class InputChanges(TypedDict, total=False):
    """After a button is pressed: the input that takes the focus, and new values by input name."""

    focus: str
    values: dict[str, str]


class LiveState(InputChanges):
    """What `static/quotes/state.js` applies to the page after each save."""

    # The text of each `data-text` element, and the keys of the `data-when` elements to show.
    texts: dict[str, str]
    shown: list[str]
    notes: list[InputNote]
    # By input name: an amount as it was typed, such as «450 млн», and in grouped digits.
    amounts: dict[str, tuple[str, str]]
    # The quote's count of saves, and whether the quote can be referred or issued.
    edits: NotRequired[int]
    ready: NotRequired[bool]
    # Whether a page that has just opened differs from the stored draft, and so must be saved.
    unsaved: NotRequired[bool]


@dataclass
class FormData:
    """The form's values as a tree. The input named `p.3.name` is `part("p", "3").text("name")`."""

    prefix: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    parts: dict[str, "FormData"] = field(default_factory=dict)

    @classmethod
    def posted(cls, data: Mapping[str, Any]) -> Self:
        root = cls()
        for name, text in data.items():
            *path, key = name.replace("\x00", "").split(".", _MAX_DEPTH)
            root.part(*path).texts[key] = text.replace("\x00", "")
        return root

    def part(self, *path: str) -> "FormData":
        found = self
        for key in path:
            if key not in found.parts:
                found.parts[key] = FormData(f"{found.prefix}{key}.")
            found = found.parts[key]
        return found

    def find(self, prefix: str) -> "FormData | None":
        """Return the part that has this prefix, without creating it."""
        found: FormData | None = self
        for key in prefix.rstrip(".").split("."):
            found = found and found.parts.get(key)
        return found

    def name(self, key: str) -> str:
        return self.prefix + key

    def text(self, key: str) -> str:
        return self.texts.get(key, "").strip()

    def number(self, key: str) -> int | None:
        return whole_number(self.text(key))

    def numbered(self) -> list[tuple[int, "FormData"]]:
        """Return the parts whose keys are numbers, in order."""
        found = {whole_number(key): part for key, part in self.parts.items()}
        return [(number, found[number]) for number in sorted(n for n in found if n is not None)]

    def pairs(self) -> list[tuple[str, str]]:
        """Return `texts.items()` for a template, where a key named `items` would hide it."""
        return list(self.texts.items())

    def append(self) -> "FormData":
        return self.part(str(max((number + 1 for number, _ in self.numbered()), default=0)))

    def fill(self, source: Mapping[str, object], *keys: str) -> None:
        self.texts |= {key: as_text(source.get(key)) for key in keys}

    def fill_numbers(self, source: Mapping[str, object], *keys: str) -> None:
        self.texts |= {key: as_number(source.get(key)) for key in keys}


@dataclass
class FormParser:
    """Parse form data into JSON, recording which input each JSON path came from."""

    names: dict[str, str] = field(default_factory=dict)
    blank: set[str] = field(default_factory=set)
    unreadable: dict[str, str] = field(default_factory=dict)
    # See `LiveState.amounts`.
    amounts: dict[str, tuple[str, str]] = field(default_factory=dict)

    def value(self, path: str, entries: FormData, key: str, parse: Parser) -> Any:
        """Parse one input. Unreadable text is kept as `TypedText`, which the engine refuses."""
        self.names[path] = entries.name(key)
        if not (text := entries.text(key)):
            self.blank.add(path)
            return None
        try:
            value = parse(text)
        except Unreadable as error:
            self.unreadable[path] = str(error)
            return TypedText(typed=text)
        if parse in (money, money_rate) and (grouped := as_number(value)) != text:
            self.amounts[entries.name(key)] = (text, grouped)
        return value

    def read(self, path: str, entries: FormData, **parsers: Parser) -> dict[str, Any]:
        """Return the object at `path`, without the keys that were left blank."""
        found = {
            key: self.value(f"{path}.{key}" if path else key, entries, key, parse)
            for key, parse in parsers.items()
        }
        return {key: value for key, value in found.items() if value is not None}

    def read_as(
        self, shape: Callable[..., Shape], path: str, entries: FormData, /, **parsers: Parser
    ) -> Shape:
        """Like `read()`, but return one of the types in `tariffs.rating.payload`."""
        return shape(**self.read(path, entries, **parsers))

    def read_all(
        self, path: str, entries: FormData, parse: Callable[[str], str]
    ) -> dict[str, DecimalJson]:
        """Return every number in `entries` that is not blank, by its key."""
        found = {key: self.value(f"{path}.{key}", entries, key, parse) for key in entries.texts}
        return {key: value for key, value in found.items() if value is not None}


def decimal(text: str) -> str:
    return f"{parse_decimal(text):f}"


def money(text: str) -> str:
    return f"{parse_money(text):f}"


def money_rate(text: str) -> str:
    """Parse a base rate in money, which unlike a sum may have three decimals."""
    return money(text) if any(map(str.isalpha, text)) else quantity(text)


def unambiguous(text: str) -> str:
    return f"{parse_unambiguous(text):f}"


def quantity(text: str) -> str:
    """Parse a factor's input. It may be large, so in English `50,000` is not read as fifty."""
    return unambiguous(text) if "," in text and not display.in_russian() else decimal(text)


def integer(text: str) -> int | str:
    number = parse_unambiguous(text)
    return int(number) if number == int(number) else f"{number:f}"


def whole_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def as_text(value: object) -> str:
    if isinstance(value, dict):
        value = value.get("typed")
    # A one-line input drops line breaks, which would run the words together.
    return "" if value is None else " ".join(str(value).splitlines())


def as_date(value: object) -> str:
    text = as_text(value)
    try:
        return display.day(date.fromisoformat(text))
    except ValueError:
        return text


def as_number(value: object) -> str:
    if not isinstance(value, str | int):
        return as_text(value)
    try:
        number = Decimal(value)
    except InvalidOperation:
        return str(value)
    readable = number.is_finite() and abs(number.adjusted()) <= MAX_PLACES
    return display.typed(number) if readable else str(value)
