"""From a line's sequence to its days, exactly. Everything is sewn as early as the rules allow."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from quicktions import Fraction

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Task
from planning.engine.core.stock import Stock
from planning.engine.schedule.facts import Curve, ScheduleFacts


class Work(NamedTuple):
    """Pieces of one order, or of one extra, to be sewn next."""

    order: OrderKey
    quantity: int
    not_before: dt.date = dt.date.min  # no piece is finished before this day


class Learning:
    """Converts a run's hours of sewing into the hours that its pieces would take at full pace, and back."""

    def __init__(self, curve: Curve, usual_day: Fraction) -> None:
        self.paces = curve if usual_day else curve[-1:]
        self.hours = [day * usual_day for day in range(len(self.paces))]
        self.work = [Fraction(0), *accumulate(pace * usual_day for pace in self.paces[:-1])]

    def work_in(self, hours: Fraction) -> Fraction:
        day = bisect_right(self.hours, hours) - 1
        return self.work[day] + (hours - self.hours[day]) * self.paces[day]

    def hours_for(self, work: Fraction) -> Fraction:
        day = bisect_right(self.work, work) - 1
        return self.hours[day] + (work - self.work[day]) / self.paces[day]


class LineLayout:
    """One line, taking work in turn. `copy.copy` gives a twin on which to try something."""

    def __init__(self, facts: ScheduleFacts, line: str) -> None:
        self.facts, self.line = facts, line
        self.hours = facts.capacity.of_line(line)
        self.usual_day = facts.capacity.usual_day(line)
        record = facts.lines[line]
        self.now = Fraction(0)  # the line's hours since the start
        self.family = facts.family(record.running) if record.running else None
        self.practice = Fraction(record.running_days) * self.usual_day  # hours along the run's curve
        self._learning: dict[int, Learning] = {}

    def sew(self, work: Work, stock: Stock | None = None, until: dt.date = dt.date.max) -> list[Task]:
        """The days of as many pieces as can be finished before `until`. If none can, the line is unchanged.

        With a `stock`, the line waits for what is free there, and takes it.
        """
        facts, hours, key, horizon = self.facts, self.hours, work.order, self.facts.horizon
        now, practice = self._take_up(key.style)
        now = max(now, hours.before(horizon.number(facts.earliest(key))))
        learning, piece = self._learning_of(key.style), facts.piece_hours(self.line, key.style)
        done, left = learning.work_in(practice), work.quantity
        first, end = horizon.number(work.not_before), min(horizon.number(until), len(horizon))
        tasks = []
        while left:
            day = hours.day_of(now + learning.hours_for(done + piece) - practice)
            if day >= end:
                break
            date, most = horizon.day(day), left
            if stock and day >= first and not (most := int(min(stock.pieces_free(key.product, date), left))):
                arrivals = stock.piece_arrivals(key.product, 1, date)
                first = horizon.number(arrivals[0][0]) if arrivals else end
            if day < first:
                now = hours.before(first)
                continue
            pieces = min((learning.work_in(practice + hours.before(day + 1) - now) - done) // piece, most)
            done, left = done + pieces * piece, left - pieces
            spent = learning.hours_for(done) - practice
            now, practice = now + spent, practice + spent
            self.now, self.practice, self.family = now, practice, facts.family(key.style)
            tasks.append(Task(date, self.line, key.style, key.material, pieces, key.reference, key.item))
            if stock:
                stock.take(key.product, date, pieces)
        return tasks

    def _take_up(self, style: str) -> tuple[Fraction, Fraction]:
        """When the line is ready for this style, and how far along the curve it then is."""
        facts = self.facts
        if facts.family(style) == self.family:
            return self.now, self.practice
        changeover = facts.setup_hours(style) * facts.capacity.crew(self.line)
        return self.now + changeover, facts.experience.get((self.line, style), 0) * self.usual_day

    def _learning_of(self, style: str) -> Learning:
        curve = self.facts.curve(style)
        if id(curve) not in self._learning:  # hashing the fractions would take longer than the rest
            self._learning[id(curve)] = Learning(curve, self.usual_day)
        return self._learning[id(curve)]


def lay_out(
    facts: ScheduleFacts, line: str, sequence: Iterable[Work], stock: Stock | None = None
) -> list[Task]:
    """One line's days. Pieces that find no hours, or nothing in `stock`, are left out."""
    layout = LineLayout(facts, line)
    return merged(task for work in sequence for task in layout.sew(work, stock))


def merged(tasks: Iterable[Task]) -> list[Task]:
    """Of one line's tasks, those that follow each other on one day for one order become one."""
    rows: list[Task] = []
    for task in tasks:
        if rows and rows[-1].date == task.date and rows[-1].order == task.order:
            rows[-1] = replace(task, quantity=rows[-1].quantity + task.quantity)
        else:
            rows.append(task)
    return rows


def work_of(task: Task) -> Work:
    """Laid out again, a line's tasks keep their days."""
    return Work(task.order, task.quantity, task.date)
