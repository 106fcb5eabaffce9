"""Telling the rows of persons from totals, headings and signatures."""

import re
from collections.abc import Mapping
from enum import Enum, auto

from django.utils.translation import gettext as _

from tariffs.sheets.limits import MAX_ROWS
from tariffs.sheets.numbers import Unreadable
from tariffs.sheets.table import Cell, Row, cell_text
from underwriting.insured import cells
from underwriting.insured.findings import NAME_ROLES, Reading, Role, is_sum


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)", re.IGNORECASE)


_TOTAL = _words(
    r"итого|итог|подытог|всего|в том числе|в т\. ?ч|общая (?:\w+ )?сумма|общее \w+|^сумма"
    r"|^количество|средн(?:ий|яя|ее) (?:возраст|сумма|значение)|(?:sub-?)?totals?|^sum$|average"
)
_DATED = _words(r"дата|составлен\w*|сформирован\w*|по состоянию|date|dated|as (?:of|at)|printed")
_SIGNED = _words(
    r"_{3,}\w*|\w+_{3,}|подпись|расшифровка|м\. ?п|мп|страховател\w+|страховщик\w*|директор\w*"
    r"|руководитель|начальник|бухгалтер|менеджер|специалист|исполнитель|исп|тел|телефон|составил\w*"
    r"|ответственн\w+|утвержд\w+|согласовано|примечани\w+"
    r"|(?:страница|стр\.?|лист) ?\d+|конец|signature|signed"
    r"|policyholder|insurer|director|manager|ceo|cfo|prepared|approved|checked|generated|notes?"
    r"|accountant|officer|president|head of|chief|page \d+"
    r"|tel|phone|confidential|end of|^\*+\w*"
)
_UNIT = _words(
    r"отдел\w*|цех|участок|служба|департамент|филиал|управление|подразделение|категория|группа"
    r"|бригада|офис|склад|магазин|сектор|дирекция|персонал|сотрудники|ооо|ао|пао|зао|department"
    r"|dept|division|branch|office|team|staff|category|group|unit|resources|management|sales"
    r"|employees|workers|services|support|ltd|llc|inc"
)
_PARTICLES = frozenset(
    [
        "оглы",
        "кызы",
        "улы",
        "уулу",
        "фон",
        "ван",
        "де",
        "ди",
        "да",
        "ла",
        "дер",
        "van",
        "von",
        "de",
        "der",
        "di",
        "da",
        "la",
        "bin",
        "al",
    ]
)
_SURNAME = re.compile(r"(?i)\w+(?:[оеё]ва?|[иы]на?|[сц]к(?:ий|ая)|ко|[уюи]к|ян|дзе|швили|[иы]х|ич)")
_UNSPLIT = re.compile(r"(?:.*[;,\t|]){2}")
_DATE_INSIDE = re.compile(r"[;,\t|]\s*\d{1,4}[-./]\d\d?[-./]\d{2,4}\s*(?:[;,\t|]|$)")


class Kind(Enum):
    PERSON = auto()
    # A person of whom nothing is known but the name.
    BARE_NAME = auto()
    # Neither a person nor anything else that we know. It stops the import.
    UNCLEAR = auto()
    TITLE = auto()
    HEADER = auto()
    NUMBERS = auto()
    HEADING = auto()
    TOTAL = auto()
    NOTE = auto()
    HIDDEN = auto()
    SKIPPED = auto()


def why_set_aside(kind: Kind) -> str:
    return {
        Kind.TITLE: _("Above the header"),
        Kind.HEADER: _("The header again"),
        Kind.NUMBERS: _("Column numbers"),
        Kind.HEADING: _("The heading of a part"),
        Kind.TOTAL: _("A total"),
        Kind.NOTE: _("A signature, a note or an unfilled row"),
        Kind.HIDDEN: _("Hidden in the workbook"),
        Kind.SKIPPED: _("Left out by you"),
    }[kind]


def row_numbers(text: str) -> set[int]:
    """`5, 8-10`."""
    numbers: set[int] = set()
    for part in re.sub(r"\s*[-–—]\s*", "-", text).replace(",", " ").replace(";", " ").split()[:500]:
        if not (found := re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part)):
            raise Unreadable(
                _("“%(text)s” is not a row. Write rows like 5, 8-10.") % {"text": part[:20]}
            )
        low, high = sorted((int(found[1]), int(found[2] or found[1])))
        numbers.update(range(low, min(high, MAX_ROWS) + 1))
    return numbers


def row_text(row: Row) -> str:
    return " ".join(" ".join(cell_text(cell) for cell in row if cell is not None).split())


def inherited_cells(reading: Reading) -> dict[int, dict[int, Cell]]:
    """A category or a sum merged down several rows belongs to each. By row, then by column."""
    rows = reading.sheet.rows
    read = {column.place for column in reading.columns if column.role != Role.IGNORED}
    shared = read - set(reading.places(Role.COUNT, *NAME_ROLES))
    inherited: dict[int, dict[int, Cell]] = {}
    for top, place, bottom, _right in reading.sheet.merges:
        if top >= reading.header.stop and place in shared:
            for number in range(top + 1, min(bottom, len(rows)) + 1):
                if any(rows[number - 1][other] is not None for other in read):
                    inherited.setdefault(number, {})[place] = rows[top - 1][place]
    return inherited


def looks_like_a_person(row: Row) -> bool:
    """Whatever the columns are: a date and a sex, in cells of their own or run together."""
    if any(map(cells.is_date, row)) and any(map(cells.spelled_sex, row)):
        return True
    texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 500]
    return any(_DATE_INSIDE.search(text) and _UNSPLIT.match(text) for text in texts)


class Sorter:
    """Sorts the rows below the header, which it must be given in order."""

    def __init__(self, reading: Reading) -> None:
        self.names = reading.places(*NAME_ROLES)
        self.categories = reading.places(Role.CATEGORY)
        self.facts = [
            column.place
            for column in reading.columns
            if column.role not in (Role.IGNORED, Role.CATEGORY, Role.CURRENCY, *NAME_ROLES)
        ]
        self.has_traits = bool(reading.places(Role.SEX, Role.BIRTH_DATE, Role.AGE))
        self.header = [reading.sheet.rows[number - 1] for number in reading.header]
        self.wide = {
            m.first_row for m in reading.sheet.merges if m.last_column - m.first_column > 2
        }
        self.last, self.last_number = Kind.HEADER, reading.header.stop - 1

    def sort(self, number: int, row: Row, values: Mapping[str, object]) -> Kind:
        """`values` are the row's cells that could be read, by role."""
        if self.last is Kind.HEADER and self._numbers_columns(row):
            kind = Kind.NUMBERS
        elif Role.SEX in values and (Role.BIRTH_DATE in values or Role.AGE in values):
            kind = Kind.PERSON
        else:
            kind = self._doubtful(number, row, values)
        self.last, self.last_number = kind, number
        return kind

    def _numbers_columns(self, row: Row) -> bool:
        texts = [cell_text(cell).strip("().") for cell in row if cell is not None]
        if len(texts) < 2 or not all(re.fullmatch(r"-?\d{1,3}[а-яa-z]?", text) for text in texts):
            return False
        in_order = texts == [str(place + 1) for place in range(len(texts))]
        return in_order or any(row[place] is not None for place in self.names)

    def _doubtful(self, number: int, row: Row, values: Mapping[str, object]) -> Kind:
        if row in self.header:
            return Kind.HEADER
        name = row_text([row[place] for place in self.names])
        # An occupation such as «Директор» beside a name says nothing of what the row is.
        label = name or row_text(row)
        if Role.SEX in values and name and not _TOTAL.match(name):
            return Kind.PERSON
        if Role.BIRTH_DATE in values:
            return Kind.NOTE if _DATED.search(self._lead(row, name)) else Kind.PERSON
        if _TOTAL.search(self._lead(row, name)):
            return Kind.TOTAL
        if Role.SEX in values or Role.AGE in values:
            return Kind.PERSON
        if Role.COUNT in values or any(map(is_sum, values)):
            labelled = name or any(row[place] is not None for place in self.categories)
            anonymous = not self.names and not self.categories and not self.has_traits
            return Kind.PERSON if labelled or anonymous else Kind.UNCLEAR
        if looks_like_a_person(row):
            return Kind.UNCLEAR
        return self._without_figures(number, row, name, label)

    def _lead(self, row: Row, name: str) -> str:
        """The name and what stands before it, less the category; the whole row if it has none."""
        if not name:
            return row_text(row)
        before = [cell for at, cell in enumerate(row[: self.names[0]]) if at not in self.categories]
        return row_text([*(cell for cell in before[:1] if not _is_serial(cell)), name])

    def _without_figures(self, number: int, row: Row, name: str, label: str) -> Kind:
        numbered = _is_serial(next(cell for cell in row if cell is not None))
        if name and numbered and _is_a_name(name):
            return Kind.BARE_NAME if self.facts else Kind.PERSON
        apart = number > self.last_number + 1 or self.last in (Kind.TOTAL, Kind.NOTE)
        said = row_text(row) if apart else self._lead(row, name)
        if _SIGNED.search(said) or _DATED.search(said) or "___" in row_text(row):
            return Kind.NOTE
        filled = [place for place, cell in enumerate(row) if not cells.is_nothing(cell)]
        if len(filled) > 1 and any(place in self.facts for place in filled):
            return Kind.PERSON
        if name and number not in self.wide and not _UNIT.search(name):
            if not self.facts and not apart:
                return Kind.PERSON
            if _is_a_name(name) or len(filled) > 1:
                return Kind.BARE_NAME if self.facts else Kind.PERSON
        return Kind.HEADING if len(filled) == 1 and re.search(r"[^\W\d]", label) else Kind.NOTE


def _is_serial(cell: Cell) -> bool:
    return cell_text(cell).rstrip(".").isdigit()


def _is_a_name(text: str) -> bool:
    parts = [part for part in text.split() if part.lower() not in _PARTICLES]
    if not parts or len(parts) > 5 or re.search(r"[\d:_«\"]", text) or _UNIT.search(text):
        return False
    if _SURNAME.fullmatch(parts[0]) and (len(parts) != 2 or not parts[1].islower()):
        return len(parts) <= 3 or not text.islower()
    return len(parts) > 1 and all(part[0].isupper() for part in parts)
