"""No page offers a step that will be refused: each button on each page is pressed."""

import re
from decimal import Decimal

import pytest
from django.contrib.auth.models import Permission, User
from django.contrib.messages import ERROR, get_messages
from django.db import transaction
from django.test import Client

from tests.quoting import draft, limit, starting_in, with_load
from underwriting.office.roles import UNDERWRITERS
from underwriting.operations.anonymisation import anonymise
from underwriting.quotes.models import Quote
from underwriting.quotes.services import issuing
from underwriting.quotes.services.drafts import MAX_ALTERNATIVES, add_alternative
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, decline, renew, revise
from underwriting.quotes.services.referrals import approve, refer, refer_binding

# The quote page's own buttons follow each save, and are tested in the browser.
LIVE = re.compile(r"<form[^>]*data-needs-finished>")
STEP = re.compile(r'action="/quotes/(\d+)/do/([\w-]+)/"')


def situations(junior, senior, wait):
    """Each quote, with the steps offered to the junior and to the senior, and a reason given."""

    def issued(days=30):
        return issue_quote(draft(junior, **starting_in(days)), senior)

    def referred(days=30):
        return refer(draft(junior, **starting_in(days)), junior, "Please look")

    late, asked, stale_approval = issued(0), issued(0), approve(referred(0), senior)
    wait(1)
    refer_binding(asked, junior, "Signed late")
    full, lost, forgotten = issued(), decline(issued(), junior, "Too dear"), issued()
    for _option in range(MAX_ALTERNATIVES - 1):
        issue_quote(add_alternative(full, junior), senior)
    bind(issue_quote(add_alternative(lost, junior), senior), junior)
    anonymise(decline(forgotten, junior, "Too dear"))
    expired = issued()
    Quote.objects.filter(pk=expired.pk).update(valid_until="2020-01-01")
    renewed = bind(issued(), junior)
    lapsed = decline(issue_quote(renew(renewed, junior), senior), junior, "Too dear")
    bind(issue_quote(renew(renewed, junior), senior), junior)
    second_renewal = issue_quote(revise(lapsed, junior), senior)
    more = "copy option"
    return [
        (draft(junior), f"discard {more}", f"discard issue {more}", "above the authority limit"),
        (draft(junior, **with_load("80")), f"discard {more}", f"discard {more}", "not finished"),
        (referred(), more, f"approve return issue {more}", "A senior underwriter decides"),
        (approve(referred(), senior), f"issue {more}", f"issue {more}", ""),
        (stale_approval, f"refer {more}", f"issue {more}", "Days of back-dating"),
        (
            late,
            f"refer-binding decline revise {more}",
            f"bind decline revise {more}",
            "A senior must bind",
        ),
        (
            asked,
            f"decline revise {more}",
            f"bind refuse-binding decline revise {more}",
            "Senior asked to bind",
        ),
        (full, "bind decline revise copy", "bind decline revise copy", "at most 5 alternatives"),
        (lost, "copy", "copy", "already bound"),
        (forgotten, "", "", "anonymised quote cannot be copied"),
        (expired, f"revise {more}", f"revise {more}", ""),
        (bind(issued(), junior), "renew copy", "renew copy", ""),
        (renewed, "copy", "copy", "already renewed"),
        (second_renewal, f"decline revise {more}", f"decline revise {more}", "already renewed"),
    ]


def pages(client, quote):
    paths = ["", "options/"] + ["renewal/"] * bool(quote.renews_id)
    return " ".join(client.get(f"/quotes/{quote.pk}/{path}", follow=True).text for path in paths)


def offered(text, quote):
    return {step for pk, step in STEP.findall(LIVE.sub("", text)) if int(pk) == quote.pk}


def is_refused(client, quote, step):
    form = {"edits": Quote.objects.get(pk=quote.pk).edits, "comment": "A real reason"}
    client.cookies.pop("messages", None)
    with transaction.atomic():
        answer = client.post(f"/quotes/{quote.pk}/do/{step}/", form)
        transaction.set_rollback(True)
    levels = [message.level for message in get_messages(answer.wsgi_request)]
    return answer.status_code != 302 or ERROR in levels


def logged_in(user):
    client = Client()
    client.force_login(user)
    return client


def user_with(*codenames):
    user = User.objects.create_user("-".join(codenames))
    user.user_permissions.set(Permission.objects.filter(codename__in=codenames))
    return user


@pytest.mark.once
def test_every_button_works_and_a_missing_one_is_explained(
    filings, underwriter, senior, wait, monkeypatch
):
    # Dozens of quotes are issued here, and their PDFs are not read.
    monkeypatch.setattr(issuing, "PRINTED", {})
    limit(UNDERWRITERS, max_premium=Decimal(1), max_backdating_days=0)
    cases = situations(underwriter, senior, wait)
    junior, chief = logged_in(underwriter), logged_in(senior)
    reader = logged_in(user_with("view_quote"))
    non_adder = logged_in(user_with("view_quote", "change_quote"))
    for quote, juniors, seniors, reason in cases:
        for client, expected in ((junior, juniors), (chief, seniors), (reader, "")):
            text = pages(client, quote)
            steps = offered(text, quote)
            assert client is not junior or reason in text
            assert steps == set(expected.split()), (quote.status, reason)
            assert [step for step in steps if is_refused(client, quote, step)] == []
    for place, expected in ((0, {"discard", "issue"}), (10, set()), (11, set())):
        quote = cases[place][0]
        assert offered(pages(non_adder, quote), quote) == expected
    assert is_refused(junior, cases[0][0], "issue")
    queue = [chief.get("/").text, chief.get("/referrals/").text]
    for text in queue:
        assert all(f'href="{cases[place][0].get_absolute_url()}"' in text for place in (2, 6))
    assert ">Review<" not in junior.get("/referrals/").text
