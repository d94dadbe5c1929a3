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
from planning.engine.quarter.search import exact, proof
from planning.engine.quarter.search.improve import Draft, complete
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.ranking import least_missed, priced
from planning.engine.quarter.search.rounding import rounded
from planning.engine.quarter.search.sketch import Sketch, for_sketching, sketch
from planning.engine.quarter.search.team import Team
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
        # If half the time goes on writing the model, the rest would not solve it.
        months = MonthsModel(facts, options.near, options.objective == "max-min", clock.share(0.5), waived)
    except OutOfTime:
        return Found(first_fit(facts, {}, waived))
    if not months.lots:
        return Found(Counter(), {}, 0.0)
    search = Search(months, options, report)
    if len(months.lots) > exact.MOST_LOTS or not search.solve_exactly(clock.share(0.3)):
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
        self.bound_hours = exact.least_hours(self.months, self.ranking, self.layout, self.best, clock)
        return True

    def solve(self, clock: Clock) -> None:
        outline = self._sketch(clock)
        if outline is None and not clock.over:
            plain = self.ranking.uncapped.ignoring(self.ranking.uncapped.whole)
            self.ranking = least_missed(self.ranking, plain, clock) or self.ranking
            outline = self._sketch(clock)
        if outline is None:
            return
        self.rough = outline.values
        if not self._run_team(outline, clock) and not clock.over:
            # The goals' limits rest on batches of less than a piece. Allow what is possible without those.
            whole = self.layout.with_choices(np.floor(outline.values + NOTHING))
            if draft := complete(self.ranking.uncapped, whole, clock):
                self.ranking = self.ranking.allowing(draft.values)
                self._run_team(Sketch(draft.values, outline.regret), clock)
        if self.best is not None and self.bound_hours == -math.inf:
            allowed = self.ranking.allowing(self.best)
            self.bound_hours = proof.least_hours(self.months, allowed, self.layout, clock)

    def _sketch(self, clock: Clock) -> Sketch | None:
        return sketch(for_sketching(self.ranking, self.layout, self.options.seed), self.layout, clock)

    def _run_team(self, outline: Sketch, clock: Clock) -> Draft | None:
        team = Team(self.months, self.ranking, self.layout, outline, self.options.gap)
        if self.options.iterations is None:
            self._on_two_threads(team, clock)
        else:
            team.work_alone(self.options.seed, self.options.iterations, clock)
            self._round(team, clock)
        self._take_bound(team)
        return team.draft

    def _on_two_threads(self, team: Team, clock: Clock) -> None:
        stopped = False
        working = clock.until(lambda: stopped)
        with ThreadPoolExecutor(2, "search") as pool:
            workers = [pool.submit(team.work, 2 * self.options.seed + n, working, bool(n)) for n in range(2)]
            try:
                seen = self._follow(team, workers, clock)
            finally:
                stopped = True
            if team.draft is not seen:
                self._round(team, clock)
            for worker in workers:
                worker.result()

    def _follow(self, team: Team, workers: list[Future[None]], clock: Clock) -> Draft | None:
        """Rounds and reports drafts until the plan is good enough, or only the time to round one is left."""
        seen, due, rounding = None, 0.0, 0.05 * clock.left
        while clock.left > 2 * rounding + 0.03 and not clock.over and not all(w.done() for w in workers):
            team.news.wait(0.03)
            team.news.clear()
            draft = team.draft
            if draft and draft is not seen and (time.monotonic() > due or team.proves(draft.values)):
                began = time.monotonic()
                seen = self._round(team, clock)
                rounding = time.monotonic() - began
                if self.report and self.best is not None and clock.left > 1:
                    self._take_bound(team)
                    self.report(self.found())
                due = began + max(20 * (time.monotonic() - began), 0.5)
            if team.finished or (self.best is not None and team.proves(self.best)):
                break
        return seen

    def _round(self, team: Team, clock: Clock) -> Draft | None:
        if draft := team.draft:
            self.rough = draft.values
            whole = rounded(self.ranking, self.layout, draft.values, clock)
            if whole is not None and (
                self.best is None or self.ranking.of(whole) < self.ranking.of(self.best)
            ):
                self.best = whole
        return draft

    def _take_bound(self, team: Team) -> None:
        self.bound_hours = -math.inf if self.best is None else team.least_hours(self.best)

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
