"""What `unprintable` says agrees with what reaches the PDF."""

import logging
from io import BytesIO

import pytest
from django.utils import translation
from pypdf import PdfReader
from weasyprint import HTML

from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable
from tests.fonts import only_fonts
from tests.pages import pdf_text
from underwriting.operations.logs import ImpersonalFormatter

pytestmark = pytest.mark.once

INVISIBLE = "\u200b\u200d\u00ad\u2060\ufeff\ufe0f\U000e0041\x01\x0b\u2028\u2029\u3000\t\n"


@pytest.fixture
def dejavu(tmp_path):
    with only_fonts(tmp_path), translation.override("en"):
        yield


def has_notdef(pdf):
    """WeasyPrint gives a font an encoding of its own only to map missing characters to .notdef."""
    fonts = PdfReader(BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    return any(font.get_object()["/Encoding"] != "/Identity-H" for font in fonts)


@pytest.mark.parametrize(
    ("text", "characters", "packages"),
    [
        ("ООО 王小明王", "王 小 明", "fonts-noto-cjk"),
        ("김민수", "김 민 수", "fonts-noto-cjk"),
        ("कमल", "क म ल", "fonts-noto-core"),
        ("さ、ก", "さ 、 ก", "fonts-noto-cjk, fonts-noto-core"),
        ("𠀋", "𠀋", "fonts-hanazono"),
        ("一二三四五六七八九", "一 二 三 四 五 六 七 八…", "fonts-noto-cjk"),
    ],
)
def test_the_message_names_the_characters_and_the_package(dejavu, text, characters, packages):
    said = show(unprintable(text))
    assert f"can print {characters} in a PDF" in said
    assert f"install {packages} and restart" in said


def test_no_package_is_offered_for_private_or_broken_characters(dejavu):
    assert "U+E123 U+D800 cannot be printed" in show(unprintable("A\ue123\ud800"))


def test_other_alphabets_and_invisible_characters_pass_and_print(dejavu, render):
    text = f"Ёлка ₽ Әлия Nguyễn Արամ ნინო и\u0306 {'x'.join(INVISIBLE)}"
    assert unprintable(text) is None
    pdf = render(text)
    assert not has_notdef(pdf)
    assert "�" not in pdf_text(pdf)


def test_a_missing_character_is_replaced_and_the_log_names_only_the_package(dejavu, render, caplog):
    pdf = render("Wang 王小明", watermark="王")
    assert "Wang ���" in pdf_text(pdf)
    assert not has_notdef(pdf)
    assert [message.split()[-1] for message in caplog.messages] == ["fonts-noto-cjk."]
    assert caplog.text.isascii()


def test_a_font_installed_later_prints_the_name(tmp_path, render):
    with only_fonts(tmp_path):
        assert unprintable("王小明")
    with only_fonts(tmp_path, also="王小明"):
        assert unprintable("王小明") is None
        pdf = render("<b>Wang 王小明</b>")
    assert "王小明" in pdf_text(pdf)
    assert not has_notdef(pdf)


def test_weasyprints_own_warnings_are_logged_without_the_documents_text(dejavu, caplog):
    with caplog.at_level(logging.WARNING):
        assert has_notdef(HTML(string="王").write_pdf())
    assert "王" in caplog.text
    logged = "".join(map(ImpersonalFormatter().format, caplog.records))
    assert ".notdef" in logged
    assert "王" not in logged and "738B" not in logged
