"""The form's groups (`g.<number>`) and one page of its persons (`p.<index in the list>`)."""

from collections.abc import Iterable, Sequence
from typing import Literal

from django.utils import timezone

from tariffs.formats.dates import parse_date
from tariffs.rating.payload import GroupJson, PersonJson
from underwriting.quotes.forms.data import (
    FormData,
    FormParser,
    as_date,
    integer,
    money,
    whole_number,
)

# The form shows the own coefficients of up to this many persons. If more persons have their own,
# it shows only those of the current page.
MAX_OWNERS = 100
_AGE_DIGITS = 3

# Each person's JSON path and JSON, by the person's key in the form.
Owners = dict[str, tuple[str, PersonJson]]


def fill_groups(entries: FormData, groups: Sequence[GroupJson]) -> dict[str, GroupJson]:
    for index, group in enumerate(groups):
        row = entries.part("g", str(index))
        row.fill(group, "category", "sex", "age_from", "age_to")
        row.part("sums").fill_numbers(group.get("sums", {}), *group.get("sums", ()))
    return {f"g{index}": group for index, group in enumerate(groups)}


def read_groups(reader: FormParser, entries: FormData) -> dict[str, tuple[str, GroupJson]]:
    owners = {}
    for index, (number, row) in enumerate(entries.part("g").numbered()):
        path = f"groups.{index}"
        reader.names[path] = row.name("category")
        group = reader.read_as(
            GroupJson, path, row, category=str, sex=str, age_from=integer, age_to=integer
        )
        if sums := reader.read_all(f"{path}.sums", row.part("sums"), money):
            group["sums"] = sums
        owners[f"g{number}"] = (path, group)
    return owners


def fill_persons(
    entries: FormData, persons: Sequence[PersonJson], page: Iterable[int]
) -> dict[str, PersonJson]:
    """Fill in the page's rows, and return the persons whose coefficients the form holds."""
    page = list(page)
    for index in page:
        person, row = persons[index], entries.part("p", str(index))
        row.fill(person, "name", "sex", "count", "category", "row", "id")
        row.fill_numbers(person, "sum_insured")
        row.texts["born"] = as_date(person.get("birth_date") or person.get("age"))
        row.part("sums").fill_numbers(person.get("sums", {}), *person.get("sums", ()))
    owners = [index for index, person in enumerate(persons) if person.get("factors")]
    if len(owners) > MAX_OWNERS:
        owners = [index for index in page if persons[index].get("factors")]
    entries.texts["owners"] = " ".join(map(str, owners))
    return {f"p{index}": persons[index] for index in owners}


def owner_keys(entries: FormData) -> list[str]:
    """Return the keys of the groups and persons for whom the form can hold a coefficient."""
    groups = [f"g{number}" for number, _row in entries.part("g").numbered()]
    return groups + [f"p{place}" for place in sorted(_places(entries))]


def moved_owners(before: FormData, after: FormData) -> dict[str, str]:
    """Map the old key of each group and person still in the redrawn form to its new key."""
    groups = (number for number, _row in before.part("g").numbered())
    moved = {f"g{number}": f"g{index}" for index, number in enumerate(groups)}
    removed = before.number("removed")
    for place in _places(before) - {removed}:
        moved[f"p{place}"] = f"p{place - (removed is not None and place > removed)}"
    staying = owner_keys(after)
    return {old: new for old, new in moved.items() if new in staying}


def _places(entries: FormData) -> set[int]:
    return {place for place, _row in entries.part("p").numbered()} | _held(entries)


def _held(entries: FormData) -> set[int]:
    places = map(whole_number, entries.text("owners").split())
    return {place for place in places if place is not None}


def read_persons(reader: FormParser, entries: FormData, persons: list[PersonJson]) -> Owners:
    """Update `persons` in place from the form, and return those whose choices the form holds."""
    owners = {}
    for index in _held(entries):
        if index < len(persons):
            persons[index] = persons[index].copy()
            persons[index].pop("factors", None)
            owners[f"p{index}"] = (f"insured.{index}", persons[index])
    for number, row in entries.part("p").numbered():
        index = min(number, len(persons))
        path = f"insured.{index}"
        person = _read_person(reader, path, row)
        persons[index : index + 1] = [person]
        owners[f"p{number}"] = (path, person)
    return owners


def _read_person(reader: FormParser, path: str, row: FormData) -> PersonJson:
    reader.names[path] = row.name("name")
    person = reader.read_as(
        PersonJson,
        path,
        row,
        name=str,
        sex=str,
        count=integer,
        category=str,
        sum_insured=money,
        row=integer,
        id=str,
    )
    is_age = len(row.text("born")) <= _AGE_DIGITS and row.text("born").isdigit()
    key: Literal["age", "birth_date"] = "age" if is_age else "birth_date"
    parse = integer if is_age else _birth_date
    reader.names[f"{path}.birth_date"] = row.name("born")
    if (born := reader.value(f"{path}.{key}", row, "born", parse)) is not None:
        person[key] = born
    if sums := reader.read_all(f"{path}.sums", row.part("sums"), money):
        person["sums"] = sums
    return person


def _birth_date(text: str) -> str:
    return parse_date(text, latest=timezone.localdate()).isoformat()
