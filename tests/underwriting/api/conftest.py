import pytest
from django.test import Client

from tests.catalogue import published
from tests.staff_cover import PRODUCT
from underwriting.api.models import Token


class Api:
    def __init__(self, user):
        self.token = Token.objects.grant(user, "tests")
        self.client = Client(enforce_csrf_checks=True, HTTP_AUTHORIZATION=f"Bearer {self.token}")

    def get(self, path):
        return self.client.get(f"/api/v1{path}")

    def post(self, path, body="", **headers):
        return self.client.post(f"/api/v1{path}", body, "application/json", headers=headers)


@pytest.fixture
def api(underwriter):
    published(PRODUCT)
    return Api(underwriter)
