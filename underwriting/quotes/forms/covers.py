"""The risks, by section: `cover.A1` is the tick and `sum.A1` the sum insured."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.rating.book import Basis, RateBook, Risk, Section
from tariffs.rating.payload import ApplicationJson, CoverJson
from tariffs.rating.text import Name
from underwriting.quotes.forms.data import TICKED, FormData, FormParser, as_number, money

# A product with more risks than this opens with its sections folded.
UNFOLDED_RISKS = 20


class CoverRow(NamedTuple):
    risk: Risk
    ticked: bool
    sum_insured: str


class SectionRows(NamedTuple):
    section: Section
    rows: list[CoverRow]
    is_open: bool


def fill(entries: FormData, application: ApplicationJson) -> None:
    for cover in application.get("covers", ()):
        entries.part("cover").texts[cover["risk"]] = TICKED
        entries.part("sum").texts[cover["risk"]] = as_number(cover.get("sum_insured"))


def ticked(entries: FormData, book: RateBook) -> list[str]:
    """Return the ticked codes in the filing's order, then any that this version no longer has."""
    codes = entries.part("cover").texts
    return [code for code in book.risks | codes if code in codes]  # type: ignore[operator]


def read(reader: FormParser, entries: FormData, codes: list[str]) -> list[CoverJson]:
    covers = []
    for index, code in enumerate(codes):
        path = f"covers.{index}"
        reader.names[path] = entries.part("cover").name(code)
        amount = reader.value(f"{path}.sum_insured", entries.part("sum"), code, money)
        covers.append(CoverJson(risk=code, sum_insured=amount) if amount else CoverJson(risk=code))
    return covers


def sections(entries: FormData, book: RateBook) -> list[SectionRows]:
    codes, sums = entries.part("cover").texts, entries.part("sum")
    withdrawn = Section("-", Name(en=_("No longer in the tariff")))
    found: dict[Section, list[CoverRow]] = {
        section: [] for section in (withdrawn, *book.sections.values())
    }
    unknown = (Risk(c, Name(en=c), "-", Basis.ONCE, ()) for c in codes if c not in book.risks)
    for risk in (*unknown, *book.risks.values()):
        row = CoverRow(risk, risk.code in codes, sums.text(risk.code))
        found[book.sections.get(risk.section, withdrawn)].append(row)
    is_short = len(book.risks) <= UNFOLDED_RISKS
    first = next((section for section, rows in found.items() if rows), None)
    return [
        SectionRows(
            section,
            rows,
            is_short or any(row.ticked for row in rows) or (not codes and section is first),
        )
        for section, rows in found.items()
        if rows
    ]
