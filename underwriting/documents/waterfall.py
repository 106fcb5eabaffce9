"""The bars that templates/documents/waterfall.html draws, on a page or in a PDF."""

from decimal import Decimal
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import amount, show
from tariffs.rating import Rating
from tariffs.rating.summary import waterfall

# The width of the picture's viewBox, and the least width at which a bar can still be seen.
WIDTH = 1000
THINNEST = 6

Kind = Literal["whole", "up", "down", "level"]


class Bar(NamedTuple):
    title: str
    figure: str
    kind: Kind
    x: int
    width: int


def waterfall_bars(rating: Rating) -> list[Bar]:
    """Return bars for the base premium, each change and the premium, if there is a price."""
    if rating.premium is None:
        return []
    base, *stages = waterfall(rating)
    top = max(stage.after for stage in (base, *stages)) or Decimal(1)

    def bar(title: str, kind: Kind, before: Decimal, after: Decimal) -> Bar:
        left, right = sorted(int(WIDTH * end / top) for end in (before, after))
        width = max(right - left, THINNEST)
        sign = {"up": "+", "down": "−"}.get(kind, "")
        figure = sign + amount(abs(after - before), rating.currency)
        return Bar(title, figure, kind, min(left, WIDTH - width), width)

    return [
        bar(show(base.title), "whole", base.before, base.after),
        *(bar(show(s.title), _direction(s.change), s.before, s.after) for s in stages),
        bar(_("Premium"), "whole", Decimal(0), rating.premium),
    ]


def _direction(change: Decimal) -> Kind:
    return "up" if change > 0 else "down" if change < 0 else "level"
