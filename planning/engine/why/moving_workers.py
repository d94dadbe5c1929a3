"""Which workers to move between lines, and for which months, so that a quarter plan misses less.

It is the months model without minimum batches, in which a line's hours follow its crew.
docs/developer/why.md has the formulas.
"""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from planning.engine.core.changed_hours import Shift, shifts
from planning.engine.core.clock import Clock, OutOfTime
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Waived, hour_limits
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search.ranking import GIVEN_UP, NOISE
from planning.engine.solver import Floats, Variable, total, weighted
from planning.engine.why.shift_changes import MoveWorkers

Days = frozenset[dt.date]
GOAL_SHARE = 0.4  # of the time left, for each goal in turn
WORKERS_GAP = 0.05  # one worker in twenty more than the fewest is near enough


class WorkerPool(NamedTuple):
    """Workers who can stand in for each other: their lines, and their new lines, work on the same days."""

    month: str
    days: Days  # on which both lines work
    lent: dict[str, Variable]
    taken: dict[str, Variable]


def best_moves(facts: QuarterFacts, clock: Clock) -> list[MoveWorkers] | None:
    """The fewest workers with whom pins, unplanned and late value are least. None if time ran out."""
    try:
        crews = _Crews(facts, clock)
    except OutOfTime:
        return None
    if not crews.pools:
        return []
    values = crews.solve(clock)
    return None if values is None else _joined(facts, list(crews.moves(values)))


class _Crews:
    def __init__(self, facts: QuarterFacts, clock: Clock) -> None:
        self.facts = facts
        self.months = MonthsModel(facts, clock=clock, waived=Waived(limits=True))
        self.model = self.months.model
        self.shifts: dict[tuple[str, str], dict[dt.date, Shift]] = {
            (line, month): shifts(facts.capacity, line, days[0], days[-1])
            for line in facts.lines
            for month, days in facts.days.items()
            if days
        }
        # By line and month: each number of workers that it gains (1) or loses (-1), and on which days
        self.flows: dict[tuple[str, str], list[tuple[Variable, int, Days]]] = defaultdict(list)
        self.pools = [pool for month in facts.months for pool in self._pools(month)]
        self._keep_the_crew_limits()
        self._hours_follow_the_crew()
        for limit in self.months.stages.cloth_limits(self.months.lots):
            used = weighted((self.months.lots[lot], use) for lot, use in limit.uses.items())
            self.model.require(used <= float(limit.most))

    def _may_move(self, line: str, month: str, sign: int) -> int:
        """How many workers the line can take (1) or lend (-1) on every one of its days."""
        record = self.facts.lines[line]
        limit = record.max_workers if sign > 0 else record.min_workers
        if limit is None or not (own := self.shifts.get((line, month))):
            return 0
        return max(math.floor(min(sign * (limit - shift.workers) for shift in own.values())), 0)

    def _pools(self, month: str) -> Iterator[WorkerPool]:
        """Every worker who leaves a line joins another."""
        alike: dict[int, dict[Days, list[str]]] = {-1: defaultdict(list), 1: defaultdict(list)}
        for line, sign in product(self.facts.lines, alike):
            if self._may_move(line, month, sign):
                alike[sign][frozenset(self.shifts[line, month])].append(line)
        for (own, lenders), (other, takers) in product(alike[-1].items(), alike[1].items()):
            if days := own & other:
                lent, taken = self._flows(lenders, month, -1, days), self._flows(takers, month, 1, days)
                self.model.require(total(lent.values()) - total(taken.values()) == 0)
                yield WorkerPool(month, days, lent, taken)

    def _flows(self, lines: list[str], month: str, sign: int, days: Days) -> dict[str, Variable]:
        workers = {line: self.model.whole(self._may_move(line, month, sign)) for line in lines}
        for line, variable in workers.items():
            self.flows[line, month].append((variable, sign, days))
        return workers

    def _keep_the_crew_limits(self) -> None:
        for ((line, month), flows), sign in product(self.flows.items(), (-1, 1)):
            if moved := [workers for workers, own, _days in flows if own == sign]:
                self.model.require(total(moved) <= self._may_move(line, month, sign))

    def _hours_follow_the_crew(self) -> None:
        """From each day on, a line has its own hours, less those that it lends, and those that it takes."""
        for limit in hour_limits(self.facts, self.months.lots):
            key, since = (limit.code, limit.month), self.facts.days[limit.month][limit.day]
            gained = weighted(
                (workers, sign * float(sum(self.shifts[key][day].hours for day in days if day >= since)))
                for workers, sign, days in self.flows.get(key, ())
            )
            used = weighted((self.months.lots[lot], hours) for lot, hours in limit.uses.items())
            self.model.require(used - gained <= float(limit.most))

    def solve(self, clock: Clock) -> Floats | None:
        """One goal after the other. Nobody is moved for less than a plan may give up anyway."""
        model, months = self.model, self.months
        moved = model.vector(total(flow[0] for flows in self.flows.values() for flow in flows))
        program = model.compile()
        program = program.ignoring(program.whole & (moved == 0))
        slight = GIVEN_UP * float(self.facts.book_value)
        goals = [
            (months.missed_pins, 0.0),
            *((g, slight) for g in (*months.unplanned_by_weight, months.late)),
        ]
        values = None
        for goal, allowance in ((model.vector(goal), allowance) for goal, allowance in goals if len(goal)):
            answer = replace(program, cost=goal).solve(
                clock.share(GOAL_SHARE), start=values, abs_gap=allowance + NOISE
            )
            if (values := answer.values) is None:
                return None
            least = answer.objective
            program = program.capping(goal, least + allowance + NOISE if least > NOISE else 0)
        return replace(program, cost=moved).solve(clock, start=values, gap=WORKERS_GAP).values

    def moves(self, values: Floats) -> Iterator[MoveWorkers]:
        """The line that lends most serves the one that takes most, so that the moves are few."""

        def counted(workers: dict[str, Variable]) -> Counter[str]:
            numbers = np.rint(values[self.model.columns(workers.values())])
            return Counter(dict(zip(workers, map(int, numbers), strict=True)))

        for pool in self.pools:
            lent, taken, days = counted(pool.lent), counted(pool.taken), self.facts.days[pool.month]
            lent, taken = lent - taken, taken - lent
            while lent and taken:
                (lender, spare), (taker, wanted) = lent.most_common(1)[0], taken.most_common(1)[0]
                workers = min(spare, wanted)
                yield MoveWorkers(lender, taker, days[0], days[-1], workers)
                lent, taken = lent - Counter({lender: workers}), taken - Counter({taker: workers})


def _joined(facts: QuarterFacts, moves: list[MoveWorkers]) -> list[MoveWorkers]:
    """The same move in months that follow each other is one."""
    months = list(facts.days.values())
    eve = {later[0]: earlier[-1] for earlier, later in pairwise(months) if earlier and later}
    joined: list[MoveWorkers] = []
    for move in moves:
        for number, old in enumerate(joined):
            if old == replace(move, date=old.date, to_date=eve.get(move.date, dt.date.min)):
                joined[number] = replace(old, to_date=move.to_date)
                break
        else:
            joined.append(move)
    return joined
