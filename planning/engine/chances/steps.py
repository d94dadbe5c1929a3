"""A schedule cut into steps that a line sews without a break, each with what it has to wait for."""

import datetime as dt
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Strip, Task
from planning.engine.core.stock import in_units
from planning.engine.rates.learning import LearningInDays
from planning.engine.rates.pooling import Floats
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import days_by_strip

EPSILON = 1e-7  # of a usual day. Rounding must not push work that ends with a day into the next.


@dataclass(slots=True)
class Step:
    """Times and work are in usual days of the line."""

    order: OrderKey
    family: str
    learning: LearningInDays
    piece: float  # the work in one, at full pace
    pieces: int
    changeover: float
    starts_curve_at: float | None  # None: the run goes on
    begun_from: int  # the day before which none of it is begun
    finished_from: int  # and none is finished
    cloth: dict[str, int]  # by material, how much must have been delivered since the start


class Deliveries:
    """The supplies that are still to come. Work gets cloth in the turn in which the schedule sews it."""

    def __init__(self, facts: ScheduleFacts, days: Sequence[Task]) -> None:
        self.coming: dict[str, list[tuple[dt.date, int]]] = defaultdict(list)
        self._wanted: Counter[str] = Counter()
        for supply in sorted(facts.book.supplies, key=lambda s: (s.date, s.reference, s.material)):
            if supply.date > facts.horizon.first and supply.quantity:
                self.coming[supply.material].append((supply.date, in_units(supply.quantity)))
        self._sums = {code: list(accumulate(n for _day, n in own)) for code, own in self.coming.items()}
        for code, sums in self._sums.items():
            balances = [stock for _day, stock in facts.stock.balances(code)]
            self._wanted[code] = sums[-1] - balances[-1]  # less than nothing, by what is in store
        # By line, for each of its tasks: the pieces up to it, and what must have come by then
        self._of_line: dict[str, tuple[list[int], list[dict[str, int]]]] = defaultdict(lambda: ([], []))
        for task in days:
            pieces, amounts = self._of_line[task.line]
            pieces.append(task.quantity + (pieces[-1] if pieces else 0))
            amounts.append(self._take(facts.needs[task.style, task.material], task.quantity))

    def _take(self, needs: dict[str, int], pieces: int) -> dict[str, int]:
        amounts = {}
        for code, usage in needs.items():
            if code in self._sums:
                self._wanted[code] += pieces * usage
                if self._wanted[code] > 0:
                    amounts[code] = min(self._wanted[code], self._sums[code][-1])
        return amounts

    def needed_for(self, line: str, piece: int) -> dict[str, int]:
        """For the task that holds the line's piece of this number."""
        pieces, amounts = self._of_line[line]
        return amounts[bisect_left(pieces, piece)]

    def last_needed(self, amounts: dict[str, int]) -> dict[str, int]:
        """By material, the number of the last delivery that these amounts draw on."""
        return {code: bisect_left(self._sums[code], amount) for code, amount in amounts.items()}


class LineSteps:
    def __init__(self, facts: ScheduleFacts, line: str) -> None:
        self.facts, self.line = facts, line
        hours, record = facts.capacity.of_line(line), facts.lines[line]
        self.has_crew = bool(facts.capacity.usual_day(line))
        self.usual_day = float(facts.capacity.usual_day(line) or record.shift_hours)
        # The line's time from the start until the morning of each day
        self.mornings: Floats = np.array(hours.ticks_before, float) / hours.ticks_an_hour / self.usual_day
        self.running_days = float(record.running_days)
        self.steps: list[Step] = []
        self._family = facts.family(record.running) if record.running else None
        self._now, self._practice, self._pieces = 0.0, self.running_days, 0
        self._curves: dict[int, LearningInDays] = {}

    def morning(self, day: int) -> float:
        return float(self.mornings[min(max(day, 0), len(self.mornings) - 1)])

    def add(self, strip: Strip, tasks: Sequence[Task], deliveries: Deliveries) -> None:
        """A new step begins where the schedule has the line wait, and where more cloth must have come."""
        number = self.facts.horizon.number
        held = number(strip.first_day if strip.pinned else strip.held_until or self.facts.horizon.first)
        step: Step | None = None
        drawn_on: dict[str, int] = {}
        for task in tasks:
            self._pieces += task.quantity
            cloth, day = deliveries.needed_for(self.line, self._pieces), number(task.date)
            before, drawn_on = drawn_on, deliveries.last_needed(cloth)
            if step is None:
                step = self._begin(strip.order, held)
            learning, morning = step.learning, self.morning(day)
            first_piece = learning.days_after(self._practice, step.piece) - self._practice
            waits = self._now + first_piece <= morning + EPSILON
            if step.pieces and (waits or drawn_on != before):
                step = self._begin(strip.order, held)
            if waits:
                step.finished_from, self._now = day, morning
            step.pieces, step.cloth = step.pieces + task.quantity, cloth
            practice = learning.days_after(self._practice, step.piece * task.quantity)
            self._now, self._practice = self._now + practice - self._practice, practice

    def _begin(self, key: OrderKey, held: int) -> Step:
        facts, family, curve = self.facts, self.facts.family(key.style), self.facts.curve(key.style)
        if id(curve) not in self._curves:
            self._curves[id(curve)] = LearningInDays(curve if self.has_crew else curve[-1:])
        changeover, experience = 0.0, None
        if family != self._family:
            changeover = float(facts.setup_hours(key.style) * facts.capacity.crew(self.line)) / self.usual_day
            experience = float(facts.experience.get((self.line, key.style), 0))
            self._family, self._practice = family, experience
        piece = float(facts.piece_hours(self.line, key.style)) / self.usual_day
        earliest = facts.horizon.number(facts.earliest(key))
        self._now = max(self._now + changeover, self.morning(earliest))
        learning = self._curves[id(curve)]
        self.steps.append(Step(key, family, learning, piece, 0, changeover, experience, earliest, held, {}))
        return self.steps[-1]


def steps_by_line(
    facts: ScheduleFacts, plan: Plan, deliveries: Deliveries, lines: set[str]
) -> Iterator[LineSteps]:
    found = {line: LineSteps(facts, line) for line in sorted(lines)}
    for strip, tasks in days_by_strip((strip for strip in plan.strips if strip.line in lines), plan.days):
        found[strip.line].add(strip, tasks, deliveries)
    yield from found.values()
