import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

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
