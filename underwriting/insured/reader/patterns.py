"""Patterns that identify a row as a person, a total, a heading or a signature."""

import re

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from tariffs.formats.cells import Cell, cell_text
from tariffs.formats.sheets.table import Row, Sheet
from underwriting.insured.reader import cells


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)", re.IGNORECASE)


TOTAL = _words(
    r"итого|итог|подытог|всего|в том числе|в т\. ?ч|общая (?:\w+ )?сумма|общее \w+|^сумма"
    r"|из них|^мужчин|^женщин|^страхов\w+ (?:сумма|премия|взнос)|^премия|^premium|^sum insured"
    r"|^количество|средн(?:ий|яя|ее) (?:возраст|сумма|значение)|(?:sub-?)?totals?|^sum$|average"
)
# A total may add up a column of answers too. “Total Energies depot” is not one.
OPENS_TOTAL = _words(r"итого|подытог|всего|(?:sub-?|grand )?totals?(?! [^\W\d])")
DATED = _words(r"дата|составлен\w*|сформирован\w*|по состоянию|date|dated|as (?:of|at)|printed")
SIGNED = _words(
    r"_{3,}\w*|\w+_{3,}|подпись|расшифровка|м\. ?п|мп|страховател\w+|страховщик\w*|директор\w*"
    r"|руководитель|начальник|бухгалтер|менеджер|специалист|исполнитель|исп|тел|телефон|составил\w*"
    r"|ответственн\w+|утвержд\w+|согласовано|примечани\w+"
    r"|(?:страница|стр\.?|лист) ?\d+|конец|signature|signed"
    r"|policyholder|insurer|director|manager|ceo|cfo|prepared|approved|checked|generated|notes?"
    r"|accountant|officer|president|head of|chief|page \d+"
    r"|tel|phone|confidential|end of|^\*+\w*"
)
UNIT = _words(
    r"отдел\w*|цех|участок|служба|департамент|филиал|управление|подразделение|категория|группа"
    r"|бригада|офис|склад|магазин|сектор|дирекция|персонал|сотрудники|ооо|ао|пао|зао|department"
    r"|руковод\w+|состав|работники|рабочие|специалисты|администрац\w+|производств\w+"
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


def looks_like_a_person(row: Row) -> bool:
    """Return whether the row has a date and a sex in any columns, or is an unsplit CSV line."""
    if any(map(cells.is_date, row)) and any(map(cells.spelled_sex, row)):
        return True
    texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 500]
    return any(_DATE_INSIDE.search(text) and _UNSPLIT.match(text) for text in texts)


def is_serial(cell: Cell) -> bool:
    return cell_text(cell).rstrip(".").isdigit()


def is_a_name(text: str) -> bool:
    parts = [part for part in text.split() if part.lower() not in _PARTICLES]
    if not parts or len(parts) > 5 or re.search(r"[\d:_«\"]", text) or UNIT.search(text):
        return False
    if _SURNAME.fullmatch(parts[0]) and (len(parts) != 2 or not parts[1].islower()):
        return len(parts) <= 3 or not text.islower()
    return len(parts) > 1 and all(part[0].isupper() for part in parts)


def is_schedule(sheet: Sheet) -> bool:
    """Return whether the sheet is a quote's own schedule of insured, in either language."""
    title, separator, _quote = cell_text(sheet.rows[0][0]).partition(" · ")
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            titles = _("Schedule of insured"), _("Schedule of insured objects")
        if title in titles and separator:
            return True
    return False
