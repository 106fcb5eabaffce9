from decimal import Decimal

import pytest

from tests.pages import pdf_text
from tests.quoting import APPLICATION, draft, limit, publish_changed, with_rate
from underwriting.office.roles import SENIORS, UNDERWRITERS
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.drafts import save_draft
from underwriting.quotes.services.guards import BeyondAuthority, QuoteRefused, Stale
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.referrals import approve, refer, send_back, waiting_for
from underwriting.quotes.services.state import follow_tariff

pytestmark = pytest.mark.usefixtures("filings")


@pytest.fixture
def referred(underwriter):
    limit(UNDERWRITERS, max_premium=Decimal(3000))
    return refer(draft(underwriter), underwriter, "A long-standing client")


@pytest.mark.parametrize(
    ("name", "enough", "too_little"),
    [
        ("max_sum_insured", "1000000", "999999.99"),
        ("max_premium", "3056", "3055.99"),
        ("min_total_coefficient", "0.8", "0.801"),
    ],
)
def test_each_limit_includes_its_own_figure(underwriter, name, enough, too_little):
    quote, row = draft(underwriter), limit(UNDERWRITERS, **{name: Decimal(too_little)})
    with pytest.raises(BeyondAuthority):
        issue_quote(quote, underwriter)
    setattr(row, name, Decimal(enough))
    row.save()
    assert Authority(underwriter).breaches(quote) == []


def test_a_limit_in_roubles_gives_no_authority_in_euros(underwriter):
    limit(UNDERWRITERS, max_premium=Decimal(10**6))
    quote = draft(underwriter, currency="EUR")
    assert Authority(underwriter).breaches(quote) == [
        "Your authority does not extend to quotes in EUR."
    ]


def test_a_row_without_money_holds_in_any_currency_until_the_group_limits_money(underwriter):
    limit(UNDERWRITERS, currency="EUR", min_total_coefficient=Decimal("0.5"))
    quote = draft(underwriter, currency="USD")
    assert Authority(underwriter).breaches(quote) == []
    limit(UNDERWRITERS, max_premium=Decimal(10**6))
    assert "does not extend to quotes in USD" in Authority(underwriter).breaches(quote)[0]


def test_a_new_version_voids_the_approval_in_nobodys_name(referred, senior):
    approved = approve(referred, senior)
    publish_changed("combined-2018", with_rate("A1", Decimal("0.5")))
    last = follow_tariff(approved, senior).events.last()
    assert (last.kind, last.user) == ("voided", None)


def test_an_approved_quote_is_issued_and_names_its_approver(referred, underwriter, make_user):
    senior = make_user("chief", SENIORS, first_name="Sample", last_name="Senior")
    assert waiting_for(senior) == [referred]
    issued = issue_quote(approve(referred, senior), underwriter)
    assert "Sample Senior" in pdf_text(issued.documents.get(kind="justification").file.read())


def test_only_a_senior_whose_limits_cover_the_quote_decides(referred, senior, make_user):
    limit(SENIORS, max_premium=Decimal(3001))
    for user in (senior, make_user("colleague", UNDERWRITERS)):
        assert waiting_for(user) == []
        for decide in (approve, send_back):
            with pytest.raises(BeyondAuthority):
                decide(referred, user, "Looks fine")


def test_nobody_approves_their_own_quote(senior, underwriter):
    quote = refer(draft(senior), underwriter, "Please look")
    with pytest.raises(BeyondAuthority, match="you wrote"):
        approve(quote, senior)


def test_any_edit_voids_the_approval(referred, underwriter, senior):
    approved = approve(referred, senior)
    assert save_draft(approved, underwriter, application=APPLICATION)[0].status == "approved"
    edited, _rating = save_draft(approved, underwriter, details={"address": "1 Sample Street"})
    assert (edited.status, edited.approved_by) == ("draft", None)
    with pytest.raises(BeyondAuthority):
        issue_quote(edited, underwriter)


def test_a_senior_approves_only_what_they_saw(referred, underwriter, senior):
    edited, _rating = save_draft(referred, underwriter, details={"policyholder": "Another"})
    refer(edited, underwriter, "Once more")
    with pytest.raises(Stale):
        approve(referred, senior)


def test_a_value_outside_the_filing_cannot_even_be_referred(underwriter):
    quote = draft(underwriter, factors=[{"code": "cover_time", "value": "0.01", "reason": "x"}])
    with pytest.raises(QuoteRefused, match="not finished"):
        refer(quote, underwriter, "Please")


def test_a_returned_quote_shows_its_author_why(client, referred, underwriter, senior):
    send_back(referred, senior, "Ask for the claims record")
    client.force_login(underwriter)
    page = client.get(referred.get_absolute_url(), follow=True)
    assert page.context["returned"].comment == "Ask for the claims record"
    assert 'id="editor"' in page.text


def test_the_comment_of_a_refused_step_is_put_back(client, referred, senior):
    client.force_login(senior)
    form = {"edits": 7, "comment": "A long thought"}
    page = client.post(f"/quotes/{referred.pk}/do/return/", form, follow=True)
    assert "has changed since you opened it" in page.text
    assert "A long thought</textarea>" in page.text
