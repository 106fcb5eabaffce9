import json
import sys
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from tariffs.catalogue.pricing import price
from tariffs.formats.numbers import Unreadable
from tariffs.formats.results import RatingJson, parse_json, rating_json
from tariffs.formats.sheets.delimited import decode
from tariffs.formats.sheets.limits import MAX_FILE_BYTES
from tariffs.models import Product
from tariffs.rating import read_application
from tariffs.rating.application import SEXES
from underwriting.insured.reader.types import ANSWERS, Answers, ListProblem, Role, risk_role
from underwriting.insured.services.checking import check_list, checked_json, list_problem_json

# Exit statuses. A refused application prints its errors as JSON; a wrong call prints no JSON.
REFUSED, CANNOT_RUN = 1, 2


class Command(BaseCommand):
    help = "Price one application (.json) or one per line (.jsonl). Stores nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an application's JSON, or JSON lines")
        group = parser.add_argument_group("a list of insured, and answers to questions about it")
        add = group.add_argument
        add(
            "--insured", type=Path, metavar="LIST", help="xlsx, xls, ods or CSV; replaces `insured`"
        )
        add("--sheet", metavar="NAME", help="the sheet to read")
        add("--header-row", type=int, metavar="ROW", help="the row of headings; 0 if there is none")
        add(
            "--column",
            action="append",
            metavar="LETTER=ROLE",
            help=f"a column's role: {', '.join(Role)}, {risk_role('RISK')}, answers.QUESTION"
            " or answers.QUESTION.NUMBER.PART",
        )
        add("--date-order", choices=["dmy", "mdy"], help="how to read 04/03/1985")
        add("--mark", choices=["thousands", "decimals"], help="what the comma in 1,500 separates")
        add("--sex-one", choices=SEXES, help="the sex that the figure 1 means")
        add("--empty-sums", choices=["quote", "none"], help="what an empty sum for a risk means")
        add("--hidden-rows", choices=["take", "skip"], help="rows that the workbook hides")
        add(
            "--repeated-rows",
            choices=["separate", "continued"],
            help="rows that differ only in a repeated question, such as the driver",
        )
        add("--skip-rows", metavar="ROWS", help="rows to leave out, such as 5,8-10")
        add("--take-rows", metavar="ROWS", help="rows to read as entries, whatever they look like")

    def handle(self, *args: Any, file: Path, insured: Path | None, **options: Any) -> None:
        content, answers = _content(file), _answers(options)
        # One byte past the limit is enough to refuse a list.
        listed = _content(insured, MAX_FILE_BYTES + 1) if insured else None
        if answers and not insured:
            why = _("The options for a list need --insured.")
            raise CommandError(why, returncode=CANNOT_RUN)
        _require_setup()
        many = file.suffix.lower() in (".jsonl", ".ndjson")
        for text in _lines(content) if many else [content]:
            result = _result(text, listed, answers)
            self.stdout.write(json.dumps(result))
            if "errors" in result and not many:
                sys.exit(REFUSED)


def _answers(options: dict[str, Any]) -> Answers:
    answers = {key: str(options[key]) for key in ANSWERS if options[key] is not None}
    for given in options["column"] or ():
        letter, _equals, role = given.partition("=")
        answers[f"column.{letter.upper()}"] = role
    return answers


def _content(path: Path, limit: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        why = _("Cannot read %(file)s: %(reason)s.") % {"file": path, "reason": error.strerror}
        raise CommandError(why, returncode=CANNOT_RUN) from None


def _require_setup() -> None:
    try:
        ready = Product.objects.exists()
    except DatabaseError as error:
        why = _("The tariffs cannot be read (%(reason)s). Run the setup command first.")
        raise CommandError(why % {"reason": error}, returncode=CANNOT_RUN) from None
    if not ready:
        why = _("There are no tariffs yet. Run the setup command first.")
        raise CommandError(why, returncode=CANNOT_RUN)


def _lines(content: bytes) -> list[bytes]:
    """Return the lines that are not blank. A line in another encoding fails on its own."""
    with suppress(Unreadable):
        content = decode(content).encode()
    return [line for line in content.splitlines() if line.strip()]


def _result(text: bytes, listed: bytes | None, answers: Answers) -> RatingJson:
    try:
        data = parse_json(_decoded(text))
    except Unreadable as error:
        return {"errors": [list_problem_json(ListProblem(str(error), field=""))]}
    if listed is None or not isinstance(data, dict):
        return rating_json(price(read_application(data))[1])
    try:
        return checked_json(check_list(listed, read_application(data | {"insured": None}), answers))
    except Unreadable as error:
        return {"errors": [list_problem_json(ListProblem(str(error)))]}


def _decoded(text: bytes) -> str:
    try:
        return decode(text)
    except Unreadable:
        raise Unreadable(_("This is not JSON text. Save it as UTF-8.")) from None
