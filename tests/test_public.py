"""The public Python API, and the example in docs/python.md."""

import re
from pathlib import Path

from tests.pages import pdf_text
from underwriting import public

MANUAL = (Path(__file__).parents[1] / "docs/python.md").read_text()


def test_all_lists_exactly_the_names_that_can_be_imported():
    assert sorted(public.__all__) == sorted(name for name in vars(public) if name[0] != "_")


def test_the_manual_lists_every_public_exception():
    classes = {name: item for name, item in vars(public).items() if isinstance(item, type)}
    exceptions = {name for name, item in classes.items() if issubclass(item, Exception)}

    assert set(re.findall(r"^\| `(\w+)`", MANUAL, re.MULTILINE)) == exceptions


def test_the_example_prints_what_its_comments_say(filings, underwriter, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)

    exec(example, names := {})

    assert capsys.readouterr().out.splitlines() == re.findall(r"\)  # (.*)", example)
    assert "10,800.00" in pdf_text(names["pdf"])
