"""A schedule as a CP-SAT model: a circuit through each line's orders, started from the planner's rule.

Time on a line is its own person-hours, so that calendars are exact. A run's whole learning loss falls on its
first order. Lateness is counted in the days on which the line is open.
"""

import math
import time
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from benchmarks.schedule_rivals import Deliveries, Sequences
from planning.engine.core.facts import exact
from planning.engine.core.keys import OrderKey
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Learning, Work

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
        model.model.clear_hints()  # type: ignore[no-untyped-call, unused-ignore]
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
        model, keys, clock = self.model, self.keys[line], _LineTime(self.facts, line)
        jobs = {key: clock.job(key, self.deliveries[key]) for key in keys}
        steps, ends, now = set(pairwise([None, *hinted, None])), {}, 0
        for before, key in zip([None, *hinted], hinted, strict=False):
            job, (setup, loss) = jobs[key], clock.changeover(before, key)
            ends[key] = now = max(max(now + setup, job.release) + loss + job.sewing, job.first_end)
        node = {key: n for n, key in enumerate([None, *keys])}
        arcs, room = [(0, 0, self._choice(not hinted))], 2 * sum(job.sewing for job in jobs.values())
        for key, job in jobs.items():
            self.on[key][line] = on = self._choice(key in ends)
            self.end[line, key] = end = model.new_int_var(job.first_end, max(job.first_end, now) + room, "")
            model.add_hint(end, ends.get(key, job.first_end))
            model.add(TICKS_A_DAY * self.late[key] >= end - job.due).only_enforce_if(on)
            arcs += [(node[key], node[key], ~on), (node[key], 0, self._choice((key, None) in steps))]
            self._hours.append(clock.in_tenths(job.sewing) * on)
        losses: dict[OrderKey, list[Any]] = {key: [] for key in keys}
        for before, key in self._neighbours(keys, steps):
            follows, (setup, loss) = self._choice((before, key) in steps), clock.changeover(before, key)
            ready = (self.end[line, before] if before else 0) + setup + loss
            model.add(self.end[line, key] >= ready + jobs[key].sewing).only_enforce_if(follows)
            arcs.append((node[before], node[key], follows))
            losses[key].append(loss * follows)
            self._hours.append(clock.in_tenths(setup + loss) * follows)
        for key, job in jobs.items():  # a line can change over while it waits, but it cannot learn
            model.add(self.end[line, key] >= job.release + sum(losses[key]) + job.sewing)
        model.add_circuit(arcs)
        return {key: max(math.ceil((end - jobs[key].due) / TICKS_A_DAY), 0) for key, end in ends.items()}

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


class _Job(NamedTuple):
    sewing: int
    release: int
    first_end: int  # that its deliveries allow
    due: int


class _LineTime:
    """In whole ticks."""

    def __init__(self, facts: ScheduleFacts, line: str) -> None:
        self.facts, self.line, self.usual_day = facts, line, facts.capacity.usual_day(line)
        self.tick = float(self.usual_day or 1) / TICKS_A_DAY
        self._of_style = cache(self._new_run)

    def in_tenths(self, ticks: int) -> int:
        """Of an hour."""
        return round(10 * ticks * self.tick)

    def job(self, key: OrderKey, deliveries: list[Work]) -> _Job:
        facts, hours, number = self.facts, self.facts.capacity.of_line(self.line), self.facts.horizon.number
        piece = float(facts.hours_a_piece[self.line, key.style] / facts.curve(key.style)[-1]) / self.tick
        pieces = first_end = 0
        for work in reversed(deliveries):
            pieces, release = pieces + work.quantity, round(hours.before(number(work.not_before)) / self.tick)
            first_end = max(first_end, release + math.ceil(pieces * piece))
        in_time = number(facts.last_day_in_time(key)) + 1
        due = round(hours.before(in_time) / self.tick) + min(in_time, 0) * TICKS_A_DAY
        return _Job(math.ceil(pieces * piece), release, first_end, due)

    def changeover(self, before: OrderKey | None, key: OrderKey) -> tuple[int, int]:
        """The time of the changeover itself, and that lost to learning."""
        style = before.style if before else self.facts.lines[self.line].running
        goes_on = bool(style) and self.facts.family(style) == self.facts.family(key.style)
        return (0, 0) if goes_on and before else self._of_style(key.style, goes_on)

    def _new_run(self, style: str, running: bool) -> tuple[int, int]:
        facts, line, curve = self.facts, self.line, self.facts.curve(style)
        days = exact(facts.lines[line].running_days) if running else facts.experience.get((line, style), 0)
        learning, end = Learning(curve, self.usual_day), len(curve) * self.usual_day
        begin = min(days * self.usual_day, end)
        loss = end - begin - (learning.work_in(end) - learning.work_in(begin)) / curve[-1]
        setup = 0 if running else facts.setup_hours(style) * facts.capacity.crew(line)
        return round(setup / self.tick), max(round(loss / self.tick), 0)
