"""`seamplan promise`."""

import csv
import json

import pytest

from factory.tables.write import write_factory
from seamplan import cli
from tests.planning.schedules import dated_factory


@pytest.fixture
def promise(tmp_path):
    write_factory(dated_factory(), tmp_path / "factory")
    return lambda *flags: cli.main(
        ["promise", str(tmp_path / "factory"), "--out", str(tmp_path / "out"), "--time-limit", "60", *flags]
    )


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_plan_holds_the_enquiry_on_the_promised_date(promise, tmp_path, capsys):
    assert promise("--style", "CAMP", "--quantity", "100", "--earliest", "2027-03-01") == 0
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    ready = {row["reference"]: row["ready"] for row in table(tmp_path / "out/completions.csv")}
    assert summary["promised"] == ready["ENQUIRY"] == "2027-03-02"
    assert summary["late_piece_days"] == summary["late_piece_days_before"]
    assert table(tmp_path / "out/problems.csv")[0]["cause"].startswith("Its Linen comes on 1 Feb 2027")
    assert "Earliest date: 2 Mar 2027" in capsys.readouterr().out


def test_an_unknown_style_is_refused_before_any_planning(promise, tmp_path, capsys):
    assert promise("--style", "CAMB", "--quantity", "100") == 2
    assert "--style: “CAMB” is not in the factory’s data" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
