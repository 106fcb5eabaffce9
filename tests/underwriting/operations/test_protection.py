import logging
import re

import pytest
from django.db import OperationalError
from django.test import Client

from tariffs.models import Product
from underwriting.operations.logs import ImpersonalFormatter
from underwriting.operations.middleware import client_address

pytestmark = pytest.mark.django_db


def log_in(client, password, **extra):
    return client.post("/login/", {"username": "underwriter", "password": password}, **extra)


def test_five_failures_lock_one_name_at_one_address(client, underwriter):
    statuses = [log_in(client, "guess").status_code for _ in range(5)]

    assert statuses == [200, 200, 200, 200, 429]
    assert "Try again in 15 min" in log_in(client, "underwriter").text
    assert log_in(client, "underwriter", HTTP_X_FORWARDED_FOR="192.0.2.1").status_code == 429
    assert log_in(client, "underwriter", REMOTE_ADDR="192.0.2.1").status_code == 302


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1", "192.0.2.9"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
    ],
)
def test_only_our_proxies_say_who_the_client_is(rf, settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert client_address(rf.get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address


def test_a_password_is_changed_only_to_a_good_one(client, underwriter):
    def change_to(new):
        form = {"old_password": "underwriter", "new_password1": new, "new_password2": new}
        return client.post("/password/", form).status_code

    client.force_login(underwriter)

    assert [change_to(new) for new in ("short-1", "qwertyuiop", "tariff-kopeck-9")] == [
        200,
        200,
        302,
    ]
    assert log_in(Client(), "tariff-kopeck-9").status_code == 302


def test_pages_forbid_inline_code_and_shared_caches(client):
    headers = client.get("/login/").headers

    assert "default-src 'self';" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert "private" in client.get("/health").headers["Cache-Control"]


def test_static_files_are_served_under_their_fingerprint(client):
    addresses = re.findall(r'"(/static/[^"]+)"', client.get("/login/").text)

    assert len(addresses) > 3
    for address in addresses:
        assert re.search(r"\?v=\w{12}$", address)
        assert client.head(address).status_code == 200


def test_oversized_requests_are_refused_with_the_limit(client):
    declared = client.post("/login/", CONTENT_LENGTH=str(2**40))
    form = Client(enforce_csrf_checks=True)
    form.get("/login/")
    sent = form.post("/login/", {"username": "x" * 11 * 2**20})

    assert (declared.status_code, sent.status_code) == (413, 413)
    assert "100 MB" in declared.text
    assert "10 MB" in sent.text


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["Not found", "not understood", "out of date"]),
        ("ru", ["Не найдено", "Запрос не распознан", "Страница устарела"]),
    ],
)
def test_error_pages_speak_the_users_language(language, words):
    client = Client(enforce_csrf_checks=True, HTTP_ACCEPT_LANGUAGE=language)
    pages = [client.get("/nowhere/"), client.get("/login/?next=%00"), client.post("/login/")]

    assert [page.status_code for page in pages] == [404, 400, 403]
    assert all(word in page.text for word, page in zip(words, pages, strict=True))


def test_a_fault_shows_a_page_that_needs_no_database(monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(Product.objects, "exists", lambda: 1 / 0)
    client = Client(raise_request_exception=False, HTTP_ACCEPT_LANGUAGE="ru")

    with django_assert_num_queries(0):
        page = client.get("/health")

    assert page.status_code == 500
    assert "Произошла ошибка" in page.text


def test_health_follows_the_database(client, monkeypatch):
    def down():
        raise OperationalError("connection refused")

    assert client.get("/health/").json() == {"status": "ok"}
    monkeypatch.setattr(Product.objects, "exists", down)
    assert client.get("/health/").status_code == 503


def test_a_logged_traceback_leaves_out_what_the_exceptions_quote():
    name = "Примерова Анна"
    try:
        try:
            int(name)
        except ValueError as error:
            raise KeyError(name) from error
    except KeyError as error:
        record = logging.makeLogRecord(
            {"levelno": logging.ERROR, "exc_info": (KeyError, error, None)}
        )

    assert name in logging.Formatter().format(record)
    logged = ImpersonalFormatter().format(record)
    assert name not in logged
    assert logged.index("int(name)") < logged.index("ValueError") < logged.index("KeyError")
