"""Short phrases about a rate book: its settings, whom a rate is for, risks and the term scale."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from tariffs.formats.display import band, money, show
from tariffs.models import labels
from tariffs.models.choices import BASES
from tariffs.models.settings import COLUMNS
from tariffs.rating.book import SETTINGS, Band, BaseRate, Basis, RateBook, Risk, TermStep, TermUnit
from tariffs.rating.money import HOME_CURRENCY
from tariffs.rating.settings import Setting, Unit
from tariffs.rating.term import YEAR_DAYS, YEAR_MONTHS

# In twelfths of a day, so that a mean month is a whole number.
UNIT_LENGTHS = {TermUnit.DAYS: YEAR_MONTHS, TermUnit.MONTHS: YEAR_DAYS}


class SettingRow(NamedTuple):
    """A setting as a page or a document shows it, in the active language."""

    setting: Setting
    label: str
    value: str
    clause: str


def setting_rows(book: RateBook, group: str = "") -> list[SettingRow]:
    """Return the settings of a group, or of all groups, each with its clause."""
    clauses = {item.clause_of: getattr(book, name) for name, item in SETTINGS.items()}
    return [
        SettingRow(
            item,
            str(capfirst(_(item.label.template))),
            _setting_value(item, getattr(book, name)),
            show(clauses.get(name)),
        )
        for name, item in SETTINGS.items()
        if not item.clause_of and group in ("", item.group)
    ]


def _setting_value(setting: Setting, value: Any) -> str:
    if setting.value_type is tuple:
        return ", ".join(value)
    if setting.unit is Unit.MONEY and value is not None:
        return money(value, HOME_CURRENCY)
    return labels.field_value(COLUMNS[setting.columns[0]], value)


def settings_in_use(book: RateBook) -> list[SettingRow]:
    """Return the settings that an underwriter sees: not those that are empty or left off."""
    return [
        row
        for row in setting_rows(book)
        if row.value
        and not (getattr(book, row.setting.name) is row.setting.default is False)
        and (row.setting.shown_if is None or row.setting.shown_if(book))
    ]


def settings_to_print(book: RateBook) -> list[SettingRow]:
    """Return the settings in use that the documents do not describe in their own words."""
    return [row for row in settings_in_use(book) if not row.setting.described_in_documents]


def basis_label(risk: Risk) -> str:
    """Return the words that follow a rate, as in “0.26% a year”."""
    # Workbooks are matched against the label in `BASES`, so its Russian cannot be reworded.
    return pgettext("rate", "a year") if risk.basis is Basis.YEAR else str(BASES[risk.basis])


def rate_key(book: RateBook, rate: BaseRate, *, with_age: bool = True) -> str:
    """Describe whom the rate applies to. Return an empty string if it applies to everyone."""
    span = (rate.age_from, rate.age_to) if with_age else (None, None)
    return labels.rate_key((book.variants[code] for code in rate.variants), rate.sex, *span)


def ages(rate: BaseRate) -> str:
    low, high = (None if age is None else Decimal(age) for age in (rate.age_from, rate.age_to))
    return band(Band(low, high))


def scope(book: RateBook, codes: Collection[str]) -> str:
    """Name the risks: a whole section by its name, others by the filing's numbers if it has any."""
    names: list[object] = []
    for section in book.sections.values():
        risks = [risk for risk in book.risks.values() if risk.section == section.code]
        meant = [risk for risk in risks if risk.code in codes]
        if len(meant) == len(risks) > 1:
            names.append(_("all of “%(section)s”") % {"section": show(section)})
        else:
            names += (risk.label or risk.name for risk in meant)
    return show(names)


def shortest_first(scale: Iterable[TermStep]) -> list[TermStep]:
    """Sort the steps by length: 15 days, 1 month, 45 days."""
    return sorted(scale, key=lambda step: step.up_to * UNIT_LENGTHS[step.unit])
