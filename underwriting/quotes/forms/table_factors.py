"""What the form says of the factors that apply from a table: their rows in use and their ranges."""

from collections.abc import Iterator
from functools import reduce

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.rating import Rating
from tariffs.rating.coefficients import Coefficient
from tariffs.rating.ranges import intersection
from underwriting.quotes.forms.choice_rows import ChoiceRow
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.services.comparison import first_few


class TableFactor:
    """The keys to show and the texts to fill in for one factor's rows. See `live`."""

    def __init__(self, form: QuoteForm, rating: Rating, main: ChoiceRow) -> None:
        self.form, self.rating, self.main = form, rating, main
        code = main.factor.code
        own = [item for item in rating.choices if item.factor.code == code]
        self.items = [item for item in own if item.found]
        self.is_undecided = bool(own) and not self.items and rating.premium is None

    def shown(self) -> Iterator[str]:
        if any(item.is_discretionary for item in self.items):
            yield f"ranged:{self.main.factor.code}"
        else:
            yield f"fixed:{self.main.entries.prefix}"

    def texts(self) -> Iterator[tuple[str, str]]:
        prefix = self.main.entries.prefix
        yield f"rows:{prefix}", self._rows()
        ranges = {item.allowed for item in self.items if item.is_discretionary}
        if ranges:
            yield f"allowed:{prefix}", display.allowed(reduce(intersection, ranges))
        elif figures := sorted({item.allowed[0].low for item in self.items}):
            yield f"figure:{prefix}", first_few(map(display.number, figures))
        if len(ranges) > 1:
            hint = _("The ranges differ. Press + to give some of the insured another value.")
            yield f"differ:{prefix}", hint
        for row in self.main.narrowed:
            if len(own := {item.allowed for item in self.items if self._is_of(item, row)}) == 1:
                yield f"allowed:{row.entries.prefix}", display.allowed(*own)

    def _rows(self) -> str:
        is_priced, unused = self.rating.premium is not None, _("not applied")
        found = {item.found: item.allowed for item in self.items}
        if not found:
            return _("depends on the answers") if self.is_undecided else unused
        applied = {item.found for item in self.rating.coefficients}
        lines = []
        for row, allowed in found.items():
            line = " → ".join(filter(None, (display.show(row), display.allowed(allowed))))
            lines.append(f"{line} ({unused})" if is_priced and row not in applied else line)
        return first_few(lines, "\n")

    def _is_of(self, item: Coefficient, row: ChoiceRow) -> bool:
        """Whether the row gave the coefficient. Entries with equal choices share theirs."""
        field, owner = item.field, row.entries.text("owner")
        if item.is_personal and owner.startswith("p"):
            place, insured = int(owner[1:]), self.rating.application.insured
            if place >= len(insured) or item.choice not in insured[place].factors:
                return False
            field = field.replace("*", str(place))
        return self.form.reader.names.get(field) == row.entries.name("owner")
