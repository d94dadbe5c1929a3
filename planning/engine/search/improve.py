"""Fix and optimise: open a few of a draft's choices again, and let the solver remake just those."""

from dataclasses import dataclass

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.layout import Layout
from planning.engine.solver import BRIEF, Floats, Mask, Program

STEP_SECONDS = 0.25


@dataclass(frozen=True, slots=True)
class Draft:
    values: Floats
    objective: float


def complete(program: Program, layout: Layout, values: Floats, clock: Clock) -> Draft | None:
    """The best quantities for the batches and runs that these quantities use."""
    answer = program.fixing(program.whole, values[program.whole]).solve(clock)
    return None if answer.values is None else Draft(answer.values, answer.objective)


class Improver:
    def __init__(self, program: Program, layout: Layout, regret: Floats, seed: int) -> None:
        self.program, self.layout, self.regret = program, layout, regret
        self.random = np.random.default_rng(seed)
        self.size = 40.0

    def step(self, draft: Draft, clock: Clock) -> Draft | None:
        layout, runs, batches = self.layout, self.layout.runs, self.layout.batches
        chosen = runs.chosen(draft.values)
        free = self._pick(chosen, draft)
        styles = np.isin(np.arange(layout.styles), runs.style[free])
        loose = ~self.program.whole
        loose[runs.lots] = (chosen | free)[runs.of_lot]
        loose[runs.sewn] = free
        loose[batches.sewn] = styles[batches.style]
        loose[layout.sole] = styles[batches.style[layout.batch_of_sole]]
        troubled = np.zeros(layout.styles, dtype=bool)
        for choices in (runs, batches):
            troubled[choices.style[choices.marked_small(draft.values)]] = True
        if (troubled & styles).any():
            loose[runs.small[(runs.small >= 0) & styles[runs.style] & (chosen | free)]] = True
            loose[batches.small[(batches.small >= 0) & styles[batches.style]]] = True
        part = self.program.fixing(~loose, draft.values[~loose])
        began = clock.left
        answer = part.solve(clock.within(4 * STEP_SECONDS), start=draft.values, abs_gap=0.5, settings=BRIEF)
        self.size *= 1.1 if began - clock.left < STEP_SECONDS else 0.85
        if answer.values is None or answer.objective > draft.objective - 1e-3:
            return None
        return Draft(answer.values, answer.objective)

    def _pick(self, chosen: Mask, draft: Draft) -> Mask:
        layout, runs = self.layout, self.layout.runs
        free = np.zeros(len(chosen), dtype=bool)
        small = np.concatenate([c.style[c.marked_small(draft.values)] for c in (runs, layout.batches)])
        style = (
            self.random.choice(small)
            if len(small) and self.random.random() < 0.5
            else self.random.integers(layout.styles)
        )
        taken = np.zeros(layout.styles, dtype=bool)
        noise = self.regret * self.random.lognormal(0, 1, len(chosen)) + self.random.random(len(chosen))
        while True:
            taken[style] = True
            own = np.flatnonzero(runs.style == style)
            free[own[chosen[own]]] = True
            free[own[np.argsort(noise[own])[:6]]] = True
            lines = np.isin(layout.line, layout.line[free])
            near = runs.style[chosen & lines & ~taken[runs.style]]
            if not len(near):
                near = np.flatnonzero(~taken)
            if free.sum() >= self.size or not len(near):
                return free
            style = self.random.choice(near)
