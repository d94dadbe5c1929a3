"""The bounds of one run of the search, within their share of its time."""

from dataclasses import replace

from planning.engine.core.clock import Clock, Untimed
from planning.engine.method import Options, Result, Watch
from planning.engine.schedule.bounds.goals import Bounds
from planning.engine.schedule.facts import ScheduleFacts

SHARE = 0.03  # of the time limit, for the search for each bound's prices
# Reading the book for the bounds cannot be cut short. A limit with no room for it gets none.
LEAST_SECONDS_AN_ORDER = 0.0008


class Proof:
    def __init__(self, facts: ScheduleFacts, options: Options, watch: Watch) -> None:
        self._facts, self._options, self._watch = facts, options, watch
        self._bounds: Bounds | None = None
        in_limit = options.time_limit >= LEAST_SECONDS_AN_ORDER * len(facts.orders)
        self._has_time = in_limit or bool(options.iterations)  # a search by iterations ignores the clock
        self.seconds = SHARE * options.time_limit * self._has_time  # that `added_to` may take

    def clock(self) -> Clock:
        if self._options.iterations is None:
            return Clock.after(self.seconds, self._watch.cancelled)
        return Untimed(interrupted=self._watch.cancelled)

    def bounds(self, unplanned: int) -> Bounds | None:
        if self._has_time and (not self._bounds or self._bounds.unplanned != unplanned):
            self._bounds = Bounds(self._facts, unplanned, self.clock())
        return self._bounds

    def added_to(self, result: Result) -> Result:
        score = result.verdict.score
        if not (bounds := self.bounds(score.unplanned_pieces)):
            return result
        late = [row.order for row in result.plan.completions if row.days_late]
        return replace(
            result,
            bound_late_orders=len(bounds.late_in_any_plan(late)),
            bound_late_piece_days=round(bounds.late_piece_days, 2),
            bound_line_hours=round(bounds.line_hours(float(score.late_piece_days or 0), self.clock()), 2),
        )
