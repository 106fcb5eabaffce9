import pytest
from django.conf import settings
from django.test import Client

from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate
from tests.catalogue import published
from tests.installations import session
from tests.staff_cover import PRODUCT
from underwriting.api.models import Token


class Visitor:
    """A logged-in user who sends requests to a real server."""

    def __init__(self, server, user):
        self.url, client, csrf = server.url, Client(), "c" * 32
        client.force_login(user)
        self.cookies = {settings.SESSION_COOKIE_NAME: client.session.session_key, "csrftoken": csrf}
        token = Token.objects.grant(user, "tests")
        self.headers = {"X-CSRFToken": csrf, "Authorization": f"Bearer {token}"}

    def post(self, path, data=None, headers=None, **options):
        with session() as client:
            client.cookies.update(self.cookies)
            client.headers.update(self.headers | (headers or {}))
            return client.post(self.url + path, data, timeout=120, **options)


@pytest.fixture
def version(site):
    return published(PRODUCT)


@pytest.fixture
def next_version(version):
    draft = open_draft(version)
    BaseRate.objects.filter(risk__version=draft, risk__code="DEATH_A").update(rate=1)
    return draft
