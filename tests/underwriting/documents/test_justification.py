import re
from decimal import Decimal
from fractions import Fraction
from math import floor, prod

import pytest
from django.contrib.auth.models import User
from django.utils import translation

from tests.books import rated
from tests.underwriting.documents.samples import (
    APPLICATIONS,
    YEAR,
    covers,
    draft,
    issued,
    long_list,
    pages,
    text,
)
from underwriting.documents import rows
from underwriting.quotes.services.documents import justification_pdf

pytestmark = [pytest.mark.django_db, pytest.mark.once]

FIGURE = r"\d[\d,]*\.\d\d"
ROW = re.compile(
    rf"(?P<base>\([\d. +]+\)|[\d.]+)(?P<times>(?: × [\d./]+)+) [=≈] [\d.]+ (?:Σ )?(?P<sum>{FIGURE})"
    rf"(?: {FIGURE} (?:× (?P<persons>[\d,]+)|(?P<rounding>[+−] {FIGURE})))? (?P<premium>{FIGURE})"
)


def number(printed):
    above, _slash, below = re.sub("[, ]", "", printed).replace("−", "-").partition("/")
    return Fraction(above) / Fraction(below or 1)


def with_a_calculator(printed):
    """Work each row of the calculation from its own figures, and add the rows up."""
    total = 0
    for row in ROW.finditer(printed.partition("Calculation of the premium")[2]):
        base = sum(map(number, row["base"].strip("()").split("+")))
        rate = base * prod(map(number, row["times"].split("×")[1:]))
        each = Fraction(floor(number(row["sum"]) * rate + Fraction(1, 2)), 100)
        premium = each * number(row["persons"] or "1") + number(row["rounding"] or "0")
        assert premium == number(row["premium"]), row[0]
        total += premium
    return total


@pytest.mark.parametrize("product", APPLICATIONS)
def test_an_auditor_with_a_calculator_reaches_the_same_kopecks(product):
    rating = rated(APPLICATIONS[product])
    assert with_a_calculator(text(justification_pdf(issued(), rating))) == rating.premium


def test_it_gives_the_filing_each_coefficient_the_derivation_and_who_decided():
    approver = User(username="oleg", first_name="Oleg", last_name="Example")
    quote = issued(approved_by=approver, approved_at=issued().issued_at)
    printed = text(justification_pdf(quote, rated(APPLICATIONS["accident-2021"])))
    for expected in (
        "annex 2 to order 012",
        "Version 1, in force from 5 Feb 2021",
        "2,000 0.00003 50,000 50,000 1.6449 95 0.0030000 0.024175 0.027175 0.54349 0.54",
        "Sport and leisure cl. 4.12, table 15 0.6–2.3 1.2 Amateur football twice a week",
        "0.72–1.51, is scaled by 181/365",
        "(100 − 95) / (100 − 80)",
        "Priced by Vera Sample",
        "Approved by Oleg Example",
    ):
        assert expected in printed
    assert "DRAFT" not in printed


def test_in_russian_it_warns_of_a_disputed_rate_and_leaves_nothing_in_english():
    application = APPLICATIONS["combined-2018"] | {"factors": []}
    with translation.override("ru"):
        printed = text(justification_pdf(issued(), rated(application)))
    assert "указан тариф 0,29%, но его же исходные данные дают 1,114%" in printed
    assert set(re.findall("[A-Za-z]{3,}", printed)) == {"RUB", "Vera", "Sample", "xlsx"}


def test_an_unfinished_draft_is_marked_on_every_page():
    application = APPLICATIONS["travel-2019"] | {"factors": [{"code": "sport", "value": "2"}]}
    printed = pages(justification_pdf(draft(), rated(application)))
    assert len(printed) > 1
    assert all("DRAFT" in page for page in printed)
    assert "No reason is given yet" in " ".join(printed)


def test_markup_stays_text_and_a_long_reason_is_whole():
    reason = '<img src="static:icon.svg"> & ' + "because " * 240 + "finis"
    factors = [{"code": "sport", "value": "2", "reason": reason}]
    application = APPLICATIONS["travel-2019"] | {"factors": factors}
    printed = text(justification_pdf(issued(policyholder="<b>Co</b>"), rated(application)))
    assert reason in printed
    assert "<b>Co</b>" in printed


def test_a_long_list_with_no_two_sums_alike_is_summarised_by_rate_and_names_nobody():
    rating = rated(long_list(2000) | {"covers": covers("1", "A1", "G2")})
    printed = pages(justification_pdf(issued(), rating))
    assert len(printed) <= 5
    assert with_a_calculator(" ".join(printed)) == rating.premium
    assert "Person 1" not in " ".join(printed)
    assert "xlsx annex" in printed[-1]


def test_a_list_with_no_two_rates_alike_stays_short():
    own = {"code": "risk_factor", "option": "age_sex", "reason": "Scored"}
    persons = [
        {"factors": [own | {"value": str(Decimal(1100 + n) / 1000)}]}
        for n in range(rows.ROWS_BY_RATE + 1)
    ]
    rating = rated(
        YEAR | {"product": "group-2018", "covers": covers("1000", "A1"), "insured": persons}
    )
    printed = pages(justification_pdf(issued(), rating))
    assert len(printed) == 2
    assert "Individual values: 201" in " ".join(printed)
    assert "0.286 – 0.338 Σ 201,000.00 see the schedule of insured" in printed[1]


def test_a_refused_application_has_no_document():
    with pytest.raises(ValueError, match="refused"):
        justification_pdf(draft(), rated(APPLICATIONS["construction"] | {"covers": []}))
