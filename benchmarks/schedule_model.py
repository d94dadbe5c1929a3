"""A schedule as a CP-SAT model: a circuit through each line's orders, started from the planner's rule.

Time on a line is its own person-hours, so that calendars are exact. A run's learning loss is a part of its
changeover. An order waits for all its cloth. Lateness is counted in the days on which the line is open.
"""

import math
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.schedule_rivals import Deliveries, Sequences
from planning.engine.core.facts import exact
from planning.engine.core.keys import OrderKey
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Learning

MOST_ARCS = 150_000  # a larger model takes most of a minute to write and load
TICKS_A_DAY = 100  # of a line's usual day


def improved(
    facts: ScheduleFacts, deliveries: Deliveries, start: Sequences, seconds: float
) -> Iterator[Sequences]:
    """Lateness first, for two thirds of the time; then hours, with no more lateness."""
    model = _Model(facts, deliveries, start)
    deadline = time.monotonic() + seconds
    for goal, share in ((model.lateness, 2 / 3), (model.hours, 1.0)):
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0) * share
        solver.parameters.num_workers = 8  # fewer would leave out its neighbourhood searches
        # Its usual presolve and probing take long on circuits, and leave less time to search.
        solver.parameters.max_presolve_iterations, solver.parameters.cp_model_probing_level = 1, 0
        model.model.minimize(goal)
        if solver.solve(model.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return
        yield model.sequences(solver)
        model.model.add(goal <= solver.value(goal))
        model.model.clear_hints()
        for index, value in enumerate(solver.response_proto.solution):
            model.model.add_hint(model.model.get_int_var_from_proto_index(index), value)


class _Model:
    def __init__(self, facts: ScheduleFacts, deliveries: Deliveries, start: Sequences) -> None:
        self.facts, self.deliveries, self.model = facts, deliveries, cp_model.CpModel()
        self.keys = {line: [k for k in deliveries if facts.may_sew(line, *k.product)] for line in start}
        self.keys = {
            line: own for line, own in self.keys.items() if own and facts.capacity.of_line(line).total
        }
        self.reach = max(MOST_ARCS // max(sum(map(len, self.keys.values())), 1) // 2, 1)
        self.on: dict[OrderKey, dict[str, Any]] = {key: {} for key in deliveries}
        self.end: dict[tuple[str, OrderKey], Any] = {}
        self.late = {key: self.model.new_int_var(0, 10**5, "") for key in deliveries}
        self._hours: list[Any] = []
        hinted_late = dict.fromkeys(deliveries, 0)
        for line in self.keys:
            hinted_late |= self._add_line(line, start[line])
        for key, lines in self.on.items():
            self.model.add_exactly_one(lines.values())
            self.model.add_hint(self.late[key], hinted_late[key])
        self.hours = sum(self._hours)
        self.lateness = sum(round(10 * facts.late_day_price(key)) * days for key, days in self.late.items())

    def _add_line(self, line: str, hinted: list[OrderKey]) -> dict[OrderKey, int]:
        """Gives the days late of the hinted orders."""
        facts, model, keys, clock = self.facts, self.model, self.keys[line], _LineTime(self.facts, line)
        sewing = {k: clock.sewing(k, sum(work.quantity for work in self.deliveries[k])) for k in keys}
        release = {k: clock.morning(facts.horizon.number(self.deliveries[k][-1].not_before)) for k in keys}
        in_time = {k: clock.morning(facts.horizon.number(facts.last_day_in_time(k)) + 1) for k in keys}
        overdue = {
            k: max((facts.ready(k.style, facts.horizon.first) - facts.due(k)).days - 1, 0) for k in keys
        }
        steps, ends, now = set(pairwise([None, *hinted, None])), {}, 0
        for before, key in zip([None, *hinted], hinted, strict=False):
            ends[key] = now = max(now + clock.changeover(before, key), release[key]) + sewing[key]
        node = {key: n for n, key in enumerate([None, *keys])}
        arcs = [(0, 0, self._choice(not hinted))]
        for key in keys:
            first = release[key] + sewing[key]
            self.on[key][line] = on = self._choice(key in ends)
            self.end[line, key] = end = model.new_int_var(
                first, max(first, now) + 2 * sum(sewing.values()), ""
            )
            model.add_hint(end, ends.get(key, first))
            model.add(TICKS_A_DAY * (self.late[key] - overdue[key]) >= end - in_time[key]).only_enforce_if(on)
            arcs += [(node[key], node[key], ~on), (node[key], 0, self._choice((key, None) in steps))]
            self._hours.append(round(sewing[key] * clock.tick * 10) * on)
        for before, key in self._neighbours(keys, steps):
            follows, changeover = self._choice((before, key) in steps), clock.changeover(before, key)
            ready = self.end[line, before] if before else 0
            model.add(self.end[line, key] >= ready + changeover + sewing[key]).only_enforce_if(follows)
            arcs.append((node[before], node[key], follows))
            self._hours += [round(changeover * clock.tick * 10) * follows] if changeover else []
        model.add_circuit(arcs)
        return {
            k: max(math.ceil((end - in_time[k]) / TICKS_A_DAY) + overdue[k], 0) for k, end in ends.items()
        }

    def _neighbours(self, keys: list[OrderKey], hinted: set[Any]) -> list[tuple[OrderKey | None, OrderKey]]:
        """In a large book an order may follow only those due at about its time, and those of its family."""
        pairs = dict.fromkeys((None, key) for key in keys) | dict.fromkeys(s for s in hinted if s[1])
        by_family = sorted(keys, key=lambda key: self.facts.family(key.style))
        for row, reach in ((keys, self.reach), (by_family, min(self.reach, 5))):
            for n, key in enumerate(row):
                pairs |= {
                    (other, key): None for other in row[max(n - reach, 0) : n + reach + 1] if other != key
                }
        return list(pairs)

    def _choice(self, hint: bool) -> Any:
        choice = self.model.new_bool_var("")
        self.model.add_hint(choice, hint)
        return choice

    def sequences(self, solver: Any) -> Sequences:
        chosen = {line: [k for k in own if solver.value(self.on[k][line])] for line, own in self.keys.items()}
        ends = {pair: solver.value(end) for pair, end in self.end.items()}
        return {line: [k for _, k in sorted((ends[line, k], k) for k in own)] for line, own in chosen.items()}


class _LineTime:
    """In whole ticks."""

    def __init__(self, facts: ScheduleFacts, line: str) -> None:
        self.facts, self.line, self.usual_day = facts, line, facts.capacity.usual_day(line)
        self.tick = (self.usual_day or 1) / TICKS_A_DAY
        self._losses: dict[tuple[str, bool], int] = {}

    def morning(self, day: int) -> int:
        return round(self.facts.capacity.of_line(self.line).before(day) / self.tick)

    def sewing(self, key: OrderKey, pieces: int) -> int:
        hours = pieces * self.facts.hours_a_piece[self.line, key.style] / self.facts.curve(key.style)[-1]
        return max(math.ceil(hours / self.tick), 1)

    def changeover(self, before: OrderKey | None, key: OrderKey) -> int:
        facts, record = self.facts, self.facts.lines[self.line]
        style = before.style if before else record.running
        goes_on = bool(style) and facts.family(style) == facts.family(key.style)
        if goes_on and before:
            return 0
        if (key.style, goes_on) not in self._losses:
            curve = facts.curve(key.style)
            days = exact(record.running_days) if goes_on else facts.experience.get((self.line, key.style), 0)
            learning, end = Learning(curve, self.usual_day), len(curve) * self.usual_day
            begin = min(days * self.usual_day, end)
            hours = end - begin - (learning.work_in(end) - learning.work_in(begin)) / curve[-1]
            hours += 0 if goes_on else facts.setup_hours(key.style) * facts.capacity.crew(self.line)
            self._losses[key.style, goes_on] = max(round(hours / self.tick), 0)
        return self._losses[key.style, goes_on]
