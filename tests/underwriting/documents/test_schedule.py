from datetime import datetime
from decimal import Decimal
from io import BytesIO

from django.utils import translation
from openpyxl import load_workbook

from tests.books import rated
from tests.underwriting.documents.samples import APPLICATIONS, covers, issued, long_list
from underwriting.quotes.services.documents import schedule_xlsx


def sheet_of(rating):
    return load_workbook(BytesIO(schedule_xlsx(issued(), rating))).active


def test_the_premiums_sum_to_the_total_by_risk_and_by_person():
    rating = rated(long_list(300) | {"end": "2028-01-31"})
    header, *persons, totals = sheet_of(rating).iter_rows(min_row=4, values_only=True)
    by_risk = [place for place, title in enumerate(header) if title.startswith("Premium")]

    def added(cells):
        return sum(Decimal(str(cell)) for cell in cells)

    assert (len(persons), len(by_risk)) == (300, 5)
    for row in (*persons, totals):
        assert added(row[place] for place in by_risk) == added([row[-1]])
    for place in by_risk:
        assert added(row[place] for row in persons) == added([totals[place]])
    assert added(row[-1] for row in persons) == rating.premium


def test_a_row_has_the_person_and_each_covers_sum_rate_and_premium():
    persons = [
        {"name": "=1+1", "sex": "F", "birth_date": "1985-03-04", "sums": {"A7": "0"}},
        {"age": 51, "count": 2},
    ]
    changes = {"covers": covers("1200", "A1", "A7"), "factors": [], "insured": persons}
    with translation.override("ru"):
        sheet = sheet_of(rated(APPLICATIONS["combined-2018"] | changes))
    _header, first, second, totals = sheet.iter_rows(min_row=4, values_only=True)
    assert first[:6] == (1, "=1+1", "Ж", datetime.fromisoformat("1985-03-04"), 41, 1)
    assert first[6:] == (1200, 0.413833333333, 4.97, None, None, None, 4.97)
    assert second[4:] == (51, 2, 1200, 0.413833333333, 9.94, 1200, 0.314166666667, 7.54, 17.48)
    assert (totals[0], totals[5], totals[-1]) == ("Итого", 3, 22.45)
    assert sheet["B5"].data_type == "s"
