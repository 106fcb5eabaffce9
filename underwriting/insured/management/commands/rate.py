import json
import sys
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from tariffs.models import Product
from tariffs.pricing import price
from tariffs.rating import read_application
from tariffs.rating.problems import Code
from tariffs.results import Json, parse_json, rating_json
from tariffs.sheets.delimited import decode
from tariffs.sheets.numbers import Unreadable

# Exit statuses. A refusal is a result, printed as JSON; the other is a fault of the call.
REFUSED, CANNOT_RUN = 1, 2


class Command(BaseCommand):
    help = "Price one application (.json) or one per line (.jsonl). Stores nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an application's JSON, or JSON lines")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        content = _content(file)
        _require_setup()
        many = file.suffix.lower() in (".jsonl", ".ndjson")
        for text in _lines(content) if many else [content]:
            result = _result(text)
            self.stdout.write(json.dumps(result))
            if "errors" in result and not many:
                sys.exit(REFUSED)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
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
    """The lines that are not blank. One in another encoding spoils only its own result."""
    with suppress(Unreadable):
        content = decode(content).encode()
    return [line for line in content.splitlines() if line.strip()]


def _result(text: bytes) -> Json:
    try:
        data = parse_json(_decoded(text))
    except Unreadable as error:
        return {"errors": [{"code": Code.INVALID, "field": "", "message": str(error)}]}
    return rating_json(price(read_application(data))[1])


def _decoded(text: bytes) -> str:
    try:
        return decode(text)
    except Unreadable:
        raise Unreadable(_("This is not JSON text. Save it as UTF-8.")) from None
