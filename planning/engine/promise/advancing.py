"""The schedule's own search, priced so that it brings one order forward and harms no other.

The search minimises weighted lateness. Here each other order is due at its limit, and a day beyond that
costs more than the one order could ever gain. Importing this module loads numba.
"""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.engine.core.keys import OrderKey
from planning.engine.promise.cloth import FEW_LOTS
from planning.engine.promise.standing import Effort, Outcome, Standing
from planning.engine.schedule.carrying_on import Beginning
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.search import arrays, kernel
from planning.engine.schedule.search.annealing import Annealer, Budget, Solution
from planning.engine.schedule.search.cooling import Tuning
from planning.engine.schedule.search.problem import Numbering
from planning.engine.schedule.searching import rows_at_home, sequences_of

OTHERS = 10_000.0  # the price of another order's late day; the one order's is 1, and it has fewer days

MOVES_A_LOT, LEAST_MOVES, MOST_MOVES = 400, 10_000, 50_000  # of one attempt, on each thread
# No move may add a late day, and no strip is moved merely to save a few hours.
STRICT = Tuning(lateness=(1e-7, 1e-7), upset=5, urging=0)
# Hours count for less than in planning, or the changeovers that make room would never be tried.
LENIENT = Tuning(hours=(1, 0.1), lateness=(0.3, 0.01), upset=1.5)
AFRESH = Tuning(upset=0)


class Aim(NamedTuple):
    standing: Standing
    facts: ScheduleFacts
    key: OrderKey
    goal: dt.date
    effort: Effort


class Advance:
    """The search for one way to share the cloth. `found` gets better with each entry, and harms no order."""

    def __init__(self, aim: Aim, beginning: Beginning, lots: Sequence[Lot], *, as_planned: bool) -> None:
        """`as_planned`: the other orders have the hours and the cloth that their plan counts on."""
        standing, facts, key, self.goal, effort = aim
        self.standing, self.facts, self.lots = standing, facts, lots
        self.clock = effort.clock.until(lambda: effort.clock.over)
        own = [(lot.release, lot.pieces) for lot in lots if lot.order == key]
        own += [(task.date, task.quantity) for task in beginning.frozen if task.order == key]
        self.without_cloth = facts.open_pieces[key] - sum(pieces for _, pieces in own)
        self.first_possible = facts.ready(key.style, max(own)[0])
        self.numbering = Numbering(facts, beginning, list({lot.order for lot in lots}))
        self.problem, self.number = self.numbering.problem(lots), self.numbering.orders.index(key)
        for number, other in enumerate(self.numbering.orders):
            if other != key:
                self._set(number, standing.limits[other], OTHERS)

        self.moves = effort.times * min(max(MOVES_A_LOT * len(lots), LEAST_MOVES), MOST_MOVES)
        self.home = self.rows = rows_at_home(self.numbering, lots)
        self.found: list[tuple[Outcome, arrays.Records]] = []
        self.lost_anyway = 0.0  # pieces of other orders that miss a pin already
        if as_planned:
            self._allow_for_the_plan()
        self._descend(self.home)

    def _allow_for_the_plan(self) -> None:
        """The search begins no piece before its cloth comes, and so may time a plan a day later than it is.

        Neither that nor a pin that is missed already counts as harm. The exact days are checked in the end.
        """
        state, usable = arrays.new_state(self.problem, 0), np.ones(len(self.problem.lines), bool)
        kernel.load(self.problem, state, self.home, usable, 0)
        self.lost_anyway = float(state.strips["lost"][state.strips["order"] != self.number].sum())
        for number in np.flatnonzero(state.orders["late"]).tolist():
            if number != self.number:
                limit = self.standing.limits[self.numbering.orders[number]]
                self._set(number, limit + dt.timedelta(round(state.orders["late"][number])), OTHERS)

    def reach(self, day: dt.date) -> None:
        """The one order is due on this day and as dear as any, so that others may be late on the way."""
        if day < self.first_possible or self.clock.over:
            return
        self._set(self.number, day, OTHERS)
        solution = self._anneal(self.rows, LENIENT, self.moves)
        if self._harms(solution) and len(self.lots) <= FEW_LOTS:
            solution = self._anneal(self.rows, AFRESH, self.moves)
        if not solution.figures.late_piece_days:
            self._descend(solution.rows)

    def _descend(self, rows: arrays.Records) -> None:
        """The one order is due at the goal, so that its days late tell its date."""
        self._set(self.number, self.goal, 1.0)
        solution = self._anneal(rows, STRICT, self.moves // 4)
        lost, late = max(solution.figures.lost_pieces - self.lost_anyway, 0), solution.figures.late_piece_days
        outcome = Outcome(self.without_cloth + round(lost), self.goal + dt.timedelta(round(late % OTHERS)))
        if not self.found:
            self.rows = solution.rows
        if late < OTHERS and (not self.found or outcome < self.found[-1][0]):
            self.rows = solution.rows
            self.found.append((outcome, solution.rows))

    def _set(self, number: int, due: dt.date, price: float) -> None:
        key, order = self.numbering.orders[number], self.problem.orders[number]
        order["due"], order["price"] = self.facts.horizon.number(due), price
        order["last_in_time"] = self.numbering.day(self.facts.last_day_for(key.style, due))
        if price != OTHERS:  # the one order's buffer follows a due date that is not settled yet
            order["last_wanted"] = order["last_in_time"]
        order["weight"] = price / self.facts.open_pieces[key]

    def _anneal(self, rows: arrays.Records, tuning: Tuning, moves: int) -> Solution:
        annealer = Annealer(self.problem, len(self.found), tuning)
        first, budget = annealer.first_solution(rows), Budget(self.clock, moves)
        if not self._harms(first):
            return first
        return annealer.improve(first, budget, tuning is not AFRESH, lambda best: not self._harms(best))

    def _harms(self, solution: Solution) -> bool:
        return solution.figures.lost_pieces > self.lost_anyway or solution.figures.late_piece_days > 0

    def sequences(self, rows: arrays.Records) -> dict[str, list[Work]]:
        return sequences_of(self.numbering, self.lots, rows)

    def changed_lines(self, rows: arrays.Records) -> set[str]:
        """Those with another sequence than they had."""
        old, new = (
            [own[own["line"] == n][["lot", "pieces"]].tolist() for n in range(len(self.numbering.lines))]
            for own in (self.home, rows)
        )
        return {line for n, line in enumerate(self.numbering.lines) if old[n] != new[n]}
