import io
import zipfile
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tariffs.formats.cells import UNCALCULATED, CellError
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets import limits
from tariffs.formats.sheets.reading import read_sheets, read_upload
from tariffs.formats.sheets.table import Merge
from tests.tariffs.formats.sheets.files import archive, ods, xlsx

XLS = Path(__file__).parents[3] / "underwriting/insured/lists/same/three-name-columns.xls"
TEXT = [["ФИО", "Сумма, руб."], ["Тестова Алёна", "1 500,50"], ["Примеров Пётр", "20,00"]]


def rows(content):
    return read_sheets(content)[0].rows


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", [";", "\t", "|"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"],
)
def test_text_in_any_encoding(encoding, delimiter, newline):
    assert rows(newline.join(map(delimiter.join, TEXT)).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('a,b\n"x;y", "1,5"', [["a", "b"], ["x;y", "1,5"]]),
        ("a,b,c\nx;y,1,2\nz;y,3,4", [["a", "b", "c"], ["x;y", "1", "2"], ["z;y", "3", "4"]]),
        ("List, 2027\na;b\n1;2,5", [["List, 2027", None], ["a", "b"], ["1", "2,5"]]),
        ("sep=^\r\na^b;c", [["a", "b;c"]]),
        ('\n"a\nb";c\n\n;d\n;;\n', [[None, None], ["a\nb", "c"], [None, None], [None, "d"]]),
        ('"Ромашка" ООО;1\nb;2', [["Ромашка ООО", "1"], ["b", "2"]]),
        ('="007";\'=1+1;#ДЕЛ/0!;\u200b x\xa0', [["007", "=1+1", CellError("#ДЕЛ/0!"), "x"]]),
    ],
)
def test_delimited_text(text, expected):
    assert rows(text.encode()) == expected


def test_western_names_are_not_read_as_cyrillic():
    assert rows("Zoë Müller;F".encode("cp1252")) == [["Zoë Müller", "F"]]


@pytest.mark.parametrize("make", [xlsx, ods])
def test_workbook_keeps_row_numbers_and_drops_float_noise(make):
    content = make([[], [None, " a ", 0.1 + 0.2, 3, 1e20, date(1985, 3, 4)]])
    (sheet,) = read_sheets(content)
    ((number, row),) = sheet.filled_rows()
    assert number == 2
    assert row == [None, "a", Decimal("0.3"), 3, 10**20, date(1985, 3, 4)]
    assert [str(cell) for cell in row[2:5]] == ["0.3", "3", "1" + "0" * 20]


def test_xls():
    assert rows(XLS.read_bytes())[3][3:] == ["Мужской", date(1981, 1, 2), Decimal("750000.5")]


def test_faults_are_told_from_empty_cells():
    assert rows(xlsx([["#DIV/0!", None, "=A1*2", 1]])) == [
        [CellError("#DIV/0!"), None, CellError(UNCALCULATED), 1]
    ]
    error = (
        b'<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        b'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        b"</table:table-cell>"
    )
    bare = b'<table:table-cell table:formula="of:=1+1"/>'
    assert rows(ods([[error, None, bare]])) == [
        [CellError("#DIV/0!"), None, CellError(UNCALCULATED)]
    ]


def test_a_placeholder_zero_is_not_a_formulas_result():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_formula("A1", "=2*3")
        sheet.write_formula("B1", "=2*3", None, 6)
        sheet.write("C1", 0)
    assert rows(output.getvalue()) == [[CellError(UNCALCULATED), 6, 0]]


def test_what_a_workbook_says_of_its_sheets():
    def edit(workbook):
        workbook.epoch = CALENDAR_MAC_1904
        workbook["Old"].sheet_state = "hidden"
        workbook.active.merge_cells("B1:C1")
        workbook.active.row_dimensions[2].hidden = True

    content = xlsx(
        [["a", "b"], [datetime.fromisoformat("1985-03-04 10:00")]], more={"Old": [[1]]}, edit=edit
    )
    first, old = read_sheets(content)
    assert (first.hidden, old.hidden, first.from_1904) == (False, True, True)
    assert (first.merges, first.hidden_rows) == ([Merge(1, 1, 1, 2)], {2})
    assert first.rows[1][0] == date(1985, 3, 4)


@pytest.mark.parametrize(
    ("value", "code", "shown", "percent"),
    [
        (0.26, "0.000", "0.260", False),
        (0.00003, "0.0000%", "0.0030", True),
        (0.2645, "0.00", "0.2645", False),
        (1, "0%", "100", True),
        (0.5, '0.00"%"', "0.50", False),
    ],
)
def test_number_formats(value, code, shown, percent):
    def edit(workbook):
        workbook.active["B2"].number_format = code

    (sheet,) = read_sheets(xlsx([[1], [None, value]], edit=edit), formats=True)
    assert list(sheet.formats) == [(2, 1)]
    look = sheet.formats[2, 1]
    assert (str(look.shown(sheet.rows[1][1])), look.percent) == (shown, percent)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b" ;;\n", "empty"),
        (xlsx(), "empty"),
        (b"%PDF-1.7 ...", "not a table"),
        (bytes(range(256)), "not a table"),
        (archive({"word/document.xml": "<a/>"}), "not a table"),
        (b"<html><table></table></html>", "web page"),
        (xlsx([[1]])[:-200], "cut short"),
        (XLS.read_bytes()[:3000], "cut short"),
        ("Имя\nАлёна".encode()[:-1], "Line 2 is cut short"),
        (b'a;b\n"c;d\ne;f\n', "Row 2 has a quotation mark"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (ods([[1]], manifest="<manifest:encryption-data/>"), "password"),
        (b"a;" * 501, "too large"),
        (b"a\n" * 250_001, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, reason):
    with pytest.raises(Unreadable, match=reason):
        read_sheets(content)


@pytest.mark.parametrize("far_cell", ["B1048576", "XFD1048576"])
def test_a_workbook_that_inflates_is_refused(far_cell):
    def edit(workbook):
        workbook.active[far_cell] = " "

    with pytest.raises(Unreadable, match="too large"):
        read_sheets(xlsx([["a"]], edit=edit))


def test_an_archive_that_inflates_is_refused():
    output = io.BytesIO(xlsx([["a"]]))
    with (
        zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open("xl/padding.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE + 1):
            part.write(bytes(limits.MEGABYTE))
    with pytest.raises(Unreadable, match="too large"):
        read_sheets(output.getvalue())


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(Unreadable, match="50 MB"):
        read_upload(io.BytesIO(bytes(limits.MAX_FILE_BYTES + 1)))


@given(st.binary(max_size=80) | st.text('aя;,"\n\r\t=', max_size=30).map(str.encode))
def test_any_bytes_are_read_or_refused(content):
    try:
        (sheet,) = read_sheets(content)
    except Unreadable:
        return
    assert {len(row) for row in sheet.rows} == {sheet.width}
