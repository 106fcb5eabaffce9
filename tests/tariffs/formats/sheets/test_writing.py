import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest

from tariffs.formats.sheets.reading import read_sheets
from tariffs.formats.sheets.writing import (
    OutputColumn,
    OutputTable,
    Style,
    Styled,
    write_csv,
    write_xlsx,
)

TEXTS = ["=1+1", "==1+1", "'=1", "+7 900", "-x", "@a", "https://example.org", "<r><b/></r>", "007"]


def test_text_stays_text_in_xlsx():
    content = write_xlsx([OutputTable("A/B", [OutputColumn("Text")], ([text] for text in TEXTS))])
    cells = openpyxl.load_workbook(io.BytesIO(content))["A B"]["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert [row[0] for row in read_sheets(content)[0].rows[1:]] == TEXTS


def test_numbers_keep_their_digits_in_xlsx():
    long = Decimal("1234567890123456.78")
    row = [Decimal("0.260"), Styled(Decimal("1500.50"), Style.BOLD), long, 7, date(1985, 3, 4)]
    table = OutputTable("T", [OutputColumn("a", choices=["x", "y"])], [row], heading=["Title"])
    (sheet,) = read_sheets(write_xlsx([table]), formats=True)
    cells = sheet.rows[2]
    assert [str(sheet.formats[3, at].shown(cells[at])) for at in (0, 1)] == ["0.260", "1500.50"]
    assert cells[2:] == [str(long), 7, date(1985, 3, 4)]


def test_equal_tables_give_equal_bytes():
    tables, created = (
        [OutputTable("T", [OutputColumn("a")], [[1]])],
        datetime(2027, 1, 1, tzinfo=UTC),
    )
    assert write_xlsx(tables, created) == write_xlsx(tables, created)


@pytest.mark.parametrize(("russian", "number"), [(True, "-0,260"), (False, "-0.260")])
def test_csv_round_trip(russian, number):
    content = write_csv([[text, Decimal("-0.260")] for text in TEXTS], russian=russian)
    assert not any(line[0] in "=+-@" for line in content.decode("utf-8-sig").splitlines())
    assert read_sheets(content)[0].rows == [[text, number] for text in TEXTS]


def test_the_header_is_as_tall_as_its_longest_title():
    table = OutputTable(
        "T", [OutputColumn("a"), OutputColumn("three short words", 8)], [], heading=["Title"]
    )
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx([table]))).active
    assert sheet.row_dimensions[2].height == 45
