"""What a replan changed, for each line, product and month."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from factory import periods
from planning.engine.quarter.keys import RunPart
from planning.engine.replan.standing import PlanInForce, by_run, run_of

How = Literal["new", "dropped", "more", "fewer", "earlier", "later"]


@dataclass(frozen=True, slots=True)
class RunChange:
    """Pieces, extras included, from the day of the replan on, and the first day on which they are sewn."""

    month: str
    line: str
    style: str
    material: str
    was: int
    now: int
    started: dt.date | None
    starts: dt.date | None

    @property
    def how(self) -> How:
        if not (self.was and self.now):
            return "new" if self.now else "dropped"
        if self.was != self.now:
            return "more" if self.now > self.was else "fewer"
        return "earlier" if self.starts and self.started and self.starts < self.started else "later"


def run_changes(old: PlanInForce, new: PlanInForce, day: dt.date) -> list[RunChange]:
    was, now = _ahead(old, day), _ahead(new, day)
    started, starts = _first_days(old, day), _first_days(new, day)
    return [
        RunChange(*key, was[key], now[key], started.get(key), starts.get(key))
        for key in sorted(was | now)
        if was[key] != now[key] or started.get(key, starts.get(key)) != starts.get(key)
    ]


def _ahead(standing: PlanInForce, day: dt.date) -> Counter[RunPart]:
    """From the runs, not the days: a hand edit may have outdated those."""
    left = standing.work() - by_run(standing.tasks(before=day))
    return Counter({key: pieces for key, pieces in left.items() if key.month >= periods.month_of(day)})


def _first_days(standing: PlanInForce, day: dt.date) -> dict[RunPart, dt.date]:
    return {run_of(task): task.date for task in reversed(standing.tasks(since=day))}
