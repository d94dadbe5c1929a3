import csv
import io
import json
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl

from factory.records import Fund, Holiday, Order, Supply
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.plan import Completion, Plan, RunRow, Strip, Task
from planning.engine.quarter import days
from planning.export import plan_zip, write_plan
from tests.builders import quarter_with

PLAN = Plan(
    runs=(RunRow("2027-01", "L1", "007", "LIN", 30),),
    days=(Task(date(2027, 1, 5), "L1", "007", "LIN", 10), Task(date(2027, 1, 6), "L1", "007", "LIN", 20)),
)
PROBLEMS = [Problem(Kind.LATE, "=C1", "2027-01", 0.1 + 0.2, "Late")]
SUMMARY = {"cost_hours": 4251.25, "bound_hours": None}


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def test_a_folder_has_every_table_and_the_summary(tmp_path):
    write_plan(PLAN, PROBLEMS, SUMMARY, tmp_path / "out")
    files = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert json.loads(files.pop("summary.json")) == SUMMARY
    assert files.pop("weeks.csv") == b"week,line,style,material,quantity\n2027-01-04,L1,007,LIN,30\n"
    assert files.pop("problems.csv") == b"kind,subject,month,amount,message\nlate,'=C1,2027-01,0.3,Late\n"
    assert {name: content.decode().split("\n")[0] for name, content in files.items()} == {
        "months.csv": "month,style,material,quantity",
        "deliveries.csv": "month,reference,customer,style,material,quantity,item",
        "runs.csv": "month,line,style,material,quantity",
        "extras.csv": "month,line,style,material,quantity",
        "days.csv": "date,line,style,material,quantity,reference,item",
    }


def test_a_workbook_has_the_summary_in_it_and_beside_it(tmp_path):
    write_plan(PLAN, PROBLEMS, SUMMARY, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["days"][2][:5]] == [datetime(2027, 1, 5), "L1", "007", "LIN", 10]
    assert dict(list(book["summary"].values)[1:]) == SUMMARY
    assert json.loads((tmp_path / "summary.json").read_text()) == SUMMARY


def test_advice_adds_two_columns_to_the_problems():
    archive = zipfile.ZipFile(io.BytesIO(plan_zip(PLAN, PROBLEMS, SUMMARY, [("No cloth", "Buy some")])))
    (problem,) = rows(archive.read("problems.csv"))
    assert (problem["cause"], problem["remedy"]) == ("No cloth", "Buy some")


def exported_days(holidays):
    """1,000 pieces that fill a line's May 2027, a month that begins on a Saturday."""
    quarter = quarter_with(
        quarter_start=date(2027, 4, 1),
        orders=[Order("SO-1", "042", "CAMP", "LIN", 1000)],
        funds=[Fund("L1", "2027-05", Decimal(400))],
        supplies=[Supply("LIN", date(2027, 4, 1), Decimal(1500))],
        holidays=[Holiday(date(2027, 5, day)) for day in holidays],
    )
    plan = days.schedule(quarter, Plan(runs=(RunRow("2027-05", "L1", "CAMP", "LIN", 1000),)))
    return rows(zipfile.ZipFile(io.BytesIO(plan_zip(plan, (), {}))).read("days.csv"))


def test_after_a_weekend_and_a_monday_holiday_the_first_task_is_on_tuesday():
    assert exported_days(holidays=[3])[0]["date"] == "2027-05-04"


def test_a_thousand_pieces_over_three_days_are_whole_and_add_up():
    assert sorted(row["quantity"] for row in exported_days(holidays=range(6, 32))) == ["333", "333", "334"]


def test_weeks_begin_on_the_factorys_first_day_of_the_week():
    thursday, saturday = date(2027, 1, 7), date(2027, 1, 9)
    plan = Plan(days=(Task(thursday, "L1", "007", "LIN", 10), Task(saturday, "L1", "007", "LIN", 20)))
    weeks = rows(zipfile.ZipFile(io.BytesIO(plan_zip(plan, (), {}, week_starts="Sat"))).read("weeks.csv"))
    assert [(row["week"], row["quantity"]) for row in weeks] == [("2027-01-02", "10"), ("2027-01-09", "20")]


def test_a_schedule_has_strips_and_completions_and_a_later_quarter_plan_empties_them(tmp_path):
    day = date(2027, 1, 5)
    schedule = Plan(
        strips=(Strip("L1", 1, "PO", "2", "007", "", 10, day, day, pinned=True),),
        completions=(Completion("PO", "2", "", "007", "", 30, day, None, None),),
    )
    write_plan(schedule, (), {"line_hours": 5.0}, tmp_path)
    assert (tmp_path / "strips.csv").read_text().splitlines() == [
        "line,position,reference,item,style,material,quantity,first_day,last_day",
        "L1,1,PO,2,007,,10,2027-01-05,2027-01-05",
    ]
    assert (tmp_path / "completions.csv").read_text().splitlines() == [
        "reference,item,customer,style,material,quantity,due,ready,days_late",
        "PO,2,,007,,30,2027-01-05,,",
    ]
    write_plan(PLAN, PROBLEMS, SUMMARY, tmp_path)
    assert [rows((tmp_path / f"{name}.csv").read_bytes()) for name in ("strips", "completions")] == [[], []]
