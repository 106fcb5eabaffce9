"""Parse an application's JSON into an `Application`."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from tariffs.rating import limits
from tariffs.rating.application import (
    NO_ANSWERS,
    SEXES,
    Application,
    BaseChoice,
    Choice,
    Cover,
    GivenAnswer,
    GivenSet,
    Group,
    Insured,
)
from tariffs.rating.fields import Fields
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.problems import Problem
from tariffs.rating.text import message as _

_KEYS = tuple(key for key in Application.__dataclass_fields__ if key not in ("malformed", "bases"))
_LARGEST_INTEGER = 2**31

Choices = tuple[Choice, ...]


def read_application(data: object) -> Application:
    """Parse the JSON data without raising. Errors go to `malformed`, and `rate()` reports them."""
    problems: list[Problem] = []
    fields = Fields(data, "", problems)
    fields.allow(_KEYS)
    bases: dict[str, BaseChoice] = {}
    return Application(
        product=fields.text("product"),
        variant=fields.text("variant"),
        start=fields.date("start"),
        end=fields.date("end"),
        currency=fields.text("currency") or HOME_CURRENCY,
        load=fields.decimal("load"),
        load_reason=fields.text("load_reason", limits.MAX_REASON),
        trips=fields.integer("trips", 1, limits.MAX_TRIPS) or 1,
        days=fields.integer("days", 1, _LARGEST_INTEGER),
        covers=tuple(_cover(item, bases) for item in fields.children("covers", limits.MAX_COVERS)),
        bases=bases,
        answers=dict(_answers(fields, "answers")),
        factors=_choices(fields),
        groups=tuple(map(_group, fields.children("groups", limits.MAX_GROUPS))),
        insured=_all_insured(fields) or (Insured(),),
        malformed=tuple(problems),
    )


def _cover(fields: Fields, bases: dict[str, BaseChoice]) -> Cover:
    """Return the cover, and add its choice of a base rate, if it has one, to `bases`."""
    fields.allow((*Cover._fields, "base", "reason"))
    cover = Cover(fields.text("risk"), fields.money("sum_insured"))
    base = BaseChoice(fields.decimal("base"), fields.text("reason", limits.MAX_REASON))
    if base != BaseChoice():
        bases.setdefault(cover.risk, base)
    return cover


def _answers(owner: Fields, key: str) -> Mapping[str, GivenAnswer]:
    """Return the answers that are not empty. `rate()` checks them against their questions."""
    if key not in owner.data:
        return NO_ANSWERS
    fields = owner.child(key)
    pairs = ((code, _answer(fields, code)) for code in _answer_codes(fields))
    return {code: answer for code, answer in pairs if answer not in ("", ())}


def _answer_codes(fields: Fields) -> list[str]:
    if len(fields.data) <= limits.MAX_ANSWERS:
        return fields.codes()
    fields.refuse("", _("Must have at most %(limit)s answers.", limit=limits.MAX_ANSWERS))
    return []


def _answer(fields: Fields, code: str) -> GivenAnswer:
    if isinstance(fields.data[code], list):
        return tuple(map(_answer_set, fields.children(code, limits.MAX_ANSWER_SETS)))
    return _simple_answer(fields, code)


def _answer_set(fields: Fields) -> GivenSet:
    pairs = ((code, _simple_answer(fields, code)) for code in _answer_codes(fields))
    return tuple((code, answer) for code, answer in pairs if answer != "")


def _simple_answer(fields: Fields, code: str) -> str | bool:
    value = fields.data[code]
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float | Decimal):
        number = fields.decimal(code)
        return "" if number is None else f"{number:f}"
    if isinstance(value, dict | list):
        fields.refuse(code, _("Must be a code, a number, a date, text, or true or false."))
        return ""
    return fields.text(code, limits.MAX_ANSWER_TEXT)


def _choices(owner: Fields) -> Choices:
    if "factors" not in owner.data:
        return ()
    return tuple(map(_choice, owner.children("factors", limits.MAX_CHOICES)))


def _choice(fields: Fields) -> Choice:
    fields.allow(Choice._fields)
    return Choice(
        code=fields.text("code"),
        option=fields.text("option"),
        value=fields.decimal("value"),
        input=fields.decimal("input"),
        inputs=_inputs(fields),
        risks=fields.texts("risks", limits.MAX_COVERS),
        reason=fields.text("reason", limits.MAX_REASON),
    )


def _inputs(owner: Fields) -> tuple[tuple[str, Decimal | None], ...]:
    if "inputs" not in owner.data:
        return ()
    fields = owner.child("inputs")
    return tuple((code, fields.decimal(code)) for code in fields.codes())


def _group(fields: Fields) -> Group:
    fields.allow(Group._fields)
    return Group(
        category=fields.text("category"),
        sex=_sex(fields, "sex"),
        age_from=fields.integer("age_from", 0, limits.MAX_AGE),
        age_to=fields.integer("age_to", 0, limits.MAX_AGE),
        sums=_sums(fields, "sums"),
        factors=_choices(fields),
        answers=_answers(fields, "answers"),
    )


def _all_insured(owner: Fields) -> tuple[Insured, ...]:
    shared: dict[Choices, Choices] = {}

    def own_choices(fields: Fields, _key: str) -> Choices:
        """Return the same object for equal choices, so that a long list stores them once."""
        choices = _choices(fields)
        return shared.setdefault(choices, choices)

    # A list is long and its entries have few keys, so only the keys present are looked at.
    readers: dict[str, Callable[[Fields, str], Any]] = {
        "name": Fields.text,
        "sex": _sex,
        "birth_date": Fields.date,
        "age": lambda fields, key: fields.integer(key, 0, limits.MAX_AGE),
        "count": lambda fields, key: fields.integer(key, 1, limits.MAX_PERSONS) or 1,
        "category": Fields.text,
        "sum_insured": Fields.money,
        "sums": _sums,
        "factors": own_choices,
        "row": lambda fields, key: fields.integer(key, 1, _LARGEST_INTEGER),
        "answers": _answers,
        "id": Fields.text,
    }
    found = []
    for fields in owner.children("insured", limits.MAX_PERSONS):
        values = {key: readers[key](fields, key) for key in fields.data if key in readers}
        if len(values) < len(fields.data):
            fields.allow(readers)
        found.append(Insured(**values))
    return tuple(found)


def _sex(fields: Fields, key: str) -> str:
    sex: str = fields.data.get(key, "")
    if sex in SEXES:
        return sex
    if sex not in ("", None):
        fields.refuse(key, _("Must be M or F."))
    return ""


def _sums(owner: Fields, key: str) -> Mapping[str, Decimal]:
    fields = owner.child(key)
    return {risk: amount for risk in fields.codes() if (amount := fields.money(risk)) is not None}
