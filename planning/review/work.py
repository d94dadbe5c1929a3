"""The sums of a stored plan that several pages show."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from factory import periods
from planning.engine.check.rules import month_hours
from planning.engine.core.plan import Task, totals
from planning.engine.editing.draft import standing
from planning.engine.quarter.facts import OrderKey
from planning.models import StoredPlan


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
        self.facts = stored.facts()
        self.months = self.facts.months
        self.settled = self.facts.quarter.settled
        self.plan = standing(stored.draft())

    @cached_property
    def shops(self) -> list[str]:
        return list(dict.fromkeys(line.shop for line in self.facts.lines.values()))

    @cached_property
    def _hours(self) -> list[dict[tuple[str, str], Fraction]]:
        facts = self.facts
        return [facts.fund, month_hours(facts, self.plan.runs), month_hours(facts, self.plan.extras)]

    def load(self, lines: Iterable[str], month: str) -> Load:
        keys = [(line, month) for line in lines]
        return Load(
            *(sum((hours[key] for key in keys if key in hours), Fraction(0)) for hours in self._hours)
        )

    @cached_property
    def tasks(self) -> list[Task]:
        """By date, in sewing order, with a replan's settled work. Outdated days are as last scheduled."""
        settled = [
            Task(row.date, row.line, row.style, row.material, row.quantity)
            for row in self.settled.work
            if row.quantity and row.line in self.facts.lines and periods.month_of(row.date) in self.months
        ]
        return sorted([*settled, *self.stored.tables().days], key=lambda task: task.date)

    @cached_property
    def days(self) -> list[dt.date]:
        """The working days, and any other day on which something is sewn."""
        working = {day for month in self.months for day in self.facts.quarter.working_days(month)}
        return sorted(working.union(task.date for task in self.tasks))

    @cached_property
    def weeks(self) -> dict[dt.date, list[dt.date]]:
        """Those days by their Monday."""
        weeks: dict[dt.date, list[dt.date]] = {}
        for day in self.days:
            weeks.setdefault(periods.monday_of(day), []).append(day)
        return weeks

    @cached_property
    def delivered(self) -> Counter[tuple[OrderKey, str]]:
        """Pieces by order and month, with those that a replan found sewn already."""
        pieces = totals(self.plan.deliveries, lambda d: ((d.reference, d.style, d.material), d.month))
        room = {key: order.quantity for key, order in self.facts.orders.items()}
        for credit in sorted(self.settled.credits, key=lambda credit: credit.month):
            key = credit.reference, credit.style, credit.material
            if counted := min(credit.quantity, room.get(key, 0)):
                room[key] -= counted
                pieces[key, min(max(credit.month, self.months[0]), self.months[-1])] += counted
        return pieces
