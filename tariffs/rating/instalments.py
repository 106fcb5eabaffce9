"""Payment plans: divide a premium into instalments that add up to it exactly."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.problems import Code, Problem
from tariffs.rating.term import Term, month_end
from tariffs.rating.text import message as _

MAX_INSTALMENTS = 60
MAX_INTERVAL = 60


class PaymentPlan(NamedTuple):
    """How the premium is paid. The default is at once."""

    instalments: int = 1
    # Later instalments fall due every so many months, counted from the start of cover.
    interval_months: int = 3
    # The first instalment as a percent of the premium. None makes all the instalments equal.
    first_percent: Decimal | None = None
    # None means the first day of cover.
    first_due: date | None = None


AT_ONCE = PaymentPlan()


class Instalment(NamedTuple):
    due: date
    amount: Decimal


def instalments(plan: PaymentPlan, premium: Decimal, places: int, term: Term) -> list[Instalment]:
    """Return the instalments of a plan. Raise `ValueError` if `plan_errors()` refuses it.

    `places` is the number of decimal places of the currency's minor unit.
    """
    if errors := plan_errors(plan, premium, places, term):
        raise ValueError(f"The payment plan has an error in {errors[0].field}.")
    return list(map(Instalment, _due_dates(plan, term), _amounts(plan, premium, places)))


def equal_parts(amount: Decimal, count: int, places: int) -> list[Decimal]:
    """Divide an amount. The earliest parts take the odd minor units: 100 is 33.34, 33.33, 33.33."""
    each, odd = divmod(int(amount.scaleb(places, EXACT)), count)
    return [Decimal(each + (part < odd)).scaleb(-places, EXACT) for part in range(count)]


def plan_errors(
    plan: PaymentPlan, premium: Decimal | None = None, places: int = 0, term: Term | None = None
) -> list[Problem]:
    """Check a plan, and check it against the premium and the term if they are known.

    The `field` of an error is the name of a field of the plan.
    """
    errors = list(_bound_errors(plan))
    if errors:
        return errors
    if term:
        errors += _date_errors(plan, term)
    if premium is not None and plan.instalments > 1:
        errors += _amount_errors(plan, premium, places)
    return errors


def _due_dates(plan: PaymentPlan, term: Term) -> list[date]:
    months = (number * plan.interval_months for number in range(1, plan.instalments))
    later = (month_end(term.start, count) + timedelta(days=1) for count in months)
    return [plan.first_due or term.start, *later]


def _amounts(plan: PaymentPlan, premium: Decimal, places: int) -> list[Decimal]:
    if plan.first_percent is None or plan.instalments == 1:
        return equal_parts(premium, plan.instalments, places)
    first = round_half_up(Fraction(premium) * Fraction(plan.first_percent) / 100, places)
    return [first, *equal_parts(EXACT.subtract(premium, first), plan.instalments - 1, places)]


def _bound_errors(plan: PaymentPlan) -> Iterator[Problem]:
    if not 1 <= plan.instalments <= MAX_INSTALMENTS:
        why = _("The number of instalments is from 1 to %(limit)s.", limit=MAX_INSTALMENTS)
        yield Problem(Code.OUT_OF_RANGE, "instalments", why)
    if not 1 <= plan.interval_months <= MAX_INTERVAL:
        why = _("Instalments are from 1 to %(limit)s months apart.", limit=MAX_INTERVAL)
        yield Problem(Code.OUT_OF_RANGE, "interval_months", why)
    if plan.first_percent is None:
        return
    if plan.instalments == 1:
        why = _("A share for the first instalment needs at least two instalments.")
        yield Problem(Code.CONFLICT, "first_percent", why)
    elif not 0 < plan.first_percent < 100:
        why = _("The first instalment is above 0 and below 100 percent of the premium.")
        yield Problem(Code.OUT_OF_RANGE, "first_percent", why)


def _date_errors(plan: PaymentPlan, term: Term) -> Iterator[Problem]:
    first, *later = _due_dates(plan, term)
    if late := [due for due in later if due > term.end]:
        fitting = plan.instalments - len(late)
        why = _(
            "Instalment %(number)s would fall due on %(day)s, after the term ends."
            " Choose fewer instalments or a shorter interval.",
            number=fitting + 1,
            day=late[0],
        )
        yield Problem(Code.TERM, "instalments", why)
    if first > term.end:
        why = _("The payment must fall due by the end of the term, %(day)s.", day=term.end)
        yield Problem(Code.TERM, "first_due", why)
    elif later and first >= later[0]:
        why = _("The first instalment must fall due before the second, on %(day)s.", day=later[0])
        yield Problem(Code.CONFLICT, "first_due", why)


def _amount_errors(plan: PaymentPlan, premium: Decimal, places: int) -> Iterator[Problem]:
    if not all(equal_parts(premium, plan.instalments, places)):
        why = _(
            "A premium of %(premium)s is too small for %(count)s instalments.",
            premium=premium,
            count=plan.instalments,
        )
        yield Problem(Code.OUT_OF_RANGE, "instalments", why)
    elif not all(_amounts(plan, premium, places)):
        why = _("With this share, an instalment would be zero. Change the share.")
        yield Problem(Code.OUT_OF_RANGE, "first_percent", why)
