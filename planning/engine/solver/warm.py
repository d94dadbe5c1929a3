"""A linear program that is changed a little and solved again, many times over."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.solver.arrays import Floats, Indices
from planning.engine.solver.highs import IMPOSSIBLE, Answer, load, run
from planning.engine.solver.program import Program

_ANY_LIMIT = 1e6  # above any soft limit: the amount by which one is broken needs a finite bound too


class WarmProgram:
    """A linear program kept in HiGHS, so that each solve starts where the last one ended.

    Every row gets two limits, even if one can never be reached. With an open side, a change of a cost or
    a limit sends the dual simplex back to its first phase, which takes many more steps.
    """

    def __init__(self, program: Program, seed: int = 0) -> None:
        self._program, self._free = program, program.lower < program.upper
        self._place = np.cumsum(self._free, dtype=np.int32) - 1
        part, _ = program.relaxed().free_part(self._free)
        self._highs: Any = None
        if part is not None:
            least, most = part.reach()
            boxed = replace(
                part,
                row_lower=np.where(np.isfinite(part.row_lower), part.row_lower, least - 1),
                row_upper=np.where(np.isfinite(part.row_upper), part.row_upper, most + 1),
            )
            self._highs = load(boxed, program.fixed_cost(self._free), {"random_seed": seed})

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        free = self._free[columns]
        self._highs.changeColsCost(free.sum(), self._place[columns[free]], costs[free])

    def soft_limit(self, columns: Indices, weights: Floats, price: float) -> "SoftLimit":
        """A sum that may leave its limits, at a price for each unit. Add it only after a solution."""
        row, free = self._highs.getNumRow(), self._free[columns]
        far = 1 + float(np.abs(weights) @ self._program.upper[columns])
        self._highs.addRow(-far, far, free.sum(), self._place[columns[free]], weights[free])
        for sign in (1.0, -1.0):
            self._highs.addCol(
                price, 0.0, _ANY_LIMIT + far, 1, np.array([row], dtype=np.int32), np.array([sign])
            )
        return SoftLimit(self._highs, row, float(weights[~free] @ self._program.lower[columns[~free]]), far)

    def solve(self, clock: Clock) -> Answer:
        if self._highs is None or clock.over:
            return Answer(None) if self._highs else IMPOSSIBLE
        values = self._program.lower.copy()
        if not self._free.any():
            cost = float(self._program.cost @ values)
            return Answer(values, cost, cost, True)
        answer = run(self._highs, clock, whole=False)
        if answer.values is None:
            return answer
        values[self._free] = answer.values[: self._free.sum()]
        return Answer(values, answer.objective, answer.bound, answer.proven)


@dataclass(frozen=True, slots=True)
class SoftLimit:
    _highs: Any
    _row: int
    _fixed: float  # what the fixed columns add
    _far: float  # more than the sum can be

    def hold(self, least: float = -math.inf, most: float = math.inf) -> None:
        """Without limits, the sum is free again."""
        least, most = least - self._fixed, most - self._fixed
        self._highs.changeRowBounds(
            self._row, max(least, min(most, 0) - self._far), min(most, max(least, 0) + self._far)
        )
