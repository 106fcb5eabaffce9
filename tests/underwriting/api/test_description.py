"""The OpenAPI document is true, and its page works without the internet."""

import subprocess
import sys

import pytest

from tests.staff_cover import draft, issued

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance,ignored_auth"
# Half the time a parameter names something real, so that calls get past "not found".
CONFIG = """
[dictionaries]
ids = {{ values = {ids} }}
products = {{ values = ["accident-2021"] }}
one = {{ values = [1] }}

[parameters]
"path.id" = {{ dictionary = "ids", probability = 0.5 }}
"path.code" = {{ dictionary = "products", probability = 0.5 }}
"path.number" = {{ dictionary = "one", probability = 0.5 }}
"""


@pytest.mark.postgresql
def test_schemathesis_finds_no_fault(site, api, underwriter):
    ids = [draft(underwriter).pk, issued(underwriter).pk]
    (site.folder / "schemathesis.toml").write_text(CONFIG.format(ids=ids))

    with site.serve("--no-worker", "--processes=1") as server:
        command = [sys.executable, "-m", "schemathesis.cli", "run"]
        command += [f"{server.url}/api/v1/openapi.json", f"--checks={CHECKS}", "--seed=1"]
        command += ["--max-examples=30", f"--header=Authorization: Bearer {api.token}"]
        done = subprocess.run(
            command,
            cwd=site.folder,
            env=site.env | {"no_proxy": "127.0.0.1"},
            capture_output=True,
            text=True,
            timeout=600,
        )

    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 8" in done.stdout
    assert "Traceback" not in server.log.read_text()


def test_the_page_tries_a_call_using_only_our_own_files(live_server, api, browser):
    page, addresses, complaints = browser.new_page(), [], []
    page.on("request", lambda request: addresses.append(request.url))
    page.on("console", lambda line: line.type == "error" and complaints.append(line.text))

    page.goto(f"{live_server.url}/api/v1/docs")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator("#auth-bearer-value").fill(api.token)
    page.get_by_label("Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("List Products").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()

    page.get_by_text('"accident-2021"').wait_for()
    assert complaints == []
    assert all(address.startswith((live_server.url, "data:")) for address in addresses)
