"""Every message in the source has its Russian. CONTRIBUTING.md says how to add one."""

import os
import re
import shutil
import subprocess
import sys

from babel.messages.pofile import read_po

from tests.installations import ROOT

CATALOGUE = "ru/LC_MESSAGES/django.po"


def messages(path):
    with path.open("rb") as file:
        return {(m.context, m.id): m for m in read_po(file) if m.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\(\w+\)[sd]", text))


def test_the_catalogue_has_the_messages_of_the_source_and_no_others(tmp_path):
    for folder in ("tariffs", "underwriting", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("locale"))
    (tmp_path / "locale").mkdir()
    extract = [sys.executable, "-I", "-m", "django", "makemessages", "--locale=ru"]
    subprocess.run(extract, cwd=tmp_path, env={"PATH": os.environ["PATH"]}, check=True)

    source = messages(tmp_path / "locale" / CATALOGUE).keys()

    assert source ^ messages(ROOT / "underwriting/locale" / CATALOGUE).keys() == set()


def test_each_message_is_translated_with_its_placeholders():
    unfit = [
        message.id
        for message in messages(ROOT / "underwriting/locale" / CATALOGUE).values()
        for russian in forms(message.string)
        if message.fuzzy
        or not russian
        or placeholders(russian) != placeholders(forms(message.id)[-1])
    ]

    assert unfit == []


def test_no_translation_with_placeholders_has_a_stray_percent_sign():
    stray = [
        russian
        for message in messages(ROOT / "underwriting/locale" / CATALOGUE).values()
        for russian in forms(message.string)
        if placeholders(russian) and "%" in re.sub(r"%\(\w+\)[sd]|%%", "", russian)
    ]

    assert stray == []
