"""The schedule that a promise or a remedy starts from, and what it owes each order."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from factory.records import DatedBook
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.check.verdict import Verdict
from planning.engine.core.clock import Clock, Untimed
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Task, totals
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line, plan_of

THOROUGH = 8  # times the usual effort
_DECIDE_HOURS = ("settings", "lines", "funds", "holidays", "calendar")


class Effort(NamedTuple):
    """A search ends by its count of moves, so that a question gets one answer; or else by the clock."""

    clock: Clock = Untimed()
    times: int = 1  # the usual count

    def notes(self) -> list[str]:
        """Ask as soon as the search has ended."""
        hurried = _("The time limit ended the search, so a better answer may exist.")
        return [hurried] if self.clock.over else []


class Outcome(NamedTuple):
    """What a schedule gives one order. Less is better."""

    unplanned: int
    ready: dt.date  # of the pieces that are planned


@dataclass(frozen=True)
class Standing:
    """A schedule that keeps the rules under `facts`. Its work before `frozen_before` may not move."""

    facts: ScheduleFacts
    plan: Plan
    frozen_before: dt.date = dt.date.min

    @property
    def open_from(self) -> dt.date:
        return max(self.frozen_before, self.facts.horizon.first)

    @cached_property
    def verdict(self) -> Verdict:
        return check(self.facts, self.plan)

    @cached_property
    def tasks(self) -> dict[OrderKey, list[Task]]:
        """Of each order that has any, by date."""
        found: dict[OrderKey, list[Task]] = {}
        for task in self.plan.days:
            if task.reference:
                found.setdefault(task.order, []).append(task)
        return found

    @cached_property
    def planned(self) -> Counter[OrderKey]:
        return totals(self.plan.days, attrgetter("order"))

    @cached_property
    def ready(self) -> dict[OrderKey, dt.date]:
        """Of an order that is planned in part, that part counts."""
        return {key: self.facts.ready(key.style, own[-1].date) for key, own in self.tasks.items()}

    @cached_property
    def limits(self) -> dict[OrderKey, dt.date]:
        """An order may become ready as late as its due date, or if it is late, as late as it is."""
        return {key: max(day, self.facts.due(key)) for key, day in self.ready.items()}

    def outcome(self, key: OrderKey) -> Outcome:
        return Outcome(self.unplanned(key), self.ready.get(key, dt.date.max))

    def unplanned(self, key: OrderKey) -> int:
        return self.facts.open_pieces[key] - self.planned[key]

    def days_late(self, key: OrderKey) -> int:
        return max((self.ready[key] - self.facts.due(key)).days, 0) if key in self.ready else 0

    def lines(self, key: OrderKey) -> Counter[str]:
        """The order's pieces on each line."""
        return totals(self.tasks.get(key, ()), attrgetter("line"))

    def facts_of(self, book: DatedBook) -> ScheduleFacts:
        """Of a changed copy of the book. The lines' hours take long to work out, and seldom change."""
        facts = ScheduleFacts(book)
        if all(getattr(book, name) == getattr(self.facts.book, name) for name in _DECIDE_HOURS):
            facts.capacity = self.facts.capacity
        return facts

    def due_when_ready(self, key: OrderKey) -> "Standing":
        return self.under(with_order(self.facts.book, key, due=self.ready[key]))

    def under(self, book: DatedBook) -> "Standing":
        """The same days, for a book with another order or another due date."""
        facts = self.facts_of(book)
        return replace(self, facts=facts, plan=plan_of(facts, by_line(self.plan.days), self.plan.strips))

    def harmed_in(self, other: "Standing", but: OrderKey) -> list[OrderKey]:
        """The orders that the other schedule makes late, or later, or gives fewer pieces."""
        return [
            key
            for key, limit in self.limits.items()
            if key != but and (other.planned[key] < self.planned[key] or other.ready[key] > limit)
        ]


@dataclass(frozen=True)
class Proposal:
    """Changed data with a checked schedule for it: a promise that can be booked, or a remedy."""

    kind: str
    words: tuple[str, ...]  # what is to be done
    schedule: Standing
    least: bool = True  # False: time ran out before a smaller change could be tried


def with_order(book: DatedBook, key: OrderKey, **values: Any) -> DatedBook:
    return replace(
        book, orders=tuple(replace(o, **values) if order_key(o) == key else o for o in book.orders)
    )
