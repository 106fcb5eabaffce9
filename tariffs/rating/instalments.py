"""Payment plans: divide a premium into instalments that add up to it exactly."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tariffs.rating.engine import PricedRating, Rating
from tariffs.rating.fields import Fields
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.problems import Code, Problem
from tariffs.rating.term import Term, month_end
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

# The plan's key in a quote's JSON, with which the paths of its problems begin.
PLAN = "payment_plan"
MAX_INSTALMENTS = 60
MAX_INTERVAL = 60


class PaymentPlan(NamedTuple):
    """How the premium is paid. The default is at once."""

    instalments: int = 1
    # Later instalments fall due every so many months, counted from the start of cover.
    # None spreads them evenly over the term.
    interval_months: int | None = None
    # The first instalment as a percent of the premium. None makes all the instalments equal.
    first_percent: Decimal | None = None
    # None means the first day of cover.
    first_due: date | None = None


AT_ONCE = PaymentPlan()


class Instalment(NamedTuple):
    due: date
    amount: Decimal


def read_plan(data: object) -> tuple[PaymentPlan, list[Problem]]:
    """Parse a plan's JSON. A value that cannot be read is reported and left out."""
    problems: list[Problem] = []
    fields = Fields(data, PLAN, problems)
    fields.allow(PaymentPlan._fields)
    plan = PaymentPlan(
        fields.integer("instalments", 1, MAX_INSTALMENTS) or 1,
        fields.integer("interval_months", 1, MAX_INTERVAL),
        fields.decimal("first_percent"),
        fields.date("first_due"),
    )
    return plan, problems


def plan_errors(plan: PaymentPlan, rating: PricedRating | None = None) -> list[Problem]:
    """Check a plan, and check it against the premium and the term if there is a rating."""
    errors = list(_own_errors(plan))
    if errors or rating is None:
        return errors
    return [*_date_errors(plan, rating.term), *_amount_errors(plan, rating)]


def planned_instalments(plan: PaymentPlan | None, rating: Rating) -> list[Instalment]:
    """Return the instalments, or none if there is no plan, no premium or an error in the plan."""
    priced = rating.as_priced()
    if plan is None or priced is None or plan_errors(plan, priced):
        return []
    return list(map(Instalment, _due_dates(plan, priced.term), _amounts(plan, priced)))


def equal_parts(amount: Decimal, count: int, places: int) -> list[Decimal]:
    """Divide an amount. The earliest parts take the odd minor units: 100 is 33.34, 33.33, 33.33."""
    each, odd = divmod(int(amount.scaleb(places, EXACT)), count)
    return [Decimal(each + (part < odd)).scaleb(-places, EXACT) for part in range(count)]


def _due_dates(plan: PaymentPlan, term: Term) -> list[date]:
    interval = plan.interval_months or max(term.started_months // plan.instalments, 1)
    months = (number * interval for number in range(1, plan.instalments))
    later = (month_end(term.start, count) + timedelta(days=1) for count in months)
    return [plan.first_due or term.start, *later]


def _amounts(plan: PaymentPlan, rating: PricedRating) -> list[Decimal]:
    premium, places = rating.premium, rating.policy.places
    if plan.first_percent is None:
        return equal_parts(premium, plan.instalments, places)
    first = round_half_up(Fraction(premium) * Fraction(plan.first_percent) / 100, places)
    return [first, *equal_parts(EXACT.subtract(premium, first), plan.instalments - 1, places)]


def _error(code: Code, key: str, why: Message) -> Problem:
    return Problem(code, f"{PLAN}.{key}", why)


def _own_errors(plan: PaymentPlan) -> Iterator[Problem]:
    if plan.instalments == 1:
        why = _("This needs at least two instalments.")
        for key in ("interval_months", "first_percent"):
            if getattr(plan, key) is not None:
                yield _error(Code.CONFLICT, key, why)
    elif plan.first_percent is not None and not 0 < plan.first_percent < 100:
        why = _("The first instalment is above 0 and below 100 percent of the premium.")
        yield _error(Code.OUT_OF_RANGE, "first_percent", why)


def _date_errors(plan: PaymentPlan, term: Term) -> Iterator[Problem]:
    first, *later = _due_dates(plan, term)
    if late := [due for due in later if due > term.end]:
        why = _(
            "Instalment %(number)s would fall due on %(day)s, after the term ends."
            " Choose fewer instalments or a shorter interval.",
            number=plan.instalments - len(late) + 1,
            day=late[0],
        )
        yield _error(Code.TERM, "instalments", why)
    if first > term.end:
        why = _("The payment must fall due by the end of the term, %(day)s.", day=term.end)
        yield _error(Code.TERM, "first_due", why)
    elif later and first >= later[0]:
        why = _("The first instalment must fall due before the second, on %(day)s.", day=later[0])
        yield _error(Code.CONFLICT, "first_due", why)


def _amount_errors(plan: PaymentPlan, rating: PricedRating) -> Iterator[Problem]:
    if plan.instalments == 1:
        return
    if not all(equal_parts(rating.premium, plan.instalments, rating.policy.places)):
        why = _(
            "A premium of %(premium)s is too small for %(count)s instalments.",
            premium=rating.premium,
            count=plan.instalments,
        )
        yield _error(Code.OUT_OF_RANGE, "instalments", why)
    elif not all(_amounts(plan, rating)):
        why = _("With this share, an instalment would be zero. Change the share.")
        yield _error(Code.OUT_OF_RANGE, "first_percent", why)
