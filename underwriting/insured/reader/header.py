"""Find a list's header: one row, or several with wide headings above narrow ones."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from tariffs.formats.cells import cell_text
from tariffs.formats.sheets.table import Row, Sheet
from underwriting.insured.reader import cells
from underwriting.insured.reader.headings import LONGEST_HEADING, Meaning, named_risks
from underwriting.insured.reader.question_columns import heading_kind
from underwriting.insured.reader.question_headings import matches
from underwriting.insured.reader.types import NAME_ROLES, ListContext, Role

# Counted in rows that are not blank.
SEARCHED_ROWS = 100
DEEPEST = 3
NO_HEADER = range(1, 1)
_DATE_HINT = re.compile(r"\W*(?:дд|dd|mm|yyyy|гггг)\W", re.IGNORECASE)


class Header(NamedTuple):
    rows: range
    titles: list[str]
    # How many kinds of data the headings name. With two, the sheet is likely a list of insured.
    strength: int


def find_header(sheet: Sheet, terms: ListContext) -> Header:
    """Return the header around the first row that names the most kinds of data."""
    rows = islice(sheet.filled_rows(), SEARCHED_ROWS)
    strengths = {
        number: _strength(_texts(row), terms) for number, row in rows if not _has_data(row)
    }
    if not any(strengths.values()):
        return header_at(sheet, 0, terms)
    best = max(strengths, key=strengths.__getitem__)
    if strengths[best] == 1:
        # A title such as «Застрахованные лица» is weaker than a row of several headings.
        ones = [number for number, strength in strengths.items() if strength]
        best = max(ones, key=lambda number: _weight(sheet.rows[number - 1], terms))
    return header_at(sheet, best, terms)


def header_at(sheet: Sheet, number: int, terms: ListContext) -> Header:
    if not 1 <= number <= len(sheet.rows):
        return Header(NO_HEADER, [""] * sheet.width, 0)
    first = last = number
    while last - first + 1 < DEEPEST:
        if last < len(sheet.rows) and _continues(sheet, range(first, last + 1), terms):
            last += 1
        elif first > 1 and _has_wide_headings(sheet.rows[first - 2], sheet.rows[first - 1], terms):
            first -= 1
        else:
            break
    rows = range(first, last + 1)
    titles = _titles(sheet, rows, terms)
    return Header(rows, titles, _strength(titles, terms))


def _texts(row: Row) -> list[str]:
    return [cell if isinstance(cell, str) else "" for cell in row]


def _weight(row: Row, terms: ListContext) -> tuple[int, int]:
    texts = [text for text in _texts(row) if text and not text.endswith(":")]
    ranks = [found.rank for text in texts if (found := heading_kind(text, terms))]
    return -min(ranks, default=len(row)), len(texts)


def _strength(titles: list[str], terms: ListContext) -> int:
    found = {known.role for title in titles if title and (known := heading_kind(title, terms))}
    return len({Role.NAME if role in NAME_ROLES else role for role in found} - {Role.IGNORED})


def _has_data(row: Row) -> bool:
    return any(map(cells.is_date, row)) and any(map(cells.spelled_sex, row))


def _is_wording(row: Row) -> bool:
    filled = [cell for cell in row if cell is not None]
    return bool(filled) and all(
        isinstance(cell, str) and len(cell) <= LONGEST_HEADING and not cell[0].isdigit()
        for cell in filled
    )


def _continues(sheet: Sheet, rows: range, terms: ListContext) -> bool:
    """Return whether the next row holds narrower headings or units, and not the first person."""
    above, below = sheet.rows[rows[-1] - 1], sheet.rows[rows[-1]]
    if any(m.first_row in rows and m.last_row == rows.stop for m in sheet.merges):
        return True
    if not _is_wording(below):
        return False
    texts = {place: text for place, text in enumerate(_texts(below)) if text}
    if any(_is_hint(text) for text in texts.values()):
        return True
    if len(texts) < 2:
        return False
    if _strength(list(texts.values()), terms) >= max(_strength(_texts(above), terms), 2):
        # The same headings again, in another language.
        return True
    known = any(heading_kind(text, terms) or named_risks(text, terms) for text in texts.values())
    under_wide = any(above[place] is None and place - 1 in texts for place in texts)
    leaves_gap = any(top is not None and low is None for top, low in zip(above, below, strict=True))
    return under_wide and leaves_gap and (known or min(texts) > 1)


def _is_hint(text: str) -> bool:
    unit = cells.heading_unit(text)
    return bool(_DATE_HINT.match(text) or (unit.currency and len(unit.rest.strip("() ")) < 2))


def _has_wide_headings(above: Row, row: Row, terms: ListContext) -> bool:
    """Return whether the row above holds wide headings, and not the list's title."""
    if not _is_wording(above) or not _is_wording(row):
        return False
    texts = {place: text for place, text in enumerate(_texts(above)) if text}
    start = min(place for place, cell in enumerate(row) if cell is not None)
    if any(text.endswith(":") for text in texts.values()):
        return False
    return any(
        len(texts) > 1
        if row[place] is None
        else place > start and _needs_more(str(row[place]), terms)
        for place, text in texts.items()
        if heading_kind(text, terms)
    )


def _needs_more(title: str, terms: ListContext) -> bool:
    """Return whether a heading depends on the one above it.

    «Смерть» or «Сумма» may appear under sums insured or under premiums, and «Возраст» under
    any driver.
    """
    found = matches(title, terms)
    if any(match.question.parent and not match.number for match in found):
        return True
    return heading_kind(title, terms) in (None, Meaning(Role.SUM, 1))


def _titles(sheet: Sheet, rows: range, terms: ListContext) -> list[str]:
    """Join each column's headings from the top down. A wide one applies to all its columns."""
    lines = [list(map(cell_text, sheet.rows[number - 1])) for number in rows]
    merges = [merge for merge in sheet.merges if merge.first_row in rows]
    for merge in merges:
        line = lines[merge.first_row - rows.start]
        for place in range(merge.first_column + 1, min(merge.last_column + 1, sheet.width)):
            line[place] = line[merge.first_column]
    if not merges:
        # Text files have no merged cells, so a wide heading is in the first of its columns.
        for line, below in pairwise(lines):
            for place in range(1, sheet.width):
                if not line[place] and below[place] and below[place - 1]:
                    line[place] = line[place - 1] if _needs_more(below[place], terms) else ""
    return [" ".join(filter(None, parts)) for parts in zip(*lines, strict=True)]
