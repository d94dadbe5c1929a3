"""From the open orders to each line's sequence: lots, the search on them, and when to stop it."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from quicktions import Fraction

from factory.text import gettext as _
from planning.engine.check.verdict import Score
from planning.engine.core.clock import Clock
from planning.engine.core.plan import totals
from planning.engine.method import Options, Progress, Watch
from planning.engine.schedule import cloth_turns, lots
from planning.engine.schedule.bounds.proof import Proof
from planning.engine.schedule.carrying_on import Beginning
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.search import arrays
from planning.engine.schedule.search.annealing import Annealer, Budget, Figures, Solution
from planning.engine.schedule.search.cooling import Tuning
from planning.engine.schedule.search.problem import Numbering

FINISHING = 3.6  # what follows the search takes about so many times as long as laying out its days
SAMPLE_OF_LINES = 8  # one line in so many is laid out, to foresee that time
LEAST_MOVES = 20_000  # a fiftieth of a second: these are tried even if the time is up
HURRIED = 300  # moves for each lot, below which the search has only begun


class Found(NamedTuple):
    lots: list[Lot]
    without_lot: int  # open pieces that are neither frozen nor in these lots
    solution: Solution

    @property
    def rank(self) -> tuple[float, ...]:
        lost, *rest = self.solution.figures[:3]
        return self.without_lot + lost, *rest


class Search:
    def __init__(
        self, facts: ScheduleFacts, beginning: Beginning, options: Options, watch: Watch, proof: Proof
    ) -> None:
        self.facts, self.beginning, self.options = facts, beginning, options
        self.watch, self.proof = watch, proof
        self.hurried = False  # the time was up before the search had got anywhere
        self._next_report = 0.0

    def sequences(self, clock: Clock) -> dict[str, list[Work]]:
        wanted = self._wanted()
        if not (own := self._with_cloth(wanted)):
            return {}
        self.numbering = Numbering(self.facts, self.beginning, list({lot.order for lot in wanted}))
        annealer, best = self._begin(own)
        unmoved = best if self.beginning.kept and self.options.iterations != 0 else None
        late_unmoved = self._exact_lateness(unmoved) if unmoved else 0.0
        finishing = 0.05 + self.proof.seconds + FINISHING * self._seconds_to_lay_out(best)
        self.budget = Budget(clock.within(clock.left - finishing), self.options.iterations)
        self._seconds = self.budget.clock.left
        self._is_enough(best)
        if self.options.iterations is None and self.budget.over:
            best = self._improve(annealer, best, Budget(clock, LEAST_MOVES))
        best = self._improve(annealer, best, self.budget)
        out_of_time = self.options.iterations is None and self.budget.over
        self.hurried = out_of_time and annealer.moves_tried < HURRIED * len(own)
        best = self._with_other_cloth_turns(wanted, best)
        if unmoved and not self._is_worth_moving(best, unmoved, late_unmoved):
            best = unmoved
        return self._sequences(best)

    def _is_worth_moving(self, found: Found, unmoved: Found, late_unmoved: float) -> bool:
        """The search begins no piece before its cloth comes, so it sees lateness that the days do not have.

        Moves that only save that must not upset the plan in force.
        """
        figures = found.solution.figures
        if found is unmoved or (found.rank[0], figures.late_piece_days) < (unmoved.rank[0], late_unmoved):
            return True
        return (self._exact_lateness(found), figures.cost) < (late_unmoved, unmoved.solution.figures.cost)

    def _exact_lateness(self, found: Found) -> float:
        """Of the orders that the search knows."""
        facts, lines = self.facts, Floor(self.facts, self.beginning, self._sequences(found)).tasks.values()
        tasks = sorted((task for own in lines for task in own), key=lambda task: task.date)
        last_days = {task.order: task.date for task in tasks}
        late = (
            facts.late_day_price(key) * max((facts.ready(key.style, last_days[key]) - facts.due(key)).days, 0)
            for key in last_days.keys() & self.numbering.orders
        )
        return round(float(sum(late)), 6)

    def _wanted(self) -> list[Lot]:
        """In the order in which they get their cloth."""
        facts, beginning = self.facts, self.beginning
        placed = totals(beginning.frozen, lambda task: task.order)
        for lot in beginning.kept:
            placed[lot.order] += lot.pieces
        new = lots.whole_orders(facts, {key: n - placed[key] for key, n in facts.open_pieces.items()})
        first = beginning.open_from
        new = [lot if lot.release >= first else replace(lot, release=first) for lot in new]
        wanted = lots.with_pins(facts, [*beginning.kept, *new], beginning.frozen)
        wanted = lots.within_all_cloth(facts, wanted, beginning.stock)
        if self.options.iterations == 0:  # the plan in force is only carried on
            return wanted
        return cloth_turns.wisely_ordered(facts, wanted, beginning.stock)

    def _with_cloth(self, wanted: Sequence[Lot]) -> list[Lot]:
        found = list(lots.with_cloth(self.facts, wanted, self.beginning.stock.copy()))
        return lots.joined(found) if self.beginning.kept else found

    def _begin(self, own: list[Lot]) -> tuple[Annealer, Found]:
        tuning = Tuning() if self.options.calm else Tuning(upset=0)
        annealer = Annealer(self.numbering.problem(own), self.options.seed, tuning)
        frozen = sum(task.quantity for task in self.beginning.frozen if task.reference)
        without_lot = sum(self.facts.open_pieces.values()) - frozen - sum(lot.pieces for lot in own)
        return annealer, Found(own, without_lot, annealer.first_solution(rows_at_home(self.numbering, own)))

    def _improve(self, annealer: Annealer, found: Found, budget: Budget, best: Found | None = None) -> Found:
        def news(solution: Solution) -> bool:
            now = found._replace(solution=solution)
            return self._is_enough(min(now, best or now, key=lambda found: found.rank))

        return found._replace(
            solution=annealer.improve(found.solution, budget, bool(self.beginning.kept), news)
        )

    def _with_other_cloth_turns(self, wanted: list[Lot], best: Found) -> Found:
        """A small book leaves time over. It goes into giving the cloth out in other orders."""
        tried, turns = {frozenset(best.lots)}, [wanted]
        while turns and not self.budget.over:
            for other in cloth_turns.other_turns(
                self.facts, turns.pop(), self.beginning.stock, self.options.seed
            ):
                if self.budget.over or self._is_enough(best):
                    return best
                own = self._with_cloth(other)
                if own and frozenset(own) not in tried:
                    tried.add(frozenset(own))
                    found = self._improve(*self._begin(own), self.budget, best)
                    if found.rank < best.rank:
                        best, turns = found, [other]
        return best

    def _is_enough(self, found: Found) -> bool:
        """Reports the best so far about once a second, and says whether it is proven good enough."""
        figures, without_lot = found.solution.figures, found.without_lot
        if time.monotonic() >= self._next_report:
            self._next_report, done = time.monotonic() + 1, 1 - self.budget.clock.left / (self._seconds or 1)
            self.watch.report(Progress(_("Improving the schedule"), done, _score(figures, without_lot)))
        # The search's figures leave out frozen work, and the bounds know nothing of moved strips or buffers.
        if self.beginning.frozen or figures.lost_pieces or abs(figures.cost - figures.hours) > 1e-3:
            return False
        bounds, gap = self.proof.bounds(without_lot), self.options.gap
        return bool(
            bounds and bounds.are_met(figures.late_piece_days, figures.hours, gap, self.proof.clock())
        )

    def _seconds_to_lay_out(self, found: Found) -> float:
        sequences = self._sequences(found)
        began, sample = time.monotonic(), list(sequences)[::SAMPLE_OF_LINES]
        for line in sample:
            lay_out(self.facts, line, sequences[line])
        return (time.monotonic() - began) * len(sequences) / len(sample)

    def _sequences(self, found: Found) -> dict[str, list[Work]]:
        return sequences_of(self.numbering, found.lots, found.solution.rows)


def rows_at_home(numbering: Numbering, own: Sequence[Lot]) -> arrays.Records:
    """The lots that the plan in force has, as it has them."""
    homes = sorted((lot.rank, lot.release, n) for n, lot in enumerate(own) if lot.home_line)
    rows = [(numbering.line_number[own[n].home_line], n, own[n].pieces, 0) for *_, n in homes]
    return np.array(rows, arrays.ROW)


def sequences_of(numbering: Numbering, own: Sequence[Lot], rows: arrays.Records) -> dict[str, list[Work]]:
    sequences = defaultdict(list)
    for line, lot, pieces, first_day in rows.tolist():
        work = Work(own[lot].order, pieces, numbering.facts.horizon.day(first_day))
        sequences[numbering.lines[line]].append(work)
    return sequences


def _score(figures: Figures, without_lot: int) -> Score:
    none, hours = Fraction(0), Fraction(figures.hours)
    return Score(
        *(none, none, 0, 0, 0, 0, hours, hours, 0, none),
        unplanned_pieces=without_lot + round(figures.lost_pieces),
        late_piece_days=Fraction(figures.late_piece_days),
        late_orders=figures.late_orders,
        line_hours=hours,
    )
