"""The examples of docs/pricing.md."""

import doctest
import json
import re

from django.conf import settings
from django.utils import translation

from tariffs.formats.results import rating_json
from tariffs.rating.problems import Code
from tests.books import book, rated

PAGE = (settings.BASE_DIR / "docs" / "pricing.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def cut_to(shown, whole):
    """The page leaves some keys out."""
    if isinstance(shown, dict):
        return {key: cut_to(shown[key], whole[key]) for key in shown}
    if isinstance(shown, list):
        return [cut_to(*pair) for pair in zip(shown, whole, strict=True)]
    return whole


def test_each_application_gives_the_result_shown_after_it():
    examples = list(map(json.loads, blocks("json")))
    assert len(examples) == 8
    with translation.override("en"):
        for asked, shown in zip(examples[::2], examples[1::2], strict=True):
            assert cut_to(shown, rating_json(rated(asked))) == shown


def test_the_target_price_session_runs_as_shown():
    names = {"book": book("accident-2021"), "asked": json.loads(blocks("json")[0])}
    (text,) = blocks("pycon")
    example = doctest.DocTestParser().get_doctest(text, names, "pricing.md", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_every_code_is_explained():
    assert [code for code in Code if f"| `{code}` |" not in PAGE] == []
