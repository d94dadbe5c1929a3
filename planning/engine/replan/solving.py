"""Replanning: the open work, planned as near to the plan in force as the goals allow."""

import datetime as dt
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial

from quicktions import Fraction

from factory import periods
from factory.records import Pin, Quarter
from planning.engine.check.rules import month_hours
from planning.engine.core.changed_hours import with_funds
from planning.engine.core.plan import Plan, RunRow
from planning.engine.editing.draft import with_pins
from planning.engine.method import Options, Result, Watch
from planning.engine.quarter import optimal
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.settle import from_date, open_pins
from planning.engine.replan.standing import PlanInForce, by_run


@dataclass(frozen=True)
class Replanned:
    quarter: Quarter  # settled, without the hand edits
    pins: tuple[Pin, ...]  # what is still open of the hand edits
    result: Result

    @property
    def standing(self) -> PlanInForce:
        return PlanInForce(self.result.plan, self.quarter.settled)


def replan(
    quarter: Quarter,
    day: dt.date,
    standing: PlanInForce | None = None,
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
    edits = (standing or PlanInForce()).whole_month(pins)

    def solve(rest: Quarter, share: float) -> Replanned:
        seconds = max(options.time_limit - (time.monotonic() - began), 0) * share
        near = standing.remainder(rest) if standing else None
        rest = _with_begun_pieces(rest, near or Plan())
        kept = open_pins(rest, edits)
        result = optimal.solve(with_pins(rest, kept), replace(options, time_limit=seconds, near=near), watch)
        return Replanned(rest, kept, replace(result, seconds=time.monotonic() - began))

    settle = partial(
        from_date, quarter, day, standing, frozen_days, kept_months, time_limit=options.time_limit / 8
    )
    orders_first = settle()
    if not standing or not standing.extras_among(by_run(orders_first.settled.work)):
        return solve(orders_first, 1)
    as_planned = settle(spare_extras=True)
    if as_planned.settled == orders_first.settled:
        return solve(orders_first, 1)
    first = solve(as_planned, 0.6)
    if not any(_missed_value(first)):
        return first
    return min(first, solve(orders_first, 1), key=_missed_value)


def _with_begun_pieces(quarter: Quarter, near: Plan) -> Quarter:
    """A line that is on plan has begun the piece that it finishes on the first open day.

    Without those minutes a full line would lose a piece at every replan, and a batch might move for it.
    """
    facts = QuarterFacts(quarter)
    ahead = month_hours(facts, near.runs + near.extras)
    behind = month_hours(facts, (RunRow(*key, n) for key, n in by_run(quarter.settled.work).items()))
    raised = {}
    for (line, month), hours in facts.fund.items():
        over = ahead[line, month] - hours
        if hours and 0 < over < facts.longest_piece[line] and (share := facts.share_of_fund(line, month)):
            whole = facts.capacity.hours_between(line, periods.first_day(month), periods.last_day(month))
            if behind[line, month] + ahead[line, month] <= whole:
                raised[line, month] = facts.capacity.fund(line, month) + over / share
    return with_funds(quarter, raised)


def _missed_value(made: Replanned) -> tuple[Fraction, Fraction]:
    score = made.result.verdict.score
    return score.unplanned_value, score.late_value
