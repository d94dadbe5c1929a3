"""A first draft from the linear program: settle the surest choices, solve again, and go on."""

import math

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.layout import NOTHING, Choices, Layout
from planning.engine.solver import Answer, Floats, Indices, Program, Relaxation

SETTLED_AT_ONCE = 0.3  # of the choices in use that are still open


class Dive:
    def __init__(self, program: Program, layout: Layout, jump: float) -> None:
        """A step that raises the objective by more than `jump` has cost a goal, and is tried another way."""
        self.layout, self.jump = layout, jump
        self.relaxation = Relaxation(program)
        self.open = program.lower < program.upper

    def draft(self, root: Answer, clock: Clock) -> Floats | None:
        """The last quantities found; if time ran out they may have small batches."""
        answer = root
        while answer.values is not None and not clock.over:
            columns, sewn = self._surest(self.layout.batches, answer.values)
            if not len(columns):
                columns, sewn = self._surest(self.layout.runs, answer.values)
            if not len(columns):
                break
            settled = self._settle(columns, sewn, answer, clock)
            if settled.values is None:
                break
            answer = settled
        return answer.values

    def _surest(self, choices: Choices, values: Floats) -> tuple[Indices, Floats]:
        """Choices that already have their minimum go first, the fullest ahead; then the nearest to either end."""
        pieces = choices.pieces(values)
        used = np.flatnonzero(self.open[choices.sewn] & (pieces > NOTHING))
        filled = np.minimum(pieces[used] / np.maximum(choices.least[used], 1), 1)
        sure = np.where(filled > 1 - 1e-6, 1 + values[choices.sewn[used]], np.abs(filled - 0.5))
        surest = np.argsort(-sure, kind="stable")[: math.ceil(SETTLED_AT_ONCE * len(used))]
        return choices.sewn[used[surest]], (filled[surest] >= 0.5).astype(float)

    def _settle(self, columns: Indices, sewn: Floats, before: Answer, clock: Clock) -> Answer:
        while True:
            answer = self._try(columns, sewn, clock)
            if answer.objective <= before.objective + self.jump or clock.over:
                return answer
            if len(columns) == 1:
                other = self._try(columns, 1 - sewn, clock)
                return other if other.objective <= answer.objective else self._try(columns, sewn, clock)
            half = len(columns) // 2
            undone = columns[half:]
            self.relaxation.set_bounds(undone, np.zeros(len(undone)), np.ones(len(undone)))
            self.open[undone] = True
            columns, sewn = columns[:half], sewn[:half]

    def _try(self, columns: Indices, sewn: Floats, clock: Clock) -> Answer:
        self.relaxation.set_bounds(columns, sewn, sewn)
        self.open[columns] = False
        return self.relaxation.solve(clock)
