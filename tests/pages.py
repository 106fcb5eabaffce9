"""Drive the underwriter's pages in a browser, in English."""

import io
import os
import re
import shutil
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

from django.db import connection
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from tests.installations import Installation

expect.set_options(timeout=30_000)


def squeezed(text):
    return re.sub(r"\s+", " ", text)


@cache
def pdf_text(content):
    return squeezed(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages))


class Desk:
    """One logged-in user in a browser window of their own. The password is the user's name."""

    def __init__(self, browser, url, user, password=None, locale="en-GB"):
        self.url = url
        # Without reduced motion, every click waits for Bootstrap's smooth scrolling.
        context = browser.new_context(
            locale=locale, viewport={"width": 1440, "height": 900}, reduced_motion="reduce"
        )
        self.page = context.new_page()
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note_blocked)
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.open("/login/")
        self.page.fill("[name=username]", str(user))
        self.page.fill("[name=password]", password or str(user))
        with self.page.expect_navigation():
            self.page.press("[name=password]", "Enter")

    def _note_blocked(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def open(self, path):
        self.page.goto(self.url + path)

    def new_quote(self, product):
        self.open("/products/")
        with self.page.expect_navigation():
            self.page.click(f"form[action='/products/{product}/quote/'] button")

    def field(self, name):
        """Unfold the section that holds an input, and return the input."""
        found = self.page.locator(f"#editor [name='{name}']")
        for fold in self.page.locator(f"details:not([open]):has([name='{name}']) > summary").all():
            fold.click()
        return found

    def type(self, values):
        """Fill inputs by name, such as `sum.A1`, and wait for the save. True ticks a box."""
        for name, value in values.items():
            field = self.field(name)
            if isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("input => input.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(value)
        self.saved()

    def saved(self):
        expect(self.page.locator("#editor")).to_have_attribute("data-state", "saved")

    def press(self, label):
        """Press a button that redraws part of the quote form, and wait for the save."""
        self.page.get_by_role("button", name=label).first.click()
        self.saved()

    def follow(self, label):
        """Click a link or a button that leads to another page."""
        role = self.page.locator("main").get_by_role
        control = role("button", name=label).or_(role("link", name=label))
        with self.page.expect_navigation():
            control.first.click()

    @property
    def premium(self):
        return squeezed(self.page.locator(".premium").first.inner_text())

    @property
    def text(self):
        return squeezed(self.page.locator("main").inner_text())

    def note(self, name):
        """Return the element that describes an input, such as its error."""
        return self.page.locator(f"#{self.field(name).get_attribute('aria-describedby')}")

    def issue(self):
        self.follow("Issue the quote")
        expect(self.page.locator("h1 .status")).to_have_text("Issued")

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=label).click()
        return Path(download.value.path()).read_bytes()


@contextmanager
def chromium():
    """Start Chromium from the PATH. Its headless shell opens a window at a tenth of the cost."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    executable = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])
        yield browser
        browser.close()


@contextmanager
def chromium_beside_django():
    """Start Chromium in a process that also uses the database."""
    # Playwright's synchronous API runs an event loop in this thread, which Django would refuse.
    with patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="true"), chromium() as browser:
        yield browser
        # Within that loop Django opens a second connection, which nothing else would close.
        connection.close()


@contextmanager
def demonstration():
    """Serve a demo installation. Yield it, and a function that logs one of its users in."""
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(folder)
        printed = installation.run("setup", "--demo").stdout.splitlines()
        passwords = dict(line.split() for line in printed if line.startswith("  "))
        with installation.serve() as server, chromium() as browser:
            yield (
                installation,
                lambda name, **options: Desk(browser, server.url, name, passwords[name], **options),
            )
