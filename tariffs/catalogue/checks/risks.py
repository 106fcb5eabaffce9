"""The checks of risks, their base rates, and the inputs that the rates are derived from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_age,
    check_known,
    check_load,
    check_not_negative,
    check_order,
    check_positive,
    check_ranges,
    naming_problems,
    objects_have_no_age,
    unfinished,
)
from tariffs.catalogue.checks.tables import repeated_in
from tariffs.rating.application import SEXES
from tariffs.rating.book import BaseRate, Derivation, RateBook, Risk
from tariffs.rating.fields import sum_error
from tariffs.rating.limits import MAX_AGE, MAX_SUM_INSURED
from tariffs.rating.money import MINOR_UNITS
from tariffs.rating.text import message as _

_POSITIVE_INPUTS = ("contracts", "mean_sum_insured", "mean_claim", "safety_coefficient")
_PERSONAL = ("sex", "age_from", "age_to", "assumed_sex", "assumed_age")
_PRINTED = ("printed_pure_rate", "printed_risk_margin", "printed_net_rate", "printed_gross_rate")


def risk_problems(book: RateBook, risk: Risk) -> Iterator[TariffProblem]:
    yield from naming_problems("risk", risk.code, risk.name)
    yield from at_row("risk", risk.code, None, _risk(book, risk))
    if not risk.rates and not risk.table:
        yield unfinished("risk", risk.code, _("Give this risk a base rate."))
    for index, (rate, earlier) in enumerate(_with_earlier(risk.rates)):
        yield from at_row("baserate", risk.code, index, _figure(risk, rate))
        yield from at_row("baserate", risk.code, index, _rate(book, risk, rate, earlier))


def _with_earlier(rates: Sequence[BaseRate]) -> Iterator[tuple[BaseRate, Sequence[BaseRate]]]:
    """Yield each rate with the earlier ones that share a variant, since only those can overlap."""
    by_variant: dict[str, list[BaseRate]] = defaultdict(list)
    for index, rate in enumerate(rates):
        if rate.variants:
            yield rate, [other for code in ("", *rate.variants) for other in by_variant[code]]
        else:
            yield rate, rates[:index]
        for code in rate.variants or [""]:
            by_variant[code].append(rate)


def _risk(book: RateBook, risk: Risk) -> FieldProblems:
    yield from check_known("section", [risk.section], book.sections)
    yield from check_known("table", filter(None, [risk.table]), book.tables)
    if risk.table and risk.rates:
        yield "table", _("A risk has either a table or its own base rates. Remove one of the two.")
    if risk.table in book.tables and repeated_in(book, book.tables[risk.table]):
        why = _("This table reads a repeated question, so it cannot give a base rate.")
        yield "table", why
    errors = (("sums", error) for ends in risk.sums for end in ends if (error := sum_error(end)))
    yield from list(check_ranges("sums", risk.sums)) or dict.fromkeys(errors)
    if risk.sum_currency and risk.sum_currency not in MINOR_UNITS:
        yield "sum_currency", _("Choose from: %(codes)s.", codes=", ".join(MINOR_UNITS))
    elif risk.sum_currency and not risk.in_money:
        why = _("A sum insured can have its own currency only if the base rate is in money.")
        yield "sum_currency", why


def _figure(risk: Risk, rate: BaseRate) -> FieldProblems:
    if not risk.in_money:
        if not 0 < rate.rate <= 100:
            yield "rate", _("Must be above 0 and at most 100.")
        if rate.derivation:
            yield from check_derivation(rate.derivation)
        return
    yield from check_positive("rate", rate.rate)
    if rate.rate > MAX_SUM_INSURED:
        yield "rate", _("The highest allowed value is %(limit)s.", limit=MAX_SUM_INSURED)
    if rate.derivation:
        yield "rate", _("A derivation gives a percent, so a rate in money cannot have one.")


def _rate(book: RateBook, risk: Risk, rate: BaseRate, earlier: Sequence[BaseRate]) -> FieldProblems:
    if book.insures_objects:
        given = (field for field in _PERSONAL if getattr(rate, field) not in ("", None))
        yield from ((field, objects_have_no_age()) for field in given)
    yield from check_known("variants", rate.variants, book.variants)
    for field in ("sex", "assumed_sex"):
        if getattr(rate, field) not in ("", *SEXES):
            yield field, _("Must be M or F.")
    for field in ("age_from", "age_to", "assumed_age"):
        yield from check_age(field, getattr(rate, field))
    low, high = ages_of(rate)
    if low > high and rate.age_to is not None:
        yield from check_order("age_to", low, high)
    elif other := next((other for other in earlier if _overlap(rate, other)), None):
        why = _(
            "Overlaps this risk's rate of %(rate)s%%: one person would have both."
            " Separate them by variant, sex or age.",
            rate=other.rate,
        )
        if risk.in_money:
            why = _(
                "Overlaps this risk's rate of %(rate)s. Separate them by variant, sex or age.",
                rate=other.rate,
            )
        yield "age_from" if rate.by_age else "rate", why


def ages_of(rate: BaseRate) -> tuple[int, int]:
    return rate.age_from or 0, MAX_AGE if rate.age_to is None else rate.age_to


def _overlap(one: BaseRate, other: BaseRate) -> bool:
    """Return whether two rates of one variant fit one person."""
    lows, highs = zip(ages_of(one), ages_of(other), strict=True)
    sexes = not one.sex or not other.sex or one.sex == other.sex
    return sexes and max(lows) <= min(highs)


def check_derivation(inputs: Derivation) -> FieldProblems:
    """Check a rate's inputs and printed results. An input that was left empty is None."""
    for field in (*_POSITIVE_INPUTS, "claim_probability", "load"):
        if getattr(inputs, field) is None:
            yield field, _("A derivation needs all of n, q, S, Sb, α and f.")
    for field in _POSITIVE_INPUTS:
        yield from check_positive(field, getattr(inputs, field))
    if inputs.claim_probability is not None and not 0 < inputs.claim_probability < 1:
        yield "claim_probability", _("q is a fraction above 0 and below 1, not a percentage.")
    yield from check_load(inputs.load)
    for field in ("claim_deviation", *_PRINTED):
        yield from check_not_negative(field, getattr(inputs, field))
