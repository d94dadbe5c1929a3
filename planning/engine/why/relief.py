"""What an hour more a day, or cloth a week sooner, would save a late schedule.

Each is tried with every line's sequence left as it is, so planning again can only save more.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from factory import periods
from planning.engine.check.schedule_goals import late_orders
from planning.engine.core.capacity import Capacity
from planning.engine.core.changed_hours import shifts, with_shifts
from planning.engine.core.clock import Clock, OutOfTime
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Strip, Task
from planning.engine.core.stock import Stock, in_units
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.tables import days_by_strip

SOONER = dt.timedelta(7)


class Saving(NamedTuple):
    piece_days: float  # of `late_piece_days`
    orders: int  # that are no longer late


@dataclass(frozen=True, slots=True)
class Relief:
    hours: dict[tuple[str, str], Saving]  # by line and month
    cloth: dict[str, Saving]
    all_hours: Saving  # on all lines together, in every month
    all_cloth: Saving


def relief(facts: ScheduleFacts, plan: Plan, clock: Clock) -> Relief | None:
    """Only what saves something is listed. None if time ran out."""
    trials = _Trials(facts, plan, clock)
    try:
        hours = {
            (line, month): trials.longer_days([line], periods.first_day(month), periods.last_day(month))
            for line, strips in trials.strips.items()
            for month in periods.months_between(facts.horizon.first, strips[-1][0].last_day)
        }
        coming = {supply.material for supply in facts.book.supplies if supply.date > facts.horizon.first}
        cloth = {material: trials.sooner_cloth({material}) for material in sorted(coming)}
        last = max((task.date for task in plan.days), default=facts.horizon.first)
        return Relief(
            {key: saving for key, saving in hours.items() if saving.piece_days},
            {key: saving for key, saving in cloth.items() if saving.piece_days},
            trials.longer_days(list(trials.strips), facts.horizon.first, last),
            trials.sooner_cloth(coming),
        )
    except OutOfTime:
        return None


class _Trials:
    def __init__(self, facts: ScheduleFacts, plan: Plan, clock: Clock) -> None:
        self.facts, self.clock = facts, clock
        self.late = late_orders(facts, plan.days)
        self.stock = facts.stock.after(plan.days)
        by_line: dict[str, list[tuple[Strip, list[Task]]]] = defaultdict(list)
        for strip, tasks in days_by_strip(plan.strips, plan.days):
            by_line[strip.line].append((strip, tasks))
        # Each line's strips up to its last late one: the others hold no late order back.
        self.strips: dict[str, list[tuple[Strip, list[Task]]]] = {}
        for line, own in by_line.items():
            if places := [n for n, (strip, _tasks) in enumerate(own) if strip.order in self.late]:
                self.strips[line] = own[: places[-1] + 1]
        self._unchanged: dict[tuple[str, ...], dict[OrderKey, int]] = {}

    def longer_days(self, lines: list[str], first: dt.date, last: dt.date) -> Saving:
        longer = {
            (line, day): shift._replace(hours=shift.hours + 1)
            for line in lines
            for day, shift in shifts(self.facts.capacity, line, first, last).items()
        }
        facts = copy(self.facts)
        facts.capacity = Capacity(with_shifts(facts.book, longer))
        return self._saving(facts, self.stock, lines)

    def sooner_cloth(self, materials: set[str]) -> Saving:
        facts, stock = self.facts, self.stock.copy()
        for supply in facts.book.supplies:
            if supply.material in materials and supply.date > facts.horizon.first:
                sooner = replace(supply, date=max(supply.date - SOONER, facts.horizon.first))
                stock.move(supply.material, facts.usable_from(supply), -in_units(supply.quantity))
                stock.move(supply.material, facts.usable_from(sooner), in_units(supply.quantity))
        lines = [
            line
            for line, strips in self.strips.items()
            if any(materials.intersection(facts.needs[strip.order.product]) for strip, _tasks in strips)
        ]
        return self._saving(facts, stock, lines)

    def _saving(self, facts: ScheduleFacts, stock: Stock, lines: list[str]) -> Saving:
        """What laying the lines out again gains without any change is not counted."""
        if (key := tuple(lines)) not in self._unchanged:
            self._unchanged[key] = self._days_late(self.facts, self.stock, lines)
        before, after = self._unchanged[key], self._days_late(facts, stock, lines)
        saved = sum(((before[o] - after[o]) * facts.late_day_price(o) for o in self.late), Fraction(0))
        return Saving(max(float(saved), 0.0), sum(before[order] > 0 == after[order] for order in self.late))

    def _days_late(self, facts: ScheduleFacts, stock: Stock, lines: Iterable[str]) -> dict[OrderKey, int]:
        """Line by line, so that none takes the cloth that another needs."""
        days = {line: [task for _strip, tasks in own for task in tasks] for line, own in self.strips.items()}
        stock = stock.copy()
        for line in lines:
            if self.clock.over:
                raise OutOfTime
            for task in days[line]:
                stock.take(task.order.product, task.date, -task.quantity)
            days[line] = lay_out(facts, line, (_work(strip) for strip, _tasks in self.strips[line]), stock)
        late = late_orders(facts, sorted((t for tasks in days.values() for t in tasks), key=lambda t: t.date))
        return {order: (late[order] - facts.due(order)).days if order in late else 0 for order in self.late}


def _work(strip: Strip) -> Work:
    return Work(
        strip.order, strip.quantity, strip.first_day if strip.pinned else strip.held_until or dt.date.min
    )
