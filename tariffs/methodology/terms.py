"""How the term of a policy bears on its rate."""

from django.utils.translation import ngettext

from tariffs.rating.book import RateBook, TermStep, TermUnit
from tariffs.rating.term import YEAR_MONTHS

STEPS_IN_A_ROW = 7


class Terms:
    def __init__(self, book: RateBook) -> None:
        self.bases = {risk.basis.value for risk in book.risks.values()}
        steps = [(_length(step), step.percent) for step in book.term_scale]
        last = book.term_scale[-1] if book.term_scale else None
        self.stops_short = last and (last.unit, last.up_to) != (TermUnit.MONTHS, YEAR_MONTHS)
        self.scale = [
            steps[start : start + STEPS_IN_A_ROW] for start in range(0, len(steps), STEPS_IN_A_ROW)
        ]


def _length(step: TermStep) -> str:
    if step.unit is TermUnit.DAYS:
        text = ngettext("up to %(count)s day", "up to %(count)s days", step.up_to)
    else:
        text = ngettext("up to %(count)s month", "up to %(count)s months", step.up_to)
    return text % {"count": step.up_to}
