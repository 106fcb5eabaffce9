"""A list of vehicles on the upload pages and in the `rate` command."""

import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from tariffs.rating import read_application
from tests.quoting import FLEET, MOTOR
from tests.underwriting.insured.samples import csv
from tests.underwriting.insured.test_answers import CONTINUED, ROWS, SEDAN, TWO_DRIVERS, VEHICLE
from underwriting.insured.services.checking import check_list, checked_json
from underwriting.insured.services.workbooks import marked_copy
from underwriting.quotes.services.drafts import create_draft

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("examples")]


def checked(content):
    return check_list(content, read_application(MOTOR), {})


def test_a_column_is_assigned_by_hand_and_the_fleet_imported(client, underwriter):
    client.force_login(underwriter)
    quote = create_draft(underwriter, MOTOR, [])
    address = reverse("insured:upload", args=[quote.pk])
    assert "person" not in client.get(address).text
    file = SimpleUploadedFile("fleet.csv", csv(*CONTINUED).replace("Мощность".encode(), b"Horses"))
    page = client.post(address, {"file": file}, follow=True)
    assert "no columns for. Add: “Power, hp”." in page.text
    assert "person" not in page.text
    for fields in ({"action": "check", "column.E": "answers.power"}, {"action": "confirm"}):
        upload = page.context["upload"]
        form = fields | {"seen": upload.checked_for}
        page = client.post(upload.get_absolute_url(), form, follow=True)
    quote.refresh_from_db()
    assert quote.premium == Decimal("304600.00")
    assert quote.persons() == [FLEET[0] | {"row": 2}, FLEET[1] | {"row": 3}]


def test_a_missing_answer_is_named_by_its_cell_once():
    rows = [
        SEDAN.replace("легковой", "") + ";;",
        "C3;Van;900000;car;90;;;30;",
        "D4;Van;900000;car;90;;;;",
        "E5;Van;900000;car;90;many;2;;",
        "F6;Van;900;car;90;30;2;;",
    ]
    result = checked(csv(TWO_DRIVERS, *rows))
    assert [problem.place for problem in result.problems] == ["D2", "I3", "F4", "F5"]
    assert [problem.place for problem in result.refusals] == ["C6"]
    first = checked_json(result)["errors"][0]
    assert (first["code"], first["row"], first["column"]) == ("required", 2, "D")


def test_a_list_without_drivers_is_imported_to_be_finished_on_the_quote_page():
    result = checked(csv(VEHICLE, SEDAN.removesuffix(";40;20")))
    assert result.is_sound
    assert [problem.field for problem in result.refusals] == ["insured.0.answers.drivers"]


def test_the_marked_copy_reads_like_the_list():
    copy = marked_copy(checked(csv(*CONTINUED)))
    assert checked_json(checked(copy))["premium"] == "304600.00"


def test_the_command_prices_a_fleet(tmp_path, capsys):
    (tmp_path / "motor.json").write_text(json.dumps(MOTOR))
    (tmp_path / "fleet.csv").write_bytes(csv(TWO_DRIVERS.replace("Стаж водителя 2", "X"), *ROWS))
    options = ["--insured", tmp_path / "fleet.csv", "--column", "I=answers.drivers.2.experience"]
    call_command("rate", tmp_path / "motor.json", *options)
    assert json.loads(capsys.readouterr().out)["premium"] == "304600.00"
