import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from tests.underwriting.api.conftest import Api
from underwriting.api.models import Token


def status_with(token):
    return Client().get("/api/v1/products", HTTP_AUTHORIZATION=f"Bearer {token}").status_code


def test_a_token_is_shown_once_stored_hashed_and_revoked_by_its_user(client, underwriter, senior):
    client.force_login(underwriter)
    (secret,) = re.findall(r">(uw_[\w-]+)<", client.post("/tokens/", {"name": "CRM"}).text)
    revoke = f"/tokens/{Token.objects.get().pk}/revoke/"
    other = Client()
    other.force_login(senior)

    assert secret not in client.get("/tokens/").text + str(Token.objects.values().get())
    assert "CRM" not in other.get("/tokens/").text
    assert other.post(revoke).status_code == 404
    assert status_with(secret) == 200
    assert Token.objects.get().used_at
    client.post(revoke)
    assert status_with(secret) == 401


def test_an_administrator_revokes_anyones_token(admin_client, underwriter):
    secret = Api(underwriter).token
    form = {"action": "revoke", "_selected_action": Token.objects.get().pk}

    admin_client.post("/admin/api/token/", form)

    assert status_with(secret) == 401


def test_only_an_active_users_token_lets_a_call_in(client, underwriter):
    secret = Api(underwriter).token
    client.force_login(underwriter)

    assert client.get("/api/v1/products").status_code == 401
    assert [status_with(token) for token in (secret, secret[:-1], "")] == [200, 401, 401]
    underwriter.is_active = False
    underwriter.save()
    assert status_with(secret) == 401


def test_the_command_prints_a_token(underwriter):
    call_command("token", "underwriter", stdout=(printed := StringIO()))

    assert status_with(printed.getvalue().strip()) == 200
    with pytest.raises(CommandError, match="no active user"):
        call_command("token", "nobody")
