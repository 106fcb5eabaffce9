import json

import pytest
from django.core.management import CommandError, call_command

from tests.installations import Installation
from tests.quoting import APPLICATION
from underwriting.quotes.models import Quote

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


@pytest.mark.once
def test_before_setup(tmp_path):
    (file := tmp_path / "a.json").write_text(REFUSED)
    assert "Run the setup command" in Installation(tmp_path).run("rate", file, status=2).stderr
