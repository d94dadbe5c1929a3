"""What every planning method takes and gives: `method(quarter, options, watch) -> Result`."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from factory.records import Quarter
from planning.engine.check.verdict import Score, Verdict
from planning.engine.core.plan import Plan


class Cancelled(Exception):
    """The watcher asked to stop."""


@dataclass(frozen=True, slots=True)
class Options:
    time_limit: float = 20.0  # seconds for the whole job
    gap: float = 0.001  # stop once cost hours are proven this close to the least possible
    seed: int = 0
    near: Plan | None = None  # re-plan: move as little of this plan as the goals allow
    keep_months: tuple[str, ...] = ()  # months of `near` that stay exactly as they are
    objective: Literal["hours", "max-min"] = "hours"  # max-min: first make the smallest batch large
    iterations: int | None = None  # stop by this count and not by the clock, so that a run can be repeated
    frozen_before: dt.date | None = None  # a schedule keeps the work of `near` before this day
    calm: bool = True  # False: a schedule starts from `near` and keeps its pins, but moves the rest freely


@dataclass(frozen=True, slots=True)
class Progress:
    stage: str  # in a planner's words
    done: float  # 0 to 1
    score: Score | None = None  # of the best plan so far
    bound_hours: float | None = None


@dataclass(frozen=True, slots=True)
class Watch:
    """Both are called from any thread, and `cancelled` very often: keep them quick."""

    report: Callable[[Progress], None] = lambda progress: None
    cancelled: Callable[[], bool] = lambda: False

    def raise_if_cancelled(self) -> None:
        if self.cancelled():
            raise Cancelled


@dataclass(frozen=True, slots=True)
class Result:
    plan: Plan
    verdict: Verdict
    method: str
    seconds: float
    bound_hours: float | None = None  # no plan as good on the higher goals has fewer cost hours
    hours_short_percent: float | None = None  # None: no rise of the funds makes every order fit
    details: Mapping[str, Any] = field(default_factory=dict)  # the method's own facts, fit for JSON
    bound_late_piece_days: float | None = None  # no schedule that leaves as little unplanned is less late
    bound_line_hours: float | None = None  # no schedule as good on the higher goals has fewer line hours
    notes: tuple[str, ...] = ()  # what the method did not heed, in a planner's words
    bound_late_orders: int | None = None  # of the late orders, those that no schedule has ready on time

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        figures: dict[str, Any] = self.verdict.score.figures()
        if "line_hours" in figures:
            figures["bound_late_orders"] = self.bound_late_orders
            figures["bound_late_piece_days"] = self.bound_late_piece_days
            figures["bound_line_hours"] = self.bound_line_hours
        if self.notes:
            figures["notes"] = " ".join(self.notes)
        return figures | {
            "bound_hours": self.bound_hours,
            "hours_short_percent": self.hours_short_percent,
            "method": self.method,
            "seconds": round(self.seconds, 2),
        }


Method = Callable[[Quarter, Options, Watch], Result]
