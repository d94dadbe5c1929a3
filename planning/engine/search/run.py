"""The search from start to end. Whatever the time, it gives lots that keep the hard rules."""

import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from planning.engine.clock import Clock
from planning.engine.facts import Facts
from planning.engine.first_fit import first_fit, trimmed
from planning.engine.job import Options
from planning.engine.lots import Lot
from planning.engine.milestones import Share
from planning.engine.months_model import MonthsModel
from planning.engine.search.improve import Draft
from planning.engine.search.layout import NOTHING, Layout
from planning.engine.search.proof import for_any_plan
from planning.engine.search.ranking import least_missed, priced
from planning.engine.search.rounding import in_whole_pieces, rounded
from planning.engine.search.sketch import Sketch, sketch, with_ties_broken
from planning.engine.search.team import Team
from planning.engine.solver import Floats

EXACT_LOTS = 60  # a model this small is first tried in whole pieces, to the last hour


@dataclass(frozen=True, slots=True)
class Found:
    lots: Counter[Lot]
    shares: dict[Share, int] | None = None  # None: still to be worked out
    bound_hours: float | None = None


def best_lots(
    facts: Facts, options: Options, clock: Clock, report: Callable[[Found], None] = lambda found: None
) -> Found:
    """`report` hears of better plans, as often as that takes little from the search."""
    if clock.over:
        return Found(first_fit(facts, {}))
    months = MonthsModel(facts, options.near, options.objective == "max-min")
    if not months.lots:
        return Found(Counter(), {}, 0.0)
    search = Search(months, options, report)
    if len(months.lots) > EXACT_LOTS or not search.solve_exactly(clock.share(0.3).within(1.0)):
        search.solve(clock)
    return search.found()


class Search:
    def __init__(self, months: MonthsModel, options: Options, report: Callable[[Found], None]) -> None:
        self.months, self.options, self.report = months, options, report
        self.layout = Layout(months)
        self.ranking = priced(months, self.layout)
        self.book_value = float(months.facts.book_value)
        self.rough: Floats | None = None  # the last quantities, whole or not
        self.best: Floats | None = None  # in whole pieces
        self.bound = -math.inf
        self.bound_hours: float | None = None

    def solve_exactly(self, clock: Clock) -> bool:
        whole = in_whole_pieces(self.ranking.uncapped, self.layout)
        ranking = least_missed(self.ranking, whole, self.book_value, clock)
        if ranking is None:
            return False
        program = in_whole_pieces(ranking.capped(), self.layout)
        answer = program.solve(clock, abs_gap=1e-3 * ranking.hour_price)
        self.best = answer.values
        if self.best is None or not answer.proven:
            return False
        self.ranking = ranking
        any_plan = for_any_plan(program, self.months)
        same = (any_plan.row_upper == program.row_upper).all()
        self.bound = answer.bound if same else any_plan.solve(clock, start=self.best, gap=1e-5).bound
        return True

    def solve(self, clock: Clock) -> None:
        layout, seed = self.layout, 2 * self.options.seed
        outline = self._sketch(clock)
        if outline is None:
            plain = self.ranking.uncapped.ignoring(self.ranking.uncapped.whole)
            self.ranking = least_missed(self.ranking, plain, self.book_value, clock) or self.ranking
            outline = self._sketch(clock)
        if outline is None:
            return
        self.rough = outline.values
        team = Team(
            self.ranking, layout, outline, for_any_plan(self.ranking.capped(), self.months), self.options.gap
        )
        stopped = False
        working = clock.until(lambda: stopped)
        with ThreadPoolExecutor(2, "search") as pool:
            workers = [pool.submit(team.work, seed + n, working, proves=bool(n)) for n in range(2)]
            try:
                seen = self._follow(team, workers, clock)
            finally:
                stopped = True
            if team.draft is not seen:
                self._round(team, clock)
            for worker in workers:
                worker.result()
        self.bound, self.bound_hours = team.bound, team.bound_hours

    def _sketch(self, clock: Clock) -> Sketch | None:
        program = self.ranking.steered(self.layout)
        return sketch(
            with_ties_broken(program, self.layout, 1e-4 * self.ranking.hour_price, self.options.seed),
            self.layout,
            clock,
        )

    def _follow(self, team: Team, workers: list[Future[None]], clock: Clock) -> Draft | None:
        """Rounds and reports drafts until the plan is good enough, or only the time to round one is left."""
        seen, due, rounding = None, 0.0, 0.05 * clock.left
        while clock.left > 1.5 * rounding and not clock.over and not all(worker.done() for worker in workers):
            team.news.wait(0.05)
            team.news.clear()
            self.bound, self.bound_hours = team.bound, team.bound_hours
            draft = team.draft
            if draft and draft is not seen and (time.monotonic() > due or self._proven(draft.values)):
                began = time.monotonic()
                seen = self._round(team, clock)
                rounding = time.monotonic() - began
                self.report(self.found())
                due = began + max(10 * (time.monotonic() - began), 0.5)
            settled = team.exhausted or (team.stalled and bool(self.months.moved))
            if settled or (self.best is not None and self._proven(self.best)):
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

    def _proven(self, values: Floats) -> bool:
        beyond_caps, objective = self.ranking.of(values)
        hours = self.ranking.hour_price * float(self.ranking.hours @ values)
        # Measured from the bound, so that the plan is within the gap of the best plan as well.
        return not any(beyond_caps) and objective - self.bound <= self.options.gap * hours / (
            1 + self.options.gap
        )

    def found(self) -> Found:
        months = self.months
        if self.best is None:
            return Found(first_fit(months.facts, {} if self.rough is None else self._lots(self.rough)))
        lots = trimmed(months.facts, months.stages, self._lots(self.best))
        beyond_caps, objective = self.ranking.of(self.best)
        # A plan that is no worse on any higher goal pays no more for them than this one does.
        by_price = float(self.ranking.hours @ self.best) - (objective - self.bound) / self.ranking.hour_price
        bound = max(by_price, self.bound_hours or -math.inf)
        proven = math.floor(bound * 100 + 1e-4) / 100 if bound >= 0 and not any(beyond_caps) else None
        return Found(lots, months.shares.read(self.best), proven)

    def _lots(self, values: Floats) -> dict[Lot, int]:
        pieces = values[self.months.model.columns(self.months.lots.values())] + NOTHING
        return {lot: int(count) for lot, count in zip(self.months.lots, pieces, strict=True) if count >= 1}
