import pytest

from tariffs.formats.printing.pdf import render_pdf


@pytest.fixture
def render(settings, tmp_path):
    """A function that renders markup as the content of a document."""
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]}]
    (tmp_path / "sample.html").write_text(
        '{% extends "printing/base.html" %}{% block content %}{{ markup|safe }}{% endblock %}'
    )
    return lambda markup, **context: render_pdf("sample.html", {"markup": markup, **context})
