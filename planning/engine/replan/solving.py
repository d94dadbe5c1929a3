"""Replanning: the open work, planned as near to the plan in force as the goals allow."""

import datetime as dt
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from factory.records import Pin, Quarter
from planning.engine import optimal
from planning.engine.editing.draft import with_pins
from planning.engine.job import Options, Result, Watch
from planning.engine.replan.settle import from_date, open_pins
from planning.engine.replan.standing import Standing


@dataclass(frozen=True)
class Replanned:
    quarter: Quarter  # settled, without the hand edits
    pins: tuple[Pin, ...]  # what is still open of the hand edits
    result: Result

    @property
    def standing(self) -> Standing:
        return Standing(self.result.plan, self.quarter.settled)


def replan(
    quarter: Quarter,
    day: dt.date,
    standing: Standing | None = None,
    *,
    pins: Iterable[Pin] = (),
    frozen_days: int = 0,
    kept_months: Collection[str] = (),
    options: Options = Options(),
    watch: Watch = Watch(),
) -> Replanned:
    """`pins` are the hand edits of the standing plan.

    Extras that were sewn as planned stay extras, so a plan that was followed does not move. If an order
    would then be short or late, they go to the orders.
    """
    began = time.monotonic()
    edits = (standing or Standing()).whole_month(pins)

    def solve(rest: Quarter, share: float) -> Replanned:
        seconds = max(options.time_limit - (time.monotonic() - began), 0) * share
        near = standing.remainder(rest) if standing else None
        kept = open_pins(rest, edits)
        result = optimal.solve(with_pins(rest, kept), replace(options, time_limit=seconds, near=near), watch)
        return Replanned(rest, kept, replace(result, seconds=time.monotonic() - began))

    orders_first = from_date(quarter, day, standing, frozen_days, kept_months)
    if not standing:
        return solve(orders_first, 1)
    as_planned = from_date(quarter, day, standing, frozen_days, kept_months, spare_extras=True)
    if as_planned.settled == orders_first.settled:
        return solve(orders_first, 1)
    first = solve(as_planned, 0.6)
    if not any(_missed_value(first)):
        return first
    return min(first, solve(orders_first, 1), key=_missed_value)


def _missed_value(made: Replanned) -> tuple[Fraction, Fraction]:
    score = made.result.verdict.score
    return score.unplanned_value, score.late_value
