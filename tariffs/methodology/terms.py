"""How the term of a policy bears on its rate."""

from django.utils.translation import ngettext

from tariffs.rating.book import RateBook, TermStep, TermUnit
from tariffs.rating.term import YEAR_MONTHS
from tariffs.wording import shortest_first

STEPS_IN_A_ROW = 7


class Terms:
    def __init__(self, book: RateBook) -> None:
        self.bases = {risk.basis.value for risk in book.risks.values()}
        steps = [(_length(step), step.percent) for step in shortest_first(book.term_scale)]
        ends = {(step.unit, step.up_to) for step in book.term_scale}
        self.stops_short = (TermUnit.MONTHS, YEAR_MONTHS) not in ends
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
