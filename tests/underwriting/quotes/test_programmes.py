"""Programmes: saving one from a quote, keeping it, and starting quotes from it."""

import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from tariffs.rating.book import Range
from tariffs.rating.text import Name
from tests.books import PRODUCTS
from tests.quoting import FLEET, MOTOR, draft, publish_changed
from underwriting.office import roles
from underwriting.operations.demo import add_demo
from underwriting.quotes.forms.standard_reason import published_subjects
from underwriting.quotes.models import Programme, Quote, StandardReason
from underwriting.quotes.services import programmes
from underwriting.quotes.services.drafts import create_draft, save_draft
from underwriting.quotes.services.guards import QuoteRefused, Stale
from underwriting.quotes.services.issuing import issuable_rating
from underwriting.quotes.services.programme_terms import texts_of
from underwriting.quotes.services.programmes import fit_of, start_quote

pytestmark = pytest.mark.usefixtures("filings")


@pytest.fixture
def client(client, underwriter):
    client.force_login(underwriter)
    return client


def saved_from(quote, user, name="Office", replacing=None):
    unsaved = programmes.programme_from(quote)
    texts = texts_of(unsaved.application)
    return programmes.save_programme(unsaved, user, Name(en=name), texts, replacing)


def untouched(response):
    """Return what a browser would post from the programme's form."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {name: value for name, value in values.items() if value}


def narrowed(book):
    factor = book.factors["cover_time"]
    option = replace(factor.options[""], ranges=(Range(Decimal("0.9"), Decimal("0.99")),))
    return replace(
        book, factors=book.factors | {"cover_time": replace(factor, options={"": option})}
    )


def test_a_programme_keeps_the_terms_and_nothing_of_the_client(client, underwriter):
    own = {"code": "risk_factor", "option": "health", "value": "2", "reason": "Anna's asthma"}
    persons = [{"name": "Anna Sample", "birth_date": "1985-03-04", "factors": [own]}]
    answers = {"territory": "The Sample works", "cover_hours": "9 to 5", "deductible": "500"}
    groups = [{"category": "Managers", "sums": {"A1": "5000000"}}]
    quote = draft(underwriter, persons, "Sample LLC", "7700000016", answers=answers, groups=groups)
    url = f"/quotes/{quote.pk}/programme/"
    page = client.get(url)
    rows = {row.path: row for row in page.context["form"].rows}
    posted = untouched(page) | {"edits": 0, "name_en": " Office  staff"}
    posted[rows["answers.cover_hours"].keep.name] = "on"
    posted[rows["factors.0.reason"].wordings[0].name] = "Только рабочее время"

    assert "Managers: A1 Death" in page.text
    assert client.post(url, posted).url == Programme.objects.get().get_absolute_url()
    programme = Programme.objects.get()
    assert (str(programme), programme.months, programme.days) == ("Office staff", 12, 0)
    stored = json.dumps(programme.application)
    assert not [text for text in ("Sample", "Anna", "1985", "2027", "77000") if text in stored]

    started = start_quote(programme, underwriter, "ru")
    assert (started.policyholder, started.persons(), started.language) == ("", [], "ru")
    assert started.start == timezone.localdate() + timedelta(days=1)
    assert started.premium == Decimal("3056.00")
    assert started.application["groups"] == groups
    assert started.application["answers"] == {"cover_hours": "9 to 5", "deductible": "500"}
    assert started.application["factors"][0]["reason"] == "Только рабочее время"
    assert started.events.get().comment == "← Office staff"


def test_a_term_that_is_not_whole_months_is_kept_in_days(underwriter):
    programme = saved_from(draft(underwriter, end="2027-01-14"), underwriter)
    started = start_quote(programme, underwriter, "en")
    assert (programme.days, (started.end - started.start).days) == (14, 13)


def test_what_only_a_list_gave_is_left_to_fill_in(examples, underwriter):
    shared = {"answers": {"drivers": [{"age": "40", "experience": "20"}]}}
    programme = saved_from(create_draft(underwriter, MOTOR | shared, FLEET), underwriter)
    fit = fit_of(programme)

    assert (fit.rating.premium, fit.misfits) == (None, [])
    assert programme.application["answers"] == {}
    assert texts_of(programme.application) == {"covers.1.reason": Name("No claims")}


@pytest.mark.postgresql
def test_a_programme_that_a_new_version_refuses_says_so_and_is_not_adjusted(client, underwriter):
    programme = saved_from(draft(underwriter), underwriter)
    assert "Needs updating" not in client.get("/products/").text
    publish_changed("combined-2018", narrowed)

    for path in ("/products/", "/products/combined-2018/", "/programmes/"):
        assert "Needs updating" in client.get(path).text
    assert "0.9–0.99" in client.get(programme.get_absolute_url()).text
    page = client.post(f"/programmes/{programme.pk}/quote/", follow=True)
    started = page.context["quote"]
    assert "does not fit the tariff in force. Cover for part of the day only: " in page.text
    assert (started.premium, started.application["factors"][0]["value"]) == (None, "0.8")

    renamed = programmes.save_programme(
        programme, underwriter, Name(en="Renamed"), texts_of(programme.application), programme
    )
    assert fit_of(renamed).misfits
    factors = [started.application["factors"][0] | {"value": "0.9"}]
    fixed = save_draft(started, underwriter, application=started.application | {"factors": factors})
    updated = saved_from(fixed[0], underwriter, "", renamed)
    assert (updated.pk, str(updated), fit_of(updated).misfits) == (programme.pk, "Renamed", [])


def test_a_programme_survives_a_version_that_drops_its_factor(client, underwriter):
    programme = saved_from(draft(underwriter), underwriter)
    publish_changed("combined-2018", lambda book: replace(book, factors={}, rules=()))
    assert "There is no “cover_time” here" in client.get(programme.get_absolute_url()).text


def test_a_quote_without_a_premium_or_outside_todays_tariff_is_not_saved(underwriter):
    with pytest.raises(QuoteRefused, match="needs a premium"):
        programmes.programme_from(draft(underwriter, covers=[]))
    publish_changed("combined-2018", narrowed, date(2021, 1, 1))
    with pytest.raises(QuoteRefused, match=r"does not allow this quote's terms.*0\.9–0\.99"):
        programmes.programme_from(draft(underwriter, start="2020-01-01", end="2020-12-31"))


def test_only_the_author_or_a_senior_changes_a_programme(client, underwriter, senior, make_user):
    colleague = make_user("colleague", roles.UNDERWRITERS)
    programme = saved_from(draft(colleague), colleague)
    url, mine = programme.get_absolute_url(), draft(underwriter)

    assert "Working hours only" in client.get(url).text
    assert client.post(url, {"name_en": "Mine"}).status_code == 403
    assert client.post(f"{url}retire/").status_code == 403
    posted = {"edits": 0, "name_en": "Mine", "replacing": programme.pk}
    with pytest.raises(PermissionDenied):
        saved_from(mine, underwriter, replacing=programme)
    client.post(f"/quotes/{mine.pk}/programme/", posted)
    assert Programme.objects.get(pk=programme.pk).name_en == "Office"

    client.force_login(senior)
    seen = {"edited_at": programme.edited_at.isoformat()}
    client.post(url, untouched(client.get(url)) | seen | {"name_ru": "Офис"})
    programme.refresh_from_db()
    assert programme.name == Name("Офис", "Office")
    assert (programme.author, programme.edited_by) == (colleague, senior)
    assert texts_of(programme.application) == {"factors.0.reason": Name(en="Working hours only")}


def test_a_retired_programme_starts_no_quote_until_it_is_restored(client, underwriter):
    url = saved_from(draft(underwriter), underwriter).get_absolute_url()
    client.post(f"{url}retire/")
    assert "“Office” is retired" in client.post(f"{url}quote/", follow=True).text
    assert f"{url}quote/" not in client.get("/products/").text
    assert Quote.objects.count() == 1
    client.post(f"{url}retire/", {"restore": ""})
    assert f"{url}quote/" in client.get("/products/").text


def test_a_refused_form_keeps_what_was_typed(client, underwriter, monkeypatch):
    quote = draft(underwriter)
    saved_from(quote, underwriter, "Ёлка")
    url = f"/quotes/{quote.pk}/programme/"
    page = client.get(url)
    russian = page.context["form"].rows[0].wordings[0].name
    typed = untouched(page) | {"edits": 0, russian: "Рабочее время", "name_ru": "Новая"}

    def refusal(**changes):
        text = client.post(url, typed | changes).text
        assert f"{changes.get(russian, 'Рабочее время')}</textarea>" in text
        return text

    assert "already has the programme “Ёлка”" in refusal(name_ru="ЕЛКА")
    assert "at least one language" in refusal(name_ru="")
    assert "at least 3 different letters" in refusal(**{russian: "..."})
    assert "has changed since you opened it" in refusal(edits=7)
    monkeypatch.setattr(programmes, "MAX_PROGRAMMES", 1)
    assert "at most 1 programmes" in refusal()
    assert Programme.objects.count() == 1


def test_a_stale_edit_does_not_overwrite_a_programme(client, underwriter, senior):
    programme = saved_from(draft(underwriter), underwriter)
    saved_from(draft(senior), senior, "Theirs", programme)
    posted = {"edited_at": programme.edited_at.isoformat(), "name_en": "Mine"}

    text = client.post(programme.get_absolute_url(), posted).text
    assert "has changed since you opened it" in text
    assert 'value="Mine"' in text
    with pytest.raises(Stale):
        programmes.set_retired(programme, underwriter, True)
    assert str(Programme.objects.get()) == "Theirs"


@pytest.mark.once
def test_the_demo_underwriter_can_issue_every_demo_programme():
    roles.create_roles()
    add_demo()
    user, samples = User.objects.get(username="underwriter"), list(Programme.objects.all())
    assert {programme.product.code for programme in samples} == set(PRODUCTS)
    for programme in samples:
        for language in ("ru", "en"):
            quote = start_quote(programme, user, language)
            quote.policyholder = "Sample LLC"
            assert issuable_rating(quote, user, strict=True).premium > 0, programme
        assert all(text.ru and text.en for text in texts_of(programme.application).values())
    reasons = list(StandardReason.objects.all())
    assert {reason.product.code for reason in reasons} >= set(PRODUCTS)
    assert [r.subject for r in reasons if r.subject not in published_subjects(r.product)] == []
