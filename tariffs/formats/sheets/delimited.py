"""Read CSV and other delimited text, detecting its encoding and delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache

from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, text_cell
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets import errors, limits
from tariffs.formats.sheets.table import Sheet, squared

# Text that a spreadsheet would run as a formula is saved with an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")

_SAMPLE = 64_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Windows-1251 wins a tie. The others come from Excel's "CSV (MS-DOS)", old mail and old Macs.
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-r", "mac-cyrillic")
_RUSSIAN_WORD = re.compile(r"\b(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)\b")
_COMMON_LETTERS = frozenset("оеаинтсрвл")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(?:<[?!]|<(?:html|table|meta|head|body)|MIME-Version:)", re.IGNORECASE)


def read_delimited(content: bytes) -> Sheet:
    text = decode(content)
    if _MARKUP.match(text):
        raise errors.markup()
    if declared := _DECLARED_DELIMITER.match(text):
        # Excel does not show this line, so the rows are numbered without it.
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE])
    if text.count(delimiter) > limits.MAX_CELLS:
        raise errors.too_large()

    cell = lru_cache(maxsize=2**16)(_cell)
    rows: list[list[Cell]] = []
    height = width = 0
    for number, record in enumerate(_records(text, delimiter), 1):
        while record and not record[-1]:
            record.pop()
        if record:
            height, width = number, max(width, len(record))
            if not limits.fits(height, width):
                raise errors.too_large()
            rows.extend([] for _blank in range(number - 1 - len(rows)))
            rows.append(list(map(cell, record)))
    return Sheet("", squared(rows))


def decode(content: bytes) -> str:
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Unreadable(
            _("Line %(line)s is cut short or is in another encoding. Save the file as UTF-8 CSV.")
            % {"line": line}
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:_SAMPLE])) * 100 > len(text[:_SAMPLE]):
        raise errors.not_a_table()
    return text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin text is 0, and of Cyrillic text 4.
    start = content[:_SAMPLE]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if (half.count(0) + half.count(4)) * 2 > len(half):
            return encoding
    # Text in a legacy code page is seldom valid UTF-8, so a mostly valid file is damaged UTF-8.
    as_utf8 = content.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if not broken or len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * broken:
        return "utf-8"
    first = max(as_utf8.index("\ufffd") - 100, 0)
    return _code_page(content[first : first + _SAMPLE])


def _code_page(sample: bytes) -> str:
    # Accented letters occur next to ASCII letters, whereas Cyrillic letters occur in runs.
    accented = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    if accented > len(re.findall(rb"[\x80-\xff]{2}", sample)):
        return "cp1252"

    def likeness(page: str) -> float:
        letters = "".join(_RUSSIAN_WORD.findall(sample.decode(page, "replace"))).lower()
        score = len(letters) + sum(letter in _COMMON_LETTERS for letter in letters)
        # A short sample is weak evidence, so a rare code page must score clearly higher.
        return score * 1.1 + 4 if page == _CYRILLIC_PAGES[0] else score

    return max(_CYRILLIC_PAGES, key=likeness)


def _delimiter(sample: str) -> str:
    """Guess the delimiter. A comma is the last choice, as it also occurs in numbers and titles."""
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:200]
    lines = [line for line in lines if re.search(r"[\t;|,]", line)]
    other = max("\t;|", key=lambda mark: sum(mark in line for line in lines))
    having = [line for line in lines if other in line]
    commas = {line.count(",") for line in lines}
    commas_fit_better = (
        len(having) < len(lines)
        and len(commas) == 1
        and all(line.count(other) < min(commas) for line in having)
    )
    return other if len(having) * 2 >= len(lines) and not commas_fit_better else ","


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Yield the rows. Refuse an unclosed quotation mark, which would swallow the later rows."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for count, line in enumerate(io.StringIO(text, newline="")):
            if count > limits.MAX_CELLS:
                raise errors.too_large()
            taken.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    while True:
        number += 1
        taken.clear()
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error:
            line = taken[0]
            if len(taken) > 1 or line.count('"') % 2 or len(line) > csv.field_size_limit():
                raise Unreadable(
                    _("Row %(row)s has a quotation mark that is not closed, or a cell too long.")
                    % {"row": number}
                ) from None
            # Only part of a cell is quoted. Excel accepts that, so parse the line leniently.
            yield next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _cell(text: str) -> Cell:
    if text.startswith("'") and FORMULA_START.match(text):
        text = text[1:]
    elif text.startswith('="') and text.endswith('"'):
        # Exports write ="…" to stop Excel from turning a code or a date into a number.
        text = text[2:-1]
    return text_cell(text)
