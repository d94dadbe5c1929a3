"""One step of the large neighbourhood search: open a few styles' choices, and solve for just those."""

from dataclasses import dataclass

import numpy as np

from planning.engine.core.clock import Clock, Untimed
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.presolve import presolved
from planning.engine.solver import BRIEF, Floats, Mask, Program


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """Every choice made, with quantities that may still be fractions."""

    values: Floats
    objective: float


def complete(program: Program, values: Floats, clock: Clock) -> Solution | None:
    """The best quantities for these choices."""
    answer = presolved(program.fixing(program.whole, values[program.whole])).solve(clock)
    return None if answer.values is None else Solution(answer.values, answer.objective)


class Neighbourhoods:
    def __init__(
        self, program: Program, layout: Layout, reduced_cost: Floats, tolerance: float, seed: int
    ) -> None:
        self.program, self.layout, self.reduced_cost, self.tolerance = (
            program,
            layout,
            reduced_cost,
            tolerance,
        )
        self.random = np.random.default_rng(seed)
        self.size = tuning.FIRST_RUNS

    def step(self, solution: Solution, effort: float, clock: Clock) -> Solution | None:
        """A better solution, or None. Effort above 1 buys larger, looser steps, for when small ones fail."""
        loose = self._loose(
            self._open_runs(solution.values), solution.values, self.random.random() * effort > 1
        )
        fixed = ~loose
        part = self.program.fixing(fixed, solution.values[fixed])
        step = clock.within(tuning.LONGEST_STEP * tuning.STEP_SECONDS * effort)
        seconds = step.left
        answer = part.solve(step, start=solution.values, abs_gap=self.tolerance, settings=BRIEF)
        if isinstance(clock, Untimed):
            quick = answer.proven and self.size < tuning.UNTIMED_RUNS * effort
        else:
            quick = seconds - step.left < tuning.STEP_SECONDS * effort
        size = self.size * (tuning.GROWTH if quick else tuning.SHRINKAGE)
        self.size = min(max(size, tuning.FEWEST_RUNS), len(self.reduced_cost))
        if answer.values is None or answer.objective > solution.objective - self.tolerance / 1000:
            return None
        return Solution(answer.values, answer.objective)

    def _open_runs(self, values: Floats) -> Mask:
        """Begins with one style, and adds styles that compete with those taken for the same funds."""
        layout, runs, random = self.layout, self.layout.runs, self.random
        chosen, troubled = runs.chosen(values), layout.troubled_styles(values)
        style = random.choice(
            troubled if len(troubled) and random.random() < tuning.TROUBLED_FIRST else runs.style
        )
        dislike = self.reduced_cost * random.lognormal(size=len(chosen)) + random.random(len(chosen))
        opened, taken = np.zeros(len(chosen), dtype=bool), np.zeros(layout.styles, dtype=bool)
        tried = random.choice(tuning.RUNS_TRIED)
        while True:
            taken[style] = True
            own = np.flatnonzero(runs.style == style)
            opened[own[chosen[own]]] = opened[own[np.argsort(dislike[own])[:tried]]] = True
            if style in troubled:  # the way out may be on a line that looks dear
                opened[own[random.random(len(own)) < 0.5]] = True
            if opened.sum() >= self.size or taken.all():
                return opened
            rivals = runs.style[chosen & np.isin(layout.fund, layout.fund[opened]) & ~taken[runs.style]]
            style = random.choice(rivals if len(rivals) else np.flatnonzero(~taken))

    def _loose(self, opened: Mask, values: Floats, wide: bool) -> Mask:
        """The columns that may change: the open styles in full, and the quantities of their neighbours."""
        layout, runs, batches = self.layout, self.layout.runs, self.layout.batches
        chosen = runs.chosen(values)
        styles = np.isin(np.arange(layout.styles), runs.style[opened])
        neighbours = runs.style[chosen & np.isin(layout.fund, layout.fund[opened])]
        loose = ~self.program.whole
        loose[runs.lots] = (opened | chosen & (wide | np.isin(runs.style, neighbours)))[runs.of_lot]
        # With every share loose a step takes several times as long; `complete` shares out anew afterwards.
        loose[layout.shares] = wide | styles[layout.style_of_share]
        loose[runs.sewn], loose[batches.sewn] = opened, styles[batches.style]
        troubled = styles & np.isin(np.arange(layout.styles), layout.troubled_styles(values))
        if troubled.any() and self.random.random() < 0.5:
            troubled = styles  # one small batch elsewhere may be the price of losing two here
        loose[layout.sole] = styles[batches.style[layout.batch_of_sole]]
        loose[runs.small[(runs.small >= 0) & troubled[runs.style] & opened]] = True
        loose[batches.small[(batches.small >= 0) & troubled[batches.style]]] = True
        return loose
