import os
import signal
import socket
from urllib.parse import urlsplit

import pytest

from tests.faults.conftest import Visitor
from tests.installations import Installation, session, wait_for
from underwriting.jobs import queue
from underwriting.jobs.models import Job
from underwriting.quotes import tasks

pytestmark = [pytest.mark.once, pytest.mark.slow]


def test_it_serves_works_logs_no_names_and_stops_all_its_processes(site, underwriter):
    with site.serve("--processes=1") as server:
        queue.enqueue(tasks.export, underwriter, title="", back="/", query="")
        client = session()
        client.cookies.update(Visitor(server, underwriter).cookies)
        # A browser's spare connection must not hold the only process.
        with socket.create_connection(("127.0.0.1", urlsplit(server.url).port)):
            found = client.get(f"{server.url}/quotes/?search=Primerova", timeout=60)
        styles = client.get(
            f"{server.url}/static/admin/css/base.css", headers={"Referer": found.url}
        )
        wait_for(lambda: Job.objects.get().status == Job.Status.DONE)

        server.send_signal(signal.SIGTERM)

        assert (found.status_code, styles.status_code, server.wait(60)) == (200, 200, 0)
        with pytest.raises(ProcessLookupError):
            os.killpg(server.pid, 0)
    log = server.log.read_text()
    assert "GET /quotes/ 200" in log
    assert "tasks.export, attempt 1" in log
    assert "Primerova" not in log


def test_behind_tls_it_redirects_plain_requests_and_trusts_the_proxy(site):
    site.env["UNDERWRITING_URL"] = "https://quotes.example"
    with site.serve("--processes=1", "--no-worker") as server:

        def get(**headers):
            return session().get(f"{server.url}/login/", headers=headers, allow_redirects=False)

        plain = get(Host="quotes.example")
        proxied = get(Host="quotes.example", **{"X-Forwarded-Proto": "https"})
        foreign = get(Host="other.example")

    assert plain.headers["Location"] == "https://quotes.example/login/"
    assert (proxied.status_code, foreign.status_code) == (200, 400)
    assert "Strict-Transport-Security" in proxied.headers
    assert "Secure" in proxied.headers["Set-Cookie"]


@pytest.mark.parametrize("command", ["serve", "verify"])
def test_a_database_that_is_not_set_up_is_named_as_the_cause(tmp_path, command):
    said = Installation(tmp_path).run(command, status=1).stderr

    assert "`setup` first" in said
    assert "Traceback" not in said
