from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.urls import reverse

from tariffs.admin.overview import edit_url
from tariffs.catalogue.history import history_of
from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.store import store_draft
from tariffs.models import BaseRate, Frozen, TariffVersion
from tests.catalogue import form_data, submit
from underwriting.review.publishing import NotPublished, fingerprint, publish_version

DAY = date(2031, 1, 1)


def publish(draft, user, reviewed=None, day=DAY):
    reviewed = reviewed or fingerprint(draft, day)
    return publish_version(draft, by=user, effective_from=day, reviewed=reviewed)


def first_rate(draft):
    return BaseRate.objects.filter(risk__version=draft).first()


def test_a_version_takes_over_on_its_date(version, draft, publisher):
    assert publish(draft, publisher).published_by == publisher
    assert version_in_force("accident-2021", date(2030, 12, 31)) == version
    assert version_in_force("accident-2021", DAY) == draft
    assert history_of(draft)[0].user == publisher
    with pytest.raises(Frozen):
        publish(draft, publisher)


def test_publishing_needs_the_permission(draft, underwriter):
    with pytest.raises(NotPublished, match="permission"):
        publish(draft, underwriter)


def test_whoever_touched_the_draft_cannot_publish_it(client, draft, editor, settings):
    client.force_login(editor)
    factor = draft.factors.filter(risks=None).first()
    submit(client, edit_url(factor), {"risks": [draft.risks.first().pk]})
    with pytest.raises(NotPublished, match="second person"):
        publish(draft, editor)
    settings.SINGLE_EDITOR = True
    assert publish(draft, editor).is_published


def test_a_faulty_draft_is_not_published(draft, publisher):
    draft.risks.first().rates.all().delete()
    with pytest.raises(NotPublished, match="has errors"):
        publish(draft, publisher)


def test_only_what_was_reviewed_is_published(draft, publisher):
    reviewed = fingerprint(draft, DAY)
    with pytest.raises(NotPublished, match="Review it again"):
        publish(draft, publisher, reviewed, day=date(2000, 1, 1))
    BaseRate.objects.filter(pk=first_rate(draft).pk).update(rate=Decimal(9))
    with pytest.raises(NotPublished, match="Review it again"):
        publish(draft, publisher, reviewed)


def test_the_page_shows_the_change_and_publishes(client, draft, publisher):
    BaseRate.objects.filter(pk=first_rate(draft).pk).update(rate=Decimal("7.77"))
    client.force_login(publisher)
    url = reverse("review:publish", args=[draft.pk])
    page = client.get(url)
    assert "<strong>7.77</strong>" in page.text
    data = form_data(page) | {"publish": "1"}
    for wrong in ("", "31.02.2031", "9999-01-01"):
        assert client.post(url, data | {"effective_from": wrong}).context["form"].errors
    assert client.post(url, data | {"effective_from": "2031-01-01"}).url == draft.get_absolute_url()
    assert TariffVersion.objects.get(pk=draft.pk).effective_from == DAY
    assert "already been published" in client.post(url, data, follow=True).text
    assert "<strong>7.77</strong>" in client.get(reverse("review:changes", args=[draft.pk])).text


def during_publishing(draft, publisher, rival):
    """Start `rival` on its own connection while the publication is written but not committed."""

    def run():
        try:
            rival()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        publish(draft, publisher)
        attempt = pool.submit(run)
        # Time enough to get in, were there no lock to wait for.
        wait([attempt], timeout=2)
    return attempt.exception()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("same_draft", "refusal"), [(True, Frozen), (False, NotPublished)])
def test_two_publishers_at_once_have_one_winner(draft, editor, publisher, same_draft, refusal):
    other = draft if same_draft else store_draft(draft.product, book_for(draft))
    reviewed = fingerprint(other, DAY)
    outcome = during_publishing(draft, publisher, lambda: publish(other, editor, reviewed))
    assert isinstance(outcome, refusal)
    assert TariffVersion.objects.filter(published_by__isnull=False).get().published_by == publisher


@pytest.mark.django_db(transaction=True)
def test_an_edit_that_races_with_publishing_is_refused(draft, publisher):
    rate = first_rate(draft)
    rate.rate = Decimal(9)
    assert isinstance(during_publishing(draft, publisher, rate.save), Frozen)
    assert first_rate(draft).rate != 9


@pytest.mark.postgresql
def test_the_review_warns_of_a_name_that_cannot_be_printed(client, draft, publisher):
    client.force_login(publisher)
    url = reverse("review:publish", args=[draft.pk])
    assert "U+0378" not in client.get(url).text

    risk = draft.risks.first()
    risk.name_ru = "Смерть \u0378"
    risk.save()

    assert "U+0378" in client.get(url).text
