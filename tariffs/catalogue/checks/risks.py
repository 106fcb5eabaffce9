"""The checks of risks, their base rates, and the inputs that the rates are derived from."""

from collections.abc import Iterator, Sequence

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_age,
    check_known,
    check_load,
    check_not_negative,
    check_positive,
    naming_problems,
)
from tariffs.rating.application import SEXES
from tariffs.rating.book import BaseRate, Derivation, RateBook, Risk
from tariffs.rating.limits import MAX_AGE
from tariffs.rating.text import message as _

_POSITIVE_INPUTS = ("contracts", "mean_sum_insured", "mean_claim", "safety_coefficient")
_PRINTED = ("printed_pure_rate", "printed_risk_margin", "printed_net_rate", "printed_gross_rate")


def risk_problems(book: RateBook, risk: Risk) -> Iterator[TariffProblem]:
    yield from naming_problems("risk", risk.code, risk.name)
    yield from at_row(
        "risk", risk.code, None, check_known("section", [risk.section], book.sections)
    )
    if not risk.rates and not risk.table:
        why = _("Give this risk a base rate.")
        yield TariffProblem("risk", risk.code, None, "", why, unfinished=True)
    for index, rate in enumerate(risk.rates):
        yield from at_row("baserate", risk.code, index, _rate(book, rate, risk.rates[:index]))


def _rate(book: RateBook, rate: BaseRate, earlier: Sequence[BaseRate]) -> FieldProblems:
    if not 0 < rate.rate <= 100:
        yield "rate", _("Must be above 0 and at most 100.")
    yield from check_known("variants", rate.variants, book.variants)
    for field in ("sex", "assumed_sex"):
        if getattr(rate, field) not in ("", *SEXES):
            yield field, _("Must be M or F.")
    for field in ("age_from", "age_to", "assumed_age"):
        yield from check_age(field, getattr(rate, field))
    low, high = _ages(rate)
    if low > high and rate.age_to is not None:
        yield "age_to", _("The range is reversed: %(low)s is above %(high)s.", low=low, high=high)
    elif other := next((other for other in earlier if _overlap(rate, other)), None):
        why = _(
            "Overlaps this risk's rate of %(rate)s%%: one person would have both."
            " Separate them by variant, sex or age.",
            rate=other.rate,
        )
        yield "age_from" if rate.by_age else "rate", why
    if rate.derivation:
        yield from check_derivation(rate.derivation)


def _ages(rate: BaseRate) -> tuple[int, int]:
    return rate.age_from or 0, MAX_AGE if rate.age_to is None else rate.age_to


def _overlap(one: BaseRate, other: BaseRate) -> bool:
    lows, highs = zip(_ages(one), _ages(other), strict=True)
    sexes = not one.sex or not other.sex or one.sex == other.sex
    variants = not one.variants or not other.variants or set(one.variants) & set(other.variants)
    return bool(sexes and variants and max(lows) <= min(highs))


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
