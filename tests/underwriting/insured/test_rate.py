import json

import pytest
from django.core.management import CommandError, call_command

from tests.installations import Installation
from tests.quoting import APPLICATION
from tests.underwriting.insured.samples import EXPECTED, HEADER, LISTS, csv
from underwriting.quotes.models import Quote

pytestmark = pytest.mark.once

NAMED = json.dumps(APPLICATION | {"insured": [{"name": "Тестова\u2028Алёна"}]}, ensure_ascii=False)
REFUSED = json.dumps(APPLICATION | {"factors": [{"code": "cover_time", "value": "9"}]})


@pytest.mark.parametrize("suffix", ["json", "jsonl"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_an_application_is_priced_and_not_stored(rate, tmp_path, encoding, suffix):
    (file := tmp_path / f"a.{suffix}").write_text(NAMED + "\r\n", encoding)
    status, (result,) = rate(file)
    assert (status, result["premium"]) == (0, "3056.00")
    assert not Quote.objects.exists()


@pytest.mark.parametrize(
    ("content", "code"),
    [(REFUSED.encode(), "out_of_range"), (b"{", "invalid"), (b"", "invalid"), (b"\1", "invalid")],
)
def test_a_refusal_exits_with_one(rate, tmp_path, content, code):
    (file := tmp_path / "a.json").write_bytes(content)
    status, (result,) = rate(file)
    assert (status, [error["code"] for error in result["errors"]]) == (1, [code])


def test_each_line_has_its_own_result(rate, tmp_path):
    good = NAMED.encode()
    lines = [good, b"{oops", b"", REFUSED.encode(), b"[]", good[:-9] + b"\xff", good]
    (file := tmp_path / "a.jsonl").write_bytes(b"\n".join(lines))
    status, results = rate(file)
    assert status == 0
    assert [result.get("premium") for result in results] == ["3056.00", *[None] * 4, "3056.00"]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"Cannot read .*none\.json"):
        call_command("rate", tmp_path / "none.json")


def test_before_setup(tmp_path):
    (file := tmp_path / "a.json").write_text(REFUSED)
    assert "Run the setup command" in Installation(tmp_path).run("rate", file, status=2).stderr


def with_list(rate, file, *options):
    status, (result,) = rate(LISTS / "application.json", "--insured", file, *options)
    assert status == ("errors" in result)
    return result


def rows_and_codes(result):
    return [(error.get("row"), error["code"]) for error in result["errors"]]


@pytest.mark.parametrize("file", sorted(LISTS.glob("same/*")), ids=lambda file: file.name)
def test_one_list_in_many_forms(rate, file):
    result = with_list(rate, file)
    lines = [{key: line[key] for key in ("insured", "risk", "premium")} for line in result["lines"]]
    assert {"premium": result["premium"], "lines": lines} == EXPECTED


@pytest.mark.parametrize("file", sorted(LISTS.glob("refused/*")), ids=lambda file: file.name)
def test_a_refused_list_names_the_row(rate, file):
    rows = {error["row"] for error in with_list(rate, file)["errors"]}
    assert rows == {int(file.name.split("-")[1])}


def test_every_problem_at_once(rate, tmp_path):
    rows = ["А Б;;1.2.1980;x", "", "В Г;М;1.2.1950", "Д Е;М;1.2.2030", "Ж З;?!;30.02.1980"]
    (file := tmp_path / "list").write_bytes(csv("Список", HEADER, *rows))
    assert rows_and_codes(with_list(rate, file)) == [
        *[(3, "invalid"), (3, "required")],
        *[(5, "no_rate")] * 2,
        (6, "invalid"),
        *[(7, "invalid")] * 2,
    ]


def test_sex_and_age_are_demanded_only_where_they_price(rate, tmp_path):
    (file := tmp_path / "a.json").write_text(json.dumps(APPLICATION))
    status, (result,) = rate(file, "--insured", LISTS / "refused/row-3-no-sex.csv")
    assert (status, result["premium"]) == (0, "21392.00")


def test_a_question_names_the_option_that_answers_it(rate, tmp_path):
    (file := tmp_path / "list").write_bytes(csv("Sex;DOB;X", "F;01/02/1985;7"))
    (error,) = with_list(rate, file)["errors"]
    assert (error["row"], "--date-order mdy" in error["message"]) == (2, True)
    result = with_list(rate, file, "--date-order", "mdy", "--column", "c=count")
    assert result["lines"][0]["premium"] == "18200.00"


def test_rows_set_aside_are_among_the_warnings(rate):
    warnings = with_list(rate, LISTS / "same/title-and-total.xlsx")["warnings"]
    assert [w["row"] for w in warnings if w["code"] == "row_set_aside"] == [2, 3, 12, 14]


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7", csv(HEADER)])
def test_a_list_with_nobody_is_never_priced_as_one_person(rate, tmp_path, content):
    (file := tmp_path / "list").write_bytes(content)
    assert rows_and_codes(with_list(rate, file)) == [(None, "invalid")]
