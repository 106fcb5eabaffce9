"""The risks, by section.

`cover.A1` is the tick and `sum.A1` the sum insured. Where the base rate is chosen within a range,
it is `base.A1`, and `base_reason.A1` explains it.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.rating.book import Basis, RateBook, Risk, Section
from tariffs.rating.payload import ApplicationJson, CoverJson
from tariffs.rating.text import Name
from underwriting.quotes.forms.data import (
    TICKED,
    FormData,
    FormParser,
    as_number,
    as_text,
    money,
    money_rate,
    quantity,
)
from underwriting.quotes.forms.sums import SumField

# A product with more risks than this opens with its sections folded.
UNFOLDED_RISKS = 20
_TYPED = ("sum", "base", "base_reason")


class CoverRow(NamedTuple):
    risk: Risk
    ticked: bool
    sum_insured: str
    base: str = ""
    reason: str = ""
    # Whether the risk's table gives a range in any row.
    has_ranges: bool = False

    @property
    def sum_field(self) -> SumField:
        return SumField(self.risk, self.sum_insured)


class SectionRows(NamedTuple):
    section: Section
    rows: list[CoverRow]
    is_open: bool

    @property
    def takes_one_sum(self) -> bool:
        """Whether several of the risks have a box into which a sum is typed."""
        return sum(not row.sum_field.menu for row in self.rows) > 1


def fill(entries: FormData, application: ApplicationJson) -> None:
    for cover in application.get("covers", ()):
        entries.part("cover").texts[cover["risk"]] = TICKED
        entries.part("sum").texts[cover["risk"]] = as_number(cover.get("sum_insured"))
        entries.part("base").texts[cover["risk"]] = as_number(cover.get("base"))
        entries.part("base_reason").texts[cover["risk"]] = as_text(cover.get("reason"))


def ticked(entries: FormData, book: RateBook) -> list[str]:
    """Return the ticked codes in the filing's order, then any that this version no longer has."""
    codes = entries.part("cover").texts
    return [code for code in book.risks | codes if code in codes]  # type: ignore[operator]


def read(
    reader: FormParser, entries: FormData, codes: Sequence[str], in_money: Container[str] = ()
) -> list[CoverJson]:
    """Read the covers of these risks. Those `in_money` have a base rate that is an amount."""
    covers = []
    for index, code in enumerate(codes):
        path = f"covers.{index}"
        reader.names[path] = entries.part("cover").name(code)
        cover = CoverJson(risk=code)
        if amount := reader.value(f"{path}.sum_insured", entries.part("sum"), code, money):
            cover["sum_insured"] = amount
        parse = money_rate if code in in_money else quantity
        if base := reader.value(f"{path}.base", entries.part("base"), code, parse):
            cover["base"] = base
        if reason := reader.value(f"{path}.reason", entries.part("base_reason"), code, str):
            cover["reason"] = reason
        covers.append(cover)
    return covers


def sections(entries: FormData, book: RateBook) -> list[SectionRows]:
    codes = entries.part("cover").texts
    withdrawn = Section("-", Name(en=_("No longer in the tariff")))
    found: dict[Section, list[CoverRow]] = {
        section: [] for section in (withdrawn, *book.sections.values())
    }
    unknown = (Risk(c, Name(en=c), "-", Basis.ONCE, ()) for c in codes if c not in book.risks)
    for risk in (*unknown, *book.risks.values()):
        amount, base, reason = (entries.part(key).text(risk.code) for key in _TYPED)
        has_ranges = risk.table in book.tables and book.tables[risk.table].ranged_rows > 0
        row = CoverRow(risk, risk.code in codes, amount, base, reason, has_ranges)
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
