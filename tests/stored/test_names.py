"""A program written against a release keeps working: its imports resolve and its calls bind."""

import inspect
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from unittest import mock

import pytest
from django.utils.module_loading import import_string

from tariffs.compat import MOVES
from tests.installations import ROOT

# A line is `module`, `module:name`, or `module:name(arguments)` with `=` after an optional one.
RELEASED = Path(__file__).with_name("1.0.0-names.txt").read_text().splitlines()
PATHS = [line.partition("(")[0] for line in RELEASED]


def accepts(function, arguments):
    """Whether the old calls bind: by position or by keyword, with or without the optional ones."""
    signature = inspect.signature(function)
    leading, _, keyword_only = arguments.partition("*")
    positional = re.findall(r"\w+", leading)
    try:
        by_position = signature.bind(*positional, **dict.fromkeys(re.findall(r"\w+", keyword_only)))
    except TypeError:
        return False
    required = set(re.findall(r"\b(\w+)\b(?!=)", arguments))
    now_required = {
        name
        for name, parameter in signature.parameters.items()
        if parameter.default is parameter.empty and not str(parameter).startswith("*")
    }
    in_place = all(by_position.arguments.get(name) == name for name in positional)
    return in_place and now_required <= required


def test_every_released_name_imports_and_takes_its_old_arguments():
    broken = []
    for line in RELEASED:
        path, bracket, arguments = line.partition("(")
        try:
            found = resolve_name(path if ":" in path else f"{path}:")
        except (ImportError, AttributeError):
            broken.append(line)
        else:
            if bracket and not accepts(found, arguments):
                broken.append(line)

    assert broken == []


def test_the_table_holds_only_released_names_and_each_once():
    table = (ROOT / "tariffs/compat/moves.txt").read_text().splitlines()

    assert MOVES.keys() - set(PATHS) == set()
    assert len([line for line in table if line and not line.startswith("#")]) == len(MOVES)


def test_no_old_name_has_been_given_to_something_else():
    reused = [
        old
        for old, new in MOVES.items()
        if (
            resolve_name(old) is not resolve_name(new)
            if ":" in old
            else ROOT.joinpath(*old.split(".")).with_suffix(".py").exists()
        )
    ]

    assert reused == []


def test_an_old_path_is_the_first_import_of_a_program():
    program = (
        "from tariffs.sheets import numbers\n"
        "from tariffs.sheets.ranges import *\n"
        "import tariffs.rating.policy\n"
        "print(numbers.parse_decimal('1,5'), len(parse_ranges('1..2')),"
        " tariffs.rating.policy.Policy.__name__)"
    )

    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)

    assert printed == "1.5 1 PolicyTerms\n"


def test_patching_an_old_path_changes_what_the_code_uses():
    load = import_module("tariffs.catalogue.load")
    original = load.book_for

    with mock.patch("tariffs.books.book_for", "patched"):
        assert load.book_for == import_string("tariffs.books.book_for") == "patched"

    assert load.book_for is original

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tariffs.books.book_for", "patched")
        assert load.book_for == "patched"

    assert load.book_for is original


def test_the_project_itself_uses_no_old_path():
    folders = ("tariffs", "underwriting", "benchmarks", "scripts", "tests")
    sources = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    stale = [
        f"{path.relative_to(ROOT)}: {module}:{name}"
        for path in sources
        if path.name != "0001_initial.py"
        for module, names in re.findall(
            r"^ *from (\S+) import (\([^)]*\)|.*)", path.read_text(), re.MULTILINE
        )
        for name in re.findall(r"\w+", names)
        if not {module, f"{module}.{name}", f"{module}:{name}"}.isdisjoint(MOVES)
    ]

    assert stale == []
