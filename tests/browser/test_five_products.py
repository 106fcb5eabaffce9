"""From login to both PDFs, for each filing. Each premium is worked out in its comment."""

from tests import word
from tests.pages import pdf_text

YEAR = {"start": "2027-01-01", "end": "2027-12-31"}


def reasoned(row, value):
    return {f"f.{row}.value": value, f"f.{row}.reason": "From the proposal form"}


QUOTES = {
    # 1 000 000.50 × 0.382% × 0.8 × 70% = 2 139.201
    "combined-2018": (
        {"end": "2027-06-30", "sum.A1": "1 000 000,50"} | reasoned("cover_time.-", "0,8"),
        "2,139.20 ₽",
    ),
    # 2 000 000 × 0.54% × 5/20 × 1.5 × 10 persons
    "accident-2021": (
        {"load": "80", "load_reason": "Sold directly", "sum.DEATH_A": "2000000", "p.0.count": "10"}
        | {"f.occupation.-.on": True, "f.occupation.-.option": "2"},
        "40,500.00 ₽",
    ),
    # 100 000 000 × (0.388 + 0.35)% × 1.1 × 1.7 × 18/12
    "construction": (
        {"end": "2028-06-30", "sum.W1": "100 000 000", "f.duration.-.on": True}
        | {"f.object_type.-.on": True, "f.object_type.-.option": "1"}
        | reasoned("clause.001", "1.1"),
        "2,070,090.00 ₽",
    ),
    # 500 000 × 0.308% for a woman of 41
    "group-2018": (
        {"sum.G1": "500 000", "p.0.sex": "F", "p.0.born": "04.03.1985"},
        "1,540.00 ₽",
    ),
    # 50 000 × 0.00332% × 14 days × 1.5 × 1.01 = 35.2086
    "travel-2019": (
        {"end": "2027-01-14", "currency": "EUR", "sum.R1": "50 000"}
        | reasoned("sport.-", "1,5")
        | reasoned("currency.-", "1,01"),
        "35.21 €",
    ),
}


def test_an_underwriter_prices_and_issues_a_quote_on_each_product(desk):
    for product, (typed, premium) in QUOTES.items():
        desk.new_quote(product)
        desk.type({"policyholder": "Sample LLC"} | YEAR | typed)
        assert desk.premium == premium
        desk.issue()
        for document in ("Tariff justification", "Client quote"):
            assert premium in pdf_text(desk.download(document)), (product, document)
        assert premium in word.text(desk.download("Quote in Word")), product
