"""Handing a program to HiGHS, stopping it in time, and reading what it proved."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.solver.arrays import Arrays, Floats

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


@dataclass(frozen=True, slots=True)
class Answer:
    values: Floats | None  # None: no solution was found
    objective: float = math.inf
    bound: float = -math.inf  # proven; infinite when no solution exists
    proven: bool = False  # solved to the gap asked for, or shown to have no solution
    row_prices: Floats = field(default_factory=lambda: np.zeros(0))  # of a linear program only
    reduced_costs: Floats = field(default_factory=lambda: np.zeros(0))


IMPOSSIBLE = Answer(None, bound=math.inf, proven=True)


def load(program: Arrays, offset: float, settings: Mapping[str, Any]) -> Any:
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


def run(highs: Any, clock: Clock, whole: bool, on_bound: Callable[[float], None] | None = None) -> Answer:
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
        return IMPOSSIBLE
    proven = status == _Status.kOptimal
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if not (proven or (whole and found)):
        return Answer(None)
    solution, objective = highs.getSolution(), info.objective_function_value
    values = np.array(solution.col_value)
    if whole:
        return Answer(values, objective, info.mip_dual_bound, proven)
    return Answer(values, objective, objective, True, np.array(solution.row_dual))
