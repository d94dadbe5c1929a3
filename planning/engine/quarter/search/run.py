"""The search from start to end. Whatever the time, it gives lots that keep the hard rules."""

import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from planning.engine.core.clock import Clock, OutOfTime
from planning.engine.method import Options
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.first_fit import first_fit, trimmed
from planning.engine.quarter.lots import Lot, Waived
from planning.engine.quarter.milestones import Share
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search import bounds, exact, tuning
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.lns import LargeNeighbourhoodSearch
from planning.engine.quarter.search.neighbourhood import Solution, complete
from planning.engine.quarter.search.ranking import least_missed, priced
from planning.engine.quarter.search.relaxation import Relaxation, for_relaxation, relax
from planning.engine.quarter.search.rounding import rounded
from planning.engine.solver import Floats


@dataclass(frozen=True, slots=True)
class Found:
    lots: Counter[Lot]
    shares: dict[Share, int] | None = None  # None: still to be worked out
    bound_hours: float | None = None


def best_lots(
    facts: QuarterFacts,
    options: Options,
    clock: Clock,
    report: Callable[[Found], None] | None = None,
    waived: Waived = Waived(),
) -> Found:
    """`report` hears of better plans, as often as that takes little from the search."""
    try:
        months = MonthsModel(
            facts, options.near, options.objective == "max-min", clock.share(tuning.WRITING_SHARE), waived
        )
    except OutOfTime:
        return Found(first_fit(facts, {}, waived))
    if not months.lots:
        return Found(Counter(), {}, 0.0)
    search = Search(months, options, report)
    if len(months.lots) > tuning.EXACT_LOTS or not search.solve_exactly(clock.share(tuning.EXACT_SHARE)):
        search.solve(clock)
    return search.found()


class Search:
    def __init__(self, months: MonthsModel, options: Options, report: Callable[[Found], None] | None) -> None:
        self.months, self.options, self.report = months, options, report
        self.layout = Layout(months)
        self.ranking = priced(months, self.layout)
        self.rough: Floats | None = None  # the last quantities, whole or not
        self.best: Floats | None = None  # in whole pieces
        self.bound_hours = -math.inf

    def solve_exactly(self, clock: Clock) -> bool:
        answer = exact.best_of_all(self.ranking, self.layout, clock)
        self.best = answer.values
        if self.best is None or not answer.proven:
            return False
        self.bound_hours = exact.whole_piece_bound(self.months, self.ranking, self.layout, self.best, clock)
        return True

    def solve(self, clock: Clock) -> None:
        relaxation = self._relaxation(clock)
        if relaxation is None and not clock.over:
            plain = self.ranking.uncapped.ignoring(self.ranking.uncapped.whole)
            self.ranking = least_missed(self.ranking, plain, clock) or self.ranking
            relaxation = self._relaxation(clock)
        if relaxation is None:
            return
        self.rough = relaxation.values
        if not self._improve(relaxation, clock) and not clock.over:
            # Only batches of less than one piece meet the caps. Raise them to what whole pieces can meet.
            whole = self.layout.with_choices(np.floor(relaxation.values + NOTHING))
            if solution := complete(self.ranking.uncapped, whole, clock):
                self.ranking = self.ranking.allowing(solution.values)
                self._improve(Relaxation(solution.values, relaxation.reduced_cost), clock)
        if self.best is not None and self.bound_hours == -math.inf:
            allowed = self.ranking.allowing(self.best)
            self.bound_hours = bounds.lp_bound(self.months, allowed, self.layout, clock)

    def _relaxation(self, clock: Clock) -> Relaxation | None:
        return relax(for_relaxation(self.ranking, self.layout, self.options.seed), self.layout, clock)

    def _improve(self, relaxation: Relaxation, clock: Clock) -> Solution | None:
        lns = LargeNeighbourhoodSearch(self.months, self.ranking, self.layout, relaxation, self.options.gap)
        if self.options.iterations is None:
            self._on_two_threads(lns, clock)
        else:
            for _ in lns.work_alone(self.options.seed, self.options.iterations, clock):
                self._round(lns, clock)
        self._take_bound(lns)
        return lns.solution

    def _on_two_threads(self, lns: LargeNeighbourhoodSearch, clock: Clock) -> None:
        stopped = False
        working = clock.until(lambda: stopped)
        with ThreadPoolExecutor(2, "search") as pool:
            workers = [pool.submit(lns.work, 2 * self.options.seed + n, working, bool(n)) for n in range(2)]
            try:
                seen = self._follow(lns, workers, clock)
            finally:
                stopped = True
            if lns.solution is not seen:
                self._round(lns, clock)
            for worker in workers:
                worker.result()

    def _follow(
        self, lns: LargeNeighbourhoodSearch, workers: list[Future[None]], clock: Clock
    ) -> Solution | None:
        """Rounds and reports solutions until one is good enough, or only the time to round one is left."""
        seen, due, rounding = None, 0.0, tuning.FIRST_ROUNDING_SHARE * clock.left
        while (
            clock.left > 2 * rounding + tuning.POLL_SECONDS
            and not clock.over
            and not all(w.done() for w in workers)
        ):
            lns.news.wait(tuning.POLL_SECONDS)
            lns.news.clear()
            solution = lns.solution
            if solution and solution is not seen and (time.monotonic() > due or lns.proves(solution.values)):
                began = time.monotonic()
                seen = self._round(lns, clock)
                rounding = time.monotonic() - began
                if self.report and self.best is not None and clock.left > 1:
                    self._take_bound(lns)
                    self.report(self.found())
                due = began + max(tuning.ROUNDING_PAUSE * (time.monotonic() - began), tuning.REPORT_SECONDS)
            if lns.finished or (self.best is not None and lns.proves(self.best)):
                break
        return seen

    def _round(self, lns: LargeNeighbourhoodSearch, clock: Clock) -> Solution | None:
        if solution := lns.solution:
            self.rough = solution.values
            whole = rounded(self.ranking, self.layout, solution.values, clock)
            if self._lost_by_rounding(whole):
                assert self.best is not None
                whole = rounded(self.ranking.no_worse_than(self.best), self.layout, solution.values, clock)
            if whole is not None and (self.best is None or self.ranking.improves(whole, self.best)):
                self.best = whole
        return solution

    def _lost_by_rounding(self, whole: Floats | None) -> bool:
        """It is cheaper than the best plan, but happens to leave out a little more."""
        ranking, best = self.ranking, self.best
        if whole is None or best is None:
            return False
        return ranking.of(whole) < ranking.of(best) and not ranking.improves(whole, best)

    def _take_bound(self, lns: LargeNeighbourhoodSearch) -> None:
        self.bound_hours = -math.inf if self.best is None else lns.least_hours(self.best)

    def found(self) -> Found:
        months = self.months
        if self.best is None:
            hint = {} if self.rough is None else self._lots(self.rough)
            return Found(first_fit(months.facts, hint, months.waived))
        lots = trimmed(months.facts, months.stages, self._lots(self.best))
        bound = math.floor(self.bound_hours * 100 + 1e-4) / 100 if math.isfinite(self.bound_hours) else None
        return Found(lots, months.shares.read(self.best), bound)

    def _lots(self, values: Floats) -> dict[Lot, int]:
        pieces = values[self.months.model.columns(self.months.lots.values())] + NOTHING
        return {lot: int(count) for lot, count in zip(self.months.lots, pieces, strict=True) if count >= 1}
