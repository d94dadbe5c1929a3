"""The sums of a stored plan that several pages show, for either kind of plan."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from quicktions import Fraction

from factory import formats, periods
from planning.engine.check.rules import month_hours
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Strip, Task, totals
from planning.engine.editing.draft import standing
from planning.engine.schedule.tables import by_line
from planning.models import StoredPlan
from planning.review.hours import month_fund, schedule_hours
from planning.sizes import Breakdown, SizeShare, in_words


@dataclass(frozen=True, slots=True)
class Load:
    """Hours of one or more lines in a month."""

    fund: Fraction
    ordered: Fraction
    extras: Fraction

    @property
    def free(self) -> Fraction:
        return self.fund - self.ordered - self.extras

    @property
    def percent(self) -> Fraction | None:
        return 100 * self.ordered / self.fund if self.fund else None


class Work:
    def __init__(self, stored: StoredPlan) -> None:
        self.stored = stored
        self.is_schedule = stored.is_schedule
        self.facts = stored.any_facts()
        self.months = stored.months
        self.start = self.facts.horizon.first
        self.end = min(periods.last_day(self.months[-1]), self.facts.horizon.last)
        self.settled = stored.records().settled
        self.plan = standing(stored.draft())

    @cached_property
    def shops(self) -> list[str]:
        return list(dict.fromkeys(line.shop for line in self.facts.lines.values()))

    def load(self, lines: Iterable[str], month: str) -> Load:
        each = [self._line_load(line, month) for line in lines]
        return Load(*(sum((hours[n] for hours in each), Fraction(0)) for n in range(3)))

    def _line_load(self, line: str, month: str) -> tuple[Fraction, ...]:
        if self.is_schedule:
            hours = schedule_hours(self.stored)
            return month_fund(hours.facts, line, month), *hours.of_month(line, month)
        return tuple(hours.get((line, month), Fraction(0)) for hours in self._quarter_hours)

    @cached_property
    def _quarter_hours(self) -> list[dict[tuple[str, str], Fraction]]:
        facts = self.stored.facts()
        return [facts.fund, month_hours(facts, self.plan.runs), month_hours(facts, self.plan.extras)]

    @cached_property
    def tasks(self) -> list[Task]:
        """By date, in sewing order, with a replan's settled work. Outdated days are as last scheduled."""
        if self.is_schedule:
            return list(self.plan.days)
        settled = [
            Task(row.date, row.line, row.style, row.material, row.quantity)
            for row in self.settled.work
            if row.quantity and row.line in self.facts.lines and periods.month_of(row.date) in self.months
        ]
        return sorted([*settled, *self.stored.tables().days], key=lambda task: task.date)

    @cached_property
    def _tasks_by_line(self) -> dict[str, list[Task]]:
        return by_line(self.tasks)

    def timed(self, line: str) -> list[tuple[Task, Fraction]]:
        """A line's tasks with their hours. Those of a schedule include learning and changeovers."""
        if self.is_schedule:
            return schedule_hours(self.stored).of_tasks(line)
        return [
            (t, t.quantity * self.facts.piece_hours(line, t.style)) for t in self._tasks_by_line.get(line, ())
        ]

    @cached_property
    def days(self) -> list[dt.date]:
        """The working days, and any other day on which something is sewn."""
        span = periods.days_between(self.start, self.end)
        working = set(filter(self.facts.capacity.is_working_day, span))
        return sorted(working.union(task.date for task in self.tasks))

    def week_of(self, day: dt.date) -> dt.date:
        return periods.week_of(day, self.facts.settings.week_starts)

    @cached_property
    def weeks(self) -> dict[dt.date, list[dt.date]]:
        """Those days by the first day of their week."""
        weeks: dict[dt.date, list[dt.date]] = {}
        for day in self.days:
            weeks.setdefault(self.week_of(day), []).append(day)
        return weeks

    @cached_property
    def delivered(self) -> Counter[tuple[OrderKey, str]]:
        """Pieces by order and month, with those that a replan found sewn already."""
        pieces = totals(self.plan.deliveries, lambda row: (row.order, row.month))
        room = {key: order.with_allowance for key, order in self.facts.orders.items()}
        for credit in () if self.is_schedule else sorted(self.settled.credits, key=lambda row: row.month):
            key = order_key(credit)
            if counted := min(credit.quantity, room.get(key, 0)):
                room[key] -= counted
                pieces[key, min(max(credit.month, self.months[0]), self.months[-1])] += counted
        return pieces

    @cached_property
    def planned(self) -> Counter[OrderKey]:
        return totals(self.plan.deliveries, order_key)

    def unplanned(self, key: OrderKey) -> int:
        return max(self.facts.open_pieces[key] - self.planned[key], 0)

    @cached_property
    def late(self) -> dict[OrderKey, int]:
        """Days late, of a schedule's late orders."""
        return {row.order: row.days_late for row in self.plan.completions if row.days_late}

    @cached_property
    def ready(self) -> dict[OrderKey, dt.date | None]:
        return {row.order: row.ready for row in self.plan.completions}

    @cached_property
    def strips_of(self) -> dict[OrderKey, list[Strip]]:
        strips = defaultdict(list)
        for strip in self.plan.strips:
            strips[strip.order].append(strip)
        return strips

    @cached_property
    def sizes(self) -> dict[OrderKey, str]:
        """Each order's breakdown, as `S 100, M 250`."""
        return {key: in_words(sizes) for key, sizes in self._breakdown.ordered.items()}

    @cached_property
    def shares(self) -> dict[str, list[list[SizeShare]]]:
        """By line, the colours and sizes of each of its tasks."""
        lines = defaultdict(list)
        for task, shares in self.tasks_with_shares:
            lines[task.line].append(shares)
        return lines

    @cached_property
    def tasks_with_shares(self) -> list[tuple[Task, list[SizeShare]]]:
        return list(zip(self.tasks, self._breakdown.of_tasks(self.tasks), strict=True))

    @cached_property
    def _breakdown(self) -> Breakdown:
        return Breakdown(self.stored.records(), self.stored.tables())

    def month_label(self, month: str, pattern: str = "F") -> str:
        """With its year, where the plan is so long that a month's name comes twice."""
        return formats.month(month, f"{pattern} Y" if len(self.months) > 12 else pattern)
