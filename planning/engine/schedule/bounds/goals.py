"""Lower bounds on a schedule's goals. Each holds for the schedules that are as good on the goals above it."""

import math
from collections.abc import Iterable

from planning.engine.core.clock import Clock, Untimed
from planning.engine.core.facts import exact
from planning.engine.core.keys import OrderKey
from planning.engine.schedule.bounds.certain import certain
from planning.engine.schedule.bounds.earliest import late_in_any_plan
from planning.engine.schedule.bounds.hours import fewest_hours
from planning.engine.schedule.bounds.lateness import least_lateness
from planning.engine.schedule.bounds.workload import Workload
from planning.engine.schedule.facts import ScheduleFacts

UNTIMED = Untimed()
ROUNDING = 1 - 1e-10  # floating point must not lift a bound above the truth


class Bounds:
    """Of the schedules that leave at most `unplanned` pieces out. Less time gives lower bounds."""

    def __init__(self, facts: ScheduleFacts, unplanned: int, clock: Clock = UNTIMED) -> None:
        self.unplanned, self._book = unplanned, certain(Workload(facts), unplanned)
        self._hours: dict[float, float] = {}
        self.late_piece_days = least_lateness(self._book, clock) * ROUNDING
        if self.late_piece_days:
            # Lateness is a sum of whole days at the orders' prices, so it rises in steps.
            prices = {exact(order.weight) * order.quantity for order in facts.orders.values()}
            unit = math.lcm(*(price.denominator for price in prices))
            step = math.gcd(*(int(price * unit) for price in prices))
            self.late_piece_days = math.ceil(self.late_piece_days * unit / step) * step / unit

    def line_hours(self, late_piece_days: float, clock: Clock = UNTIMED) -> float:
        """Of those that are also no later than this."""
        if (late := round(late_piece_days, 6)) not in self._hours:
            self._hours[late] = fewest_hours(self._book, late_piece_days, clock) * ROUNDING
        return self._hours[late]

    def late_in_any_plan(self, keys: Iterable[OrderKey]) -> set[OrderKey]:
        return late_in_any_plan(self._book.load.facts, keys, self._book.load)

    def are_met(self, late_piece_days: float, line_hours: float, gap: float, clock: Clock) -> bool:
        """Whether no schedule is less late, and none as late saves more than the part `gap` of the hours."""
        if late_piece_days > self.late_piece_days + 1e-6:
            return False
        return line_hours * (1 - gap) <= self.line_hours(late_piece_days, clock) + 1e-6
