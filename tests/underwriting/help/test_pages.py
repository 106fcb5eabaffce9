"""The manual as the product serves it."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from babel.messages.pofile import read_po
from django.urls import resolve
from lxml import html

from tests.installations import ROOT
from underwriting.help import pages
from underwriting.help.pages import FOLDERS, GUIDES, PAGES, page_in, pictures

# Buttons with a sign for a label, and one that Django composes from “Add %(name)s”.
NOT_IN_THE_CATALOGUE = {"+", "×", "σ", "add product", "добавить продукт"}


def tree(name, language):
    return html.fromstring(page_in(name, language).html)


@pytest.fixture(scope="module")
def labels():
    with (ROOT / "underwriting/locale/ru/LC_MESSAGES/django.po").open("rb") as file:
        messages = [message for message in read_po(file) if not message.pluralizable]
    return {
        "en": {message.id.lower() for message in messages},
        "ru": {message.string.lower() for message in messages},
    }


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_has_the_same_outline_in_both_languages(name):
    def outline(language):
        blocks = "h1", "h2", "h3", "h4", "table", "tr", "li", "img"
        return [element.tag for element in tree(name, language).iter(*blocks)]

    assert page_in(name, "ru").language == "ru"
    assert outline("ru") == outline("en")


@pytest.mark.parametrize("language", FOLDERS)
@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_quotes_the_screens_own_labels(name, language, labels):
    bold = tree(name, language).iter("strong")
    quoted = {" ".join(element.text_content().lower().split()) for element in bold}

    assert quoted - labels[language] - NOT_IN_THE_CATALOGUE == set()


@pytest.mark.parametrize("language", FOLDERS)
@pytest.mark.parametrize("name", PAGES)
def test_every_link_anchor_and_picture_resolves(name, language):
    page = tree(name, language)
    ids = page.xpath("//@id")

    assert len(ids) == len(set(ids))
    assert not page.xpath("//@style"), "the content security policy blocks it"
    for source in page.xpath("//img/@src"):
        assert tuple(resolve(source).kwargs.values()) in pictures()
    for link in map(urlsplit, page.xpath("//a/@href")):
        if not link.scheme:
            target = tree(resolve(link.path).kwargs["name"], language) if link.path else page
            assert unquote(link.fragment) in ["", *target.xpath("//@id")], link.geturl()


@pytest.mark.parametrize("language", FOLDERS)
@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_links_only_to_pages_that_are_served(name, language):
    written = re.findall(r"\]\(", (FOLDERS[language] / f"{name}.md").read_text())

    assert len(tree(name, language).xpath("//a | //img")) == len(written)


def test_a_link_to_source_code_becomes_text():
    page = tree("python", "en")

    assert "underwriting/public.py" in page.text_content()
    assert not [link for link in page.iter("a") if "public.py" in link.text_content()]


def test_html_in_a_page_stays_text(tmp_path, monkeypatch):
    (tmp_path / "sample.md").write_text("# Title\n\n<script>alert(1)</script>")
    monkeypatch.setitem(pages.FOLDERS, "en", tmp_path)

    assert "&lt;script&gt;alert(1)" in page_in("sample", "en").html


@pytest.mark.once
class TestViews:
    @pytest.mark.parametrize(
        ("language", "title"),
        [("en", "The underwriter's guide"), ("ru", "Руководство андеррайтера")],
    )
    def test_help_opens_in_the_language_of_the_interface(self, admin_client, language, title):
        def get(url):
            return admin_client.get(url, headers={"Accept-Language": language})

        page = html.fromstring(get("/help/underwriting/").text)
        picture = get(page.xpath("//article//img/@src")[0])

        assert page.findtext(".//h1") == title
        assert picture["Content-Type"] == "image/png"
        assert picture.getvalue() == (FOLDERS[language] / "images/quote.png").read_bytes()

    def test_the_site_and_the_admin_link_to_their_guides(self, admin_client):
        assert 'href="/help/underwriting/"' in admin_client.get("/products/").text
        assert 'href="/help/editing/"' in admin_client.get("/admin/").text

    def test_a_reference_page_says_that_it_is_in_english(self, admin_client):
        russian = admin_client.get("/help/lists/", headers={"Accept-Language": "ru"})

        assert "только на английском" in russian.text
        assert "in English only" not in admin_client.get("/help/lists/").text

    @pytest.mark.parametrize(
        "path", ["architecture/", "ru/", "images/en/missing.png", "images/de/quote.png"]
    )
    def test_nothing_else_is_served(self, admin_client, path):
        assert admin_client.get(f"/help/{path}").status_code == 404
