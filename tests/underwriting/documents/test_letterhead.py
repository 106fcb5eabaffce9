"""Any stored logo is printed as PDF/A allows, and a lost one stops nothing."""

from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from PIL import ExifTags, Image, ImageCms
from pypdf import PdfReader

from tariffs.formats.printing.pdf import render_pdf
from tests.catalogue import published
from tests.staff_cover import PRODUCT, issued
from underwriting.documents.base import letterhead
from underwriting.office.logos import UnreadableLogo, normalised
from underwriting.office.models import Insurer

pytestmark = [pytest.mark.django_db, pytest.mark.once]

SIZE, RED, WHITE = (40, 20), (255, 0, 0), (255, 255, 255)


def saved(mode, colour, kind="PNG", size=SIZE, **options):
    Image.new(mode, size, colour).save(content := BytesIO(), kind, **options)
    return content.getvalue()


def turned():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return exif


def red_and_blue_swapped():
    """The sRGB profile with the names of two primaries exchanged in its table of tags."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile.replace(b"rXYZ", b"swap").replace(b"bXYZ", b"rXYZ").replace(b"swap", b"bXYZ")


def store(content):
    Insurer(name_ru="Образец").logo.save("logo.png", ContentFile(content))


def pictures(pdf):
    return list(PdfReader(BytesIO(pdf)).pages[0].images)


LOGOS = {
    "cmyk": (saved("CMYK", (0, 255, 255, 0), "JPEG"), SIZE, RED),
    "profile": (saved("RGB", "blue", icc_profile=red_and_blue_swapped()), SIZE, RED),
    "damaged profile": (saved("RGB", RED, "JPEG", icc_profile=b"damaged"), SIZE, RED),
    "16 bits": (saved("I;16", 0x8080), SIZE, (128, 128, 128)),
    "clear 16 bits": (saved("I;16", 0x1000, transparency=0x1000), SIZE, WHITE),
    "clear palette": (saved("P", RED, transparency=0), SIZE, WHITE),
    "alpha": (saved("RGBA", (255, 0, 0, 128)), SIZE, (255, 127, 127)),
    "grey alpha": (saved("LA", (0, 0)), SIZE, WHITE),
    "turned": (saved("RGB", RED, "JPEG", exif=turned()), (20, 40), RED),
    "large": (saved("1", 0, size=(3000, 500)), (720, 120), (0, 0, 0)),
    "animated": (
        saved("RGB", RED, save_all=True, append_images=[Image.new("RGB", SIZE, "blue")]),
        SIZE,
        RED,
    ),
}


@pytest.mark.parametrize("kind", LOGOS)
def test_a_logo_reaches_the_pdf_in_plain_rgb_without_smoothing(kind):
    content, size, colour = LOGOS[kind]
    store(content)

    [picture] = pictures(render_pdf("documents/base.html", letterhead([])))

    stored = picture.indirect_reference.get_object()
    assert (stored["/ColorSpace"], stored["/BitsPerComponent"]) == ("/DeviceRGB", 8)
    assert stored["/Interpolate"].value is False
    assert "/SMask" not in stored
    assert picture.image.size == size
    assert picture.image.getpixel((5, 5)) == pytest.approx(colour, abs=2)


def test_a_picture_too_large_to_decode_is_refused():
    with pytest.raises(UnreadableLogo):
        normalised(saved("1", 0, size=(7000, 6000)))


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"\x89PNG")])
def test_a_quote_is_issued_without_a_lost_or_damaged_logo(underwriter, caplog, spoil):
    published(PRODUCT)
    store(saved("RGB", RED))
    spoil(Path(Insurer.current().logo.path))

    quote = issued(underwriter)

    assert pictures(quote.documents.get(kind="quote").file.read()) == []
    assert "The logo logo/logo.png is lost or damaged" in caplog.text
