"""Take account of the units that a grid's headings give, such as “thousand RUB” or “kW”."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.amounts import CURRENCY, FIGURE, as_text, quoted, tidy
from tariffs.formats.bands import is_in_other_unit
from tariffs.formats.cells import CellError, cell_text
from tariffs.formats.conditions import spellings
from tariffs.formats.grid_shapes import Doubt, GridCell, GridEntry, GridLayout
from tariffs.formats.numbers import SCALE, power_of
from tariffs.rating.book import RateUnit
from tariffs.rating.conditions import TableKey

# A scale that follows a figure belongs to that figure, and “K” heads a coefficient.
_SCALE = re.compile(rf"(?<!\d)(?<!\d )\b(?!k\b){SCALE}")
_UNIT = re.compile(r"(?:[,(]| в | in )(.*)|%")
_PER_MILLE = re.compile(r"‰|промилле|per (?:mille|thousand)|\b(?:на|с|per) (?:1[ ,]?000\b|тысяч)")
_MONEY = re.compile(rf"[₽$€£]|\b(?:{CURRENCY})")
# An exported sheet's title quotes the table's name, which says nothing of its figures.
_QUOTED = re.compile(r"[«“].{0,300}[»”]")


class Figures(StrEnum):
    """What a table's results are, which decides the signs that may follow them."""

    PERCENTS = "percents"
    MONEY = "money"
    COEFFICIENTS = "coefficients"

    @classmethod
    def of(cls, rate_units: Iterable[str], has_factors: bool) -> "Figures | None":
        """Return what a table holds, if the risks and the factors that read it agree."""
        found = {cls.MONEY if unit == RateUnit.MONEY else cls.PERCENTS for unit in rate_units}
        found |= {cls.COEFFICIENTS} if has_factors else set()
        return found.pop() if len(found) == 1 else None


def in_units(
    layout: GridLayout, keys: Sequence[TableKey], figures: Figures | None
) -> Iterator[GridEntry]:
    """Yield the entries with a heading's “thousand” after each figure under it. Raise `Doubt`."""
    scales = [_key_scale(key, layout.headings.get(n)) for n, key in enumerate(keys)]
    scale = _result_scale(layout.result_heading, figures)
    known = {*map(power_of, [*scales, scale]), *(_own_power(key) for key in keys)}
    for title in layout.titles:
        text = _QUOTED.sub("", _text(title))
        if _PER_MILLE.search(text):
            raise _other_figures(title)
        if (word := _scale_in(text)) and power_of(word) not in known:
            message = _(
                "“%(text)s”: it is not clear which figures are in “%(unit)s”. "
                "Write them in full, and remove the unit from this heading."
            )
            raise Doubt(message % {"text": _quoted(title), "unit": word}, title)
    for entry in layout.entries:
        if scale or any(scales):
            conditions = [*map(_scaled, entry.conditions, scales)]
            yield GridEntry(conditions, _scaled(entry.result, scale))
        else:
            yield entry


def _text(cell: GridCell | None) -> str:
    return tidy(cell_text(cell.value)) if cell else ""


def _quoted(cell: GridCell) -> str:
    return quoted(cell_text(cell.value))


def _scale_in(text: str) -> str:
    return found[0] if (found := _SCALE.search(text)) else ""


def _unit_in(text: str) -> str:
    return found[0] if (found := _UNIT.search(text)) else ""


def _own_power(key: TableKey) -> int:
    """Return the scale of a question that is itself asked in thousands or millions."""
    return max((power_of(_scale_in(name)) for name in spellings(key.name)), default=0)


def _key_scale(key: TableKey, heading: GridCell | None) -> str:
    text = _text(heading)
    if heading is None or not key.takes_bands or text in spellings(key.name):
        return ""
    word, own = _scale_in(text), _own_power(key)
    if is_in_other_unit(key, _unit_in(text)) or (word and own and own != power_of(word)):
        message = _(
            "The heading “%(text)s” has another unit than “%(key)s”. "
            "Convert the figures and correct the heading, or choose another key."
        )
        raise Doubt(message % {"text": _quoted(heading), "key": display.show(key.name)}, heading)
    return "" if own else word


def _result_scale(heading: GridCell | None, figures: Figures | None) -> str:
    if heading is None:
        return ""
    text = _text(heading)
    word, unit = _scale_in(text), _unit_in(text)
    # “Roubles for each 100 roubles insured” is a percent.
    is_money = bool(word or _MONEY.search(unit)) and not re.search(r"\b100\b", text)
    if (
        _PER_MILLE.search(text)
        or ("%" in unit and figures in (Figures.MONEY, Figures.COEFFICIENTS))
        or (is_money and "%" not in unit and figures in (Figures.PERCENTS, Figures.COEFFICIENTS))
    ):
        raise _other_figures(heading)
    return word if is_money and "%" not in unit else ""


def _other_figures(heading: GridCell) -> Doubt:
    message = _(
        "“%s” is not the unit of this table. A base rate is a percent or money, as its risk says, "
        "and a coefficient is a multiplier: 0.95 for a discount of 5%%. "
        "Convert the figures and correct the heading."
    )
    return Doubt(message % _quoted(heading), heading)


def _scaled(cell: GridCell, scale: str) -> GridCell:
    if not scale or cell.value is None or isinstance(cell.value, CellError):
        return cell
    text = tidy(as_text(cell.value))
    if re.search(SCALE, text) or not re.search(r"\d", text):
        return cell
    return cell._replace(value=re.sub(FIGURE, rf"\g<0> {scale}", text))
