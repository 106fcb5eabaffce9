"""Store a filing, and post the admin's forms as a browser does."""

from html.parser import HTMLParser

from django.utils import timezone

from tariffs.catalogue.store import store_draft
from tariffs.models import Product, TariffVersion
from tests.books import book
from tests.stored_filings import store_or_copy


def published(code):
    """Store and publish one filing, which is quicker than loading all five."""
    store_or_copy(code, lambda: _publish(code))
    return TariffVersion.objects.select_related("product").get(product__code=code)


def _publish(code):
    source = book(code)
    product = Product.objects.create(code=code, name_ru=source.name.ru, name_en=source.name.en)
    version = store_draft(product, source)
    version.published_at = timezone.now()
    version.save()


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "textarea":
            self.textarea = attrs["name"]
        elif tag == "select":
            self.select = attrs
            if "multiple" not in attrs:
                self.values[attrs["name"]] = []
        elif tag == "option":
            chosen = self.values.setdefault(self.select["name"], [])
            if "multiple" not in self.select and ("selected" in attrs or not chosen):
                chosen[:] = [attrs["value"]]
            elif "selected" in attrs:
                chosen.append(attrs["value"])
        elif tag == "input" and "name" in attrs and attrs.get("type") != "submit":
            if attrs.get("type") != "checkbox":
                self.values[attrs["name"]] = [attrs.get("value", "")]
            elif "checked" in attrs:
                self.values.setdefault(attrs["name"], []).append(attrs.get("value", "on"))

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea], self.textarea = [data.removeprefix("\n")], None


def form_data(response):
    """Return the data that a browser would post from the page's forms."""
    assert response.status_code == 200
    controls = _Controls()
    controls.feed(response.text)
    return controls.values


def submit(client, url, changes=()):
    """Open a page, change some fields and save."""
    return client.post(url, form_data(client.get(url)) | dict(changes))
