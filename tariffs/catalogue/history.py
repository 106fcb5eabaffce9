"""A version's history, gathered from the history of all its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache, cached_property
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.db.models import Field, QuerySet
from django.utils.translation import gettext as _

from tariffs.catalogue.cells import Cells, WordedDifference, cell_differences, cell_list, signed
from tariffs.catalogue.load import table_of_row
from tariffs.catalogue.tariff_tests import REFUSALS
from tariffs.formats import display
from tariffs.formats.notation import load_condition
from tariffs.models import (
    BaseRate,
    ListedAnswer,
    Option,
    Question,
    RateTable,
    Risk,
    Rule,
    TariffTest,
    TariffVersion,
    TermStep,
    Variant,
)
from tariffs.models.labels import field_value, rate_key
from tariffs.models.links import Link, RateVariant
from tariffs.models.rules import SUBJECTS
from tariffs.models.versions import Versioned
from tariffs.rating.book import RateUnit
from tariffs.rating.conditions import YES_NO, TableKey, fact_keys
from tariffs.rating.questions import QuestionType
from tariffs.rating.text import Name

# A row of one of simple-history's models, which are made at run time.
Record = Any
_BOOKKEEPING = {"id", "number", "created_at", "based_on", "product", "published_by"}
# An edit that changes more figures of a table than this is summed up.
_MOST_CELLS = 10


@dataclass(frozen=True)
class HistoryItem:
    at: datetime
    user: User | None
    # "+", "~" or "-": added, changed or deleted.
    action: str
    table: str
    row: str
    # Each field's name, and its value before and after.
    changes: list[tuple[str, str, str]]
    # The reason, if an admin action made the change.
    reason: str


def _tables() -> list[type[Versioned]]:
    models = apps.get_app_config("tariffs").get_models()
    return [model for model in models if issubclass(model, Versioned)]


def _records(version: TariffVersion) -> dict[type[Versioned], QuerySet[Record]]:
    """Return each model's history in a version, found through its owners' history.

    The owners' own table would not do, because an owner may have been deleted.
    """

    @cache
    def of(model: type[Versioned]) -> QuerySet[Record]:
        records: QuerySet[Record] = model.history.order_by("history_id")
        if not model.owner:
            return records.filter(id=version.pk)
        owners = of(model.references()[model.owner])
        return records.filter(**{f"{model.owner}_id__in": owners.values("id")})

    return {model: of(model) for model in _tables()}


def editors_of(version: TariffVersion) -> QuerySet[User]:
    """Return everyone who started the version or changed any part of it."""
    keys: set[int | None] = set()
    for records in _records(version).values():
        keys.update(records.values_list("history_user_id", flat=True))
    return User.objects.filter(pk__in=keys - {None}).order_by("username")


def history_of(version: TariffVersion) -> list[HistoryItem]:
    """Return the version's history, newest first."""
    return sorted(_History(version).entries(), key=lambda entry: entry.at, reverse=True)


class _History:
    def __init__(self, version: TariffVersion) -> None:
        self.records = {
            model: list(records.select_related("history_user"))
            for model, records in _records(version).items()
        }
        self.latest = {
            (model, record.id): record for model, rows in self.records.items() for record in rows
        }
        self.variants: dict[int, dict[int, str]] = {}
        for link in self.records[RateVariant]:
            listed = self.variants.setdefault(link.rate_id, {})
            if link.history_type == "-":
                listed.pop(link.variant_id, None)
            else:
                listed[link.variant_id] = self.latest[Variant, link.variant_id].code

    def entries(self) -> Iterator[HistoryItem]:
        for model, records in self.records.items():
            previous: dict[int, Record] = {}
            for record in records:
                if issubclass(model, Link):
                    yield self.link_entry(model, record)
                    continue
                action, earlier = record.history_type, previous.get(record.id)
                before, after = (record, None) if action == "-" else (earlier, record)
                changes = list(self.changes(model, before, after))
                if changes or action != "~":
                    yield self.entry(record, action, model, record.id, changes)
                previous[record.id] = record

    def entry(
        self, record: Record, action: str, model: type[Versioned], key: int, changes: Any
    ) -> HistoryItem:
        table, row = str(model._meta.verbose_name), self.name(model, key)
        reason = record.history_change_reason or ""
        return HistoryItem(
            record.history_date, record.history_user, action, table, row, changes, reason
        )

    def link_entry(self, model: type[Link], record: Record) -> HistoryItem:
        """Report an added or removed link as a change to its owner's list."""
        owner, target = (model.references()[name] for name in (model.owner, model.target))
        label = str(getattr(owner._meta.get_field(model.field), "verbose_name", ""))
        name = self.name(target, getattr(record, f"{model.target}_id"))
        change = (label, name, "") if record.history_type == "-" else (label, "", name)
        return self.entry(record, "~", owner, getattr(record, f"{model.owner}_id"), [change])

    def changes(
        self, model: type[Versioned], before: Record | None, after: Record | None
    ) -> Iterator[tuple[str, str, str]]:
        references = model.references()
        for field in model._meta.fields:
            if field.name in _BOOKKEEPING or field.name == model.owner:
                continue
            # For an added or deleted row, report only the fields that were filled in.
            if not (before and after) and (
                field.name == "position"
                or getattr(before or after, field.attname) == field.get_default()
            ):
                continue
            old, new = (getattr(record, field.attname, None) for record in (before, after))
            if target := references.get(field.name):
                old, new = (self.name(target, key) if key else "" for key in (old, new))
            # Compared as text, because the audit distinguishes 0.30 from 0.3.
            if repr(old) == repr(new):
                continue
            if model is RateTable and field.name == "rows":
                yield from map(_with_move, self.cell_changes(before, after))
            elif field.name == "application":
                yield from [(str(field.verbose_name), "", _("changed"))] if before and after else []
            elif any(texts := [self.text(field, old, before), self.text(field, new, after)]):
                yield self.label(field, before or after), texts[0], texts[1]

    def label(self, field: Field[Any, Any], record: Record) -> str:
        if field.name == "rate" and self.latest[Risk, record.risk_id].rate_unit == RateUnit.MONEY:
            return _("rate in money")
        return str(field.verbose_name)

    def text(self, field: Field[Any, Any], value: Any, record: Record | None) -> str:
        match field.name:
            case "keys" if value:
                return display.show([getattr(self.keys.get(code), "name", code) for code in value])
            case "answer" | "target_answer" if value:
                question = getattr(record, field.name.replace("answer", "question_id"))
                key = self.keys.get(getattr(self.latest.get((Question, question)), "code", ""))
                return display.show(key.describe(load_condition(value)) if key else value)
            case "error" if value:
                return str(REFUSALS.get(value, value))
        return field_value(field, value)

    def cell_changes(self, before: Record | None, after: Record | None) -> list[WordedDifference]:
        if after is None:
            count = len(before.rows) if before else 0
            return [WordedDifference(_("figures"), display.show(count), "", None)]
        cells = Cells(table_of_row(after.instance), self.keys)
        if before is None or not before.rows:
            return cell_list(cells, _MOST_CELLS)
        return cell_differences(Cells(table_of_row(before.instance), self.keys), cells, _MOST_CELLS)

    @cached_property
    def keys(self) -> dict[str, TableKey]:
        """Everything that has ever been a key, by each of its codes, under its most recent name."""
        listed: dict[int, dict[str, Name]] = {}
        for answer in self.records[ListedAnswer]:
            name = _name(self.latest[ListedAnswer, answer.id])
            listed.setdefault(answer.question_id, {})[answer.code] = name
        variants = {record.code: _name(record) for record in self.records[Variant]}
        keys = {key.code: key for key in fact_keys(variants, ())}
        for record in self.records[Question]:
            kind, name = QuestionType(record.type), _name(self.latest[Question, record.id])
            values = YES_NO if kind is QuestionType.YES_NO else listed.get(record.id, {})
            keys[record.code] = TableKey(record.code, name, kind, values)
        return keys

    def name(self, model: type[Versioned], key: int) -> str:
        """Return the row's most recent name."""
        record = self.latest.get((model, key))
        if record is None or model is TariffVersion:
            return ""
        if model is TermStep:
            return str(TermStep(up_to=record.up_to, unit=record.unit))
        if model is BaseRate:
            whom = rate_key(
                self.variants.get(key, {}).values(), record.sex, record.age_from, record.age_to
            )
            return f"{self.code(model, record, 'risk')} {whom}".strip()
        if model is Rule:
            subjects = ((model.references()[n], getattr(record, f"{n}_id")) for n in SUBJECTS)
            return next(self.name(*subject) for subject in subjects if subject[1])
        if model is TariffTest:
            return str(record.name)
        own = f"{record.code} {display.name(_name(record))}".strip()
        if model in (Option, ListedAnswer):
            return f"{self.code(model, record, model.owner)}: {own}".rstrip(": ")
        return own

    def code(self, model: type[Versioned], record: Record, owner: str) -> str:
        code: str = self.latest[model.references()[owner], getattr(record, f"{owner}_id")].code
        return code


def _name(record: Record) -> Name:
    return Name(record.name_ru, record.name_en)


def _with_move(difference: WordedDifference) -> tuple[str, str, str]:
    label, before, after, percent = difference
    return label, before, f"{after} ({signed(percent)})" if percent else after
