"""A first draft from the linear program: settle the surest choices, solve again, and go on."""

import math
from dataclasses import replace

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.layout import NOTHING, Layout
from planning.engine.solver import Floats, Indices, Program, Relaxation

SETTLED_AT_ONCE = 0.3  # of the choices in use that are still open; more as time runs out


class Dive:
    def __init__(self, program: Program, layout: Layout, dearest: float, seed: int) -> None:
        """No choice costs more than `dearest` here: a few small batches are cheaper to mend afterwards."""
        cost = np.where(program.whole, np.minimum(program.cost, dearest), program.cost)
        cost[layout.runs.sewn] *= np.random.default_rng(seed).uniform(0.9, 1.1, len(layout.most))
        program = replace(program, cost=cost).fixing(layout.sole, 0.0)
        self.layout = layout
        self.relaxation = Relaxation(program)
        self.open = program.lower < program.upper

    def quantities(self, clock: Clock) -> Floats | None:
        """The last that were found, even if time ran out before every choice was settled."""
        seconds = clock.left
        values = self.relaxation.solve(clock).values
        while values is not None and not clock.over:
            columns, sewn = self._surest(values, max(SETTLED_AT_ONCE, 1 - clock.left / seconds))
            settled = self._settle(columns, sewn, clock) if len(columns) else None
            if settled is None:
                break
            values = settled
        return values

    def _surest(self, values: Floats, part: float) -> tuple[Indices, Floats]:
        """First the choices that have their minimum, fullest ahead; then those nearest to it or to none."""
        kinds = self.layout.batches, self.layout.runs
        columns = np.concatenate([choices.sewn for choices in kinds])
        pieces = np.concatenate([choices.pieces(values) for choices in kinds])
        filled = pieces / np.concatenate([np.maximum(choices.least, 1) for choices in kinds])
        sure = np.where(filled > 1 - 1e-6, 1 + values[columns], np.abs(filled - 0.5))
        used = np.flatnonzero(self.open[columns] & (pieces > NOTHING))
        surest = used[np.argsort(-sure[used], kind="stable")[: math.ceil(part * len(used))]]
        return columns[surest], (filled[surest] >= 0.5).astype(float)

    def _settle(self, columns: Indices, sewn: Floats, clock: Clock) -> Floats | None:
        """What cannot be settled together is halved, and a single choice is then made the other way."""
        while (values := self._try(columns, sewn, clock)) is None and not clock.over:
            if len(columns) == 1:
                return self._try(columns, 1 - sewn, clock)
            half = len(columns) // 2
            undone = columns[half:]
            self.relaxation.set_bounds(undone, np.zeros(len(undone)), np.ones(len(undone)))
            self.open[undone] = True
            columns, sewn = columns[:half], sewn[:half]
        return values

    def _try(self, columns: Indices, sewn: Floats, clock: Clock) -> Floats | None:
        self.relaxation.set_bounds(columns, sewn, sewn)
        self.open[columns] = False
        return self.relaxation.solve(clock).values
