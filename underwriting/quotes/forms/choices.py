"""Convert the coefficients between the form and the JSON.

Each factor, or each option of a `many` factor, has a main row, `f.<factor>.<option>`, for the
whole policy. Narrowed rows, `n.<number>`, override it for some risks, a group or a person.
The main row then applies to all the other risks. Where the tariff proposes risks for an option,
the main row has its own choice of risks too, which starts as the proposal. A factor that is read
from a table applies by itself, so its main row has no tick and is only for a value and its reason.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from tariffs.rating.book import Factor, Option, RateBook
from tariffs.rating.kinds import kind_of
from tariffs.rating.payload import ChoiceJson, OwnerJson
from underwriting.quotes.forms.data import TICKED, FormData, FormParser, decimal, quantity

POLICY = ""
NO_OPTION = "-"

Slot = tuple[str, str]


def slots(factor: Factor) -> Iterator[Slot]:
    for option in factor.options if has_option_rows(factor) else [""]:
        yield factor.code, option or NO_OPTION


def has_option_rows(factor: Factor) -> bool:
    return factor.many and "many" in kind_of(factor).fields


def is_chosen(factor: Factor, main: FormData) -> bool:
    """Return whether a factor's main row is part of the application."""
    return any(map(main.text, ("value", "reason") if factor.table else ("on",)))


def main_input(factor: Factor) -> str:
    """Return the key of the input that stands for a factor's main row."""
    return "value" if factor.table else "on"


def sole_option(factor: Factor, slot: Slot) -> Option | None:
    """Return the option of a row that offers no choice of options."""
    if has_option_rows(factor):
        return factor.options.get("" if slot[1] == NO_OPTION else slot[1])
    return next(iter(factor.options.values())) if len(factor.options) == 1 else None


def proposes_risks(factor: Factor, slot: Slot) -> bool:
    option = sole_option(factor, slot)
    return any(each.proposed_risks for each in ([option] if option else factor.options.values()))


def slot_of(book: RateBook, code: str, option: str) -> Slot | None:
    """Return the main row of a choice, or None if this version lacks its factor or option."""
    if (factor := book.factors.get(code)) is None:
        return None
    if not has_option_rows(factor):
        return code, NO_OPTION
    if not option and len(factor.options) == 1:
        [option] = factor.options
    return (code, option or NO_OPTION) if option in factor.options else None


@dataclass(frozen=True)
class Reach:
    """The risks that each factor can apply to, given the ticked risks and the currency."""

    book: RateBook
    covered: Sequence[str]
    currency: str

    def risks(self, code: str) -> list[str]:
        factor = self.book.factors.get(code)
        if factor is None:
            return list(self.covered)
        if not kind_of(factor).applies_in(factor, self.currency):
            return []
        return [risk for risk in self.covered if factor.applies_to(risk)]

    def ticked_in(self, row: FormData, code: str) -> list[str]:
        """Return the risks that a row applies to: all the factor's, unless the row ticks some."""
        wanted = row.part("risks").texts
        return [risk for risk in self.risks(code) if risk in wanted or not wanted]


def fill(entries: FormData, reach: Reach, owners: Mapping[str, OwnerJson]) -> None:
    """Fill in the choices of `owners`: the policy, groups and persons, by their form keys."""
    for owner, source in owners.items():
        choices = source.get("factors", [])
        mains = _mains(reach, choices) if owner == POLICY else {}
        for place, choice in enumerate(choices):
            if place in mains:
                row = entries.part("f", *mains[place])
                row.texts["on"] = TICKED
                row.part("risks").texts = _stored_scope(reach, mains[place], choice)
            else:
                row = entries.part("n").append()
                row.texts["owner"] = owner
                row.part("risks").texts = dict.fromkeys(choice.get("risks", ()), TICKED)
            row.fill(choice, "code", "option", "reason")
            row.fill_numbers(choice, "value", "input")
            row.part("inputs").fill_numbers(choice.get("inputs", {}), *choice.get("inputs", ()))
    if POLICY in owners:
        _propose_risks(entries, reach.book)
        _tick_compulsory(entries, reach.book, owners)


def _stored_scope(reach: Reach, slot: Slot, choice: ChoiceJson) -> dict[str, str]:
    """Return a main row's ticked risks. A choice without `risks` has none and applies to all."""
    factor = reach.book.factors[slot[0]]
    if not (choice.get("risks") and proposes_risks(factor, slot)):
        return {}
    option = sole_option(factor, slot) or factor.options.get(choice.get("option", ""))
    # Proposed risks that are not covered stay ticked, so the choice applies once they are covered.
    waiting = option.proposed_risks.difference(reach.covered) if option else ()
    return dict.fromkeys([*choice["risks"], *waiting], TICKED)


def _propose_risks(entries: FormData, book: RateBook) -> None:
    """Tick the proposed risks in each unused row, ready for when the row is ticked."""
    for factor in book.factors.values():
        for slot in slots(factor):
            row, option = entries.part("f", *slot), sole_option(factor, slot)
            if option and not row.text("on"):
                row.part("risks").texts = dict.fromkeys(option.proposed_risks, TICKED)


def carry_over(posted: FormData, entries: FormData, owners: Mapping[str, str]) -> None:
    """Keep the rows as they were typed, because the draft omits those that do not apply now.

    `owners` gives the new key for each old one; the rows of any other owner are dropped.
    """
    entries.parts["f"] = posted.part("f")
    for number, row in posted.part("n").numbered():
        if row.text("owner") in owners:
            row.texts["owner"] = owners[row.text("owner")]
            entries.part("n").parts[str(number)] = row


def _tick_compulsory(entries: FormData, book: RateBook, owners: Mapping[str, OwnerJson]) -> None:
    used = {choice["code"] for source in owners.values() for choice in source.get("factors", ())}
    for factor in book.factors.values():
        ticked = kind_of(factor).starts_ticked(factor)
        if ticked and factor.code not in used and not has_option_rows(factor):
            entries.part("f", factor.code, NO_OPTION).texts["on"] = TICKED


def _mains(reach: Reach, choices: list[ChoiceJson]) -> dict[int, Slot]:
    """Return the main row, by index, of each choice for all risks or for all remaining ones."""
    siblings: dict[Slot, dict[int, set[str]]] = {}
    for place, choice in enumerate(choices):
        if slot := slot_of(reach.book, choice["code"], choice.get("option", "")):
            siblings.setdefault(slot, {})[place] = set(choice.get("risks", ()))
    mains = {}
    for slot, scopes in siblings.items():
        whole = [place for place, risks in scopes.items() if not risks]
        shared_out = len(scopes) > 1 and set().union(*scopes.values()) == set(reach.risks(slot[0]))
        if whole or shared_out or proposes_risks(reach.book.factors[slot[0]], slot):
            mains[min(whole or scopes)] = slot
    return mains


def read(
    reader: FormParser, entries: FormData, reach: Reach, owners: Mapping[str, tuple[str, OwnerJson]]
) -> None:
    """Add each row's choice to its owner. `owners` maps a form key to a path and its JSON."""
    narrowed = list(_narrowed(entries, reach))
    for row, choice in (*_main_rows(entries, reach, narrowed), *narrowed):
        if row.text("owner") not in owners:
            continue
        path, owner = owners[row.text("owner")]
        choices = owner.setdefault("factors", [])
        path = f"{path}.factors.{len(choices)}".lstrip(".")
        factor = reach.book.factors.get(choice["code"])
        is_main = row.prefix.startswith("f.")
        reader.names[path] = row.name(main_input(factor) if factor and is_main else "owner")
        typed = reader.read(path, row, option=str, value=decimal, input=quantity, reason=str)
        keys = [item.code for item in factor.inputs] if factor else []
        inputs = reader.read(f"{path}.inputs", row.part("inputs"), **dict.fromkeys(keys, quantity))
        choices.append(
            cast(ChoiceJson, {**choice, **typed, **({"inputs": inputs} if inputs else {})})
        )


def _choice(code: str, risks: list[str]) -> ChoiceJson:
    return ChoiceJson(code=code, risks=risks) if risks else ChoiceJson(code=code)


def _narrowed(entries: FormData, reach: Reach) -> Iterator[tuple[FormData, ChoiceJson]]:
    for _number, row in entries.part("n").numbered():
        if risks := reach.ticked_in(row, row.text("code")):
            wanted = row.part("risks").texts
            yield row, _choice(row.text("code"), risks if wanted else [])


def _main_rows(
    entries: FormData, reach: Reach, narrowed: list[tuple[FormData, ChoiceJson]]
) -> Iterator[tuple[FormData, ChoiceJson]]:
    apart: dict[Slot | None, set[str]] = {}
    for row, choice in narrowed:
        if row.text("owner") == POLICY:
            slot = slot_of(reach.book, choice["code"], row.text("option"))
            apart.setdefault(slot, set()).update(choice.get("risks", ()))
    for factor in reach.book.factors.values():
        for slot in slots(factor):
            row = entries.part("f", *slot)
            if not is_chosen(factor, row) or not (risks := reach.ticked_in(row, factor.code)):
                continue
            if has_option_rows(factor):
                row.texts["option"] = "" if slot[1] == NO_OPTION else slot[1]
            others = [risk for risk in risks if risk not in apart.get(slot, ())]
            narrower = 0 < len(others) < len(risks) or row.part("risks").texts
            yield row, _choice(factor.code, (others or risks) if narrower else [])
