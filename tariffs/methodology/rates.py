"""The methodology's tables of base rates and its rules for the term."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from math import ceil
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.catalogue import labels
from tariffs.catalogue.labels import shortest_first
from tariffs.formats.display import show
from tariffs.methodology.age_chart import Chart, age_chart, by_age
from tariffs.models.choices import SEXES
from tariffs.rating.book import BaseRate, RateBook, Risk, Section, TermStep, TermUnit
from tariffs.rating.conditions import Fact
from tariffs.rating.kinds import kind_of
from tariffs.rating.term import LONGEST_YEAR

# A long table of ages is folded into blocks side by side, as many as fit in these columns.
PAGE_COLUMNS = 9
UNFOLDED_ROWS = 12


class AgeTable(NamedTuple):
    risk: Risk
    # Whom each column of rates is for.
    columns: list[str]
    # Each row holds one age band, with its rates, from each block.
    rows: list[list[tuple[str, list[Decimal | None]]]]
    chart: Chart | None


class RiskRates(NamedTuple):
    risk: Risk
    basis: str
    # The rates that do not depend on age, each with whom it is for.
    flat: list[tuple[BaseRate, str]]
    ages: AgeTable | None
    # The source filing's clauses for the rates by age. The document does not cite them.
    ages_clause: str
    notes: list[str]


class SectionRates(NamedTuple):
    section: Section
    risks: list[RiskRates]

    @property
    def shared_key(self) -> str:
        """Whom all the section's rates apply to, so that the document can say it once."""
        keys = {whom for item in self.risks for _rate, whom in item.flat}
        return keys.pop() if len(keys) == 1 and not any(item.ages for item in self.risks) else ""

    @property
    def keyed(self) -> bool:
        return not self.shared_key and any(whom for item in self.risks for _r, whom in item.flat)


class RateUnits:
    """What a tariff's rates are stated in, and so what the document may say about them."""

    def __init__(self, book: RateBook) -> None:
        risks = book.risks.values()
        in_money = [risk for risk in risks if risk.in_money]
        self.has_money = bool(in_money)
        self.has_percent = len(in_money) < len(risks) or not risks
        # Empty if the policy can be in one of several currencies.
        self.currency = labels.policy_currency(book)
        self.has_liability = any(risk.is_liability for risk in risks)
        self.has_own_currency = any(risk.sum_currency for risk in risks)
        self.adds_money = any(
            kind_of(factor).adds and factor.applies_to(risk.code)
            for factor in book.factors.values()
            for risk in in_money
        )
        self.by_currency = any(Fact.CURRENCY in table.keys for table in book.tables.values())


def rate_sections(book: RateBook) -> list[SectionRates]:
    sections = (
        SectionRates(section, [_risk(book, r) for r in book.risks.values() if r.section == code])
        for code, section in book.sections.items()
    )
    return [section for section in sections if section.risks]


def _risk(book: RateBook, risk: Risk) -> RiskRates:
    clauses = dict.fromkeys(rate.clause for rate in risk.rates if rate.by_age and rate.clause)
    return RiskRates(
        risk,
        labels.basis_label(risk),
        [(rate, labels.rate_key(book, rate)) for rate in risk.rates if not rate.by_age],
        _age_table(book, risk),
        show(list(clauses)),
        list(dict.fromkeys(filter(None, _notes(book, risk)))),
    )


def _notes(book: RateBook, risk: Risk) -> Iterator[str]:
    yield labels.table_note(book, risk)
    if sums := labels.allowed_sums(risk, labels.policy_currency(book)):
        text = (
            _("Limit of liability: %(sums)s.") if risk.is_liability else _("Sum insured: %(sums)s.")
        )
        yield text % {"sums": sums}
    elif risk.sum_currency:
        yield _("The sum insured is in %(currency)s.") % {"currency": risk.sum_currency}
    if risk.in_money:
        yield _("The rate is %(unit)s.") % {"unit": labels.rate_unit(book, risk)}
    elif risk.is_liability:
        yield _("The rate is in percent of the limit of liability.")
    yield from map(_assumption, risk.rates)


def _assumption(rate: BaseRate) -> str:
    age = "" if rate.assumed_age is None else _("age %(age)s") % {"age": rate.assumed_age}
    person = ", ".join(filter(None, (str(SEXES.get(rate.assumed_sex, "")), age)))
    return person and _("Derived for this person: %(person)s.") % {"person": person}


def _age_table(book: RateBook, risk: Risk) -> AgeTable | None:
    groups = by_age(book, risk)
    if not groups:
        return None
    columns = [{labels.ages(rate): rate.rate for rate in rates} for rates in groups.values()]
    youngest_first = sorted(risk.rates, key=lambda rate: rate.age_from or 0)
    bands = dict.fromkeys(labels.ages(rate) for rate in youngest_first if rate.by_age)
    cells = [(band, [column.get(band) for column in columns]) for band in bands]
    blocks = max(PAGE_COLUMNS // (len(columns) + 1), 1) if len(cells) > UNFOLDED_ROWS else 1
    height = ceil(len(cells) / blocks)
    folded = [cells[start : start + height] for start in range(0, len(cells), height)]
    blank: tuple[str, list[Decimal | None]] = ("", [None] * len(columns))
    rows = [list(row) for row in zip_longest(*folded, fillvalue=blank)]
    return AgeTable(risk, list(groups), rows, age_chart(book, risk))


STEPS_IN_A_ROW = 7


class TermRules:
    def __init__(self, book: RateBook) -> None:
        self.bases = {risk.basis.value for risk in book.risks.values()}
        steps = [(_length(step), step.percent) for step in shortest_first(book.term_scale)]
        beyond_a_year = [step.up_to - LONGEST_YEAR[step.unit] for step in book.term_scale]
        self.stops_short = all(excess < 0 for excess in beyond_a_year)
        self.passes_a_year = any(excess > 0 for excess in beyond_a_year)
        self.mixes_units = len({step.unit for step in book.term_scale}) > 1
        self.scale = [
            steps[start : start + STEPS_IN_A_ROW] for start in range(0, len(steps), STEPS_IN_A_ROW)
        ]


def _length(step: TermStep) -> str:
    if step.unit is TermUnit.DAYS:
        text = ngettext("up to %(count)s day", "up to %(count)s days", step.up_to)
    else:
        text = ngettext("up to %(count)s month", "up to %(count)s months", step.up_to)
    return text % {"count": step.up_to}
