from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest

from tariffs.actuarial.audit import Check, audit
from tariffs.formats.display import show
from tests.books import PRODUCTS, book
from tests.fixtures.tables import audit_columns
from tests.tariffs.actuarial.inputs import inputs

FINDINGS = [(product, found) for product in PRODUCTS for found in audit(book(product)).values()]


def finding(filed, **figures):
    return Check(Decimal(filed), inputs(**figures), None)


def test_the_audit_finds_exactly_what_was_worked_out_apart():
    found = {
        (product, f.risk.code, " ".join(f.rate.variants), f.rate.sex, str(f.rate.age_from or "")): (
            f"{f.derived.gross_rate:.8f}",
            f.status,
        )
        for product, f in FINDINGS
    }
    assert found == audit_columns()
    assert Counter(f.status for _, f in FINDINGS) == {"exact": 252, "rounding": 51, "differs": 12}


def test_nine_rates_are_disputed_before_the_underwriter():
    disputed = {
        (product, risk.code): rate.disputed_by
        for product in PRODUCTS
        for risk in book(product).risks.values()
        for rate in risk.rates
        if rate.disputed_by
    }
    assert set(disputed) == {
        ("combined-2018", "A7"),
        *(("group-2018", code) for code in ["A2a", "A2b", "A2c", "A2d", "A2e", "A3a", "A3b"]),
        ("travel-2019", "R58"),
    }
    assert disputed["combined-2018", "A7"] == Decimal("1.114")


@pytest.mark.parametrize(
    ("product", "risk", "remark"),
    [
        ("travel-2019", "R9", "The mean claim 35 exceeds the mean sum insured 30."),
        ("group-2018", "A12", "Tr is printed as 0.2309; the inputs give 0.1309."),
        ("group-2018", "A3b", "carries a load of about 30% instead of 80.5%."),
    ],
)
def test_remarks_on_the_filings(product, risk, remark):
    (found,) = (f for code, f in FINDINGS if (code, f.risk.code) == (product, risk))
    assert remark in show(found.remarks)


def test_rates_left_on_the_old_load_are_remarked_on():
    findings = audit(replace(book("accident-2021"), load=Decimal(90))).values()
    assert {show(found.remarks) for found in findings} == {
        "It is derived with a load of 95%, but the version states 90%."
    }


def test_rounding_alone_draws_no_remark():
    remarked = {f.risk.code for _, f in FINDINGS if f.remarks and not f.material}
    assert remarked == {"A12", "R9"}


@pytest.mark.parametrize(
    ("filed", "q", "status", "material"),
    [
        ("15.50", "0.2", "exact", False),
        ("16", "0.2000", "exact", False),
        ("16.0", "0.2", "rounding", False),
        ("16.0", "0.2000", "differs", True),
        ("15.60", "0.2000", "differs", False),
    ],
)
def test_printed_digits_decide_the_status(filed, q, status, material):
    found = finding(filed, q=q)
    assert (found.status, found.material) == (status, material)


def test_the_gap_is_in_percent_of_the_derived_rate():
    assert finding("12.4").gap == -20


def test_a_filed_rate_that_left_its_printed_derivation_behind_is_remarked_on():
    assert finding("16", printed_gross_rate="15.500").remarks == ()
    assert show(finding("17.0", printed_gross_rate="15.500").remarks) == (
        "Policies are priced at 17.0, which is not the printed 15.500 rounded."
    )


def priced_at(filed, printed, q="0.2000"):
    """The inputs give 0.5425. With q printed as 0.2, they could give 0.42 to 0.66."""
    printed = {"printed_gross_rate": printed} if printed else {}
    return finding(filed, q=q, claim="17.5", **printed)


@pytest.mark.parametrize(
    ("filed", "printed", "q", "status", "material"),
    [
        ("0.54", "0.54", "0.2000", "exact", False),
        ("0.054", "0.54", "0.2000", "differs", True),
        ("5.4", "0.54", "0.2000", "differs", True),
        # Rounded up; beyond its last digit but within 1%; beyond both.
        ("0.55", "0.5425", "0.2000", "exact", False),
        ("0.547", "0.5425", "0.2000", "exact", False),
        ("0.549", "0.5425", "0.2000", "differs", True),
        ("0.53", "0.54", "0.2000", "differs", True),
        # One digit excuses nothing, unless the filing prints just that.
        ("0.5", "0.54", "0.2000", "differs", True),
        ("1", "0.54", "0.2000", "differs", True),
        ("0.5", None, "0.2000", "differs", True),
        ("1", None, "0.2", "differs", True),
        ("0.5", "0.5", "0.2000", "exact", False),
        # The rounding of q explains the printed Tb, and no other rate.
        ("0.604", "0.604", "0.2", "rounding", False),
        ("0.60", "0.604", "0.2", "rounding", False),
        ("0.54", "0.604", "0.2", "rounding", False),
        ("0.45", "0.604", "0.2", "differs", True),
        ("0.45", "0.54", "0.2", "differs", True),
        # A wrong Tb is disputed only while policies are priced at it.
        ("0.15", "0.151", "0.2000", "differs", True),
        ("0.54", "0.151", "0.2000", "differs", False),
        ("0.15", "0", "0.2", "differs", True),
    ],
)
def test_the_rate_that_prices_is_judged_too(filed, printed, q, status, material):
    found = priced_at(filed, printed, q)
    assert (found.status, found.material) == (status, material)


def test_the_gap_and_the_remark_are_about_the_rate_that_departs():
    found = priced_at("0.5", "0.54")
    assert (found.compared, found.gap) == (Decimal("0.5"), Decimal("-7.83"))
    assert show(found.remarks) == (
        "Policies are priced at 0.50, which is not the printed 0.54 rounded."
    )
