"""Describe a comparison in the editor's language, for `admin/tariffs/changes.html`."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from django.apps import apps
from django.utils.translation import gettext as _

from tariffs.catalogue.cells import Cells, cell_differences, cell_list
from tariffs.catalogue.cells import WordedDifference as WordedDifference
from tariffs.catalogue.diff import AnswerKey, Change, Difference, RateKey
from tariffs.catalogue.tariff_tests import REFUSALS
from tariffs.formats.display import show
from tariffs.models.labels import field_value, rate_key

# More figures of one table, answers to one question or changed texts than this are summed up.
MOST_LISTED = 30


class WordedChange(NamedTuple):
    action: str
    table: str
    title: str
    differences: list[WordedDifference]


class Comparison(NamedTuple):
    """The changes between two versions. Texts are apart, so that they cannot hide a figure."""

    changes: list[WordedChange]
    texts: list[WordedChange]

    def __bool__(self) -> bool:
        return bool(self.changes or self.texts)

    @property
    def folds_texts(self) -> bool:
        return sum(len(change.differences) for change in self.texts) > MOST_LISTED


def comparison(changes: Iterable[Change]) -> Comparison:
    others, texts = [], []
    for change in changes:
        of_texts = tuple(item for item in change.differences if item.is_text)
        rest = tuple(item for item in change.differences if not item.is_text)
        if rest or change.action != "~":
            others.append(change._replace(differences=rest))
        if of_texts and change.action != "-":
            texts.append(change._replace(differences=of_texts))
    return Comparison(worded(others), worded(texts))


def worded(changes: Iterable[Change]) -> list[WordedChange]:
    found: list[WordedChange] = []
    for question, group in groupby(changes, _question_that_gains_or_loses):
        items = list(group)
        found += [_answers(items)] if question else map(_change, items)
    return found


def _question_that_gains_or_loses(change: Change) -> object:
    if isinstance(change.title, AnswerKey) and change.action != "~":
        return change.action, change.title.question.code
    return None


def _answers(changes: list[Change]) -> WordedChange:
    """Describe the answers that one question gains or loses, in one line."""
    keys = [change.title for change in changes if isinstance(change.title, AnswerKey)]
    names = show([key.answer for key in keys[:MOST_LISTED]]) + "; …" * (len(keys) > MOST_LISTED)
    texts = ("", names) if changes[0].action == "+" else (names, "")
    difference = WordedDifference(
        _("answers (%(count)s)") % {"count": show(len(keys))}, *texts, None
    )
    return _change(changes[0])._replace(title=show(keys[0].question), differences=[difference])


def _change(change: Change) -> WordedChange:
    shown = (item for item in change.differences if _is_shown(change, item))
    return WordedChange(
        change.action,
        str(apps.get_model("tariffs", change.table)._meta.verbose_name_plural),
        _title(change.title),
        [line for item in shown for line in _lines(change, item)],
    )


def _is_shown(change: Change, difference: Difference) -> bool:
    """Return whether to show a difference. For a deleted row, show figures but not wording."""
    if difference.field == "application":
        return change.action == "~"
    return change.action != "-" or not difference.field.endswith(("_ru", "_en"))


def _title(title: object) -> str:
    if isinstance(title, RateKey):
        whom = rate_key(title.variants, title.sex, title.age_from, title.age_to)
        return " · ".join(filter(None, (show(title.risk), whom)))
    if isinstance(title, AnswerKey):
        return f"{show(title.question)}: {show(title.answer)}"
    return show(title)


def _lines(change: Change, difference: Difference) -> Iterator[WordedDifference]:
    name, before, after = difference
    if isinstance(before, Cells) and isinstance(after, Cells):
        yield from cell_differences(before, after, MOST_LISTED)
    elif isinstance(after, Cells):
        yield from cell_list(after, MOST_LISTED)
    elif isinstance(before, Cells):
        yield WordedDifference(_("figures"), show(len(before.table.rows)), "", None)
    elif name == "band":
        yield WordedDifference(_("band"), show(before), show(after), None)
    else:
        meta = apps.get_model("tariffs", change.table)._meta
        field = next(field for field in (*meta.fields, *meta.many_to_many) if field.name == name)
        label = str(field.verbose_name)
        old, new = (field_value(field, value) for value in (before, after))
        if name == "rate" and isinstance(change.title, RateKey) and change.title.risk.in_money:
            label = _("rate in money")
        elif name == "error":
            old, new = (str(REFUSALS.get(code, code)) for code in (old, new))
        elif name == "application":
            old, new = "", _("changed")
        yield WordedDifference(label, old, new, difference.percent)
