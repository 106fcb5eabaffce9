"""The limits on the load, back-dating, split persons and advisory rules."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from tariffs.rating.book import Ref, Rule, RuleKind
from tests.pages import pdf_text, squeezed
from tests.quoting import draft, limit, publish_changed, starting_in, with_load, with_rate
from underwriting.api.representations import quote_json
from underwriting.office.roles import SENIORS, UNDERWRITERS, create_roles
from underwriting.operations.demo import add_demo
from underwriting.quotes.models import Quote
from underwriting.quotes.services.authority import Authority, unlimited
from underwriting.quotes.services.checks import quote_warnings
from underwriting.quotes.services.documents import justification_pdf
from underwriting.quotes.services.guards import BeyondAuthority, Stale
from underwriting.quotes.services.issuing import issuable_rating, issue_quote
from underwriting.quotes.services.outcomes import bind, require_bindable
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.referrals import (
    approve,
    refer,
    refer_binding,
    refuse_binding,
    waiting_for,
)

pytestmark = pytest.mark.usefixtures("filings")

IVANOV = {"name": "Иванов Пётр", "birth_date": "1980-05-01"}


def beyond(quote):
    return squeezed(" ".join(Authority(quote.author).breaches(quote)))


def warnings(quote):
    return [warning.code for warning in quote_warnings(quote, rating_of(quote))]


def test_the_lowest_load_holds_for_quotes_of_the_first_release_too(underwriter):
    row = limit(UNDERWRITERS, "accident-2021")
    assert beyond(draft(underwriter, **with_load("0"))) == ""
    row.min_load = Decimal(80)
    row.save()
    assert beyond(draft(underwriter, **with_load("80"))) == ""
    quote = draft(underwriter, **with_load("79.9"))
    assert beyond(quote) == "The load 79.9% is below the authority limit of 80%."
    Quote.objects.update(largest_person_sum=None, lowered_load=None)
    with pytest.raises(BeyondAuthority, match="The load"):
        issue_quote(Quote.objects.get(pk=quote.pk), underwriter)
    row.min_load = Decimal(100)
    row.save()
    assert beyond(draft(underwriter, **with_load("95"))) == ""
    assert beyond(draft(underwriter, **with_load("94"))).endswith("limit of 95%.")


def test_one_persons_rows_are_added_up(underwriter):
    row = limit(UNDERWRITERS, max_sum_insured=Decimal(1_500_000))
    assert beyond(draft(underwriter, [IVANOV, IVANOV])) == ""
    row.add_up_rows = True
    row.save()
    for persons in (
        [IVANOV, IVANOV | {"name": "ИВАНОВ   петр"}],
        [IVANOV, IVANOV | {"name": "Пётр Иванов", "category": "Office"}],
        [IVANOV | {"count": 2}],
        [{"name": "Иванов Пётр", "age": 40}] * 2,
    ):
        quote = draft(underwriter, persons)
        assert quote.largest_person_sum == 2_000_000
        assert "One person's rows add up" in beyond(quote)
    for persons in (
        [IVANOV, IVANOV | {"birth_date": "2001-05-01"}],
        [IVANOV, IVANOV | {"name": "Иванов Павел"}],
        [IVANOV, IVANOV | {"sum_insured": "500000"}],
        [{"birth_date": "1980-05-01"}] * 2,
        [{"name": "Drivers", "count": 30}],
    ):
        assert beyond(draft(underwriter, persons)) == ""


def test_an_advisory_warning_can_need_a_senior(underwriter):
    rule = Rule(Ref(risk="A1"), RuleKind.EXCLUDES, (Ref(factor="cover_time"),), advisory=True)
    publish_changed("combined-2018", lambda book: replace(book, rules=(rule,)))
    row, quote = limit(UNDERWRITERS), draft(underwriter)
    assert beyond(quote) == ""
    row.refer_advisory = True
    row.save()
    assert "advisory rules" in beyond(quote)
    assert beyond(draft(underwriter, factors=None)) == ""


def test_back_dating_is_counted_in_days_and_never_reaches_a_replaced_version(underwriter):
    row = limit(UNDERWRITERS)
    assert beyond(draft(underwriter, **starting_in(-900))) == ""
    row.max_backdating_days = 3
    row.save()
    assert warnings(draft(underwriter, **starting_in(0))) == []
    within = draft(underwriter, **starting_in(-3))
    assert (beyond(within), warnings(within)) == ("", ["backdated"])
    assert "back-dating: 4; authority limit: 3" in beyond(draft(underwriter, **starting_in(-4)))
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")), timezone.localdate())
    assert "has been replaced" in beyond(within)
    assert warnings(within) == ["backdated", "old_version"]
    assert beyond(draft(underwriter, **starting_in(0))) == ""


def test_an_issued_quote_keeps_the_warnings_of_its_day(rf, underwriter, wait):
    quote = draft(underwriter, **with_load("80", "Sold with no commission"), **starting_in(-2))
    issued = issue_quote(quote, underwriter)
    frozen = pdf_text(issued.documents.get(kind="justification").file.read())
    assert "Cover is back-dated" in frozen
    assert "Reason for the lower load: Sold with no commission" in frozen
    wait(5)
    publish_changed("accident-2021", lambda book: book, quote.start + timedelta(days=1))
    assert pdf_text(justification_pdf(issued, rating_of(issued))) == frozen
    assert [each["code"] for each in quote_json(rf.get("/"), issued)["warnings"]] == ["backdated"]


def test_a_late_binding_goes_to_a_senior(underwriter, senior, wait):
    limit(UNDERWRITERS, max_backdating_days=0, max_premium=Decimal(10**6))
    issued = issue_quote(draft(underwriter, currency="EUR", **starting_in(0)), senior)
    require_bindable(issued, underwriter)
    wait(1)
    assert warnings(issued) == []
    with pytest.raises(BeyondAuthority, match="A senior must bind"):
        bind(issued, underwriter)
    assert waiting_for(senior) == []
    refer_binding(issued, underwriter, "The client signed late")
    assert waiting_for(senior) == [issued]
    with pytest.raises(BeyondAuthority):
        refuse_binding(issued, underwriter, "Never mind")
    refuse_binding(issued, senior, "Ask whether there were claims")
    assert waiting_for(senior) == []
    refer_binding(issued, underwriter, "There were none")
    assert bind(issued, senior).status == "bound"
    assert waiting_for(senior) == []


def test_an_approved_back_dating_lasts_a_week(underwriter, senior, wait):
    limit(UNDERWRITERS, max_backdating_days=0)
    quote = draft(underwriter, **starting_in(-10))
    issued = issue_quote(approve(refer(quote, underwriter, "Agreed by phone"), senior), underwriter)
    wait(7)
    require_bindable(issued, underwriter)
    wait(1)
    with pytest.raises(BeyondAuthority):
        bind(issued, underwriter)


def test_an_approval_given_before_the_start_allows_no_back_dating(underwriter, senior, wait):
    limit(UNDERWRITERS, max_backdating_days=0, max_premium=Decimal(1))
    approved = approve(refer(draft(underwriter, **starting_in(0)), underwriter, "Large"), senior)
    with pytest.raises(Stale):
        refer(approved, underwriter, "Once more")
    wait(1)
    with pytest.raises(BeyondAuthority, match="back-dating"):
        issue_quote(approved, underwriter)
    again = refer(approved, underwriter, "The start has passed")
    assert again.approved_by is None
    assert issuable_rating(approve(again, senior), underwriter).premium == Decimal("3056.00")


def test_the_demo_starts_safe():
    create_roles()
    add_demo()
    junior = User.objects.get(username="underwriter")
    assert "The load" in beyond(draft(junior, **with_load("0")))
    assert "back-dating" in beyond(draft(junior, **starting_in(-1)))


def test_the_admin_starts_a_row_safe_and_shows_who_has_no_limit(admin_client, underwriter, senior):
    form = admin_client.get("/admin/quotes/authoritylimit/add/").context["adminform"].form
    safe = {"min_load": 100, "max_backdating_days": 0, "add_up_rows": True, "refer_advisory": True}
    assert {name: form.initial[name] for name in safe} == safe
    limit(UNDERWRITERS, "accident-2021", max_sum_insured=Decimal(1), max_premium=Decimal(1))
    gaps = {
        (*holders.groups, *holders.users): {gap: len(products) for gap, products in holders.gaps}
        for holders in unlimited()
    }
    no_row = "everything: there is no row for the product"
    some = "one person's sum split over several rows, total coefficient, load, back-dating"
    assert gaps == {
        ("admin",): {no_row: 5},
        (SENIORS, "senior"): {no_row: 5},
        (UNDERWRITERS, "underwriter"): {no_row: 4, f"{some}, advisory rules": 1},
    }
    assert "In no group" in admin_client.get("/admin/quotes/authoritylimit/").text
