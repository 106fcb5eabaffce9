"""The part of an application that is the same for every person, checked against the book."""

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from tariffs.rating import limits
from tariffs.rating.answers import Answers, check_answers
from tariffs.rating.application import Application, BaseChoice
from tariffs.rating.book import BaseRate, RateBook, Risk
from tariffs.rating.editions import EDITION
from tariffs.rating.fields import sum_error
from tariffs.rating.money import EXACT, MINOR_UNITS
from tariffs.rating.problems import Code, Problem, unknown
from tariffs.rating.ranges import allows
from tariffs.rating.term import Term, TermShare, term_share
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


class CoverTerms(NamedTuple):
    """A cover of a known risk. If a field is None or empty, an error has been reported for it.

    The exceptions are a sum that is left to the insured entries, and rates that are in a table.
    """

    field: str
    risk: Risk
    sum_insured: Decimal | None
    rates: tuple[BaseRate, ...]
    share: TermShare | None
    base: BaseChoice = BaseChoice()
    leaves_sum_out: bool = False


@dataclass(frozen=True)
class PolicyTerms:
    book: RateBook
    term: Term | None
    currency: str
    load: Decimal | None
    covers: Mapping[str, CoverTerms]
    head_count: int
    # False if the list is over the limits, in which case its entries are not checked.
    within_limits: bool
    edition: int = EDITION
    answers: Answers = dataclass_field(default_factory=dict)

    @property
    def places(self) -> int:
        return MINOR_UNITS.get(self.currency, limits.MONEY_PLACES)

    @cached_property
    def minor_unit(self) -> Decimal:
        """The currency's minor unit, in which premiums are stated."""
        return Decimal(1).scaleb(-self.places)

    @cached_property
    def rounding_unit(self) -> Decimal:
        """The unit to which each person's premium is rounded."""
        return max(self.book.rounding or self.minor_unit, self.minor_unit)

    @property
    def coin(self) -> Decimal:
        """The released name of `minor_unit`."""
        return self.minor_unit

    @cached_property
    def load_ratio(self) -> tuple[Decimal, Decimal]:
        """The load adjustment as (100 − filed load, 100 − load), which preserves the net rate."""
        if self.load is None or self.book.load is None:
            return Decimal(1), Decimal(1)
        return EXACT.subtract(100, self.book.load), EXACT.subtract(100, self.load)


def check_policy(
    book: RateBook, application: Application, problems: list[Problem], edition: int = EDITION
) -> PolicyTerms:
    term = _term(application, problems)
    if application.start and book.last_start and application.start > book.last_start:
        late = _("The tariff is only for cover that starts by %(day)s.", day=book.last_start)
        problems.append(Problem(Code.NO_RATE, "start", late))
    head_count = sum([person.count for person in application.insured])
    if too_many := _too_many(book, application, head_count):
        problems.append(Problem(Code.INVALID, "insured", too_many))
    if application.currency not in book.currencies:
        problems.append(unknown("currency", application.currency, book.currencies))
    if application.variant and application.variant not in book.variants:
        problems.append(unknown("variant", application.variant, book.variants))
    elif book.variants and not application.variant:
        choose = _("Choose a variant: %(codes)s.", codes=", ".join(book.variants))
        problems.append(Problem(Code.REQUIRED, "variant", choose))
    return PolicyTerms(
        book=book,
        term=term,
        currency=application.currency,
        load=_load(book, application.load, problems),
        covers=_covers(book, application, term, problems, edition),
        head_count=head_count,
        within_limits=too_many is None,
        edition=edition,
        answers=check_answers(book, application.answers, "answers", problems),
    )


def _too_many(book: RateBook, application: Application, head_count: int) -> Message | None:
    if head_count > limits.MAX_PERSONS:
        if book.insures_objects:
            return _("A policy covers at most %(limit)s objects.", limit=limits.MAX_PERSONS)
        return _("A policy covers at most %(limit)s persons.", limit=limits.MAX_PERSONS)
    if len(application.insured) * len(application.covers) <= limits.MAX_LINES:
        return None
    if book.insures_objects:
        return _(
            "A policy has at most %(limit)s lines (objects × risks)."
            " Give objects that are alike as one entry with a quantity.",
            limit=limits.MAX_LINES,
        )
    return _(
        "A policy has at most %(limit)s lines (insured entries × risks)."
        " Give persons who are alike as one entry with a head count.",
        limit=limits.MAX_LINES,
    )


def _term(application: Application, problems: list[Problem]) -> Term | None:
    start, end = application.start, application.end
    if start is None:
        problems.append(Problem(Code.INVALID, "start", _("Give the first day of cover.")))
    if end is None:
        problems.append(Problem(Code.INVALID, "end", _("Give the last day of cover.")))
    if start is None or end is None:
        return None
    if end < start:
        early = _("Cover cannot end before it starts, on %(start)s.", start=start)
        problems.append(Problem(Code.TERM, "end", early))
        return None
    term = Term(start, end)
    if term.started_months > limits.MAX_TERM_MONTHS:
        long = _("A term is at most %(limit)s months.", limit=limits.MAX_TERM_MONTHS)
        problems.append(Problem(Code.INVALID, "end", long))
    if application.days is not None and application.days > term.days:
        many = _("Insured days cannot exceed the days of the term: %(days)s.", days=term.days)
        problems.append(Problem(Code.TERM, "days", many))
    return term


def _load(book: RateBook, load: Decimal | None, problems: list[Problem]) -> Decimal | None:
    if load is None:
        return None
    if not book.load_adjustable or book.load is None:
        fixed = _("This product's load is fixed by its filing: leave it out.")
        problems.append(Problem(Code.NOT_APPLICABLE, "load", fixed))
    elif not 0 <= load <= book.load:
        outside = _("The load may be from 0 to %(filed)s.", filed=book.load)
        problems.append(Problem(Code.OUT_OF_RANGE, "load", outside))
    else:
        return load
    return None


def _covers(
    book: RateBook,
    application: Application,
    term: Term | None,
    problems: list[Problem],
    edition: int,
) -> dict[str, CoverTerms]:
    if not application.covers:
        problems.append(Problem(Code.INVALID, "covers", _("Choose at least one risk.")))
    covers: dict[str, CoverTerms] = {}
    for index, (code, given) in enumerate(application.covers):
        field = f"covers.{index}"
        sum_insured = _sum_insured(book.risks.get(code), given, application, field, problems)
        if code not in book.risks:
            problems.append(unknown(f"{field}.risk", code, book.risks))
        elif code in covers:
            twice = _("“%(risk)s” is listed twice. List each risk once.", risk=book.risks[code])
            problems.append(Problem(Code.INVALID, f"{field}.risk", twice))
        else:
            risk = book.risks[code]
            rates = _rates(book, risk, application.variant, f"{field}.risk", problems)
            share = _share(book, risk, term, application, problems, edition) if term else None
            base = application.bases.get(code, BaseChoice())
            left_out = given is None and sum_insured is None
            covers[code] = CoverTerms(field, risk, sum_insured, rates, share, base, left_out)
    return covers


def _sum_insured(
    risk: Risk | None,
    given: Decimal | None,
    application: Application,
    field: str,
    problems: list[Problem],
) -> Decimal | None:
    if given is None and risk and (risk.fixed_sum or _has_other_sums(application, risk.code)):
        return risk.fixed_sum
    if not given:
        problems.append(missing_sum(field))
    elif error := sum_error(given):
        problems.append(Problem(Code.INVALID, f"{field}.sum_insured", error))
    elif risk and (problem := disallowed_sum(risk, given, f"{field}.sum_insured")):
        problems.append(problem)
    else:
        return given
    return None


def _has_other_sums(application: Application, risk: str) -> bool:
    return any(risk in group.sums for group in application.groups) or any(
        risk in person.sums or person.sum_insured is not None for person in application.insured
    )


def missing_sum(cover_field: str) -> Problem:
    return Problem(Code.INVALID, f"{cover_field}.sum_insured", _("Give a sum insured above zero."))


def disallowed_sum(risk: Risk, amount: Decimal | None, field: str) -> Problem | None:
    """Return the error for a sum that the risk does not allow. Zero means "not covered"."""
    if not amount or not risk.sums or allows(risk.sums, amount):
        return None
    why = _("The sum insured of “%(risk)s” must be %(allowed)s.", risk=risk, allowed=risk.sums)
    return Problem(Code.OUT_OF_RANGE, field, why)


def variant_rates(risk: Risk, variant: str) -> tuple[BaseRate, ...]:
    return tuple(rate for rate in risk.rates if not rate.variants or variant in rate.variants)


def _rates(
    book: RateBook, risk: Risk, variant: str, field: str, problems: list[Problem]
) -> tuple[BaseRate, ...]:
    if risk.table:
        return ()
    rates = variant_rates(risk, variant)
    why: Message | None = None
    if not risk.rates:
        why = _("“%(risk)s” has no base rate.", risk=risk)
    elif not rates and variant in book.variants:
        sold = tuple(other for code, other in book.variants.items() if variant_rates(risk, code))
        why = _("“%(risk)s” is sold only under: %(variants)s.", risk=risk, variants=sold)
    if why:
        problems.append(Problem(Code.NO_RATE, field, why))
    return rates


def _share(
    book: RateBook,
    risk: Risk,
    term: Term,
    application: Application,
    problems: list[Problem],
    edition: int,
) -> TermShare | None:
    days = application.days or term.days
    share = term_share(book, risk.basis, term, days=days, trips=application.trips, edition=edition)
    if share is None:
        why = _(
            "The filing has no rule for this term (started months: %(months)s)."
            " It prices one year and the terms of its scale.",
            months=term.started_months,
        )
        problems.append(Problem(Code.TERM, "end", why))
    return share
