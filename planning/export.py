"""A plan as the tables out: a folder of CSV files, a zip of them, or a workbook. Free of Django."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import Any

from factory.tables.write import Sheet, workbook_bytes, write_sheets, zip_bytes
from planning.engine.check.verdict import Problem
from planning.engine.core.plan import BatchRow, Delivery, Plan, RunRow, Task, WeekRow

Summary = Mapping[str, Any]
Advice = Sequence[tuple[str, str]]  # a cause and a remedy for each problem, in the problems' order

ROWS: dict[str, type[Any]] = {
    "months": BatchRow,
    "deliveries": Delivery,
    "runs": RunRow,
    "extras": RunRow,
    "days": Task,
    "weeks": WeekRow,
}


def plan_sheets(plan: Plan, problems: Iterable[Problem], advice: Advice | None = None) -> list[Sheet]:
    sheets = []
    for name, row in ROWS.items():
        columns = [field.name for field in fields(row)]
        sheets.append(Sheet(name, columns, list(map(attrgetter(*columns), getattr(plan, name)))))
    columns = ["kind", "subject", "month", "amount", "message"]
    rows: list[tuple[object, ...]] = [
        (problem.kind.value, problem.subject, problem.month, problem.amount, problem.message)
        for problem in problems
    ]
    if advice is not None:
        columns += ["cause", "remedy"]
        rows = [(*row, *words) for row, words in zip(rows, advice, strict=True)]
    return [*sheets, Sheet("problems", columns, rows)]


def write_plan(
    plan: Plan, problems: Iterable[Problem], summary: Summary, path: Path | str, advice: Advice | None = None
) -> None:
    """A workbook gets the summary as a sheet, and summary.json beside it."""
    path = Path(path)
    sheets = plan_sheets(plan, problems, advice)
    if path.suffix.lower() == ".xlsx":
        write_sheets([*sheets, _summary_sheet(summary)], path)
        write_sheets([], path.absolute().parent, _summary_file(summary))
    else:
        write_sheets(sheets, path, _summary_file(summary))


def plan_zip(
    plan: Plan, problems: Iterable[Problem], summary: Summary, advice: Advice | None = None
) -> bytes:
    return zip_bytes(plan_sheets(plan, problems, advice), _summary_file(summary))


def plan_workbook(
    plan: Plan, problems: Iterable[Problem], summary: Summary, advice: Advice | None = None
) -> bytes:
    return workbook_bytes([*plan_sheets(plan, problems, advice), _summary_sheet(summary)])


def _summary_file(summary: Summary) -> dict[str, bytes]:
    return {"summary.json": (json.dumps(dict(summary), indent=2) + "\n").encode()}


def _summary_sheet(summary: Summary) -> Sheet:
    return Sheet("summary", ("key", "value"), list(summary.items()))
