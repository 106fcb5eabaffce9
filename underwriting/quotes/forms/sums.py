"""How the form asks for a sum insured, given the sums that the risk allows."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.numbers import Unreadable, parse_money
from tariffs.rating.book import Risk


@dataclass(frozen=True)
class SumField:
    risk: Risk
    text: str
    # Whether the sum is a group's or an entry's, which may be 0 to leave the cover out.
    is_own: bool = False

    @property
    def amount(self) -> Decimal | None:
        try:
            return parse_money(self.text) if self.text else None
        except Unreadable:
            return None

    @property
    def is_fixed(self) -> bool:
        """Whether there is nothing to ask. A stored sum that differs must be corrected first."""
        fixed = self.risk.fixed_sum
        return not self.is_own and fixed is not None and (not self.text or self.amount == fixed)

    @property
    def menu(self) -> list[tuple[str, str]]:
        """The values and labels of a list of sums, including a stored one that is not allowed."""
        if not self.risk.sums or any(low != high for low, high in self.risk.sums):
            return []
        labels = {amount: display.number(amount) for amount, _same in self.risk.sums}
        if self.is_own:
            labels[Decimal(0)] = _("not covered")
        held = [(self.text, self.text)] if self.text and self.amount not in labels else []
        return held + [
            (self.text if amount == self.amount else display.typed(amount), label)
            for amount, label in labels.items()
        ]

    @property
    def hint(self) -> str:
        """What the sum is called if it is a limit, its bounds, and its own currency if any."""
        title = _("Limit of liability") if self.risk.is_liability else ""
        bounds = "" if self.menu else display.show(self.risk.sums)
        currency = self.risk.sum_currency
        own = _("in %(currency)s") % {"currency": currency} if currency else ""
        return " ".join(filter(None, (title, bounds, own)))
