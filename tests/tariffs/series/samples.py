"""A made-up currency whose nominal changes on the third day."""

import io
from datetime import date
from decimal import Decimal

import xlsxwriter

SERIES = [
    (date(2030, 3, 11), 10, Decimal("1000.25")),
    (date(2030, 3, 12), 10, Decimal("1001.25")),
    (date(2030, 3, 13), 1, Decimal("99.925")),
    (date(2030, 3, 14), 1, Decimal("100.325")),
]
# For one unit the changes are 0.1, −0.2 and 0.4, so μ is 0.1 and σ² is 0.09;
# h = (100.325 + 36.5 ± 1.96 × √32.85) / 100.325.
CORRIDOR = {"mean": Decimal("0.1"), "variance": Decimal("0.09"), "min": "1.25", "max": "1.48"}


def lines(template, series=SERIES, mark="."):
    return "".join(
        template.format(day=day, nominal=nominal, rate=str(rate).replace(".", mark)) + "\r\n"
        for day, nominal, rate in series
    )


CSV = "date,nominal,rate\n" + lines("{day},{nominal},{rate}")
XML = (
    '<?xml version="1.0" encoding="windows-1251"?>'
    '<ValCurs ID="R00000" DateRange1="11.03.2030" DateRange2="14.03.2030" name="Пример">'
    + lines(
        '<Record Date="{day:%d.%m.%Y}" Id="R00000"><Nominal>{nominal}</Nominal>'
        "<Value>{rate}</Value><VunitRate>1,5</VunitRate></Record>",
        mark=",",
    )
    + "</ValCurs>"
)


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd.mm.yyyy"}) as written:
        for name, rows in sheets.items():
            sheet = written.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()
