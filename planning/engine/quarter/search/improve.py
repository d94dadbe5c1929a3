"""Fix and optimise: open a few styles' choices again, and let the solver remake just those."""

from dataclasses import dataclass

import numpy as np

from planning.engine.core.clock import Clock, Untimed
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.shrink import shrunk
from planning.engine.solver import BRIEF, Floats, Mask, Program

STEP_SECONDS = 0.05  # the number of open runs grows or shrinks so that a step takes about this long
UNTIMED_RUNS = 20  # about as many are open where no clock sets their number
RUNS_TRIED = (2, 3, 3, 6)  # for each style; few runs of many styles pay best


@dataclass(frozen=True, slots=True, eq=False)
class Draft:
    """Every choice made, with quantities that may still be fractions."""

    values: Floats
    objective: float


def complete(program: Program, values: Floats, clock: Clock) -> Draft | None:
    """The best quantities for these choices."""
    answer = shrunk(program.fixing(program.whole, values[program.whole])).solve(clock)
    return None if answer.values is None else Draft(answer.values, answer.objective)


class Improver:
    def __init__(self, program: Program, layout: Layout, regret: Floats, tolerance: float, seed: int) -> None:
        self.program, self.layout, self.regret, self.tolerance = program, layout, regret, tolerance
        self.random = np.random.default_rng(seed)
        self.size = 25.0

    def step(self, draft: Draft, patience: float, clock: Clock) -> Draft | None:
        """A better draft, or None. Patience above 1 buys larger, looser steps, for when small ones fail."""
        loose = self._loose(self._open_runs(draft.values), draft.values, self.random.random() * patience > 1)
        fixed = ~loose
        part = self.program.fixing(fixed, draft.values[fixed])
        step = clock.within(7 * STEP_SECONDS * patience)
        seconds = step.left
        answer = part.solve(step, start=draft.values, abs_gap=self.tolerance, settings=BRIEF)
        if isinstance(clock, Untimed):
            quick = answer.proven and self.size < UNTIMED_RUNS * patience
        else:
            quick = seconds - step.left < STEP_SECONDS * patience
        self.size = min(max(self.size * (1.1 if quick else 0.85), 12), len(self.regret))
        if answer.values is None or answer.objective > draft.objective - self.tolerance / 1000:
            return None
        return Draft(answer.values, answer.objective)

    def _open_runs(self, values: Floats) -> Mask:
        """From one style, often a troubled one, to the styles that sew where it might, and on from those."""
        layout, runs, random = self.layout, self.layout.runs, self.random
        chosen, troubled = runs.chosen(values), layout.troubled_styles(values)
        style = random.choice(troubled if len(troubled) and random.random() < 0.7 else runs.style)
        dislike = self.regret * random.lognormal(size=len(chosen)) + random.random(len(chosen))
        opened, taken = np.zeros(len(chosen), dtype=bool), np.zeros(layout.styles, dtype=bool)
        tried = random.choice(RUNS_TRIED)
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
