"""Large neighbourhood search: two threads improve one solution. HiGHS frees Python's lock as it works."""

import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from planning.engine.core.clock import Clock, Untimed
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search import bounds, tuning
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.neighbourhood import Neighbourhoods, Solution, complete
from planning.engine.quarter.search.ranking import Ranking
from planning.engine.quarter.search.relaxation import Relaxation, for_relaxation, without_choices
from planning.engine.quarter.search.repair import repaired
from planning.engine.solver import Floats


class LargeNeighbourhoodSearch:
    def __init__(
        self, months: MonthsModel, ranking: Ranking, layout: Layout, relaxation: Relaxation, gap: float
    ) -> None:
        self.months, self.ranking, self.layout, self.relaxation, self.gap = (
            months,
            ranking,
            layout,
            relaxation,
            gap,
        )
        self.program = ranking.steered(layout)
        # Where value is missed or moves count, a bound on the price only serves to end the search.
        self.to_prove = (
            bounds.for_any_plan(ranking.capped(), months) if ranking.only_hours_count else self.program
        )
        self.solution: Solution | None = None
        self.news = threading.Event()
        self._bound = self._bound_hours = -math.inf
        self._faults = months.model.vector(months.small + months.uneven)
        self._provable = len(layout.most) <= tuning.PROVABLE_RUNS
        self._solved = False  # the whole model has been solved to the end
        self._failures = 0  # steps since the last better solution
        self._improved = time.monotonic()
        styles_each = tuning.STYLES_A_FAILURE_IN_A_REPLAN if months.moved else tuning.STYLES_A_FAILURE
        self._patience = tuning.LEAST_FAILURES + layout.styles // styles_each
        self._completion_due = 0.0  # when the whole solution next gets new quantities
        self._lock = threading.Lock()
        changeover = float(self.program.cost[layout.runs.sewn[0]])
        hours = ranking.hour_price * float(ranking.hours @ relaxation.values)
        self._tolerance = min(changeover / 2 or math.inf, hours * tuning.STEP_TOLERANCE) + 1e-6

    @property
    def finished(self) -> bool:
        """A re-plan is wanted at once, so it ends when it stops getting better; later if it has faults."""
        if self._failures < self._patience or not (self._solved or self.months.moved):
            return False
        troubled = self.solution and not self._solved and self._faults @ self.solution.values > 0.5
        return not troubled or time.monotonic() > self._improved + tuning.SECONDS_A_STYLE * self.layout.styles

    def proves(self, values: Floats) -> bool:
        """Whether these values are within the gap of the best possible."""
        beyond_caps, price = self.ranking.of(values)
        hours = self.ranking.hour_price * float(self.ranking.hours @ values)
        return not any(beyond_caps) and price - self._bound <= hours * self.gap / (1 + self.gap)

    def least_hours(self, values: Floats) -> float:
        """No plan that misses as little as these values has fewer cost hours."""
        beyond_caps, price = self.ranking.of(values)
        if any(beyond_caps):
            return -math.inf
        if not self.ranking.only_hours_count:
            return self._bound_hours
        # Such a plan pays no more than this one for small batches and spread.
        return max(self._bound_hours, float(self.ranking.hours @ values) - (price - self._bound))

    def work(self, seed: int, clock: Clock, proving: bool) -> None:
        try:
            neighbourhoods = self._begin(seed, clock, proving)
            proving &= self._provable
            while self.solution and not clock.over:
                if proving and self._worth_proving(self.solution):
                    proving = False
                    self._prove(self.solution, clock)
                else:
                    self._improve(neighbourhoods, self.solution, clock)
        finally:
            self.news.set()

    def work_alone(self, seed: int, steps: int, clock: Clock) -> Iterator[Solution]:
        """Both threads' work in turn, for a number of steps. The same seed gives the same solutions."""
        searchers = [self._begin(2 * seed + n, clock, proving=bool(n)) for n in range(2)]
        told = None
        for step in range(steps + 1):
            if self.solution is None:
                return
            if self.solution is not told:
                yield (told := self.solution)
            if step == steps or clock.over or self.proves(self.solution.values):
                return
            self._improve(searchers[step % 2], self.solution, clock)

    def _begin(self, seed: int, clock: Clock, proving: bool) -> Neighbourhoods:
        if proving:
            self._bound_by_relaxation(clock)
        else:
            self._offer(complete(self.program, self.layout.with_choices(self.relaxation.values), clock))
        self._repair(seed, tuning.LINES_TRIED[proving], clock)
        reduced_cost = self.relaxation.reduced_cost * tuning.USUAL_RUN / self.ranking.hour_price
        return Neighbourhoods(self.program, self.layout, reduced_cost, self._tolerance, seed)

    def _offer(self, solution: Solution | None) -> None:
        with self._lock:
            if solution and (self.solution is None or solution.objective < self.solution.objective):
                if self.solution and solution.objective < self.solution.objective - self._tolerance / 4:
                    self._failures, self._improved = 0, time.monotonic()
                self.solution = solution
        self.news.set()

    def _repair(self, seed: int, lines: int, clock: Clock) -> None:
        narrow = self.relaxation.narrowing(
            for_relaxation(self.ranking, self.layout, seed), self.layout, lines
        )
        repair = clock.share(tuning.REPAIR_SHARE)
        for values in repaired(narrow, self.layout, self.ranking.excess_price, seed, repair):
            if self.solution is None or self.program.cost @ values < self.solution.objective:
                self._offer(complete(self.program, values, clock))

    def _improve(self, neighbourhoods: Neighbourhoods, solution: Solution, clock: Clock) -> None:
        enough = (
            tuning.TROUBLED_FAILURES if len(self.layout.troubled_styles(solution.values)) else self._patience
        )
        better = neighbourhoods.step(solution, min(1 + self._failures / enough, tuning.MOST_EFFORT), clock)
        self._failures += 1
        if better is None:
            self.news.set()
            return
        # The other thread may have moved on meanwhile. Changes to different styles often simply add up.
        latest = self.solution or solution
        both = latest.values + better.values - solution.values
        adds_up = self.program.admits(both)
        self._offer(Solution(both, float(self.program.cost @ both)) if adds_up else better)
        if not adds_up or isinstance(clock, Untimed) or time.monotonic() > self._completion_due:
            changed = self.program.whole & (solution.values != better.values)
            style = self.layout.style_of_column(len(changed))
            began = time.monotonic()
            self._offer(
                complete(
                    self.program,
                    np.where(np.isin(style, style[changed]), better.values, latest.values),
                    clock,
                )
            )
            self._completion_due = began + tuning.COMPLETION_PAUSE * (time.monotonic() - began)

    def _bound_by_relaxation(self, clock: Clock) -> None:
        self._bound_hours = bounds.lp_bound(self.months, self.ranking, self.layout, clock)
        if self.ranking.only_hours_count:
            self._bound = self._bound_hours
        elif self._provable:
            answer = without_choices(self.to_prove, self.layout).solve(clock)
            self._bound = -math.inf if answer.values is None else answer.bound

    def _worth_proving(self, solution: Solution) -> bool:
        slow = len(self.months.lots) > tuning.QUICK_PROOF_LOTS and not self.months.moved
        return (
            self._failures >= self._patience * (tuning.SLOW_PROOF_FAILURES if slow else 1)
            or solution.objective - self._bound < tuning.NEARLY_PROVEN * self.gap * solution.objective
        )

    def _prove(self, solution: Solution, clock: Clock) -> None:
        """The whole model at once. It is poor at finding solutions, but only it can raise the bound."""

        def raise_bound(bound: float) -> None:
            if self._bound < bound < math.inf:
                self._bound = bound
                self.news.set()

        answer = self.to_prove.solve(
            clock, start=solution.values, abs_gap=self._tolerance, on_bound=raise_bound
        )
        if answer.values is not None:
            raise_bound(answer.bound)
            self._offer(complete(self.program, answer.values, clock))
            self._solved = answer.proven
