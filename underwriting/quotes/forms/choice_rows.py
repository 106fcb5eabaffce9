"""The rows of coefficients, prepared for the template."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tariffs.rating.book import Factor, FactorKind, FormulaInput, Option, Presence, RateBook, Risk
from tariffs.rating.kinds import kind_of
from tariffs.rating.text import Message, Name
from underwriting.quotes.forms.choices import (
    Slot,
    has_option_rows,
    proposes_risks,
    slot_of,
    slots,
    sole_option,
)
from underwriting.quotes.forms.data import FormData


@dataclass
class ChoiceRow:
    book: RateBook
    factor: Factor
    slot: Slot
    entries: FormData
    narrowed: list["ChoiceRow"] = field(default_factory=list)

    @property
    def is_main(self) -> bool:
        return "owner" not in self.entries.texts

    @property
    def is_automatic(self) -> bool:
        """Whether this is the main row of a factor that a table applies."""
        return self.is_main and bool(self.factor.table)

    @property
    def keys(self) -> frozenset[str]:
        return kind_of(self.factor).choice_keys(self.factor)

    @property
    def option(self) -> Option | None:
        """The row's option, if the row offers no choice of options."""
        return sole_option(self.factor, self.slot)

    @property
    def title(self) -> Factor | Option:
        return self.option if has_option_rows(self.factor) and self.option else self.factor

    @property
    def offered(self) -> list[Option]:
        """The options to pick from, including a stored one that the tariff no longer has."""
        factor, held = self.factor, self.entries.text("option")
        if held and held not in factor.options:
            return [Option(held, ()), *factor.options.values()]
        return list(factor.options.values()) if "option" in self.keys and not self.option else []

    @property
    def guidance(self) -> list[Name]:
        """The guidance of a main row's title, and of its only option."""
        owners = dict.fromkeys([self.title, self.option or self.title]) if self.is_main else ()
        return [owner.guidance for owner in owners if owner.guidance]

    @property
    def explained_options(self) -> list[Option]:
        """The options with guidance, if the row can have one of several."""
        options = () if self.option else self.factor.options.values()
        return [option for option in options if option.guidance]

    @property
    def takes_value(self) -> bool:
        if table := self.book.tables.get(self.factor.table):
            return table.ranged_rows > 0 or bool(self.entries.text("value"))
        options = [self.option] if self.option else self.factor.options.values()
        ranged = "value" in self.keys and any(option.fixed_value is None for option in options)
        return ranged or bool(self.entries.text("value"))

    @property
    def input_hint(self) -> Message | None:
        return kind_of(self.factor).input_hint(self.factor)

    @property
    def has_scope(self) -> bool:
        """Whether the row has its own choice of risks."""
        return not self.is_main or proposes_risks(self.factor, self.slot)

    @property
    def inputs(self) -> list[tuple[FormulaInput, str]]:
        typed = self.entries.part("inputs")
        return [(item, typed.text(item.code)) for item in self.factor.inputs]

    @property
    def risks(self) -> list[tuple[Risk, bool]]:
        ticked = self.entries.part("risks").texts
        risks = (risk for risk in self.book.risks.values() if self.factor.applies_to(risk.code))
        return [(risk, risk.code in ticked) for risk in risks]


class FactorRows(NamedTuple):
    factor: Factor
    rows: list[ChoiceRow]

    @property
    def is_list(self) -> bool:
        return has_option_rows(self.factor)

    @property
    def in_use(self) -> bool:
        return any(row.entries.text("on") or row.narrowed for row in self.rows)


def main_first(listed: list[FactorRows]) -> list[FactorRows]:
    """Put the factors that the tariff demands or expects first, and lists of options last."""

    def rank(block: FactorRows) -> tuple[bool, bool]:
        return block.factor.presence is Presence.OPTIONAL, block.is_list

    return sorted(listed, key=rank)


def factor_rows(entries: FormData, book: RateBook) -> tuple[list[FactorRows], list[ChoiceRow]]:
    """Return the rows of each factor, and the rows of choices that this version no longer has."""
    mains = {
        slot: ChoiceRow(book, factor, slot, entries.part("f", *slot))
        for factor in book.factors.values()
        for slot in slots(factor)
    }
    withdrawn = []
    for _number, row in entries.part("n").numbered():
        code, option = row.text("code"), row.text("option")
        if slot := slot_of(book, code, option):
            mains[slot].narrowed.append(ChoiceRow(book, book.factors[code], slot, row))
        else:
            factor = book.factors.get(code) or Factor(code, Name(), FactorKind.VALUE, {})
            withdrawn.append(ChoiceRow(book, factor, (code, option), row))
    listed = [FactorRows(f, [mains[slot] for slot in slots(f)]) for f in book.factors.values()]
    return listed, withdrawn
