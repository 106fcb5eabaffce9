import io
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from tests.fonts import only_fonts
from underwriting.office.models import Insurer

FORM = {"name_ru": "АО «Образец»", "validity_days": 14}


def logo(side):
    content = io.BytesIO()
    Image.new("1", (side, 10)).save(content, "PNG")
    return SimpleUploadedFile("logo.png", content.getvalue())


def test_an_administrator_sets_and_clears_the_logo(admin_client):
    add = admin_client.get("/admin/office/insurer/").url
    assert "3000 pixels" in admin_client.post(add, FORM | {"logo": logo(3001)}).text
    admin_client.post(add, FORM | {"logo": logo(300)})
    assert Insurer.current().logo.width == 300

    change = admin_client.get("/admin/office/insurer/").url
    assert 'name="logo-clear"' in admin_client.get(change).text
    admin_client.post(change, FORM | {"logo-clear": "on"})
    assert not Insurer.objects.get().logo


def test_an_upload_that_is_cut_short_is_refused(admin_client):
    Image.radial_gradient("L").save(whole := io.BytesIO(), "JPEG")
    cut = SimpleUploadedFile("logo.jpg", whole.getvalue()[:-900])
    page = admin_client.post("/admin/office/insurer/add/", FORM | {"logo": cut})
    assert "This picture is damaged" in page.text
    assert not Insurer.objects.exists()


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"")])
def test_the_page_reports_a_lost_or_damaged_logo_and_still_saves(admin_client, spoil):
    Insurer(name_ru="Образец").logo.save("logo.png", ContentFile(logo(30).read()))
    spoil(Path(Insurer.current().logo.path))
    change = admin_client.get("/admin/office/insurer/").url
    assert "logo/logo.png is lost or damaged" in admin_client.get(change).text

    admin_client.post(change, FORM)
    assert Insurer.current().validity_days == 14
    admin_client.post(change, FORM | {"logo": logo(30)})
    assert "lost or damaged" not in admin_client.get(change).text


def test_details_and_users_names_that_cannot_be_printed_are_refused(
    admin_client, admin_user, tmp_path
):
    with only_fonts(tmp_path):
        details = {"address_en": "北京", "email": "not an address"}
        insurer = admin_client.post("/admin/office/insurer/add/", FORM | details)
        user = admin_client.post(f"/admin/auth/user/{admin_user.pk}/change/", {"last_name": "राम"})

    errors = insurer.context["adminform"].form.errors
    assert errors.keys() == details.keys()
    assert "fonts-noto-cjk" in errors["address_en"][0]
    assert "fonts-noto-core" in user.context["adminform"].form.errors["last_name"][0]
    assert not User.objects.get().last_name
