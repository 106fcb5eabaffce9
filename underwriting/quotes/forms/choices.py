"""The coefficients, between the form and the JSON.

Each factor, or each option of a `many` factor, has a main row, `f.<factor>.<option>`, for the
whole policy. Narrowed rows, `n.<number>`, set it apart for some risks, a group or a person.
The main row then stands for all the other risks. Where the tariff proposes risks for an option,
the main row has its own choice of risks too, which starts as the proposal.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from tariffs.rating.book import Factor, Option, RateBook
from tariffs.rating.kinds import kind_of
from underwriting.quotes.forms.data import TICKED, FormData, FormParser, decimal, quantity
from underwriting.quotes.models import Json

POLICY = ""
NO_OPTION = "-"

Slot = tuple[str, str]


def slots(factor: Factor) -> Iterator[Slot]:
    for option in factor.options if has_option_rows(factor) else [""]:
        yield factor.code, option or NO_OPTION


def has_option_rows(factor: Factor) -> bool:
    return factor.many and "many" in kind_of(factor).fields


def sole_option(factor: Factor, slot: Slot) -> Option | None:
    """The option of a row that offers no choice of options."""
    if has_option_rows(factor):
        return factor.options.get("" if slot[1] == NO_OPTION else slot[1])
    return next(iter(factor.options.values())) if len(factor.options) == 1 else None


def proposes_risks(factor: Factor, slot: Slot) -> bool:
    option = sole_option(factor, slot)
    return any(each.proposed_risks for each in ([option] if option else factor.options.values()))


def slot_of(book: RateBook, code: str, option: str) -> Slot | None:
    """None for what this version of the tariff does not have."""
    if (factor := book.factors.get(code)) is None:
        return None
    if not has_option_rows(factor):
        return code, NO_OPTION
    if not option and len(factor.options) == 1:
        [option] = factor.options
    return (code, option or NO_OPTION) if option in factor.options else None


@dataclass(frozen=True)
class Reach:
    """Which factors are in play for the ticked risks and the currency."""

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
        """The factor's risks that a row applies to: all of them, unless the row ticks some."""
        wanted = row.part("risks").texts
        return [risk for risk in self.risks(code) if risk in wanted or not wanted]


def fill(entries: FormData, reach: Reach, owners: Mapping[str, Json]) -> None:
    """`owners` are the policy, and the groups and persons, by their keys in the form."""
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


def _stored_scope(reach: Reach, slot: Slot, choice: Json) -> dict[str, str]:
    """The ticks of a main row. A choice without `risks` has none, and stays on all risks."""
    factor = reach.book.factors[slot[0]]
    if not (choice.get("risks") and proposes_risks(factor, slot)):
        return {}
    option = sole_option(factor, slot) or factor.options.get(choice.get("option", ""))
    # A proposed risk that is covered later joins in, as it would have before the page was reopened.
    waiting = option.proposed_risks.difference(reach.covered) if option else ()
    return dict.fromkeys([*choice["risks"], *waiting], TICKED)


def _propose_risks(entries: FormData, book: RateBook) -> None:
    """Rows that are not in use get their option's proposal, ready for when they are ticked."""
    for factor in book.factors.values():
        for slot in slots(factor):
            row, option = entries.part("f", *slot), sole_option(factor, slot)
            if option and not row.text("on"):
                row.part("risks").texts = dict.fromkeys(option.proposed_risks, TICKED)


def carry_over(posted: FormData, entries: FormData, owners: Mapping[str, str]) -> None:
    """Keep the rows as they were typed, for the draft lacks those that are out of play for now.

    `owners` gives the new key for each old one; the rows of any other owner are left behind.
    """
    entries.parts["f"] = posted.part("f")
    for number, row in posted.part("n").numbered():
        if row.text("owner") in owners:
            row.texts["owner"] = owners[row.text("owner")]
            entries.part("n").parts[str(number)] = row


def _tick_compulsory(entries: FormData, book: RateBook, owners: Mapping[str, Json]) -> None:
    used = {choice["code"] for source in owners.values() for choice in source.get("factors", ())}
    for factor in book.factors.values():
        ticked = kind_of(factor).starts_ticked(factor)
        if ticked and factor.code not in used and not has_option_rows(factor):
            entries.part("f", factor.code, NO_OPTION).texts["on"] = TICKED


def _mains(reach: Reach, choices: list[Json]) -> dict[int, Slot]:
    """The places of the policy's choices that stand for all risks, or for all the others."""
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
    reader: FormParser, entries: FormData, reach: Reach, owners: Mapping[str, tuple[str, Json]]
) -> None:
    """Give each owner, found by its key with its path and its JSON, the choices made for it."""
    narrowed = list(_narrowed(entries, reach))
    for row, choice in (*_main_rows(entries, reach, narrowed), *narrowed):
        if row.text("owner") not in owners:
            continue
        path, owner = owners[row.text("owner")]
        choices = owner.setdefault("factors", [])
        path = f"{path}.factors.{len(choices)}".lstrip(".")
        reader.names[path] = row.name("on" if row.text("on") else "owner")
        typed = reader.read(path, row, option=str, value=decimal, input=quantity, reason=str)
        factor = reach.book.factors.get(choice["code"])
        keys = [item.code for item in factor.inputs] if factor else []
        inputs = reader.read(f"{path}.inputs", row.part("inputs"), **dict.fromkeys(keys, quantity))
        choices.append(choice | typed | ({"inputs": inputs} if inputs else {}))


def _narrowed(entries: FormData, reach: Reach) -> Iterator[tuple[FormData, Json]]:
    for _number, row in entries.part("n").numbered():
        if risks := reach.ticked_in(row, row.text("code")):
            wanted = row.part("risks").texts
            yield row, {"code": row.text("code")} | ({"risks": risks} if wanted else {})


def _main_rows(
    entries: FormData, reach: Reach, narrowed: list[tuple[FormData, Json]]
) -> Iterator[tuple[FormData, Json]]:
    apart: dict[Slot | None, set[str]] = {}
    for row, choice in narrowed:
        if row.text("owner") == POLICY:
            slot = slot_of(reach.book, choice["code"], row.text("option"))
            apart.setdefault(slot, set()).update(choice.get("risks", ()))
    for factor in reach.book.factors.values():
        for slot in slots(factor):
            row = entries.part("f", *slot)
            if not row.text("on") or not (risks := reach.ticked_in(row, factor.code)):
                continue
            if has_option_rows(factor):
                row.texts["option"] = "" if slot[1] == NO_OPTION else slot[1]
            others = [risk for risk in risks if risk not in apart.get(slot, ())]
            narrower = 0 < len(others) < len(risks) or row.part("risks").texts
            yield row, {"code": factor.code} | ({"risks": others or risks} if narrower else {})
