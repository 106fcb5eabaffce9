"""Short phrases about a rate book: its settings, rates, sums, risks, tables and term scale."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from tariffs.catalogue.checks.tables import repeated_in
from tariffs.formats.display import NBSP, band, currency_sign, money, show
from tariffs.models import labels
from tariffs.models.choices import BASES, QUESTION_TYPES
from tariffs.models.settings import COLUMNS
from tariffs.rating.answers import Answer, describe_answer
from tariffs.rating.book import (
    SETTINGS,
    Band,
    BandSource,
    BaseRate,
    Factor,
    FactorSet,
    NoRow,
    Pick,
    RateBook,
    Risk,
    TermStep,
    TermUnit,
)
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.questions import Question, QuestionType
from tariffs.rating.settings import Setting, Unit
from tariffs.rating.tables import RateTable
from tariffs.rating.term import YEAR_DAYS, YEAR_MONTHS
from tariffs.rating.text import Name

# In twelfths of a day, so that a mean month is a whole number.
UNIT_LENGTHS = {TermUnit.DAYS: YEAR_MONTHS, TermUnit.MONTHS: YEAR_DAYS}


class SettingRow(NamedTuple):
    """A setting as a page or a document shows it, in the active language."""

    setting: Setting
    label: str
    value: str
    clause: str


def setting_rows(book: RateBook, group: str = "", currency: str = "") -> list[SettingRow]:
    """Return the settings of a group, or of all groups, each with its clause.

    `currency` is the policy's, if there is a policy.
    """
    clauses = {item.clause_of: getattr(book, name) for name, item in SETTINGS.items()}
    return [
        SettingRow(
            item,
            str(capfirst(_(item.label.template))),
            _setting_value(book, item, currency),
            show(clauses.get(name)),
        )
        for name, item in SETTINGS.items()
        if not item.clause_of and group in ("", item.group)
    ]


def _setting_value(book: RateBook, setting: Setting, currency: str) -> str:
    value = getattr(book, setting.name)
    if setting.value_type is tuple:
        return ", ".join(value)
    if setting.unit is Unit.MONEY and value is not None:
        return policy_money(book, value, currency)
    return labels.field_value(COLUMNS[setting.columns[0]], value)


def settings_in_use(book: RateBook, currency: str = "") -> list[SettingRow]:
    """Return the settings that an underwriter sees: not those that are empty or left off."""
    return [
        row
        for row in setting_rows(book, currency=currency)
        if row.value
        and not (getattr(book, row.setting.name) is row.setting.default is False)
        and (row.setting.shown_if is None or row.setting.shown_if(book))
    ]


def settings_to_print(book: RateBook, currency: str = "") -> list[SettingRow]:
    """Return the settings in use that the documents do not describe in their own words."""
    rows = settings_in_use(book, currency)
    return [row for row in rows if not row.setting.described_in_documents]


def policy_currency(book: RateBook, currency: str = "") -> str:
    """Return `currency` or else the tariff's only one. Return "" if it could be any of several."""
    return currency or (book.currencies[0] if len(book.currencies) == 1 else "")


def policy_money(book: RateBook, value: Decimal, currency: str = "") -> str:
    """Format an amount that the tariff states in the policy's currency, whichever that is."""
    if (currency := policy_currency(book, currency)) in MINOR_UNITS:
        return money(value, currency)
    return _("%(amount)s in the policy’s currency") % {"amount": show(value)}


def rate_sign(risk: Risk, currency: str) -> str:
    """Return the unit of a risk's rates: “%” or “€”. It is empty for an unknown currency."""
    return currency_sign(currency) if risk.in_money else "%"


def rate_unit(book: RateBook, risk: Risk) -> str:
    """Name the unit of a risk's rates for a reader of the tariff, who has no policy in mind."""
    if not risk.in_money:
        return _("in percent of the sum insured")
    if currency := policy_currency(book):
        return _("in %(currency)s for each insured") % {"currency": currency}
    return _("in the policy’s currency for each insured")


def rate_in_unit(risk: Risk, rate: object, currency: str) -> str:
    """Format a rate or its ranges with all their digits, as in “0.18%” or “1.20 €”."""
    return f"{show(rate)}{NBSP * risk.in_money}{rate_sign(risk, currency)}".rstrip(NBSP)


def rate_with_basis(risk: Risk, rate: object, currency: str) -> str:
    """Format a base rate or its ranges, as in “0.18% a year” or “1.20 € a day”."""
    return f"{rate_in_unit(risk, rate, currency)} {basis_label(risk)}"


def sum_currency(risk: Risk, currency: str) -> str:
    """Return the currency of a risk's sums insured on a policy in `currency`."""
    return risk.sum_currency or currency


def sum_in_currency(risk: Risk, value: Decimal, currency: str) -> str:
    """Format a sum insured in its own currency, as in “30,000.00 €”."""
    return money(value, sum_currency(risk, currency))


def allowed_sums(risk: Risk, currency: str) -> str:
    """Format the sums that a risk allows, as in “30,000 or 50,000 €”. Empty if any is allowed."""
    sign = currency_sign(sum_currency(risk, currency))
    return f"{show(risk.sums)}{NBSP}{sign}".rstrip(NBSP) if risk.sums else ""


def basis_label(risk: Risk) -> str:
    """Return the words that follow a rate, as in “0.26% a year”."""
    return str(BASES[risk.basis])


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


def answer_lines(book: RateBook, question: Question, answer: Answer, currency: str) -> list[str]:
    """Return an answer in words: one line, or one for each set of a repeated question."""
    value = describe_answer(book, question, answer)
    if question.type is QuestionType.MONEY and isinstance(value, Decimal):
        return [policy_money(book, value, currency)]
    return list(map(show, value if isinstance(value, tuple) else [value]))


def answer_text(book: RateBook, question: Question, answer: Answer, currency: str) -> str:
    return "; ".join(answer_lines(book, question, answer, currency))


def answer_type(question: Question) -> str:
    """Return the type of a question's answers, with their bounds if they have any."""
    is_whole = question.type is QuestionType.NUMBER and question.whole
    kind = _("whole number") if is_whole else str(QUESTION_TYPES[question.type])
    return ": ".join(filter(None, (kind, band(Band(question.minimum, question.maximum)))))


def stated_number(factor: Factor, number: object) -> str:
    """Name the number that picked a band or gave a value, as in “Length of the works: 18 mo.”."""
    name, unit = {
        BandSource.TERM_MONTHS: (_("Term"), _("mo.")),
        BandSource.TERM_DAYS: (_("Term"), pgettext("after a number", "d.")),
        BandSource.AGE: (_("Age"), ""),
        BandSource.HEAD_COUNT: (_("Number of insured"), ""),
    }.get(factor.band_source, (show(factor), ""))
    figure = NBSP.join(filter(None, [show(number), show(factor.input_unit) or unit]))
    return f"{show(factor.input_name) or name}: {figure}"


def repeated_question(book: RateBook, table: RateTable) -> Question | None:
    """Return the repeated question whose parts are among the table's keys, if there is one."""
    return next(map(book.questions.get, repeated_in(book, table)), None)


def table_note(book: RateBook, owner: Risk | Factor) -> str:
    """Say which table gives a risk's base rate or a factor's coefficient, and how it is read."""
    if (table := book.tables.get(owner.table)) is None:
        return ""
    sentences = [
        _("By the table “%(table)s”%(clause)s.")
        % {"table": show(table), "clause": _in_brackets(table.clause)}
    ]
    if repeated := repeated_question(book, table):
        text = (
            _("Of the answers to “%(question)s”, the one with the lowest figure counts.")
            if isinstance(owner, Factor) and owner.pick is Pick.LOWEST
            else _("Of the answers to “%(question)s”, the one with the highest figure counts.")
        )
        sentences.append(text % {"question": show(repeated)})
    if isinstance(owner, Factor) and owner.no_row is NoRow.NOT_APPLIED:
        sentences.append(
            _("An answer for which the table gives no figure counts as 1.")
            if repeated
            else _("Where the table gives no figure, the coefficient is not applied.")
        )
    return " ".join(sentences)


def set_note(factor_set: FactorSet) -> str:
    """State the rule of a set of factors, with its clause."""
    text = (
        _("Of the coefficients in the set “%(set)s”, only the lowest applies to a risk%(clause)s.")
        if factor_set.pick is Pick.LOWEST
        else _(
            "Of the coefficients in the set “%(set)s”, only the highest applies to a risk"
            "%(clause)s."
        )
    )
    return text % {"set": show(factor_set), "clause": _in_brackets(factor_set.clause)}


def _in_brackets(clause: Name) -> str:
    return f" ({show(clause)})" if clause else ""


def shortest_first(scale: Iterable[TermStep]) -> list[TermStep]:
    """Sort the steps by length: 15 days, 1 month, 45 days."""
    return sorted(scale, key=lambda step: step.up_to * UNIT_LENGTHS[step.unit])
