from datetime import date
from decimal import Decimal

import pytest

from tariffs.formats.cells import CellError
from tariffs.formats.dates import AmbiguousDate, DateOrder, cell_date, column_order, parse_date
from tariffs.formats.numbers import Unreadable

DAY = date(1985, 3, 4)


@pytest.mark.parametrize(
    "text",
    [
        "04.03.1985",
        "4.3.85",
        " 04. 03. 1985 г. ",
        "04.03.1985г.р.",
        "04,03,1985",
        "04 03 1985",
        "04.03.1985 0:00:00",
        "1985-03-04",
        "1985/3/4",
        "1985-03-04T00:00:00.000Z",
        "1985-03-04 12:00 AM",
        "4 марта 1985 года",
        "«04» Марта 1985 г.",
        "04.мар.85",
        "4-Mar-1985",
        "04MAR1985",
        "March 4th, 1985",
        "4th of March 1985",
        "04031985",
        "19850304",
    ],
)
def test_dates_as_people_write_them(text):
    assert parse_date(text) == DAY


@pytest.mark.parametrize(
    "text", ["", "31.02.1981", "03.13.1985", "1985", "03.1985", "март 1985", "4.3.985", "4.3.0985"]
)
def test_what_is_not_a_date(text):
    with pytest.raises(Unreadable, match="not a date"):
        parse_date(text)


def test_slashes_are_read_only_where_the_order_is_known():
    with pytest.raises(AmbiguousDate):
        parse_date("04/03/1985")
    assert parse_date("04/03/1985", DateOrder.DAY_FIRST) == DAY
    assert parse_date("3-4-1985", DateOrder.MONTH_FIRST) == DAY
    assert parse_date("12/31/1999") == parse_date("31/12/1999")
    assert parse_date("03/03/1985") == date(1985, 3, 3)


def test_two_digit_years_end_at_the_latest_date():
    start = date(2027, 1, 1)
    assert parse_date("12.11.62").year == 2062
    assert [parse_date(text, latest=start).year for text in ("12.11.62", "1.1.27", "2.1.27")] == [
        1962,
        2027,
        1927,
    ]


def test_cells():
    for cell in (DAY, Decimal(31110), Decimal("31110.75"), "31110", Decimal(4031985)):
        assert cell_date(cell) == DAY
    assert cell_date(Decimal(31110 - 1462), from_1904=True) == DAY


@pytest.mark.parametrize("cell", [Decimal(1985), Decimal(41), "1985", CellError("#REF!")])
def test_a_year_or_an_age_is_not_a_serial_date(cell):
    with pytest.raises(Unreadable):
        cell_date(cell)


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["04/03/1985", "25/07/1970"], DateOrder.DAY_FIRST),
        (["04/03/1985", "25.07.1970"], DateOrder.DAY_FIRST),
        (["3/4/85", "7/25/70 0:00"], DateOrder.MONTH_FIRST),
        (["04.03.1985", "03.13.1985"], DateOrder.DAY_FIRST),
        (["04/03/1985", DAY, None], None),
        (["04/03/1985", "25/07/1970", "07/25/1970"], None),
    ],
)
def test_the_order_of_a_column(cells, order):
    assert column_order(cells) == order
