"""The renderer makes archival documents, and loads nothing but our own assets."""

import base64
import io
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.utils import translation
from PIL import Image
from pypdf import PdfReader
from weasyprint import HTML

from tariffs.formats.printing.pdf import MissingAsset
from tariffs.templatetags.formulas import formula

MARK = "LOADED"
STYLESHEET = f'body::after {{ content: "{MARK}" }}'


def png():
    picture = io.BytesIO()
    Image.new("RGB", (4, 4), "red").save(picture, "PNG")
    return picture.getvalue()


def embedded(content_type, content):
    return f"data:{content_type};base64,{base64.b64encode(content).decode()}"


def references(folder):
    """Each way in which a page can name a file."""
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
        f'<image href="{folder}/picture.png" width="9" height="9"/></svg>'
    )
    return f"""
        <link rel="stylesheet" href="{folder}/sheet.css">
        <link rel="attachment" href="{folder}/sheet.css">
        <style>
          @import "{folder}/sheet.css";
          p {{ background: url("{folder}/picture.png") }}
        </style>
        <p>Text</p>
        <img src="{folder}/picture.png">
        <img src="{embedded("image/svg+xml", drawing.encode())}">
        <object data="{folder}/picture.png"></object>
    """


def loaded(pdf):
    """Whether the stylesheet, the picture and the attachment reached the document."""
    reader = PdfReader(io.BytesIO(pdf))
    page = reader.pages[0]
    return MARK in page.extract_text(), b"/Subtype /Image" in pdf, bool(reader.attachments)


@pytest.fixture
def folder(tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "sheet.css").write_text(STYLESHEET)
    (outside / "picture.png").write_bytes(png())
    return outside


@pytest.fixture
def server():
    """A web server of the test's own, which notes what it is asked for."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked = []
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_document_is_a4_pdf_a_with_page_numbers_and_its_watermark(render):
    pdf = render('<p>Тариф ₽ α</p><p class="new-page">Two</p>', watermark="Draft")
    reader = PdfReader(io.BytesIO(pdf))
    first, second = (page.extract_text() for page in reader.pages)
    assert "Тариф\N{NO-BREAK SPACE}₽ α" in first
    assert "2 / 2" in second
    assert "DRAFT" in first and "DRAFT" in second
    assert [round(side) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    assert b"pdfaid" in reader.xmp_metadata.stream.get_data()


def test_static_files_and_embedded_images_are_loaded(render, folder, settings):
    settings.STATICFILES_DIRS = [*settings.STATICFILES_DIRS, ("own", folder)]
    assert loaded(render(references("static:own"))) == (True, True, True)
    assert loaded(render(f'<img src="{embedded("image/png", png())}">')) == (False, True, False)


def test_files_on_the_disk_are_not_loaded(render, folder):
    markup = references(folder.as_uri())
    assert loaded(HTML(string=markup).write_pdf()) == (True, True, True)
    assert loaded(render(markup)) == (False, False, False)


def test_nothing_is_asked_of_the_network(render, server, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    markup = references(f"http://127.0.0.1:{server.server_port}")
    render(markup)
    assert server.asked == []
    HTML(string=markup).write_pdf()
    assert set(server.asked) == {"/sheet.css", "/picture.png"}


@pytest.mark.parametrize("path", ["../outside", "{folder}"])
def test_a_static_address_cannot_leave_the_static_folders(render, folder, settings, path):
    (folder.parent / "static").mkdir()
    settings.STATICFILES_DIRS = [folder.parent / "static", *settings.STATICFILES_DIRS]
    markup = references("static:" + path.format(folder=folder))
    assert loaded(render(markup)) == (False, False, False)


def test_a_missing_stylesheet_stops_the_document(render):
    with pytest.raises(MissingAsset, match=r"print/gone\.css"):
        render('<link rel="stylesheet" href="static:print/gone.css">')


def test_formulas_take_the_languages_decimal_mark():
    with translation.override("ru"):
        russian = formula("x = 1.2")
    assert russian.partition(" alt=")[0] == formula("x = 1{,}2").partition(" alt=")[0]
    assert russian != formula("x = 1.2")


def test_documents_with_formulas_render_in_parallel(render):
    def text(number):
        pdf = render(f"<p>Paper {number}</p>" + formula(rf"\sqrt{{{number}}}"))
        return PdfReader(io.BytesIO(pdf)).pages[0].extract_text()

    with ThreadPoolExecutor(3) as pool:
        for number, found in enumerate(pool.map(text, range(3))):
            assert f"Paper {number}" in found
