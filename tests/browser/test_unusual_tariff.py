"""The quote page on shapes of tariff that the five filings lack."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tariffs.rating.book import Band, BandSource, FactorKind, Option, Presence
from tests.pages import pdf_text
from tests.quoting import publish_new
from tests.tariffs.rating.made_up import factor, ranges, small_book


def banded(code, source, *bands):
    options = [
        Option(str(place), ranges(allowed), band=Band(Decimal(low), Decimal(high)))
        for place, (low, high, allowed) in enumerate(bands)
    ]
    return factor(code, options, FactorKind.BAND, band_source=source, presence=Presence.COMPULSORY)


@pytest.fixture
def desk(desk):
    """No roubles, and codes that are numbers or the names of a dictionary's methods."""
    points = [Option("0", ranges("0.5")), Option("1", ranges("0..1"))]
    book = small_book(
        {"1": "1", "items": "2", "values": "3"},
        banded("0", BandSource.AGE, (0, 39, "1"), (40, 70, "2")),
        banded("size", BandSource.HEAD_COUNT, (1, 1, "1"), (2, 50, "0.5..0.9")),
        factor("extra", points, FactorKind.ADDITION, many=True, presence=Presence.COMPULSORY),
        currencies=("JPY", "EUR"),
    )
    publish_new(book)
    desk.new_quote("small")
    desk.type({"policyholder": "Sample LLC", "sum.1": "100 000", "sum.items": "100 000"})
    desk.type({"p.0.born": "30", "f.extra.0.on": True})
    return desk


def test_it_is_priced_compared_and_issued(desk):
    assert desk.premium == "4,000 JPY"  # 100 000 × (1.5% + 2.5%)
    desk.press("Add a person")
    desk.type({"p.1.born": "45", "f.size.-.value": "0.5", "f.size.-.reason": "Two of them"})
    desk.press("Sums by risk")
    desk.type({"p.0.sums.items": "0"})
    desk.press("Sums by risk")
    desk.type({"address": "1 Sample Street"})
    assert desk.premium == "4,750 JPY"  # (1 500 + 4 000 × 2) × 0.5
    desk.follow("Add an alternative")
    desk.follow("Compare alternatives")
    assert "?" not in desk.text
    desk.follow("Issue the quote")
    desk.follow("Q-")
    assert "4,750" in pdf_text(desk.download("Client quote"))


def test_a_head_count_in_no_band_is_told_beside_the_coefficient(desk):
    desk.type({"p.0.count": "51"})
    expect(desk.note("f.size.-.on")).to_contain_text("51 is in no band")
    expect(desk.field("f.size.-.on")).to_have_attribute("aria-invalid", "true")


def test_the_product_page_shows_the_bands(desk):
    desk.open("/products/small/")
    assert "40–70 2" in desk.text
