"""The product as `pip install` delivers it, away from the checkout."""

import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.installations import ROOT, Installation, session
from tests.pages import pdf_text
from tests.staff_cover import APPLICATION

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    pip(folder, "wheel", "--no-deps", ROOT)
    pip(
        folder,
        "install",
        "--no-compile",
        "--constraint",
        ROOT / "requirements.txt",
        *folder.glob("*.whl"),
    )
    return folder


def pip(venv, *arguments):
    command = [sys.executable, "-m", "pip", "--python", venv / "bin/python", "--quiet", *arguments]
    subprocess.run(command, cwd=venv, check=True)


def installed(venv, home):
    installation = Installation(home, program=[venv / "bin/underwriting"], HOME=str(home))
    for name in ("UNDERWRITING_DATA", "XDG_DATA_HOME"):
        installation.env.pop(name, None)
    return installation


def test_the_wheel_issues_a_quote_with_its_pdf(venv, tmp_path):
    site = installed(venv, tmp_path)
    assert site.run("setup", "--demo").stdout.count("Loaded the filing") == 5
    client = session()
    client.headers["Authorization"] = f"Bearer {site.run('token', 'senior').stdout.strip()}"

    with site.serve("--processes=1") as server:
        body = {"policyholder": "ООО «Пример»", "application": APPLICATION}
        draft = client.post(f"{server.url}/api/v1/quotes", json=body).json()
        quote = client.post(f"{server.url}/api/v1/quotes/{draft['id']}/issue").json()
        (url,) = (document["url"] for document in quote["documents"] if document["kind"] == "quote")
        text = pdf_text(client.get(url).content)
        styles = client.get(f"{server.url}/static/app.css")

    assert "12 960,00" in text
    assert "страхователь" in text.lower()
    assert styles.content == (ROOT / "static/app.css").read_bytes()
    assert (tmp_path / ".local/share/underwriting/db.sqlite3").exists()
    assert "No differences" in site.run("verify").stdout


def test_the_wheel_carries_the_guides_and_their_pictures(venv):
    (wheel,) = venv.glob("*.whl")
    files = ("underwriting.md", "images/quote.png", "ru/underwriting.md", "ru/images/quote.png")

    assert {f"underwriting/bundled/docs/{name}" for name in files} <= set(ZipFile(wheel).namelist())


def test_the_wheel_claims_only_its_own_names(venv):
    (wheel,) = venv.glob("*.whl")
    names = {Path(name).parts[0] for name in ZipFile(wheel).namelist() if ".dist-info/" not in name}

    assert names == {"tariffs", "underwriting"}


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_git_url_installs_the_same_command(venv, migrated_sqlite, tmp_path):
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    pip(venv, "install", "--no-deps", "--force-reinstall", f"git+{ROOT.as_uri()}@{commit}")

    site = Installation(tmp_path, program=[venv / "bin/underwriting"])
    site.start_from(migrated_sqlite)
    assert site.run("setup").stdout.count("Loaded the filing") == 5
