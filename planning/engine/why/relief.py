"""What an hour more a day, or cloth a week sooner, would save a late schedule.

Each is tried with every line's sequence left as it is, so planning again can only save more.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeVar

from factory import periods
from factory.periods import DAY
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
Key = TypeVar("Key")
HOURS_SHARE = 0.6  # of the time; the materials get the rest


class Saving(NamedTuple):
    piece_days: float  # of `late_piece_days`
    orders: int  # that are no longer late


@dataclass(frozen=True, slots=True)
class Relief:
    """What saves nothing is not listed. What there was no time to try is None."""

    hours: dict[tuple[str, str], Saving | None]  # by line and month
    cloth: dict[str, Saving | None]
    all_hours: Saving  # on all lines together, in every month
    all_cloth: Saving


def relief(facts: ScheduleFacts, plan: Plan, clock: Clock) -> Relief | None:
    """None if there was no time even for all lines, and all cloth, together."""
    trials, first = _Trials(facts, plan, clock), facts.horizon.first
    lines = list(trials.strips)
    try:
        all_hours = trials.longer_days(lines, first, plan.days[-1].date if plan.days else first)
        all_cloth = trials.sooner_cloth(set(facts.materials), lines)
    except OutOfTime:
        return None
    by_month = {
        (line, month): partial(trials.longer_days, [line], periods.first_day(month), periods.last_day(month))
        for line, strips in trials.strips.items()
        for month in periods.months_between(first, strips[-1].last_day)
    }
    by_material = {
        material: partial(trials.sooner_cloth, {material}, waiting)
        for material, waiting in trials.waiting_lines().items()
    }
    # No part saves anything where the whole does not.
    hours = _in_time(by_month, trials, clock.share(HOURS_SHARE)) if all_hours.piece_days else {}
    return Relief(
        hours, _in_time(by_material, trials, clock) if all_cloth.piece_days else {}, all_hours, all_cloth
    )


def _in_time(
    wanted: Mapping[Key, Callable[[], Saving]], trials: "_Trials", clock: Clock
) -> dict[Key, Saving | None]:
    found: dict[Key, Saving | None] = dict.fromkeys(wanted)
    trials.clock = clock
    with suppress(OutOfTime):
        for key, trial in wanted.items():
            found[key] = trial()
    return {key: saving for key, saving in found.items() if saving is None or saving.piece_days}


class _Trials:
    def __init__(self, facts: ScheduleFacts, plan: Plan, clock: Clock) -> None:
        self.facts, self.clock = facts, clock
        late = late_orders(facts, plan.days)
        self.lateness = {
            key: (ready - facts.due(key)).days * facts.late_day_price(key) for key, ready in late.items()
        }
        self.stock = facts.stock.after(plan.days)
        by_line: dict[str, list[tuple[Strip, list[Task]]]] = defaultdict(list)
        for strip, tasks in days_by_strip(plan.strips, plan.days):
            by_line[strip.line].append((strip, tasks))
        # Each line's work up to its last late strip, since the rest holds no late order back.
        self.strips: dict[str, list[Strip]] = {}
        self.days: dict[str, list[Task]] = {}
        for line in sorted(
            by_line, key=lambda line: -sum(self.lateness.get(s.order, 0) for s, _ in by_line[line])
        ):
            if places := [n for n, (strip, _tasks) in enumerate(by_line[line]) if strip.order in late]:
                own = by_line[line][: places[-1] + 1]
                self.strips[line] = [strip for strip, _tasks in own]
                self.days[line] = [task for _strip, tasks in own for task in tasks]
        self._last_tasks = {line: self._last_of_the_late(tasks) for line, tasks in self.days.items()}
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

    def sooner_cloth(self, materials: set[str], lines: list[str]) -> Saving:
        facts, stock = self.facts, self.stock.copy()
        for supply in facts.book.supplies:
            if supply.material in materials and supply.date > facts.horizon.first:
                sooner = replace(supply, date=max(supply.date - SOONER, facts.horizon.first))
                stock.move(supply.material, facts.usable_from(supply), -in_units(supply.quantity))
                stock.move(supply.material, facts.usable_from(sooner), in_units(supply.quantity))
        return self._saving(facts, stock, lines)

    def waiting_lines(self) -> dict[str, list[str]]:
        """By material: the lines that sew it as soon as a delivery is there, when none was left before."""
        arrivals = defaultdict(list)
        for supply in self.facts.book.supplies:
            if supply.date > self.facts.horizon.first:
                arrivals[supply.material].append(self.facts.usable_from(supply))
        waiting: dict[str, dict[str, None]] = defaultdict(dict)
        for line, tasks in self.days.items():
            for before, task in zip([dt.date.min, *(task.date for task in tasks)], tasks, strict=False):
                for material, usage in self.facts.needs[task.order.product].items():
                    eves = (day - DAY for day in arrivals[material] if before < day <= task.date)
                    if any(self.stock.free(material, eve) < usage * task.quantity for eve in eves):
                        waiting[material][line] = None
        return {material: list(lines) for material, lines in waiting.items()}

    def _saving(self, facts: ScheduleFacts, stock: Stock, lines: list[str]) -> Saving:
        """What laying the lines out again gains without any change is not counted."""
        if (key := tuple(lines)) not in self._unchanged:
            self._unchanged[key] = self._days_late(self.facts, self.stock, lines)
        before, after = self._unchanged[key], self._days_late(facts, stock, lines)
        saved = sum((days - after[order]) * facts.late_day_price(order) for order, days in before.items())
        return Saving(max(float(saved), 0.0), sum(days > 0 == after[order] for order, days in before.items()))

    def _days_late(self, facts: ScheduleFacts, stock: Stock, lines: list[str]) -> dict[OrderKey, int]:
        """Of the late orders on these lines. One line at a time, so that none takes another's cloth."""
        last, stock = self._last_tasks.copy(), stock.copy()
        for line in lines:
            if self.clock.over:
                raise OutOfTime
            for task in self.days[line]:
                stock.take(task.order.product, task.date, -task.quantity)
            last[line] = self._last_of_the_late(lay_out(facts, line, map(_work, self.strips[line]), stock))
        orders = {order for line in lines for order in self._last_tasks[line]}
        ends = (task for own in last.values() for order, task in own.items() if order in orders)
        late = late_orders(facts, sorted(ends, key=attrgetter("date")))
        return {order: (late[order] - facts.due(order)).days if order in late else 0 for order in orders}

    def _last_of_the_late(self, tasks: Iterable[Task]) -> dict[OrderKey, Task]:
        return {order: task for task in tasks if (order := task.order) in self.lateness}


def _work(strip: Strip) -> Work:
    return Work(
        strip.order, strip.quantity, strip.first_day if strip.pinned else strip.held_until or dt.date.min
    )
