import pytest
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import translation

from tests.books import rated
from tests.underwriting.documents.samples import APPLICATIONS, covers
from underwriting.documents.waterfall import waterfall_bars


def test_each_bar_starts_where_the_last_one_ended():
    factors = [{"code": "geography", "value": "2"}, {"code": "deductible", "value": "0.25"}]
    year = {"end": "2027-12-31", "covers": covers("1000000", "W1"), "factors": factors}
    assert [tuple(bar) for bar in waterfall_bars(rated(APPLICATIONS["construction"] | year))] == [
        ("Base premium", "3,880.00", "whole", 0, 500),
        ("Location of the site", "+3,880.00", "up", 500, 500),
        ("Deductible", "−5,820.00", "down", 250, 750),
        ("Term", "0.00", "level", 250, 6),
        ("Premium", "1,940.00", "whole", 0, 250),
    ]


def test_a_refusal_has_no_bars_and_a_premium_of_zero_has_them():
    asked = APPLICATIONS["construction"] | {"factors": []}
    assert waterfall_bars(rated(asked | {"covers": []})) == []
    assert waterfall_bars(rated(asked | {"covers": covers("0.01", "W1")}))[-1].figure == "0.00"


@pytest.mark.once
def test_it_fits_a_narrow_column_and_needs_no_inline_style(browser):
    with translation.override("ru"):
        bars = waterfall_bars(rated(APPLICATIONS["construction"]))
        html = render_to_string("documents/waterfall.html", {"bars": bars})
    assert "style" not in html
    page = browser.new_page(viewport={"width": 360, "height": 600})
    page.set_content(html)
    for sheet in ("bootstrap/css/bootstrap.min.css", "app.css", "documents/waterfall.css"):
        page.add_style_tag(path=finders.find(sheet))
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert 70 < page.locator("svg").first.bounding_box()["width"] < 160
