"""A simulated shop floor with known rates, curves and scatter, to test what is estimated from its output.

It goes day by day and shares no timing with the engine: its lines draw on one store, first come first served.
"""

import datetime as dt
import math
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field, replace
from decimal import Decimal
from random import Random

from factory.records import Factory, Output, Supply
from factory.synthetic.dated import START, with_hidden_sequence
from factory.synthetic.sizes import DatedSize
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work
from planning.engine.schedule.tables import plan_of


@dataclass(frozen=True)
class Habits:
    """How a factory differs from its tables. Spreads are standard deviations of logs."""

    slowness: float = 1.05
    line_spread: float = 0.06
    family_spread: float = 0.08
    day_spread: float = 0.12
    stoppages: float = 0.02  # the share of days on which a line makes a third of its pieces
    late_cloth: float = 0.3  # the share of deliveries
    mean_delay: float = 5.0
    changeovers_in_hours: bool = False  # of the output records


@dataclass
class Outcome:
    output: list[Output] = field(default_factory=list)
    supplies: list[Supply] = field(default_factory=list)  # as they came
    ready: dict[OrderKey, dt.date] = field(default_factory=dict)


@dataclass
class _Line:
    code: str
    queue: deque[tuple[OrderKey, int]]
    family: str
    practice: float  # days
    changeover: float = 0.0  # hours still to do
    sewn: float = 0.0  # of the strip in hand, with the part of a piece


class ShopFloor:
    """`seed` fixes the lines' true speeds; each `run` has luck of its own."""

    def __init__(self, habits: Habits, seed: int) -> None:
        self.habits, self.seed = habits, seed

    def run(self, facts: ScheduleFacts, plan: Plan, luck: int) -> Outcome:
        self.facts, self.draw, self.outcome = facts, Random(f"{self.seed} {luck}"), Outcome()
        self.speed: dict[tuple[str, str], float] = defaultdict(
            lambda: self._factor(self.habits.family_spread)
        )
        self.store: Counter[str] = Counter()
        arrivals = defaultdict(list)
        for supply in map(self._delivered, facts.book.supplies):
            self.outcome.supplies.append(supply)
            arrivals[max(facts.usable_from(supply), facts.horizon.first)].append(supply)
        lines = [
            _Line(
                code,
                deque((strip.order, strip.quantity) for strip in plan.strips if strip.line == code),
                facts.family(line.running) if line.running else "",
                float(line.running_days),
            )
            for code, line in facts.lines.items()
        ]
        day = facts.horizon.first
        while any(line.queue for line in lines) and day in facts.horizon:
            for supply in arrivals[day]:
                self.store[supply.material] += int(supply.quantity * 10**6)
            for line in lines:
                self._work(line, day)
            day += dt.timedelta(1)
        return self.outcome

    def true_minutes(self, line: str, style: str) -> float:
        """At full pace in the last run, over good days and bad: all the hours over all the pieces."""
        pace = math.exp(self.habits.day_spread**2 / 2) * (1 - self.habits.stoppages * 2 / 3)
        return 60 * self._piece_hours(line, style) / pace

    def _piece_hours(self, line: str, style: str) -> float:
        of_line = Random(f"{self.seed} {line}").lognormvariate(0, self.habits.line_spread)
        of_family = self.speed[line, self.facts.family(style)]
        return float(self.facts.piece_hours(line, style)) * self.habits.slowness * of_line * of_family

    def _factor(self, spread: float) -> float:
        return self.draw.lognormvariate(0, spread)

    def _delivered(self, supply: Supply) -> Supply:
        if supply.date <= self.facts.horizon.first:
            return supply
        is_late = self.draw.random() < self.habits.late_cloth
        delay = 1 + int(self.draw.expovariate(1 / self.habits.mean_delay)) if is_late else 0
        return replace(supply, date=supply.date + dt.timedelta(delay), promised=supply.date)

    def _work(self, line: _Line, day: dt.date) -> None:
        facts, habits = self.facts, self.habits
        left, usual = (
            float(facts.capacity.hours_on(line.code, day)),
            float(facts.capacity.usual_day(line.code)),
        )
        luck = self._factor(habits.day_spread) * (3 if self.draw.random() < habits.stoppages else 1)
        while left > 1e-9 and line.queue:
            key, quantity = line.queue[0]
            if facts.family(key.style) != line.family:
                line.family = facts.family(key.style)
                line.changeover = float(facts.setup_hours(key.style) * facts.capacity.crew(line.code))
                line.practice = float(facts.experience.get((line.code, key.style), 0))
            changeover = min(line.changeover, left)
            line.changeover, left = line.changeover - changeover, left - changeover
            needs, had, spent = facts.needs[key.product], int(line.sewn), 0.0
            most = min([quantity, *(had + self.store[code] // usage for code, usage in needs.items())])
            piece = self._piece_hours(line.code, key.style) * luck
            curve = facts.curve(key.style)
            while day >= facts.earliest(key) and line.sewn < most and left - spent > 1e-9:
                pace = float(curve[min(int(line.practice + 1e-9), len(curve) - 1)])
                hours = min(left - spent, (int(line.practice + 1e-9) + 1 - line.practice) * usual)
                hours = min(hours, (most - line.sewn) * piece / pace)
                line.sewn = min(line.sewn + hours * pace / piece + 1e-9, most)
                line.practice, spent = line.practice + hours / usual, spent + hours
            left, pieces = left - spent, int(line.sewn) - had
            self.store.subtract({code: pieces * usage for code, usage in needs.items()})
            if recorded := round(Decimal(spent + changeover * habits.changeovers_in_hours), 2):
                row = Output(
                    day, line.code, key.style, key.material, pieces, recorded, key.reference, key.item
                )
                self.outcome.output.append(row)
            if line.sewn < quantity:
                break
            self.outcome.ready[key] = facts.ready(key.style, day)
            line.queue.popleft()
            line.sewn = 0.0


def planned(size: str | DatedSize, seed: int, start: dt.date = START) -> tuple[Factory, Plan]:
    """A synthetic factory and a good schedule of it: the sequence that its dates were fitted to."""
    factory, sequences = with_hidden_sequence(size, seed, start)
    facts = ScheduleFacts(factory.for_schedule())
    stock, layouts = facts.stock.copy(), {line: LineLayout(facts, line) for line in sequences}
    lines: dict[str, list[Task]] = {line: [] for line in sequences}
    shares = ((line, share) for line, own in sequences.items() for share in own)
    for line, share in sorted(shares, key=lambda pair: pair[1].first_day):
        lines[line] += layouts[line].sew(Work(order_key(factory.orders[share.order]), share.pieces), stock)
    return factory, plan_of(facts, lines)


def with_records(factory: Factory, past: Outcome) -> Factory:
    """The factory, with what happened in `past` moved to before its start. No cloth is left of that."""
    last = max(row.date for rows in (past.output, past.supplies) for row in rows)
    back = dt.timedelta(weeks=(last - factory.for_schedule().horizon.first).days // 7 + 1)
    supplies = (
        replace(s, date=s.date - back, promised=s.promised - back, quantity=Decimal(0))
        for s in past.supplies
        if s.promised
    )
    output = tuple(replace(row, date=row.date - back) for row in past.output)
    return replace(factory, output=output, supplies=(*supplies, *factory.supplies))
