from dataclasses import replace
from decimal import Decimal

from tariffs.methodology.age_chart import BOTTOM, LEFT, RIGHT, TOP, age_chart
from tariffs.rating.book import BaseRate
from tests.books import book

GROUP = book("group-2018")


def chart_of(*bands):
    rates = (BaseRate(Decimal(rate), age_from=low, age_to=high) for low, high, rate in bands)
    return age_chart(GROUP, replace(GROUP.risks["G2"], rates=tuple(rates)))


def test_each_sex_has_a_line_through_all_its_ages():
    chart = age_chart(GROUP, GROUP.risks["G1"])
    men, women = chart.lines
    assert (men.legend.text, women.legend.text) == ("male", "female")
    assert len(men.points) == len(women.points) == 48
    assert [mark.text for mark in chart.rates] == ["0", "2", "4", "6", "8", "10"]
    assert men.points[-1] == (RIGHT, BOTTOM - round((BOTTOM - TOP) * 0.8857), "65: 8.857%")


def test_bands_are_level_and_the_line_breaks_where_there_is_no_rate():
    (line,) = chart_of((30, None, "5"), (None, 10, "0.5"), (11, 20, "2.5")).lines
    assert line.path == f"M{LEFT},184 H199 L213,112 H342 M485,{TOP} H{RIGHT}"


def test_a_rate_that_does_not_change_with_age_has_no_chart():
    assert chart_of((18, 65, "1")) is None
    assert age_chart(GROUP, GROUP.risks["A1"]) is None
