"""Two threads that improve one draft between them. HiGHS lets go of Python's lock while it works."""

import math
import threading
from dataclasses import replace

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.dive import Dive
from planning.engine.search.improve import Draft, Improver, complete
from planning.engine.search.layout import Layout
from planning.engine.search.ranking import Ranking
from planning.engine.search.sketch import Sketch, with_ties_broken, without_choices
from planning.engine.solver import Floats, Program

DIVE_SHARE = 0.45  # of the time
PROVABLE_RUNS = 1500  # beyond this the whole model's bound does not move in any time that a planner waits


class Team:
    def __init__(
        self, ranking: Ranking, layout: Layout, sketch: Sketch, any_plan: Program, gap: float
    ) -> None:
        self.ranking, self.layout, self.sketch, self.any_plan, self.gap = (
            ranking,
            layout,
            sketch,
            any_plan,
            gap,
        )
        self.program = ranking.steered(layout)
        self.draft: Draft | None = None
        self.bound = -math.inf  # on the priced objective
        self.bound_hours: float | None = None
        self.failures = 0  # steps since the last better draft
        self.exhausted = False  # the whole model is solved, so no better draft exists
        self.news = threading.Event()
        self._patience = 4 + layout.styles // 4  # failures after which small steps are given up
        self._lock = threading.Lock()

    def work(self, seed: int, clock: Clock, proves: bool) -> None:
        try:
            if proves:
                self._bound_by_sketch(clock)
            self._dive(seed, clock)
            hour = self.ranking.hour_price
            improver = Improver(
                self.program, self.layout, self.sketch.regret * 500 / hour, self._tolerance(), seed
            )
            proves &= len(self.layout.most) <= PROVABLE_RUNS
            while self.draft and not clock.over:
                if proves and self._worth_proving(self.draft):
                    proves = False
                    self._prove(self.draft, clock)
                else:
                    self._improve(improver, self.draft, clock)
        finally:
            self.news.set()

    @property
    def stalled(self) -> bool:
        return self.failures >= self._patience

    def _tolerance(self) -> float:
        """A step need not prove its last hour: a quarter of a changeover, or a small part of the gap."""
        changeover = float(self.program.cost[self.layout.runs.sewn[0]])
        hours = self.ranking.hour_price * float(self.ranking.hours @ self.sketch.values)
        return min(changeover / 4 or math.inf, hours * 1e-4) + 1e-6

    def _offer(self, draft: Draft | None) -> None:
        with self._lock:
            if draft and (self.draft is None or draft.objective < self.draft.objective):
                if self.draft and draft.objective < self.draft.objective - self._tolerance() / 2:
                    self.failures = 0
                self.draft = draft
                self.news.set()

    def _dive(self, seed: int, clock: Clock) -> None:
        narrow = self.sketch.narrowing(self.program, self.layout)
        narrow = with_ties_broken(narrow, self.layout, 1e-4 * self.ranking.hour_price, seed)
        dive = Dive(narrow, self.layout, self.ranking.excess_price / 40, seed)
        for values in (dive.quantities(clock.share(DIVE_SHARE)), self.sketch.values):
            if values is not None and (
                draft := complete(self.program, self.layout.with_choices(values), clock)
            ):
                self._offer(draft)
                break

    def _improve(self, improver: Improver, draft: Draft, clock: Clock) -> None:
        better = improver.step(draft, min(1 + self.failures / self._patience, 5), clock)
        self.failures += 1
        if better is None:
            self.news.set()
            return
        latest = self.draft
        self._offer(better)
        # The other thread may have moved on meanwhile; changes to different styles usually go together.
        merged = better.values if latest in (None, draft) else self._merged(draft, better, latest)
        self._offer(complete(self.program, merged, clock))

    def _merged(self, base: Draft, ours: Draft, theirs: Draft) -> Floats:
        changed = self.program.whole & (base.values != ours.values)
        style = self.layout.style_of_column(len(changed))
        return np.where(np.isin(style, style[changed]), ours.values, theirs.values)

    def _bound_by_sketch(self, clock: Clock) -> None:
        hours = without_choices(replace(self.any_plan, cost=self.ranking.hours), self.layout).solve(clock)
        self.bound_hours = hours.bound if hours.values is not None else None
        if self.ranking.only_hours_count:
            self.bound = hours.bound
        else:
            self.bound = without_choices(self.any_plan, self.layout).solve(clock).bound

    def _worth_proving(self, draft: Draft) -> bool:
        return self.stalled or draft.objective - self.bound < 1.5 * self.gap * draft.objective

    def _prove(self, draft: Draft, clock: Clock) -> None:
        """The whole model at once. It is poor at finding drafts, but only it can raise the bound."""

        def raise_bound(bound: float) -> None:
            if bound > self.bound:
                self.bound = bound
                self.news.set()

        answer = self.any_plan.solve(
            clock, start=draft.values, gap=0, abs_gap=self._tolerance(), on_bound=raise_bound
        )
        if answer.values is not None:
            raise_bound(answer.bound)
            found = complete(self.program, answer.values, Clock.after(1.0))
            self._offer(found)
            self.exhausted = answer.proven and found is not None
