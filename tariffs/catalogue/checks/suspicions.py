"""Warn of what a tariff allows but its editor probably did not mean."""

from collections import Counter
from collections.abc import Iterator

from tariffs.catalogue.checks.common import TariffProblem, warning
from tariffs.rating.book import LongTermRule, RateBook, Risk, TermStep, TermUnit
from tariffs.rating.conditions import Fact
from tariffs.rating.questions import QuestionType
from tariffs.rating.term import YEAR_DAYS, YEAR_MONTHS
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

# Any run of calendar months is within this many days of its mean length.
_MONTHS_VARY_BY = 3


def suspicions(book: RateBook) -> Iterator[TariffProblem]:
    yield from _falling_scale(book)
    yield from _year_in_a_longer_step(book)
    yield from _last_month_missing(book)
    yield from _unused(book)
    if len(book.currencies) > 1:
        yield from _money_in_any_currency(book)


def step_name(step: TermStep) -> Message:
    if step.unit is TermUnit.DAYS:
        return _("%(number)s d.", number=step.up_to)
    return _("%(number)s mo.", number=step.up_to)


def _falling_scale(book: RateBook) -> Iterator[TariffProblem]:
    for index, step in enumerate(book.term_scale):
        dearer = [s for s in book.term_scale if s.percent > step.percent and _is_shorter(s, step)]
        if dearer:
            shorter = max(dearer, key=lambda other: other.percent)
            why = _(
                "The scale falls: %(longer)s costs %(less)s%%, but %(shorter)s costs %(more)s%%.",
                longer=step_name(step),
                less=step.percent,
                shorter=step_name(shorter),
                more=shorter.percent,
            )
            yield warning("termstep", "", why, index)


def _year_in_a_longer_step(book: RateBook) -> Iterator[TariffProblem]:
    """A year costs 100% only if no step holds it, so a scale that skips it overcharges it."""
    holding = [
        (_days(s), index) for index, s in enumerate(book.term_scale) if _days(s) >= YEAR_DAYS
    ]
    if holding:
        days, index = min(holding)
        if days > YEAR_DAYS + 1 and (step := book.term_scale[index]).percent != 100:
            why = _(
                "The scale has no step for 12 months, so one year falls in the step of %(step)s"
                " and costs %(percent)s%%.",
                step=step_name(step),
                percent=step.percent,
            )
            yield warning("termstep", "", why, index)


def _last_month_missing(book: RateBook) -> Iterator[TariffProblem]:
    """Cards print their scale up to 11 months, and leave it unsaid that 12 cost the whole year."""
    steps = [(_days(step), index) for index, step in enumerate(book.term_scale)]
    if steps and book.long_term is not LongTermRule.DAYS:
        last = book.term_scale[index := max(steps)[1]]
        if (last.unit, last.up_to) == (TermUnit.MONTHS, YEAR_MONTHS - 1):
            why = _(
                "The scale ends at 11 months, so a term between 11 months and a year is refused."
                " To allow it, add a step of 12 months."
            )
            yield warning("termstep", "", why, index)


def _is_shorter(one: TermStep, other: TermStep) -> bool:
    """Return whether one step ends before the other, whenever the term starts."""
    if one.unit is other.unit:
        return one.up_to < other.up_to
    return _days(one) + _MONTHS_VARY_BY <= _days(other)


def _days(step: TermStep) -> int:
    return step.up_to if step.unit is TermUnit.DAYS else step.up_to * YEAR_DAYS // YEAR_MONTHS


def _unused(book: RateBook) -> Iterator[TariffProblem]:
    used = {risk.table for risk in book.risks.values()} | {f.table for f in book.factors.values()}
    for code in book.tables:
        if code not in used:
            why = _("No risk or factor uses this table, so it has no effect on the premium.")
            yield warning("ratetable", code, why)
    read = {key for table in book.tables.values() for key in table.keys}
    read |= {named.question for named in book.answer_refs.values()}
    for factor in book.factors.values():
        read = read.union(factor.questions, *(item.questions for item in factor.options.values()))
    for code, question in book.questions.items():
        is_printed = question.printed or book.questions.get(question.parent, question).printed
        if not (is_printed or code in read or question.type is QuestionType.REPEATED):
            why = _("No table or rule reads this question, and it is not printed for the client.")
            yield warning("question", code, why)
    members = Counter(factor.factor_set for factor in book.factors.values())
    members.update(factor.factor_set for factor in book.factors.values() if factor.many)
    for code in book.factor_sets:
        if members[code] < 2:
            why = _("This set has fewer than two factors, so it has no effect on the premium.")
            yield warning("factorset", code, why)


def _money_in_any_currency(book: RateBook) -> Iterator[TariffProblem]:
    def same_figure(what: Message) -> Message:
        return _(
            "The same figure is used in each currency (%(currencies)s), without conversion:"
            " %(what)s.",
            currencies=", ".join(book.currencies),
            what=what,
        )

    if book.minimum_premium:
        why = same_figure(_("minimum premium"))
        yield warning("tariffversion", "", why)._replace(field="minimum_premium")
    for code, risk in book.risks.items():
        if risk.in_money and not _is_priced_by_currency(book, risk):
            yield warning("risk", code, same_figure(_("the base rate in money")))
        if risk.sums and not risk.sum_currency:
            yield warning("risk", code, same_figure(_("allowed sums insured")))
    amounts = {code for code, q in book.questions.items() if q.type is QuestionType.MONEY}
    if not all(risk.sum_currency for risk in book.risks.values()):
        amounts.add(Fact.SUM_INSURED)
    for code, table in book.tables.items():
        if Fact.CURRENCY not in table.keys and amounts.intersection(table.keys):
            yield warning("ratetable", code, same_figure(_("the amounts that select a row")))


def _is_priced_by_currency(book: RateBook, risk: Risk) -> bool:
    codes = [risk.table, *(f.table for f in book.factors.values() if f.applies_to(risk.code))]
    return any(Fact.CURRENCY in book.tables[code].keys for code in codes if code)
