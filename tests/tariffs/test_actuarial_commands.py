import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate
from tests.fixtures.tables import audit_columns
from tests.tariffs.series.samples import CORRIDOR, CSV, XML


@pytest.fixture
def run(capsys):
    def run(*arguments):
        call_command(*arguments)
        return capsys.readouterr()

    return run


def as_columns(output):
    return {
        (r["product"], r["risk"], " ".join(r["variants"]), r["sex"], str(r["age"] or "")): (
            r["derived"],
            r["status"],
        )
        for r in json.loads(output)
    }


def test_audit_of_the_stored_filings(filings, run):
    draft = open_draft(filings["group-2018"].versions.get())
    BaseRate.objects.filter(risk__version=draft, risk__code="A1").update(contracts=7)

    assert as_columns(run("audit", "--json").out) == audit_columns()

    group = run("audit", "group-2018", "--json").out
    assert as_columns(group) == audit_columns("group-2018")
    assert {
        "product": "group-2018",
        "risk": "G1",
        "variants": [],
        "sex": "M",
        "age": 18,
        "derived": "0.02757212",
        "status": "exact",
    } in json.loads(group)

    report = run("audit").out
    assert "combined-2018, version 1: exact 37, within rounding 0, differs 1" in report
    assert "  A7: differs; printed 0.29, derived 1.1145, gap -73.98%" in report
    assert "construction, version 1: no derivation is filed" in report

    with pytest.raises(CommandError, match=r"no product “life”.*accident-2021, combined-2018"):
        run("audit", "life")


@pytest.mark.parametrize("content", [CSV.encode(), XML.encode("cp1251")], ids=["csv", "xml"])
def test_corridor_as_json(tmp_path, run, content):
    (tmp_path / "series").write_bytes(content)
    output = run("corridor", tmp_path / "series", "--json")
    found = json.loads(output.out)
    assert found | {key: Decimal(found[key]) for key in ("mean", "variance")} == CORRIDOR
    assert "less than a year" in output.err


def test_corridor_step_by_step(tmp_path, run):
    (tmp_path / "series").write_text(CSV)
    steps = run("corridor", tmp_path / "series").out.splitlines()
    assert steps[-1].split() == ["Corridor", "1.25–1.48"]
    assert steps[-3].split()[-2:] == ["K₀", "100.325"]


def test_corridor_of_a_bad_or_missing_file(tmp_path, run):
    with pytest.raises(CommandError, match="Cannot read"):
        run("corridor", tmp_path / "series")
    (tmp_path / "series").write_text(CSV.replace("99.925", "?"))
    with pytest.raises(CommandError, match="Row 4"):
        run("corridor", tmp_path / "series")
