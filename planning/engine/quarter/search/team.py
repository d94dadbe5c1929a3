"""Two threads that improve one draft between them. HiGHS lets go of Python's lock while it works."""

import math
import threading
import time

import numpy as np

from planning.engine.core.clock import Clock, Untimed
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search import proof
from planning.engine.quarter.search.improve import Draft, Improver, complete
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.mend import mended
from planning.engine.quarter.search.ranking import Ranking
from planning.engine.quarter.search.sketch import USUAL_RUN, Sketch, for_sketching, without_choices
from planning.engine.solver import Floats

MENDING_SHARE = 0.6  # of the time, at most
LINES_TRIED = (2, 4)  # for each batch, by each thread as it mends
SECONDS_A_STYLE = 0.03  # that a re-plan goes on trying to rid itself of a small batch, or of spread
QUICK_PROOF_LOTS = 1500  # beyond this the bound rises slowly, so a thread stays longer with the draft
PROVABLE_RUNS = 1500  # beyond this the whole model's bound does not move while a planner waits


class Team:
    def __init__(
        self, months: MonthsModel, ranking: Ranking, layout: Layout, sketch: Sketch, gap: float
    ) -> None:
        self.months, self.ranking, self.layout, self.sketch, self.gap = months, ranking, layout, sketch, gap
        self.program = ranking.steered(layout)
        # Where value is missed or moves count, a bound on the price only serves to end the search.
        self.to_prove = (
            proof.for_any_plan(ranking.capped(), months) if ranking.only_hours_count else self.program
        )
        self.draft: Draft | None = None
        self.news = threading.Event()
        self._bound = self._bound_hours = -math.inf
        self._faults = months.model.vector(months.small + months.uneven)
        self._provable = len(layout.most) <= PROVABLE_RUNS
        self._solved = False  # the whole model is
        self._failures = 0  # steps since the last better draft
        self._improved = time.monotonic()
        # Failures after which small steps are given up. In a re-plan few styles have a reason to move.
        self._patience = 3 + layout.styles // (12 if months.moved else 4)
        self._completion_due = 0.0  # new quantities for the whole draft get a tenth of the time
        self._lock = threading.Lock()
        # A step need not prove its last hour: half a changeover, or a small part of the gap.
        changeover = float(self.program.cost[layout.runs.sewn[0]])
        hours = ranking.hour_price * float(ranking.hours @ sketch.values)
        self._tolerance = min(changeover / 2 or math.inf, hours * 2e-4) + 1e-6

    @property
    def finished(self) -> bool:
        """A re-plan is wanted at once, so it ends when it stops getting better; later if it has faults."""
        if self._failures < self._patience or not (self._solved or self.months.moved):
            return False
        troubled = self.draft and not self._solved and self._faults @ self.draft.values > 0.5
        return not troubled or time.monotonic() > self._improved + SECONDS_A_STYLE * self.layout.styles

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
            improver = self._begin(seed, clock, proving)
            proving &= self._provable
            while self.draft and not clock.over:
                if proving and self._worth_proving(self.draft):
                    proving = False
                    self._prove(self.draft, clock)
                else:
                    self._improve(improver, self.draft, clock)
        finally:
            self.news.set()

    def work_alone(self, seed: int, steps: int, clock: Clock) -> None:
        """Both threads' work in turn, for a number of steps: the same seed gives the same draft."""
        improvers = [self._begin(2 * seed + n, clock, proving=bool(n)) for n in range(2)]
        for step in range(steps):
            if self.draft is None or clock.over or self.proves(self.draft.values):
                return
            self._improve(improvers[step % 2], self.draft, clock)

    def _begin(self, seed: int, clock: Clock, proving: bool) -> Improver:
        if proving:
            self._bound_by_sketch(clock)
        else:
            self._offer(complete(self.program, self.layout.with_choices(self.sketch.values), clock))
        self._mend(seed, LINES_TRIED[proving], clock)
        regret = self.sketch.regret * USUAL_RUN / self.ranking.hour_price
        return Improver(self.program, self.layout, regret, self._tolerance, seed)

    def _offer(self, draft: Draft | None) -> None:
        with self._lock:
            if draft and (self.draft is None or draft.objective < self.draft.objective):
                if self.draft and draft.objective < self.draft.objective - self._tolerance / 4:
                    self._failures, self._improved = 0, time.monotonic()
                self.draft = draft
        self.news.set()

    def _mend(self, seed: int, lines: int, clock: Clock) -> None:
        narrow = self.sketch.narrowing(for_sketching(self.ranking, self.layout, seed), self.layout, lines)
        mending = clock.share(MENDING_SHARE)
        for values in mended(narrow, self.layout, self.ranking.excess_price, seed, mending):
            if self.draft is None or self.program.cost @ values < self.draft.objective:
                self._offer(complete(self.program, values, clock))

    def _improve(self, improver: Improver, draft: Draft, clock: Clock) -> None:
        # A small batch that resists small steps is worth larger ones long before cost hours are.
        enough = 4 if len(self.layout.troubled_styles(draft.values)) else self._patience
        better = improver.step(draft, min(1 + self._failures / enough, 5), clock)
        self._failures += 1
        if better is None:
            self.news.set()
            return
        # The other thread may have moved on meanwhile. Changes to different styles often simply add up.
        latest = self.draft or draft
        both = latest.values + better.values - draft.values
        adds_up = self.program.admits(both)
        self._offer(Draft(both, float(self.program.cost @ both)) if adds_up else better)
        if not adds_up or isinstance(clock, Untimed) or time.monotonic() > self._completion_due:
            changed = self.program.whole & (draft.values != better.values)
            style = self.layout.style_of_column(len(changed))
            began = time.monotonic()
            self._offer(
                complete(
                    self.program,
                    np.where(np.isin(style, style[changed]), better.values, latest.values),
                    clock,
                )
            )
            self._completion_due = began + 10 * (time.monotonic() - began)

    def _bound_by_sketch(self, clock: Clock) -> None:
        self._bound_hours = proof.least_hours(self.months, self.ranking, self.layout, clock)
        if self.ranking.only_hours_count:
            self._bound = self._bound_hours
        elif self._provable:
            answer = without_choices(self.to_prove, self.layout).solve(clock)
            self._bound = -math.inf if answer.values is None else answer.bound

    def _worth_proving(self, draft: Draft) -> bool:
        slow = len(self.months.lots) > QUICK_PROOF_LOTS and not self.months.moved
        return (
            self._failures >= self._patience * (4 if slow else 1)
            or draft.objective - self._bound < 1.5 * self.gap * draft.objective
        )

    def _prove(self, draft: Draft, clock: Clock) -> None:
        """The whole model at once. It is poor at finding drafts, but only it can raise the bound."""

        def raise_bound(bound: float) -> None:
            if self._bound < bound < math.inf:
                self._bound = bound
                self.news.set()

        answer = self.to_prove.solve(clock, start=draft.values, abs_gap=self._tolerance, on_bound=raise_bound)
        if answer.values is not None:
            raise_bound(answer.bound)
            self._offer(complete(self.program, answer.values, clock))
            self._solved = answer.proven
