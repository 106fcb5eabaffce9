import pytest
from django.test import Client
from django.urls import reverse

from tariffs.models import TariffVersion
from tests.quoting import draft
from underwriting.quotes.models import Quote

pytestmark = pytest.mark.usefixtures("filings")

SITE = "http://testserver"


def browser(**options):
    return Client(headers={"Accept": "text/html"}, **options)


def after_login(client, refused, user):
    credentials = {"username": str(user), "password": str(user)}
    return client.post(refused["Location"], credentials, follow=True)


@pytest.mark.parametrize("has_referrer", [True, False])
def test_a_form_sent_after_the_login_expired_returns_to_its_page(underwriter, has_referrer):
    quote = draft(underwriter)
    forms = {
        f"/quotes/{quote.pk}/do/discard/": f"/quotes/{quote.pk}/edit/",
        f"/quotes/{quote.pk}/list/": f"/quotes/{quote.pk}/list/",
        "/products/combined-2018/quote/": "/products/combined-2018/",
        reverse("revoke_token", args=[1]): reverse("tokens"),
    }
    for action, page in forms.items():
        client, headers = browser(), {"Referer": SITE + page} if has_referrer else {}
        landed = after_login(client, client.post(action, headers=headers), underwriter)
        assert (landed.status_code, landed.request["PATH_INFO"]) == (200, page)
        assert "your login had expired" in landed.text
    assert Quote.objects.get().status == "draft"


def test_an_admin_action_returns_to_its_page(editor):
    client, version = browser(), TariffVersion.objects.first()
    page = f"/admin/tariffs/tariffversion/{version.pk}/"
    action = reverse("admin:tariffs_tariffversion_edit", args=[version.pk])
    landed = after_login(client, client.post(action, headers={"Referer": SITE + page}), editor)
    assert (landed.status_code, landed.request["PATH_INFO"]) == (200, page)
    assert "your login had expired" in landed.text


def test_logging_out_after_the_login_expired_is_no_failure(underwriter):
    client = browser()
    landed = after_login(client, client.post("/logout/"), underwriter)
    assert landed.request["PATH_INFO"] == "/"
    assert "not carried out" not in landed.text


def test_an_autosave_leaves_no_message_behind(client, underwriter):
    refused = client.post(f"/quotes/{draft(underwriter).pk}/edit/", headers={"Accept": "*/*"})
    assert "not carried out" not in after_login(client, refused, underwriter).text


@pytest.mark.parametrize(
    ("referrer", "location"),
    [
        (f"{SITE}/quotes/?status=draft", "/quotes/?status=draft"),
        ("http://other.example/quotes/", None),
        (f"{SITE}//other.example/", None),
        ("", None),
    ],
)
def test_only_the_sites_own_form_is_forgiven_an_old_token(underwriter, referrer, location):
    client = browser(enforce_csrf_checks=True)
    client.force_login(underwriter)
    client.get("/")
    old = {"language": "ru", "csrfmiddlewaretoken": "a" * 32}
    answer = client.post("/language/", old, headers={"Referer": referrer})
    assert (answer.status_code, answer.get("Location")) == (302 if location else 403, location)
    assert "django_language" not in answer.cookies
