"""The form's buttons. Each changes the form data as if the user had typed the change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from tariffs.rating import Rating, limits
from tariffs.rating.book import RateBook
from tariffs.rating.payload import PersonJson
from tariffs.rating.problems import Code
from tariffs.rating.term import YEAR_MONTHS, month_end
from underwriting.quotes.forms.answer_fields import most_sets
from underwriting.quotes.forms.choices import NO_OPTION, POLICY
from underwriting.quotes.forms.data import TICKED, FormData, InputChanges
from underwriting.quotes.forms.insured import owner_keys
from underwriting.quotes.forms.listing import PAGE_SIZE
from underwriting.quotes.forms.quote import reach_of


@dataclass
class FormActions:
    entries: FormData
    book: RateBook
    list_length: int

    @property
    def view(self) -> FormData:
        return self.entries.part("view")

    def one_year(self, _argument: str) -> None:
        try:
            start = date.fromisoformat(self.entries.text("start"))
            self.entries.texts["end"] = month_end(start, YEAR_MONTHS).isoformat()
        except ValueError:
            return

    def for_risks(self, slot: str) -> None:
        row = self._narrow(slot, POLICY)
        reach, code = reach_of(self.entries, self.book), row.text("code")
        scope = reach.ticked_in(self._main(slot), code)
        applicable = scope if len(scope) > 1 else reach.risks(code)
        taken = {
            risk
            for other in self.entries.part("n").parts.values()
            if all(other.text(key) == row.text(key) for key in ("code", "option", "owner"))
            for risk in other.part("risks").texts
        }
        free = [risk for risk in applicable if risk not in taken] or applicable
        row.part("risks").texts = dict.fromkeys(free[-1:], TICKED)

    def for_persons(self, slot: str) -> None:
        """Add a row for the first group, or else person, that has no value of its own yet."""
        row = self._narrow(slot, POLICY)
        taken = {
            other.text("owner")
            for other in self.entries.part("n").parts.values()
            if other.text("code") == row.text("code")
        }
        owners = owner_keys(self.entries)
        free = [owner for owner in owners if owner not in taken] or owners
        row.texts["owner"] = free[0] if free else POLICY
        row.part("risks").texts = dict(self._main(slot).part("risks").texts)

    def _main(self, slot: str) -> FormData:
        return self.entries.part("f", *slot.split(".", 1))

    def _narrow(self, slot: str, owner: str) -> FormData:
        code, _, option = slot.partition(".")
        row = self.entries.part("n").append()
        row.texts |= {"code": code, "option": "" if option == NO_OPTION else option, "owner": owner}
        return row

    def remove_choice(self, prefix: str) -> None:
        self.entries.part("n").parts.pop(prefix.removeprefix("n.").rstrip("."), None)

    def add_set(self, prefix: str) -> None:
        """Add a set of answers to the repeated question whose inputs have this prefix."""
        question = self.book.questions.get(prefix.rstrip(".").rpartition(".")[2])
        sets = self.entries.find(prefix)
        if question and sets and len(sets.parts) < most_sets(question):
            sets.append()

    def remove_set(self, prefix: str) -> None:
        parent, _, number = prefix.rstrip(".").rpartition(".")
        if sets := self.entries.find(parent):
            sets.parts.pop(number, None)

    def add_group(self, _argument: str) -> None:
        if len(self.entries.part("g").parts) < limits.MAX_GROUPS:
            self.entries.part("g").append()

    def remove_group(self, number: str) -> None:
        self.entries.part("g").parts.pop(number, None)

    def add_person(self, _argument: str) -> None:
        if self.list_length < limits.MAX_PERSONS:
            self.entries.part("p", str(self.list_length))
        self.view.texts |= {"search": "", "troubled": ""}
        self.turn_to(str(self.list_length // PAGE_SIZE + 1))

    def remove_person(self, place: str) -> None:
        self.entries.texts["removed"] = place
        self.view.texts["person"] = ""

    def open_person(self, place: str) -> None:
        self.view.texts["person"] = "" if self.view.text("person") == place else place

    def turn_to(self, page: str) -> None:
        self.view.texts["page"] = page

    def show_troubled(self, wanted: str) -> None:
        self.view.texts |= {"troubled": wanted, "search": "", "page": "1"}


ACTIONS: dict[str, Callable[[FormActions, str], None]] = {
    name: method
    for name, method in vars(FormActions).items()
    if callable(method) and name[0] != "_"
}


def aftermath(action: str, argument: str, entries: FormData) -> InputChanges:
    """Return which input takes the focus, or gets a new value, after the page is redrawn."""
    rows: list[FormData] = []
    key = "name"
    match action:
        case "one_year":
            return {"values": {"end": entries.text("end")}}
        case "add_person":
            rows = list(entries.part("p").parts.values())
        case "add_set":
            # The page finds the first input that has this prefix.
            sets = entries.find(argument)
            rows, key = list(sets.parts.values()) if sets else [], ""
        case "add_group":
            rows, key = list(entries.part("g").parts.values()), "category"
        case "for_risks" | "for_persons":
            code, key = argument.partition(".")[0], "owner"
            rows = [row for row in entries.part("n").parts.values() if row.text("code") == code]
    return {"focus": rows[-1].name(key)} if rows else {}


def without_withdrawn_answers(persons: list[PersonJson], book: RateBook) -> list[PersonJson]:
    """Remove every entry's answers to the questions that the tariff no longer asks."""

    def asked(answers: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
        return {
            key: [asked(each, f"{key}.") for each in answer] if isinstance(answer, list) else answer
            for key, answer in answers.items()
            if prefix + key in book.questions
        }

    return [
        person | {"answers": asked(person["answers"])} if "answers" in person else person
        for person in persons
    ]


def without_unrated(persons: list[PersonJson], rating: Rating, risk: str) -> list[PersonJson]:
    """Remove one cover from every person for whom the filing has no rate."""
    unrated = {p.insured for p in rating.errors if p.code is Code.NO_RATE and p.risk == risk}
    return [
        person | {"sums": person.get("sums", {}) | {risk: "0"}} if place in unrated else person
        for place, person in enumerate(persons)
    ]
