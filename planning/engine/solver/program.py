"""A model as arrays: cheap to vary, and to solve in part."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planning.engine.core.clock import Clock, Untimed
from planning.engine.solver.arrays import Arrays, Floats, Indices, Mask
from planning.engine.solver.highs import IMPOSSIBLE, Answer, load, run

UNTIMED_NODES = 100  # of branch and bound, where no clock ends it


@dataclass(frozen=True, slots=True)
class Program(Arrays):
    """A compiled model. Treat its arrays as read-only, and make variants with `dataclasses.replace`."""

    def relaxed(self) -> "Program":
        return replace(self, whole=np.zeros_like(self.whole))

    def fixing(self, columns: Indices | Mask, values: Floats | float) -> "Program":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def ignoring(self, columns: Mask) -> "Program":
        """Without these columns and every row that holds one: a limit with a choice in it is lost too."""
        dropped = np.bincount(self.entry_row[columns[self.entry_column]], minlength=len(self.row_lower)) > 0
        kept = ~dropped[self.entry_row]
        return replace(
            self.fixing(columns, 0.0),
            row_lower=np.where(dropped, -math.inf, self.row_lower),
            row_upper=np.where(dropped, math.inf, self.row_upper),
            entry_row=self.entry_row[kept],
            entry_column=self.entry_column[kept],
            entry_weight=self.entry_weight[kept],
        )

    def capping(self, weights: Floats, most: float) -> "Program":
        """Holds a sum of columns that are never negative, with weights that are not, at or below `most`."""
        columns = np.flatnonzero(weights).astype(np.int32)
        if most <= 0:
            return self.fixing(columns, 0.0)
        return replace(
            self,
            row_lower=np.append(self.row_lower, -math.inf),
            row_upper=np.append(self.row_upper, most),
            entry_row=np.append(self.entry_row, np.full(len(columns), len(self.row_lower), dtype=np.int32)),
            entry_column=np.append(self.entry_column, columns),
            entry_weight=np.append(self.entry_weight, weights[columns]),
        )

    def ends(self) -> tuple[Floats, Floats]:
        """For each entry, the bounds of its column that make its row least and greatest."""
        lower, upper = self.lower[self.entry_column], self.upper[self.entry_column]
        rising = self.entry_weight >= 0
        return np.where(rising, lower, upper), np.where(rising, upper, lower)

    def reach(self) -> tuple[Floats, Floats]:
        """The least and the most that the columns' bounds let each row be."""
        counted, rows = self.entry_weight != 0, len(self.row_lower)
        least, most = (
            np.bincount(self.entry_row, self.entry_weight * np.where(counted, end, 0), rows).astype(float)
            for end in self.ends()
        )
        return least, most

    def admits(self, values: Floats) -> bool:
        """Whether the values keep every bound and row, within the solver's tolerance."""
        rows = np.bincount(self.entry_row, self.entry_weight * values[self.entry_column], len(self.row_lower))
        gaps = values - self.lower, self.upper - values, rows - self.row_lower, self.row_upper - rows
        return all(gap.min(initial=0) > -1e-6 for gap in gaps)

    def solve(
        self,
        clock: Clock,
        *,
        start: Floats | None = None,
        gap: float = 0.0,
        abs_gap: float = 1e-6,
        settings: Mapping[str, Any] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> Answer:
        """Fixed columns are taken out first, so a small part of a large model is solved at a small price."""
        if clock.over:
            return Answer(None)
        free = self.lower < self.upper
        part, rows = self.free_part(free)
        offset = self.fixed_cost(free)
        if part is None:
            return IMPOSSIBLE
        if not free.any():
            return Answer(self.lower.copy(), offset, offset, True, np.zeros(len(rows)), self.cost)
        limits = {"mip_max_nodes": UNTIMED_NODES} if isinstance(clock, Untimed) else {}
        highs = load(part, offset, {"mip_rel_gap": gap, "mip_abs_gap": abs_gap, **limits, **(settings or {})})
        if start is not None and part.whole.any():
            highs.setSolution(len(part.cost), np.arange(len(part.cost), dtype=np.int32), start[free])
        answer = run(highs, clock, bool(part.whole.any()), on_bound)
        if answer.values is None:
            return answer
        values, prices = self.lower.copy(), np.zeros(len(rows))
        values[free] = np.where(part.whole, np.round(answer.values), answer.values)
        if part.whole.any():
            return replace(answer, values=values)
        prices[rows] = answer.row_prices
        paid = np.bincount(self.entry_column, self.entry_weight * prices[self.entry_row], len(values))
        return replace(answer, values=values, row_prices=prices, reduced_costs=self.cost - paid)

    def fixed_cost(self, free: Mask) -> float:
        return float((self.cost * self.lower)[~free].sum())

    def free_part(self, free: Mask) -> tuple["Program | None", Mask]:
        """The program over the free columns and the rows that hold any; None if another row is broken."""
        count = len(self.row_lower)
        kept = free[self.entry_column]
        fixed = np.bincount(
            self.entry_row, self.entry_weight * np.where(free, 0, self.lower)[self.entry_column], count
        )
        rows = np.bincount(self.entry_row[kept], minlength=count) > 0
        row_lower, row_upper = self.row_lower - fixed, self.row_upper - fixed
        if (
            (self.lower > self.upper).any()
            or (row_lower[~rows] > 1e-4).any()
            or (row_upper[~rows] < -1e-4).any()
        ):
            return None, rows
        part = Program(
            self.cost[free],
            self.lower[free],
            self.upper[free],
            self.whole[free],
            row_lower[rows],
            row_upper[rows],
            (np.cumsum(rows, dtype=np.int32) - 1)[self.entry_row[kept]],
            (np.cumsum(free, dtype=np.int32) - 1)[self.entry_column[kept]],
            self.entry_weight[kept],
        )
        return part, rows
