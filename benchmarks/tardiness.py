"""Weighted tardiness on identical machines, the textbook problem, as a factory."""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from factory import periods
from factory import records as r

START = dt.date(2027, 1, 4)


def factory_of(lines: int, jobs: Sequence[Sequence[int]]) -> r.Factory:
    """A job is its days, its due day and its weight. `late_piece_days` is then the weighted tardiness."""
    one = Decimal(1)
    return r.Factory(
        r.Settings(START, start=START, work_days=periods.WEEKDAYS, max_lines=1),
        lines=tuple(r.Line(f"L{n}", "", workers=one, shift_hours=one) for n in range(lines)),
        styles=tuple(r.Style(f"S{n}", "", Decimal(60 * days)) for n, (days, _, _) in enumerate(jobs)),
        orders=tuple(
            r.Order(f"J{n}", "", f"S{n}", "", 1, due=START + dt.timedelta(due - 1), weight=Decimal(weight))
            for n, (_, due, weight) in enumerate(jobs)
        ),
    )


def cases(path: Path) -> Iterator[tuple[str, r.Factory, float]]:
    """From a JSON list of objects with `name`, `lines`, `jobs` and `optimum`."""
    for case in json.loads(path.read_text(encoding="utf-8")):
        yield f"{case['name']} on {case['lines']}", factory_of(case["lines"], case["jobs"]), case["optimum"]
