"""How a setting of a tariff version is declared.

A setting is a field of `RateBook` that is annotated with a `Setting`. The database, the admin, the
workbook, the comparison, the API and the documents all read these declarations.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields, replace
from enum import Enum, StrEnum, auto
from types import NoneType, UnionType
from typing import Annotated, Any, get_args, get_origin

from tariffs.rating.text import Message, Name


class SettingGroup(StrEnum):
    """The section of the admin in which a setting is edited and shown."""

    FILING = "filing"
    TERM = "term"
    OFFER = "offer"
    METHODOLOGY = "methodology"


class Unit(Enum):
    """What a decimal measures, which decides how it is typed and shown."""

    PERCENT = auto()
    # In the policy's currency.
    MONEY = auto()


@dataclass(frozen=True)
class Setting:
    """What the editor sees of a setting, and which values it accepts.

    The field's type is `Name`, `bool`, `int`, `Decimal`, `date`, `Range`, a `StrEnum`, or the tuple
    of currencies. A number, a date or a range that may be left empty is `| None`, and defaults to
    None.
    """

    # In lower case, like a model field's verbose name. Workbooks are read by it: never reword it.
    label: Message
    _: KW_ONLY
    help: Message | None = None
    group: SettingGroup = SettingGroup.FILING
    # Settings are listed by position, and then in the order of their fields.
    position: int = 100

    # For a `StrEnum`, the label of each member.
    choices: Mapping[Any, Message] = field(default_factory=dict)
    # For a `Decimal`.
    unit: Unit | None = None
    # For a `Name`: its length in each language, and the setting whose clause of the filing it is.
    max_length: int = 200
    clause_of: str = ""
    # For a `Name` that can have several paragraphs.
    multiline: bool = False

    # For a number or a date, and of the same type. Both ends are allowed.
    minimum: Any = None
    maximum: Any = None
    # Takes the rate book and yields any other errors in this setting.
    check: Callable[[Any], Iterable[Message]] | None = None

    # Takes the rate book and returns whether the setting is worth showing to an underwriter.
    shown_if: Callable[[Any], object] | None = None
    # The documents list a setting by its label, unless their templates describe it themselves.
    described_in_documents: bool = False

    # `settings_of()` copies these from the field.
    name: str = ""
    value_type: Any = None
    optional: bool = False
    default: Any = None

    @property
    def columns(self) -> tuple[str, ...]:
        """The setting's names in the database, the workbook and TOML. Text has two."""
        if self.value_type is Name:
            return tuple(f"{self.name}_{language}" for language in Name._fields)
        return (self.name,)


def settings_of(owner: type[Any]) -> dict[str, Setting]:
    """Return the settings that a dataclass declares, by name, in the order they are listed."""
    found = []
    for item in fields(owner):
        if get_origin(item.type) is Annotated:
            hint, setting = get_args(item.type)
            types = get_args(hint) if isinstance(hint, UnionType) else (hint,)
            found.append(
                replace(
                    setting,
                    name=item.name,
                    value_type=get_origin(types[0]) or types[0],
                    optional=NoneType in types,
                    default=None if item.default is MISSING else item.default,
                )
            )
    return {setting.name: setting for setting in sorted(found, key=lambda s: s.position)}
