import re
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tariffs.models import BaseRate, Product
from tariffs.workbook import TABLES
from tests.tariffs.workbook.files import Excel, csv


@pytest.fixture(autouse=True)
def _logged_in(client, editor):
    client.force_login(editor)


def page(name, version):
    return reverse(f"admin:tariffs_tariffversion_{name}", args=[version.pk])


def upload(client, url, content, **fields):
    return client.post(url, {"file": SimpleUploadedFile("tariff.xlsx", content), **fields})


def confirm(client, url, preview):
    return client.post(url, preview.context["confirm"].initial)


@pytest.mark.postgresql
def test_each_download_on_the_overview_works(client, draft):
    links = re.findall(r'href="([^"]*/export/[^"]*)"', client.get(draft.get_absolute_url()).text)
    names = {client.get(unescape(link))["Content-Disposition"].split('"')[1] for link in links}
    tables = {f"construction-v1-{name}.{kind}" for name in TABLES for kind in ("xlsx", "csv")}
    assert names == {"construction-v1.xlsx", *tables}
    assert client.get(page("export", draft), {"table": "user"}).status_code == 404


def test_the_template_comes_in_the_readers_language_and_makes_a_product(client):
    content = client.get(reverse("admin:tariffs_product_template"), HTTP_ACCEPT_LANGUAGE="ru")
    excel = Excel(content=content.content)
    excel.type("Версия тарифа", "Код продукта", "Значение", "pets")
    excel.type("Версия тарифа", "Название продукта (рус.)", "Значение", "<b>Питомцы</b>")
    url = reverse("admin:tariffs_product_import")

    preview = upload(client, url, excel.saved())
    assert "&lt;b&gt;Питомцы" in preview.text
    assert "<b>Питомцы" not in preview.text
    assert not Product.objects.exists()

    done = confirm(client, url, preview)
    assert done.url == Product.objects.get(code="pets").versions.get().get_absolute_url()


@pytest.mark.postgresql
def test_a_change_after_the_preview_brings_a_new_preview(client, draft):
    url, rate = page("import", draft), BaseRate.objects.filter(risk__code="W1")
    preview = upload(client, url, csv("Risk;Rate", "W1;0,5"), keep="on")
    rate.update(rate="0.4")

    again = confirm(client, url, preview)
    assert "changed since the preview" in again.text
    assert "<del>0.4</del>" in again.text
    assert str(rate.get().rate) == "0.4"

    assert confirm(client, url, again).status_code == 302
    assert (str(rate.get().rate), BaseRate.objects.count()) == ("0.5", 13)


def test_problems_are_listed_and_the_choices_are_kept(client, draft):
    url = page("import", draft)
    response = upload(client, url, csv("Risk;Rate;Gender", "W1;<i>;M"), table="baserate", keep="on")
    assert "“&lt;i&gt;” is not a number" in response.text
    assert "“Gender” is not a known header" in response.text
    assert response.context["form"].initial == {"table": "baserate", "keep": True}
    assert client.post(url).context["form"].errors.keys() == {"file"}
