"""A plan as the tables out: a folder of CSV files, a zip of them, or a workbook. Free of Django."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import Any

from factory.records import Factory, Settings
from factory.tables.left_out import BadRow, left_out_sheet
from factory.tables.spec import FIRST_DATE
from factory.tables.write import Sheet, check_writable, workbook_bytes, write_sheets, zip_bytes
from planning.engine.check.verdict import Problem
from planning.engine.core.plan import BatchRow, Completion, Delivery, Plan, RunRow, Strip, Task, WeekRow
from planning.sizes import SIZE_TABLES, Breakdown

Summary = Mapping[str, Any]
Advice = Sequence[tuple[str, str]]  # a cause and a remedy for each problem, in the problems' order

ROWS: dict[str, type[Any]] = {
    "months": BatchRow,
    "deliveries": Delivery,
    "runs": RunRow,
    "extras": RunRow,
    "days": Task,
    "weeks": WeekRow,
    "strips": Strip,
    "completions": Completion,
}
OF_SCHEDULES = ("strips", "completions")
NOT_EXPORTED = ("pinned", "held_until")  # a planner's marks on a strip


def rows_of(plan: Plan, table: str, week_starts: str) -> Sequence[Any]:
    return plan.weeks(week_starts) if table == "weeks" else tuple(getattr(plan, table))


def plan_sheets(
    plan: Plan, problems: Iterable[Problem], summary: Summary, advice: Advice | None, week_starts: str
) -> list[Sheet]:
    sheets = []
    for name, row in ROWS.items():
        if name not in OF_SCHEDULES or "line_hours" in summary:
            columns = [field.name for field in fields(row) if field.name not in NOT_EXPORTED]
            values = map(attrgetter(*columns), rows_of(plan, name, week_starts))
            sheets.append(Sheet(name, columns, list(values)))
    columns = ["kind", "subject", "month", "amount", "message"]
    rows: list[tuple[object, ...]] = [
        (problem.kind.value, problem.subject, problem.month, problem.amount, problem.message)
        for problem in problems
    ]
    if advice is not None:
        columns += ["cause", "remedy"]
        rows = [(*row, *words) for row, words in zip(rows, advice, strict=True)]
    return [*sheets, Sheet("problems", columns, rows)]


def order_sheets(book: Factory, plan: Plan, left_out: Collection[BadRow]) -> list[Sheet]:
    """The tables that only some plans have: colours and sizes, and the rows that the input went without."""
    breakdown = Breakdown(book, plan)
    return [
        *(() if breakdown.is_empty else breakdown.sheets()),
        *([left_out_sheet(left_out)] if left_out else ()),
    ]


def check_plan_writable(path: Path | str) -> None:
    """Call it before solving: a file of the last plan may still be open in Excel."""
    check_writable(path, sheets=[*ROWS, *SIZE_TABLES, "left_out", "problems"], extra=_summary_file({}))


def write_plan(
    plan: Plan,
    problems: Iterable[Problem],
    summary: Summary,
    path: Path | str,
    advice: Advice | None = None,
    week_starts: str = "Mon",
    more: Sequence[Sheet] = (),
) -> None:
    """A workbook gets the summary as a sheet, and summary.json beside it."""
    path = Path(path)
    sheets = [*plan_sheets(plan, problems, summary, advice, week_starts), *more]
    if path.suffix.lower() == ".xlsx":
        write_sheets([*sheets, _summary_sheet(summary)], path, _summary_file(summary))
        return
    # What an earlier plan left in the folder would pass for a part of this one, so it is emptied.
    empty = plan_sheets(Plan(), (), {"line_hours": 0}, None, week_starts)
    empty += [*Breakdown(Factory(Settings(FIRST_DATE)), Plan()).sheets(), left_out_sheet(())]
    left = {s.name for s in empty if (path / f"{s.name}.csv").exists()} - {s.name for s in sheets}
    write_sheets([*sheets, *(sheet for sheet in empty if sheet.name in left)], path, _summary_file(summary))


def plan_zip(
    plan: Plan,
    problems: Iterable[Problem],
    summary: Summary,
    advice: Advice | None = None,
    week_starts: str = "Mon",
    more: Sequence[Sheet] = (),
) -> bytes:
    return zip_bytes(
        [*plan_sheets(plan, problems, summary, advice, week_starts), *more], _summary_file(summary)
    )


def plan_workbook(
    plan: Plan,
    problems: Iterable[Problem],
    summary: Summary,
    advice: Advice | None = None,
    week_starts: str = "Mon",
    more: Sequence[Sheet] = (),
) -> bytes:
    sheets = plan_sheets(plan, problems, summary, advice, week_starts)
    return workbook_bytes([*sheets, *more, _summary_sheet(summary)])


def _summary_file(summary: Summary) -> dict[str, bytes]:
    return {"summary.json": (json.dumps(dict(summary), indent=2) + "\n").encode()}


def _summary_sheet(summary: Summary) -> Sheet:
    return Sheet("summary", ("key", "value"), list(summary.items()))
