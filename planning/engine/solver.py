"""The one place that talks to PuLP and HiGHS: limits, cancelling, and what was really proven.

A model is written in PuLP and compiled once into arrays. The search then solves it hundreds of times
with other bounds, which PuLP's own `solve` would each time translate anew.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from typing import Any, TypeAlias

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from planning.engine.clock import Clock, OutOfTime

Variable: TypeAlias = pulp.LpVariable
Sum: TypeAlias = pulp.LpAffineExpression
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]

_Status = highspy.HighsModelStatus
_Callback = highspy.cb.HighsCallbackType

# For a small search that starts from a good answer: HiGHS's own heuristics and restarts only cost time.
BRIEF: Mapping[str, Any] = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


# Measured on these models: presolve takes longer than it saves a linear program.
_SIMPLEX: Mapping[str, Any] = {"presolve": "off"}


def total(variables: Iterable[Variable], and_weighted: Mapping[Variable, float] | None = None) -> Sum:
    """The sum of distinct variables; several times quicker than PuLP's `lpSum` and operators."""
    terms = Sum()
    terms.update(zip(variables, repeat(1.0)))
    terms.update(and_weighted or ())
    return terms


def weighted(terms: Iterable[tuple[Variable, float]]) -> Sum:
    """The sum of distinct variables, each times its weight."""
    return Sum(iter(terms))


class Model:
    """PuLP variables and constraints, numbered as columns and rows in the order they are added.

    They are kept here, not in a PuLP problem, which would name and index each one again.
    """

    def __init__(self, clock: Clock | None = None) -> None:
        """With a clock, writing the model raises `OutOfTime` once that is over."""
        self._clock = clock
        self._new_variable = pulp.LpProblem().add_variable
        self._variables: list[Variable] = []
        self._columns: dict[int, int] = {}  # by id: PuLP hashes its variables in Python, which is slow
        self._rows: list[pulp.LpConstraint] = []

    def amount(self, most: float | None = None, least: float = 0.0) -> Variable:
        return self._add(least, most, pulp.LpContinuous)

    def whole(self, most: float | None = None, least: float = 0.0) -> Variable:
        return self._add(least, most, pulp.LpInteger)

    def choice(self) -> Variable:
        return self.whole(1)

    def _add(self, least: float, most: float | None, category: str) -> Variable:
        variable = self._new_variable(f"x{len(self._variables)}", least, most, category)
        self._columns[id(variable)] = len(self._variables)
        self._variables.append(variable)
        return variable

    def require(self, rule: pulp.LpConstraint) -> int:
        """Adds a constraint and gives its row number."""
        if self._clock and self._clock.over:
            raise OutOfTime
        self._rows.append(rule)
        return len(self._rows) - 1

    def column(self, variable: Variable) -> int:
        return self._columns[id(variable)]

    def columns(self, variables: Iterable[Variable]) -> Indices:
        return np.fromiter(map(self._columns.__getitem__, map(id, variables)), dtype=np.int32)

    def vector(self, expression: Sum) -> Floats:
        """The expression's weights by column, without its constant."""
        weights = np.zeros(len(self._columns))
        weights[self.columns(expression.keys())] = list(expression.values())
        return weights

    def compile(self, objective: Sum | None = None) -> "Program":
        sizes = [len(row.expr) for row in self._rows]
        limits = np.array([-row.constant for row in self._rows], dtype=float)
        senses = np.array([row.sense for row in self._rows])
        return Program(
            cost=self.vector(objective or Sum()),
            lower=np.array([v.lowBound for v in self._variables], dtype=float),
            upper=np.array(
                [math.inf if v.upBound is None else v.upBound for v in self._variables], dtype=float
            ),
            whole=np.array([v.cat == pulp.LpInteger for v in self._variables], dtype=bool),
            row_lower=np.where(senses == pulp.LpConstraintLE, -math.inf, limits),
            row_upper=np.where(senses == pulp.LpConstraintGE, math.inf, limits),
            entry_row=np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
            entry_column=self.columns(chain.from_iterable(row.expr for row in self._rows)),
            entry_weight=np.fromiter(chain.from_iterable(row.expr.values() for row in self._rows), float),
        )


@dataclass(frozen=True, slots=True)
class Answer:
    values: Floats | None  # None: no solution was found
    objective: float = math.inf
    bound: float = -math.inf  # proven; infinite when no solution exists
    proven: bool = False  # solved to the gap asked for, or shown to have no solution
    row_prices: Floats = field(default_factory=lambda: np.zeros(0))  # of a linear program only
    reduced_costs: Floats = field(default_factory=lambda: np.zeros(0))


_IMPOSSIBLE = Answer(None, bound=math.inf, proven=True)


@dataclass(frozen=True, slots=True)
class Program:
    """A compiled model. Treat its arrays as read-only, and make variants with `dataclasses.replace`."""

    cost: Floats
    lower: Floats
    upper: Floats
    whole: Mask
    row_lower: Floats
    row_upper: Floats
    entry_row: Indices
    entry_column: Indices
    entry_weight: Floats

    def relaxed(self) -> "Program":
        return replace(self, whole=np.zeros_like(self.whole))

    def fixing(self, columns: Indices | Mask, values: Floats | float) -> "Program":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def ignoring(self, columns: Mask) -> "Program":
        """Without these columns and every rule that speaks of them."""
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
        part, rows = self._free_part(free)
        offset = self._fixed_cost(free)
        if part is None:
            return _IMPOSSIBLE
        if not free.any():
            return Answer(self.lower.copy(), offset, offset, True, np.zeros(len(rows)), self.cost)
        highs = _load(part, offset, {"mip_rel_gap": gap, "mip_abs_gap": abs_gap, **(settings or {})})
        if start is not None and part.whole.any():
            highs.setSolution(len(part.cost), np.arange(len(part.cost), dtype=np.int32), start[free])
        answer = _run(highs, clock, bool(part.whole.any()), on_bound)
        if answer.values is None:
            return answer
        values, prices = self.lower.copy(), np.zeros(len(rows))
        values[free] = np.where(part.whole, np.round(answer.values), answer.values)
        if part.whole.any():
            return replace(answer, values=values)
        prices[rows] = answer.row_prices
        paid = np.bincount(self.entry_column, self.entry_weight * prices[self.entry_row], len(values))
        return replace(answer, values=values, row_prices=prices, reduced_costs=self.cost - paid)

    def _fixed_cost(self, free: Mask) -> float:
        return float((self.cost * self.lower)[~free].sum())

    def _free_part(self, free: Mask) -> tuple["Program | None", Mask]:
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


class Relaxation:
    """A linear program kept in HiGHS, so that each solve starts where the last one ended.

    Every row gets two limits, even if one can never be reached. With an open side, a change of a cost or
    a limit sends the dual simplex back to its first phase, which takes ten times as many steps.
    """

    def __init__(self, program: Program, seed: int = 0) -> None:
        self._program, self._free = program, program.lower < program.upper
        self._place = np.cumsum(self._free, dtype=np.int32) - 1
        part, _ = program.relaxed()._free_part(self._free)
        self._highs: Any = None
        if part is not None:
            least, most = part.reach()
            boxed = replace(
                part,
                row_lower=np.where(np.isfinite(part.row_lower), part.row_lower, least - 1),
                row_upper=np.where(np.isfinite(part.row_upper), part.row_upper, most + 1),
            )
            self._highs = _load(boxed, program._fixed_cost(self._free), {"random_seed": seed})

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        free = self._free[columns]
        self._highs.changeColsCost(free.sum(), self._place[columns[free]], costs[free])

    def wish(self, columns: Indices, weights: Floats, price: float) -> "Wish":
        """A sum that may leave its limits, at a price for each unit. Add it only after a solution."""
        row, free = self._highs.getNumRow(), self._free[columns]
        far = 1 + float(np.abs(weights) @ self._program.upper[columns])
        self._highs.addRow(-far, far, free.sum(), self._place[columns[free]], weights[free])
        for sign in (1.0, -1.0):
            self._highs.addCol(price, 0.0, 1e6 + far, 1, np.array([row], dtype=np.int32), np.array([sign]))
        return Wish(self._highs, row, float(weights[~free] @ self._program.lower[columns[~free]]), far)

    def solve(self, clock: Clock) -> Answer:
        if self._highs is None or clock.over:
            return Answer(None) if self._highs else _IMPOSSIBLE
        values = self._program.lower.copy()
        if not self._free.any():
            cost = float(self._program.cost @ values)
            return Answer(values, cost, cost, True)
        answer = _run(self._highs, clock, whole=False)
        if answer.values is None:
            return answer
        values[self._free] = answer.values[: self._free.sum()]
        return Answer(values, answer.objective, answer.bound, answer.proven)


@dataclass(frozen=True, slots=True)
class Wish:
    _highs: Any
    _row: int
    _fixed: float  # what the fixed columns add
    _far: float  # more than the sum can be

    def hold(self, least: float = -math.inf, most: float = math.inf) -> None:
        """Without limits, the wish is withdrawn."""
        least, most = least - self._fixed, most - self._fixed
        self._highs.changeRowBounds(
            self._row, max(least, min(most, 0) - self._far), min(most, max(least, 0) + self._far)
        )


def _load(program: Program, offset: float, settings: Mapping[str, Any]) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    # One thread each: the search runs several solvers side by side. An older HiGHS ignores unknown options.
    usual = {"output_flag": False, "threads": 1, **({} if program.whole.any() else _SIMPLEX)}
    for name, value in {**usual, **settings}.items():
        highs.setOptionValue(name, value)
    rows = len(program.row_lower)
    highs.passModel(
        *(len(program.cost), rows, len(program.entry_weight)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), offset),
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        np.searchsorted(program.entry_row, np.arange(rows + 1)).astype(np.int32),
        *(program.entry_column, program.entry_weight, program.whole.astype(np.int32)),
    )
    return highs


def _run(highs: Any, clock: Clock, whole: bool, on_bound: Callable[[float], None] | None = None) -> Answer:
    def poll(kind: int, message: str, progress: Any, reply: Any, data: None) -> None:
        if on_bound and kind == int(_Callback.kCallbackMipInterrupt):
            on_bound(progress.mip_dual_bound)
        reply.user_interrupt = clock.over

    # Signals do not reach HiGHS; only its callbacks stop it. Its time limit counts all earlier runs too.
    highs.setOptionValue("time_limit", highs.getRunTime() + clock.left)
    highs.setCallback(poll, None)
    highs.startCallback(_Callback.kCallbackMipInterrupt if whole else _Callback.kCallbackSimplexInterrupt)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible:
        return _IMPOSSIBLE
    proven = status == _Status.kOptimal
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if not (proven or (whole and found)):
        return Answer(None)
    solution, objective = highs.getSolution(), info.objective_function_value
    values = np.array(solution.col_value)
    if whole:
        return Answer(values, objective, info.mip_dual_bound, proven)
    return Answer(values, objective, objective, True, np.array(solution.row_dual))
