import pytest

from tariffs.formats.printing.pdf import render_pdf


@pytest.fixture
def sample(settings, tmp_path):
    """The name of a template that has the context's `markup` as its content."""
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]}]
    (tmp_path / "sample.html").write_text(
        '{% extends "printing/base.html" %}{% block content %}{{ markup|safe }}{% endblock %}'
    )
    return "sample.html"


@pytest.fixture
def render(sample):
    """A function that renders markup as the content of a PDF."""
    return lambda markup, **context: render_pdf(sample, {"markup": markup, **context})
