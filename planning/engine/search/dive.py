"""A first draft from the linear program: settle the surest choices, solve again, and go on."""

import math
from dataclasses import replace

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.layout import NOTHING, Layout
from planning.engine.solver import Answer, Floats, Indices, Program, Relaxation

SETTLED_AT_ONCE = 0.3  # of the choices in use that are still open; more as time runs out


class Dive:
    def __init__(self, program: Program, layout: Layout, dearest: float, seed: int) -> None:
        """Nothing costs more than `dearest` here: a few small batches are cheaper to mend afterwards."""
        program = replace(program, cost=np.minimum(program.cost, dearest)).fixing(layout.sole, 0.0)
        self.kinds = layout.batches, layout.runs
        self.batch_of_run = layout.batch_of_run
        self.columns = np.concatenate([choices.sewn for choices in self.kinds])
        self.least = np.concatenate([np.maximum(choices.least, 1) for choices in self.kinds])
        self.small = np.concatenate([choices.small[choices.small >= 0] for choices in self.kinds])
        self.relaxation = Relaxation(program, seed)
        self.open = program.lower < program.upper

    def quantities(self, clock: Clock) -> Floats | None:
        """The last that were found, even if time ran out before every choice was settled."""
        seconds = clock.left
        values = self.relaxation.solve(clock).values
        while values is not None and not clock.over:
            columns, filled = self._surest(values, max(SETTLED_AT_ONCE, 1 - clock.left / seconds))
            settled = self._settle(columns, filled, values, clock) if len(columns) else None
            if settled is None:
                break
            values = settled
        return values

    def _surest(self, values: Floats, part: float) -> tuple[Indices, Floats]:
        """First the choices that have their minimum, fullest ahead; then those nearest to it or to none."""
        pieces = np.concatenate([choices.pieces(values) for choices in self.kinds])
        filled = np.minimum((pieces + NOTHING) / self.least, 1)
        sure = np.where(filled == 1, 1 + values[self.columns], np.abs(filled - 0.5))
        # A run waits for its batch, or it could be settled in a batch that then stays small.
        ready = self.open[self.columns]
        ready[len(self.kinds[0].sewn) :] &= ~ready[self.batch_of_run]
        used = np.flatnonzero(ready & (pieces > NOTHING))
        surest = used[np.argsort(-sure[used], kind="stable")[: math.ceil(part * len(used))]]
        return self.columns[surest], filled[surest]

    def _settle(self, columns: Indices, filled: Floats, before: Floats, clock: Clock) -> Floats | None:
        """All at once if that does no harm. Otherwise the short ones in turn, each the better way."""
        sewn, short = np.round(filled), filled < 1
        answer = self._try(columns, sewn, clock)
        if not (short.any() and self._harms(answer, before)):
            return answer.values
        self.relaxation.set_bounds(columns[short], np.zeros(short.sum()), np.ones(short.sum()))
        for column, way in zip(columns[short, None], sewn[short, None], strict=True):
            answer = self._try(column, way, clock)
            if self._harms(answer, before):
                other = self._try(column, 1 - way, clock)
                answer = other if other.objective <= answer.objective else self._try(column, way, clock)
            if answer.values is None:
                break
            before = answer.values
        return before

    def _harms(self, answer: Answer, before: Floats) -> bool:
        """It cannot be sewn, or more is small."""
        return answer.values is None or answer.values[self.small].sum() > before[self.small].sum() + 1e-3

    def _try(self, columns: Indices, sewn: Floats, clock: Clock) -> Answer:
        self.relaxation.set_bounds(columns, sewn, sewn)
        self.open[columns] = False
        return self.relaxation.solve(clock)
