import json
import stat

import pytest

from tests.installations import Installation

pytestmark = pytest.mark.slow

SHOW = """
import json
from django.conf import settings
print(json.dumps([settings.DEBUG, settings.SECRET_KEY, settings.ALLOWED_HOSTS]))
"""


def test_a_new_installation_is_private_and_keeps_a_key_of_its_own(tmp_path):
    def settings_of(name):
        site = Installation(tmp_path, UNDERWRITING_DATA=str(tmp_path / name))
        return json.loads(site.python(SHOW))

    debug, key, hosts = settings_of("first")

    assert (debug, hosts) == (False, ["localhost", "127.0.0.1", "[::1]"])
    assert settings_of("first")[1] == key != settings_of("second")[1]
    assert stat.S_IMODE((tmp_path / "first").stat().st_mode) == 0o700
    assert stat.S_IMODE((tmp_path / "first/secret-key").stat().st_mode) == 0o600


def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    site = Installation(tmp_path, UNDERWRITING_URL="https://a.example, https://тариф.example:8443/")

    assert "no issues (0 silenced)" in site.run("check", "--deploy").stdout
    assert json.loads(site.python(SHOW))[2][-2:] == ["a.example", "xn--80aqxgn.example"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("UNDERWRITING_URL", "quotes.example"),
        ("UNDERWRITING_URL", "https://a.example,http://b.example"),
        ("UNDERWRITING_DEBUG", "maybe"),
        ("UNDERWRITING_PROXIES", "-1"),
    ],
)
def test_a_mistyped_setting_is_named(tmp_path, name, value):
    assert name in Installation(tmp_path, **{name: value}).run("check", status=1).stderr
