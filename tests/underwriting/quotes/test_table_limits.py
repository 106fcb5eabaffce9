"""Authority on tariffs with tables, objects, chosen base rates and sums in another currency."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from tariffs.rating.book import AnswerRef, Band, Ref, Rule, RuleKind
from tests.pages import squeezed
from tests.quoting import FLEET, MOTOR, SMALL_HOUSE, YEAR, limit, publish_changed
from underwriting.office.roles import UNDERWRITERS
from underwriting.quotes.services.authority import Authority, same_price_inputs, unlimited
from underwriting.quotes.services.drafts import create_draft

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("examples")]

CAR = {key: value for key, value in FLEET[0].items() if key != "id"}


@pytest.fixture
def beyond(underwriter):
    def breaches(application, persons=()):
        quote = create_draft(underwriter, application, list(persons))
        quote.refresh_from_db()
        assert quote.premium
        return squeezed(" ".join(Authority(underwriter).breaches(quote)))

    return breaches


def with_base(base, reason=""):
    return MOTOR | {"covers": [{"risk": "TPL", "base": base, "reason": reason}]}


def test_fixed_rows_neither_use_up_nor_widen_the_discount(beyond):
    limit(UNDERWRITERS, "example-travel", min_total_coefficient=Decimal("0.96"))
    trip = YEAR | {"product": "example-travel", "currency": "EUR", "end": "2027-01-10"}
    assert beyond(trip | {"covers": [{"risk": "BAG"}]}, [{"age": 5}]) == ""

    limit(UNDERWRITERS, "example-motor", min_total_coefficient=Decimal("0.96"))
    guarded = MOTOR | {"factors": [{"code": "guarded"}]}
    assert "coefficients come to 0.95, below" in beyond(guarded, FLEET[1:])

    limit(UNDERWRITERS, "example-property", min_total_coefficient=Decimal("0.96"))
    answers = SMALL_HOUSE["answers"] | {"deductible": "50000"}
    chosen = {"answers": answers, "factors": [{"code": "deductible", "value": "0.9"}]}
    assert "come to 0.9, below" in beyond(SMALL_HOUSE | chosen)


def test_a_low_base_rate_is_referred(beyond):
    row = limit(UNDERWRITERS, "example-motor")
    limit(UNDERWRITERS, "example-travel")
    gaps = (gap for holders in unlimited() if holders.users for gap in holders.gaps)
    assert [p.code for gap, products in gaps if "base rate" in gap for p in products] == [
        "example-motor"
    ]
    assert beyond(with_base("1500"), [CAR]) == ""
    row.min_base_position = Decimal(50)
    row.save()
    assert beyond(with_base("4750"), [CAR]) == ""
    assert "at 49.99% of its range" in beyond(with_base("4749.99"), [CAR])
    assert "at 23.68% of its range" in beyond(with_base("4750"), FLEET)
    assert beyond(MOTOR | {"covers": [{"risk": "HULL"}]}, FLEET) == ""


def test_a_sum_is_held_against_the_limit_in_its_own_currency(beyond):
    def in_euros(book):
        liability = replace(book.risks["TPL"], sum_currency="EUR")
        return replace(book, risks=book.risks | {"TPL": liability})

    publish_changed("example-motor", in_euros, effective_from=date(2026, 6, 1))
    roubles = limit(UNDERWRITERS, "example-motor", max_premium=Decimal(10**6))
    assert beyond(MOTOR, [CAR]) == ""
    roubles.max_sum_insured = Decimal(300_000)
    roubles.save()
    assert beyond(with_base("5000"), [CAR]).endswith("does not extend to sums insured in EUR.")
    euros = limit(UNDERWRITERS, "example-motor", currency="EUR", max_sum_insured=Decimal(399_999))
    assert "400,000.00 € is above the authority limit of 399,999.00 €" in beyond(MOTOR, [CAR])
    euros.max_sum_insured = Decimal(400_000)
    euros.save()
    assert beyond(with_base("5000"), [CAR]) == ""
    assert beyond(MOTOR, [CAR]).startswith("The sum insured 2,000,000.00 ₽")


def test_objects_are_added_up_unless_something_tells_them_apart(beyond):
    limit(UNDERWRITERS, "example-motor", max_sum_insured=Decimal(3_000_000), add_up_rows=True)
    message = beyond(MOTOR, [CAR, CAR])
    assert "add up to 4,000,000.00 ₽" in message
    assert "person" not in message
    for fleet in (
        [CAR | {"id": "1"}, CAR | {"id": "2"}],
        [CAR, CAR | {"answers": CAR["answers"] | {"power": "90"}}],
        [CAR | {"count": 5}],
    ):
        assert beyond(MOTOR, fleet) == ""


def test_an_advisory_rule_on_an_answer_needs_a_senior(beyond):
    young = Ref(answer=AnswerRef("drivers.age", Band(None, Decimal(22))))
    rules = (Rule(Ref(risk="HULL"), RuleKind.EXCLUDES, (young,), advisory=True),)
    publish_changed("example-motor", lambda book: replace(book, rules=rules), date(2026, 6, 1))
    limit(UNDERWRITERS, "example-motor", refer_advisory=True)
    assert beyond(MOTOR, [CAR]) == ""
    assert "advisory rules" in beyond(MOTOR, FLEET)


def test_a_base_rate_and_an_answer_change_the_price_but_a_reason_or_an_id_does_not():
    before = (with_base("5000"), [CAR])
    assert same_price_inputs(before, (with_base("5000", "No claims"), [CAR | {"id": "1"}]))
    assert not same_price_inputs(before, (with_base("5001"), [CAR]))
    assert not same_price_inputs(before, (with_base("5000"), [CAR | {"answers": {"type": "bus"}}]))
