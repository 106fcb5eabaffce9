"""Demands on a quote's texts refuse on the page, and only warn in the API."""

import pytest

from tests.quoting import draft, starting_in, with_load
from underwriting.api.representations import quote_json
from underwriting.jobs.models import Job
from underwriting.jobs.queue import Failed
from underwriting.quotes import tasks
from underwriting.quotes.services.checks import weak_reason
from underwriting.quotes.services.issuing import issuable_rating
from underwriting.quotes.services.pricing import rating_of, unfinished
from underwriting.quotes.services.referrals import refer

NO_GLYPH = "Sample \U0010fffd"


def choice(reason):
    return [{"code": "cover_time", "value": "0.8", "reason": reason}]


CASES = [
    (with_load("80"), "load_reason", "weak_reason"),
    (with_load("80", "..."), "load_reason", "weak_reason"),
    (with_load("80", NO_GLYPH), "load_reason", "unprintable"),
    ({"factors": choice(".")}, "factors.0.reason", "weak_reason"),
    ({"factors": choice(NO_GLYPH)}, "factors.0.reason", "unprintable"),
    ({"persons": [{"factors": choice("-")}]}, "insured.0.factors.0.reason", "weak_reason"),
    ({"tax_number": "0000000000"}, "tax_number", "doubtful_tax_number"),
    ({"policyholder": NO_GLYPH}, "policyholder", "unprintable"),
    ({"persons": [{"name": NO_GLYPH}]}, "insured.0.name", "unprintable"),
    (
        {"persons": [{"name": NO_GLYPH, "category": NO_GLYPH}] * 13},
        "insured.0.category",
        "unprintable",
    ),
]


def test_a_reason_has_three_different_letters():
    assert all(map(weak_reason, ["", ".", "123", "xxx", "XxXx", "- ок -"]))
    assert not any(map(weak_reason, ["VIP", "ДМС", "No claims in 3 years"]))


@pytest.mark.usefixtures("filings")
def test_the_page_refuses_what_a_program_is_only_warned_of(client, rf, underwriter):
    client.force_login(underwriter)
    for changes, field, code in CASES:
        quote = draft(underwriter, **changes, **starting_in(1))
        [problem] = unfinished(quote, rating_of(quote))
        assert (problem.field, problem.code.is_warning) == (field, False)
        for step in ("issue", "refer"):
            client.post(f"/quotes/{quote.pk}/do/{step}/", {"edits": 0, "comment": "Please look"})
        quote.refresh_from_db()
        assert quote.status == "draft"

        answer = quote_json(rf.get("/"), quote)
        assert answer["unfinished"] == []
        assert [(each["field"], each["code"]) for each in answer["warnings"]] == [(field, code)]
        assert issuable_rating(quote, underwriter).premium
        assert refer(quote, underwriter, ".").status == "referred"


@pytest.mark.usefixtures("filings")
def test_the_page_is_as_strict_with_comments_and_long_quotes(client, underwriter, monkeypatch):
    client.force_login(underwriter)
    quote = draft(underwriter, **with_load("95"))
    page = client.post(f"/quotes/{quote.pk}/do/refer/", {"edits": 0, "comment": "."}, follow=True)
    assert "Give the reason in words" in page.text
    assert unfinished(quote, rating_of(quote)) == []

    monkeypatch.setattr(tasks, "LONG_QUOTE_LINES", 0)
    quote = draft(underwriter, [{"count": 2}], **with_load("80"))
    client.post(f"/quotes/{quote.pk}/do/issue/", {"edits": 0})
    job = Job.objects.get()
    with pytest.raises(Failed, match="lowering the load"):
        tasks.issue(job, **job.arguments)
