"""What people type and what Excel makes of it: read rightly, or refused with the cause."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs.formats.cells import CellError
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.table import NumberFormat
from tariffs.workbook import TABLES
from tariffs.workbook.grid import SourceCell

pytestmark = pytest.mark.once

PERCENT = NumberFormat(4, percent=True)


def read(field, cell, look=None, mark=""):
    table, name = field.split(".")
    column = TABLES[table]().columns[name]
    return str(column.widget.render(column.clean({name: SourceCell(cell, 1, 0, look, mark)})))


@pytest.mark.parametrize(
    ("field", "cell", "look", "expected"),
    [
        ("baserate.rate", "0,0030%", None, "0.0030"),
        ("baserate.rate", "0.0030 %", None, "0.0030"),
        ("baserate.rate", "1,114", None, "1.114"),
        ("baserate.rate", Decimal("0.00003"), PERCENT, "0.0030"),
        ("baserate.rate", Decimal("0.26"), NumberFormat(3, percent=False), "0.260"),
        ("baserate.rate", Decimal("0.2649"), NumberFormat(2, percent=False), "0.2649"),
        ("baserate.claim_probability", "0,0030%", None, "0.000030"),
        ("baserate.claim_probability", Decimal("0.00003"), PERCENT, "0.000030"),
        ("baserate.claim_probability", "4E-05", None, "0.00004"),
        ("baserate.printed_gross_rate", "0,260", None, "0.260"),
        ("baserate.mean_claim", "1\N{NO-BREAK SPACE}234,50", None, "1234.50"),
        ("baserate.mean_claim", "—", None, "None"),
        ("baserate.contracts", "2 500", None, "2500"),
        ("baserate.contracts", Decimal(5), NumberFormat(3, percent=False), "5"),
        ("baserate.age_from", "0", None, "0"),
        ("baserate.sex", "Муж.", None, "male"),
        ("baserate.sex", "ж", None, "female"),
        ("baserate.sex", "F", None, "female"),
        ("risk.basis", "За  поездку", None, "a trip"),
        ("risk.basis", None, None, "a year"),
        ("factor.many", "ИСТИНА", None, "yes"),
        ("option.band_to_included", "Нет", None, "no"),
        ("option.band_to_included", Decimal(0), None, "no"),
        ("option.code", Decimal(7), None, "7"),
        ("option.clause_ru", Decimal("2.1"), NumberFormat(2, percent=False), "2.10"),
        ("option.allowed", Decimal("1.5"), NumberFormat(2, percent=False), "1.50"),
        *[("option.allowed", f"1,01 {dash} 1,20", None, "1.01 – 1.20") for dash in "-‐‑‒–—―−"],
        ("option.allowed", "50000", None, "50000"),
        ("option.allowed", Decimal(50000), None, "50000"),
        ("formulainput.allowed", "1 000 – 50 000", None, "1000 – 50000"),
        ("risk.sums", Decimal(50000), None, "50 000"),
        ("risk.sums", "30 000; 50000", None, "30 000; 50 000"),
        ("tariffversion.currencies", "rub; usd", None, "RUB, USD"),
        ("tariffversion.effective_from", "05.02.2021", None, "2021-02-05"),
    ],
)
def test_a_cell_is_read_as_its_author_saw_it(field, cell, look, expected):
    assert read(field, cell, look) == expected


@pytest.mark.parametrize(
    ("field", "cell", "look", "cause"),
    [
        ("baserate.rate", "NaN", None, "not a number"),
        ("baserate.rate", "%", None, "not a number"),
        ("baserate.rate", "1e40", None, "At most 15 digits"),
        ("baserate.rate", None, None, "Fill in"),
        ("baserate.rate", CellError("#DIV/0!"), None, "#DIV/0!"),
        ("baserate.rate", date(2026, 2, 1), None, "into a date"),
        ("baserate.contracts", "5,000", None, "two ways"),
        ("baserate.contracts", "2,5", None, "not a whole number"),
        ("baserate.mean_claim", "1,500", None, "two ways"),
        ("baserate.safety_coefficient", Decimal("0.95"), PERCENT, "a percentage"),
        ("baserate.sex", "both", None, "male; female"),
        ("option.allowed", date(2026, 2, 1), None, "into a date"),
        ("risk.sums", date(2026, 2, 1), None, "into a date"),
        ("risk.sums", "30,000", None, "two ways"),
        ("option.allowed", "01.фев", None, "not a value or a range"),
        ("option.allowed", Decimal("1.2"), PERCENT, "a percentage"),
        ("option.code", date(2026, 3, 1), None, "into a date"),
        ("option.code", "3-Jan", None, "into a date"),
        ("option.code", "01.мар", None, "into a date"),
        ("option.code", "x" * 41, None, "at most 40"),
        ("factor.bounds", "0,5-0,9; 1,1-2", None, "one range"),
        ("tariffversion.effective_from", "02/05/2021", None, "day first or month first"),
    ],
)
def test_a_doubtful_cell_is_refused_with_the_cause(field, cell, look, cause):
    with pytest.raises(Unreadable, match=cause):
        read(field, cell, look)


def test_the_sheets_other_figures_settle_three_decimals():
    assert read("baserate.mean_claim", "1,500", mark=",") == "1.500"
    with pytest.raises(Unreadable, match="two ways"):
        read("baserate.mean_claim", "1,500", mark=".")
