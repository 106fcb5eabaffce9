import io

import pytest

from tariffs.formats.numbers import Unreadable
from tariffs.series import MAX_MEGABYTES, read_series
from tariffs.series.records import MAX_DAYS
from tests.tariffs.series.samples import CSV, SERIES, XML, lines, workbook

RUSSIAN = lines("{day:%d.%m.%Y};{nominal};{rate}", mark=",")
BANK_SHEET = [
    ["nominal", "data", "curs", "cdx"],
    *([nominal, day, rate, "Пример"] for day, nominal, rate in reversed(SERIES)),
]

SAME = {
    "clean": CSV,
    "russian excel": f"Дата;Единиц;Курс\r\n{RUSSIAN}".encode("cp1251"),
    "unicode text": f"Дата;Номинал;Курс\r\n{RUSSIAN}".replace(";", "\t").encode("utf-16"),
    "titles, totals and notes": (
        "Динамика курса;;\nДата выгрузки;15.03.2030;\n\n"
        f"Дата курса;Кол-во единиц;Курс, руб.\n1;2;3\n{RUSSIAN}\nСреднее;;550,4\nИсточник: банк;;\n"
    ),
    "any order of rows and columns": "Exchange rate,Change,Units,Date\n"
    + lines("{rate},0.5,{nominal},{day}", [SERIES[index] for index in (2, 0, 3, 1)]),
    "two downloads that overlap": CSV + CSV,
    "no headings": RUSSIAN,
    "unknown headings": "When;Per;XYZ\n" + RUSSIAN,
    "month first": "Date,Nominal,Rate\n" + lines("{day:%m/%d/%Y},{nominal},{rate}"),
    "rouble signs": "Дата;Номинал;Курс\n" + lines("{day};{nominal};{rate} ₽", mark=","),
    "the bank's workbook": workbook(Cover=[["Saved", SERIES[0][0], 5]], RC=BANK_SHEET),
    "xml": XML.encode("cp1251"),
    "xml saved again as utf-8": XML.encode("utf-8-sig"),
    "xml saved again as utf-16": XML.encode("utf-16"),
    "xml copied from a browser": "The document tree is shown below.\n" + XML.partition("?>")[2],
}

REFUSED = {
    "no such date": (CSV.replace("03-12", "02-30"), "Row 3: “2030-02-30” is not a date"),
    "damaged first day, no headings": (RUSSIAN.replace("11.03", "41.03"), "Row 1: “41.03.2030”"),
    "no date": (CSV.replace("2030-03-14", ""), "Row 5: The date is missing"),
    "no rate": (CSV.replace("99.925", ""), "Row 4: The rate is missing"),
    "text for a rate": (CSV.replace("99.925", "NaN"), "Row 4: “NaN” is not a number"),
    "zero rate": (CSV.replace("99.925", "0"), "Row 4: A rate must be above zero"),
    "zero nominal": (CSV.replace(",1,99", ",0,99"), "Row 4: The nominal must be"),
    "a row in another layout": (CSV.replace("12,10,", "12 10 "), "Row 3: "),
    "two rates on a day": (CSV + "2030-03-14,1,101", "Row 6: 14.Mar.2030 appears twice"),
    "unstated nominal": ("date,rate\n" + lines("{day},{rate}"), "Row 4: The rate of 13.Mar.2030"),
    "split by a decimal comma": (CSV.replace(".", ","), "Row 2: a decimal comma splits"),
    "day or month first": (
        "date,rate\n01/02/2030,5\n01/03/2030,6\n01/04/2030,7",
        "Row 2: “01/02/2030” can be read day first or month first",
    ),
    "too short": ("date,rate\n2030-01-01,5\n2030-01-02,6", "at least 3 days; the file has 2"),
    "no series": ("name,sex\nA,F", "No rate series was found"),
    "two columns of rates": ("Date,USD rate,EUR rate\n2030-01-01,5,6", "Columns B, C"),
    "two unheaded columns of rates": (
        "2030-01-01,5,6\n2030-01-02,5,7",
        "columns cannot be identified",
    ),
    "two currencies": ("date,rate,code\n2030-01-01,5,USD\n2030-01-02,6,EUR", "several currencies"),
    "two sheets": (workbook(USD=BANK_SHEET, EUR=BANK_SHEET), "Several sheets .*: USD, EUR"),
    "xml cut short": (XML[:-20], "cut short"),
    "xml with a bad value": (XML.replace("1001,25", "—"), "Record 2: “—” is not a number"),
    "xml of one day's currencies": ("<ValCurs><Valute/></ValCurs>", "no “Record” elements"),
    "xml of two currencies": (XML.replace('Id="R00000"', 'Id="R1"', 1), "several currencies"),
    "xml with entities": (
        XML.replace("?>", '?><!DOCTYPE ValCurs [<!ENTITY n "1">]>').replace(">1<", ">&n;<"),
        "cut short or altered",
    ),
    "too many days": ("date,rate\n" + "2030-01-01,5\n" * (MAX_DAYS + 1), "at most 50,000 days"),
    "too large": (b" " * (MAX_MEGABYTES * 2**20 + 1), "at most 10 MB"),
}


def read(content):
    return read_series(io.BytesIO(content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize("form", SAME)
def test_a_series_reads_the_same_however_it_is_saved(form):
    assert read(SAME[form]) == SERIES


def test_without_a_nominal_column_rates_are_for_one_unit():
    whole = read("Дата,Курс,Изменение курса\n11.03.2030,90,0\n12.03.2030,91,1\n13.03.2030,93,2")
    assert [(seen.nominal, seen.rate) for seen in whole] == [(1, 90), (1, 91), (1, 93)]


@pytest.mark.parametrize("fault", REFUSED)
def test_a_doubtful_file_is_refused_with_the_cause(fault):
    content, message = REFUSED[fault]
    with pytest.raises(Unreadable, match=message):
        read(content)


def test_problems_are_listed_together_up_to_ten():
    with pytest.raises(Unreadable) as refusal:
        read("date,rate\n" + "".join(f"2030-01-{day:02},x\n" for day in range(1, 14)))
    *listed, last = str(refusal.value).splitlines()
    assert [line.partition(":")[0] for line in listed] == [f"Row {row}" for row in range(2, 12)]
    assert last == "Further problems: 3."
