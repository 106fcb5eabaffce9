"""One walk over every URL as every role, and what must hold of all that it saw."""

import re
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple
from urllib.parse import urlsplit

import openpyxl
import pytest
from django.db import connection, transaction
from django.test import Client, override_settings
from django.urls import URLResolver, get_resolver, reverse

from tests import word
from tests.pages import pdf_text
from tests.printed_files import reusing_printed_files
from tests.security.office import MARKUP, PERSONAL, furnish, marked
from tests.security.rules import ANONYMOUS, EDITOR, NOBODY, OWNER, ROLES, RULES, UNDERWRITER
from underwriting.api.models import Token

pytestmark = pytest.mark.postgresql

# The only tables that a GET may write to, each with the URLs that do so. None is business data.
BOOKKEEPING = {
    # When a token was last used, at most every five minutes, so that its owner can spot a leak.
    "api_token": "api:.*",
    # A refused step's comment is put back in its box once, and is then dropped from the session.
    "django_session": "quotes:(detail|edit)",
    # A long file is made by the worker. Programs GET these URLs and follow the redirect.
    "jobs_job": "quotes:export|insured:marked",
}


class Visit(NamedTuple):
    name: str
    role: str
    method: str
    url: str
    status: int
    to_login: bool
    kind: str
    text: str
    written: set[str]


def views(patterns=None, namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from views(entry.url_patterns, inner)
        else:
            yield (entry.name and namespace + entry.name), entry.lookup_str


def test_every_url_has_a_rule_and_every_rule_a_url():
    assert {name for name, _view in views() if name} == set(RULES), "see tests/security/rules.py"
    # The admin's own two, which only redirect to a named URL or answer 404.
    assert {view for name, view in views() if not name} == {
        "django.contrib.admin.sites.AdminSite.catch_all_view",
        "django.views.generic.base.RedirectView",
    }


def client_of(user):
    if user is None:
        return Client(raise_request_exception=False)
    token = Token.objects.grant(user, "walk")
    client = Client(raise_request_exception=False, HTTP_AUTHORIZATION=f"Bearer {token}")
    client.force_login(user)
    return client


def text_of(response, kind):
    content = response.getvalue()
    if kind == "application/pdf":
        return pdf_text(content)
    if "spreadsheet" in kind:
        sheets = openpyxl.load_workbook(BytesIO(content))
        return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)
    if "wordprocessing" in kind:
        return word.text(content)
    return "" if kind == "image/png" else content.decode()


@contextmanager
def tables_written():
    tables = set()

    def note(execute, sql, *arguments):
        if write := re.match(r'\s*(?:INSERT|UPDATE|DELETE)\b[^"]*(?:"(\w+)")?', sql, re.I):
            tables.add(write[1] or sql)
        return execute(sql, *arguments)

    with connection.execute_wrapper(note):
        yield tables


def visit(client, name, role, method, url):
    """Whatever the request changes is undone."""
    cookies = client.cookies.output(attrs=[], header="", sep=";")
    with transaction.atomic(), tables_written() as written:
        response = getattr(client, method)(url)
        transaction.set_rollback(True)
    client.cookies.load(cookies)
    kind, to = response.get("Content-Type", ""), urlsplit(response.get("Location", ""))
    to_login = to.path.endswith("/login/") and to.query.startswith("next=")
    text = text_of(response, kind)
    return Visit(name, role, method, url, response.status_code, to_login, kind, text, written)


def walk(records):
    def argument(name):
        return getattr(records.get(name), "pk", records.get(name, name.removeprefix("=")))

    for role in ROLES:
        client = client_of(records.get(role))
        for name, (allowed, *tries) in RULES.items():
            for words in tries or [""]:
                url = reverse(name, args=[argument(each) for each in words.split()])
                if re.fullmatch(r"admin:tariffs_(?!product|tariffversion|baserate)\w+_add", name):
                    url += f"?version={argument('tariffversion')}"
                yield (seen := visit(client, name, role, "get", url))
                if seen.status == 405 or role not in allowed:
                    yield visit(client, name, role, "post", url)


@pytest.fixture(scope="module")
def visits(django_db_setup, django_db_blocker, tmp_path_factory):
    files = override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("files"))
    with django_db_blocker.unblock(), files, reusing_printed_files(), transaction.atomic():
        seen = list(walk(furnish()))
        transaction.set_rollback(True)
    return seen


def lets_in(seen):
    allowed = RULES[seen.name][0]
    hidden = seen.status == 404 and allowed in (OWNER, NOBODY)
    return not (seen.to_login or hidden or seen.status in (401, 403))


@pytest.mark.django_db
class TestTheWalk:
    def test_each_role_is_let_in_exactly_where_its_rule_says(self, visits):
        tried = [seen for seen in visits if seen.status != 405]
        intruding = [s[:5] for s in tried if lets_in(s) and s.role not in RULES[s.name][0]]
        welcome = {(s.role, s.url) for s in visits if s.role in RULES[s.name][0]}
        admitted = {(s.role, s.url) for s in tried if lets_in(s) and s.status != 404}

        assert not intruding, intruding
        assert not welcome - admitted, sorted(welcome - admitted)

    def test_a_get_writes_nothing_but_bookkeeping(self, visits):
        writes = {(s.name, table) for s in visits if s.method == "get" for table in s.written}

        assert ("api:read_quote", "api_token") in writes
        assert not [w for w in writes if not re.fullmatch(BOOKKEEPING.get(w[1], ""), w[0])]

    def test_nothing_fails(self, visits):
        assert [seen[:5] for seen in visits if seen.status >= 500] == []

    def test_editors_and_strangers_see_no_insured_person(self, visits):
        told = {s.role for s in visits if any(detail in s.text for detail in PERSONAL)}

        assert UNDERWRITER in told
        assert not told & {EDITOR, ANONYMOUS}

    def test_markup_stays_text_on_every_page(self, visits):
        pages = [seen for seen in visits if seen.kind.startswith("text/html")]

        assert {seen.url for seen in pages if "<u>" in seen.text} == set()
        assert sum("&lt;u&gt;&amp;lt;" in seen.text for seen in pages) > 100

    def test_markup_stays_text_in_every_document(self, visits):
        files = [s for s in visits if s.kind == "application/pdf" or "officedocument" in s.kind]
        printed = {s.url: "".join(s.text.split()) for s in files if "template" not in s.url}
        (justification,) = (t for url, t in printed.items() if url.endswith("/justification/"))

        assert [url for url, text in printed.items() if MARKUP not in text] == []
        for typed in ("Holder", "Insurer", "Product", "Reason", "DEATH_A", "sport"):
            assert marked(typed) in justification

    def test_no_page_needs_an_inline_script(self, visits):
        inline = r"<script(?![^>]*(src=|application/json))|<[^>]+ (on[a-z]+|hx-on\S*)=[\"']"
        pages = (seen for seen in visits if seen.kind.startswith("text/html"))

        assert {seen.url for seen in pages if re.search(inline, seen.text)} == set()
