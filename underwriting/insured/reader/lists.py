"""The reader's entry point, used by both the upload pages and the `rate` command."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import Sheet
from tariffs.rating.persons import category_key
from tariffs.rating.questions import QuestionType
from underwriting.insured.reader.columns import SAMPLED_ROWS, assign_roles
from underwriting.insured.reader.header import Header, find_header, header_at
from underwriting.insured.reader.headings import named_risks, stems, words
from underwriting.insured.reader.persons import PersonReader
from underwriting.insured.reader.types import (
    RISK_PREFIX,
    Answers,
    ListColumn,
    ListContext,
    ListedPerson,
    ListProblem,
    ListWarning,
    Question,
    Reading,
    Role,
)
from underwriting.insured.reader.wording import wording

# Headings of this many kinds make a sheet a likely list.
LIKELY = 2


def read_list(sheets: Sequence[Sheet], terms: ListContext, answers: Answers) -> Reading:
    """Return the list's persons, questions and problems.

    Raise `Unreadable` only if the list is too long or the requested sheet does not exist.
    """
    found = {sheet.name: (sheet, find_header(sheet, terms)) for sheet in sheets if sheet.rows}
    likely = _likely_sheets(list(found.values()))
    name = answers.get("sheet") or likely[0]
    if name not in found:
        why = _("There is no sheet “%(name)s”. The sheets: %(names)s.")
        raise Unreadable(why % {"name": name, "names": ", ".join(found) or "—"})
    sheet, header = found[name]
    if answers.get("header_row", "").isdecimal():
        header = header_at(sheet, int(answers["header_row"]), terms)

    reading = Reading(sheet, list(found), header.rows)
    if len(likely) > 1 and "sheet" not in answers:
        text = _("Several sheets look like a list of insured. Which one is it?")
        reading.ask(Question("sheet", text, {name: name for name in likely}), answers)
    elif others := [other for other in found if other != name]:
        why = _("Only the sheet “%(name)s” is read. Other sheets: %(others)s.")
        reading.note(why % {"name": name, "others": ", ".join(others)})
    assign_roles(reading, header.titles, terms, answers)
    if all(column.role == Role.IGNORED for column in reading.columns):
        reading.problems.append(ListProblem(wording(terms).no_columns))
        return reading
    if not header.rows and answers.get("header_row") != "0":
        text = _(
            "The columns were guessed from their cells. Is it true that the list has no header?"
        )
        reading.ask(Question("header_row", text, {"0": _("yes, there is no header")}), {})

    if reading.of_objects:
        _ask_about_rows_by_risk(reading, terms, answers)
    _take_percents_as_shown(reading, terms)
    if not reading.sheet.has_formats:
        reading.problems += _possible_percents(reading, terms)
    PersonReader(reading, terms, answers).read()
    if not reading.persons:
        reading.problems.append(ListProblem(wording(terms).no_rows))
    _note_columns(reading, terms)
    if not terms.has_objects:
        reading.warnings += _duplicates(reading.persons)
    return reading


def _likely_sheets(found: list[tuple[Sheet, Header]]) -> list[str]:
    """Return the likeliest sheets, preferring those with rows, then a header, then visible ones."""

    def merit(sheet: Sheet, header: Header) -> tuple[bool, int, bool]:
        return len(sheet.rows) >= header.rows.stop, min(header.strength, LIKELY), not sheet.hidden

    best = max(merit(*pair) for pair in found)
    return [sheet.name for sheet, header in found if merit(sheet, header) == best]


def _ask_about_rows_by_risk(reading: Reading, terms: ListContext, answers: Answers) -> None:
    """A list with a row for each risk would insure each object several times for all of them."""
    rows = reading.sheet.rows[reading.header.stop - 1 :][:SAMPLED_ROWS]
    for column in reading.columns:
        texts = {cell for row in rows if isinstance(cell := row[column.place], str)}
        if column.role == Role.IGNORED and len(texts) > 1 and _names_risks(column, texts, terms):
            text = _(
                "Column %(column)s names risks, but a row is read as an object with all the covers."
                " Give each object one row, with a column of sums for each risk."
            )
            choices = {str(Role.IGNORED): _("each row is an object with all the covers")}
            key = f"column.{column.letter}"
            reading.ask(Question(key, text % {"column": column.caption}, choices), answers)


def _names_risks(column: ListColumn, texts: set[str], terms: ListContext) -> bool:
    is_titled = words(column.title) in ("риск", "риски", "risk", "risks")
    return is_titled or all(named_risks(text, terms) for text in texts)


def asks_for_percents(terms: ListContext) -> bool:
    """Return whether the reader needs the number formats: a cell that shows 2% holds 0.02."""
    return any("%" in "".join(terms.questions[code].name) for code in terms.decisive)


def _take_percents_as_shown(reading: Reading, terms: ListContext) -> None:
    """Replace each answer that is formatted as a percent with its text, as a CSV file has it."""
    places = {column.place for column in reading.columns if terms.answer_column(column.role)}
    rows = list(reading.sheet.rows) if reading.sheet.formats else []
    for (number, place), form in reading.sheet.formats.items():
        cell = rows[number - 1][place] if place in places and number <= len(rows) else None
        if form.percent and isinstance(cell, Decimal):
            row = rows[number - 1] = list(rows[number - 1])
            row[place] = f"{cell.scaleb(2).normalize():f}%"
            reading.sheet = replace(reading.sheet, rows=rows)


def _possible_percents(reading: Reading, terms: ListContext) -> Iterator[ListProblem]:
    """Refuse a column of percents or of money that has nothing but fractions of one."""
    rows = reading.sheet.rows[max(reading.header, default=0) :]
    for column in reading.columns:
        found = terms.answer_column(column.role)
        if not found or (question := found.question).code not in terms.decisive:
            continue
        if question.type is QuestionType.MONEY or "%" in "".join(question.name):
            cells = (row[column.place] for row in rows)
            numbers = {cell for cell in cells if isinstance(cell, Decimal)}
            fractions = {number for number in numbers if 0 < number < 1}
            # Besides 0 and 100%, the column may have its own number under the heading.
            if fractions and numbers - fractions <= {0, 1, column.place + 1}:
                why = _(
                    "The figures under “%s” may be cells formatted as percents, where 0.02 is "
                    "shown as 2%%. Save the file as CSV, which keeps them as they are shown."
                )
                yield ListProblem(why % show(question), column=column.place)


def _note_columns(reading: Reading, terms: ListContext) -> None:
    asked = {question.key for question in reading.questions}
    unread = [
        column.caption
        for column in reading.columns
        if column.role == Role.IGNORED and column.title and f"column.{column.letter}" not in asked
    ]
    if unread:
        reading.note(_("Columns that are not read: %(columns)s.") % {"columns": ", ".join(unread)})
    for column in reading.columns:
        risk = column.role.removeprefix(RISK_PREFIX)
        if risk != column.role and risk not in terms.covered:
            why = _("Column %(column)s is not priced: its risk is not among the covers.")
            reading.note(why % {"column": column.caption})
        elif column.role == Role.SUM and stems(column.title):
            why = _("Column %(column)s is read as one sum for all covers.")
            reading.note(why % {"column": column.caption})


def _duplicates(persons: list[ListedPerson]) -> Iterator[ListProblem]:
    """Warn of equal names, in any case or word order, with the same date of birth or age."""
    first: dict[tuple[str, object], int] = {}
    why = _("Likely the same person as in row %(row)s. Both are counted.")
    for index, person in enumerate(persons):
        if "name" in person and person.get("count", 1) == 1:
            name = " ".join(sorted(category_key(person["name"]).replace(".", " ").split()))
            row = first.setdefault(
                (name, person.get("birth_date", person.get("age"))), person["row"]
            )
            if row != person["row"]:
                field = f"insured.{index}"
                yield ListProblem(
                    why % {"row": row}, person["row"], None, field, ListWarning.DUPLICATE
                )
