import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest

from factory.records import Ban
from factory.tables.write import write_factory
from seamplan.cli import main
from tests.builders import small_factory


@pytest.fixture
def folder(tmp_path):
    write_factory(small_factory(), tmp_path / "factory")
    return tmp_path / "factory"


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_it_writes_every_table_and_a_summary_without_django(folder, tmp_path):
    out = tmp_path / "out"
    script = "import sys; from seamplan.cli import main; sys.exit(main() or 'django' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "plan", folder, "--out", out],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Choosing months and lines" in done.stderr
    assert "3,128 (3,080 sewing; runs: 6)" in done.stdout
    names = {"months", "deliveries", "runs", "extras", "days", "weeks", "problems", "summary"}
    assert {path.stem for path in out.iterdir()} == names
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["cost_hours"], summary["bound_hours"], summary["method"]) == (3128, 3128, "optimal")
    assert "042" in {row["customer"] for row in table(out / "deliveries.csv")}


def test_a_missed_goal_is_a_result_with_its_cause_and_remedy(tmp_path, capsys):
    write_factory(replace(small_factory(), bans=(Ban("T1", "TWL"),)), tmp_path / "factory")
    assert main(["plan", str(tmp_path / "factory"), "--out", str(tmp_path / "out")]) == 0
    [problem] = table(tmp_path / "out" / "problems.csv")
    assert (problem["kind"], float(problem["amount"])) == ("no_line", 8400)
    assert "ban" in problem["remedy"]
    assert problem["remedy"] in capsys.readouterr().out


def test_from_a_date_the_tables_hold_the_work_from_then_on(folder, tmp_path):
    assert main(["plan", str(folder), "--out", str(tmp_path / "out"), "--from", "2027-01-20"]) == 0
    assert min(row["date"] for row in table(tmp_path / "out" / "days.csv")) == "2027-01-20"


def test_bad_input_is_exit_2_and_writes_nothing(folder, tmp_path, capsys):
    orders = folder / "orders.csv"
    orders.write_text(orders.read_text(encoding="utf-8").replace("3000", "-3"), encoding="utf-8")
    assert main(["plan", str(folder), "--out", str(tmp_path / "out")]) == 2
    assert "orders, row 2, column quantity" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("flag", [("--time-limit", "0"), ("--time-limit", "nan"), ("--from", "soon")])
def test_a_bad_option_is_named(folder, tmp_path, capsys, flag):
    with pytest.raises(SystemExit, match="2"):
        main(["plan", str(folder), "--out", str(tmp_path / "out"), *flag])
    assert f"{flag[0]}: '{flag[1]}' is not" in capsys.readouterr().err
