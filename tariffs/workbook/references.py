"""Columns that refer to rows by code, not by id, so that a workbook imports anywhere."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from import_export import widgets

from tariffs.formats.fields import listed
from tariffs.formats.numbers import Unreadable
from tariffs.models import ListedAnswer, Option
from tariffs.workbook.grid import SourceCell
from tariffs.workbook.widgets import CellWidget, shown_text, turned_into_date

# What a CSV holds after Excel has taken a code such as 1-3 or 11-20 for a date.
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|[а-я]{3})"
_SAVED_DATE = re.compile(rf"\d\d?[-.]{_MONTH}|{_MONTH}[-.]\d\d")


class AlreadyReported(Unreadable):
    """The cell refers to a row that was skipped because of its own error."""


def code_of(row: Any) -> str:
    """Return the row's code, after its owner's if rows of other owners may have the same one."""
    if isinstance(row, Option | ListedAnswer):
        return f"{getattr(row, row.owner).code}/{row.code}"
    return str(row.code)


class CodeWidget(CellWidget):
    """A row's own code."""

    empty, width, as_text = "", 18, True

    def read(self, entry: SourceCell) -> str:
        code = shown_text(entry)
        if _SAVED_DATE.fullmatch(code):
            raise turned_into_date(code)
        return code


class ReferenceWidget(CellWidget):
    """The code of a row in another table."""

    width, as_text = 18, True

    def __init__(self, model: Any) -> None:
        self.model = model
        # The rows that stay, by code. None marks a row that was skipped.
        self.known: Mapping[str, Any] = {}

    def read(self, entry: SourceCell) -> Any:
        return self.find([shown_text(entry)])[0]

    def write(self, value: Any) -> str | None:
        return code_of(value)

    def find(self, codes: list[str]) -> list[Any]:
        if unknown := [code for code in codes if code not in self.known]:
            raise Unreadable(self._not_found(unknown))
        rows = [self.known[code] for code in codes]
        if None in rows:
            raise AlreadyReported
        return rows

    def _not_found(self, codes: list[str]) -> str:
        text = ", ".join(codes)
        table = capfirst(self.model._meta.verbose_name_plural)
        why = _("“%(code)s” is not a code in the table “%(table)s”.")
        why %= {"code": text[:60], "table": table}
        if not text.isascii():
            return " ".join([why, _("Codes are in Latin letters, and this has others.")])
        if self.model is Option and "/" not in text:
            return " ".join([why, _("Write an option after its factor: factor/option.")])
        return why


class ReferencesWidget(ReferenceWidget, widgets.ManyToManyWidget):
    """Any number of codes. The library saves these after their row."""

    empty, width = (), 28

    def read(self, entry: SourceCell) -> list[Any]:
        return self.find(listed(shown_text(entry)))

    def write(self, value: Any) -> str | None:
        return ", ".join(map(code_of, value.all())) or None
