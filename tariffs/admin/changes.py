"""Describe a comparison in the editor's language, for `admin/tariffs/changes.html`."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.apps import apps
from django.utils.translation import gettext as _

from tariffs.catalogue.diff import Change, Difference, RateKey
from tariffs.formats.display import show
from tariffs.models.labels import field_value, rate_key


class WordedDifference(NamedTuple):
    field: str
    before: str
    after: str
    percent: Decimal | None


class WordedChange(NamedTuple):
    action: str
    table: str
    title: str
    differences: list[WordedDifference]


def worded(changes: Iterable[Change]) -> list[WordedChange]:
    return [
        WordedChange(
            change.action,
            str(apps.get_model("tariffs", change.table)._meta.verbose_name_plural),
            _title(change.title),
            [
                _difference(change.table, item)
                for item in change.differences
                if _is_shown(change, item)
            ],
        )
        for change in changes
    ]


def _is_shown(change: Change, difference: Difference) -> bool:
    """Return whether to show a difference. For a deleted row, show figures but not wording."""
    return change.action != "-" or not difference.field.endswith(("_ru", "_en"))


def _title(title: object) -> str:
    if isinstance(title, RateKey):
        whom = rate_key(title.variants, title.sex, title.age_from, title.age_to)
        return " · ".join(filter(None, (show(title.risk), whom)))
    return show(title)


def _difference(table: str, difference: Difference) -> WordedDifference:
    name, before, after = difference
    if name == "band":
        return WordedDifference(_("band"), show(before), show(after), None)
    meta = apps.get_model("tariffs", table)._meta
    field = next(field for field in (*meta.fields, *meta.many_to_many) if field.name == name)
    texts = (field_value(field, before), field_value(field, after))
    return WordedDifference(str(field.verbose_name), *texts, difference.percent)
