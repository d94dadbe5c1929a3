"""Drops the rows and columns that cannot matter. With most runs closed, that is most of the model.

HiGHS's presolve does more, but takes longer than the solve that it saves.
"""

from dataclasses import replace

import numpy as np

from planning.engine.solver import Program

ROUNDS = 3  # a closed batch closes its runs, and they their lots
CLOSE = 1e-9


def presolved(program: Program) -> Program:
    """The same columns and optimum, with more columns fixed and fewer rows."""
    for _ in range(ROUNDS):
        program = _without_idle_columns(_without_idle_rows(program))
    return program


def _without_idle_rows(program: Program) -> Program:
    """A row that can only just hold fixes its columns. A row that always holds is dropped."""
    row, column, weight = program.entry_row, program.entry_column, program.entry_weight
    least, most = program.reach()
    only_just = least > program.row_upper - CLOSE, most < program.row_lower + CLOSE
    lower, upper = program.lower.copy(), program.upper.copy()
    for rows, end in zip(only_just, program.ends(), strict=True):
        forced = rows[row] & (weight != 0)
        np.maximum.at(lower, column[forced], end[forced])
        np.minimum.at(upper, column[forced], end[forced])
    row_lower = np.where(least >= program.row_lower - CLOSE, -np.inf, program.row_lower)
    row_upper = np.where(most <= program.row_upper + CLOSE, np.inf, program.row_upper)
    live = (np.isfinite(row_lower) | np.isfinite(row_upper))[row] & ((lower != 0) | (upper != 0))[column]
    return Program(
        program.cost, lower, upper, program.whole, row_lower, row_upper, row[live], column[live], weight[live]
    )


def _without_idle_columns(program: Program) -> Program:
    """A column that saves nothing, and that no row wants larger, stays at its least."""
    row, weight = program.entry_row, program.entry_weight
    wanted = np.isfinite(np.where(weight > 0, program.row_lower[row], program.row_upper[row]))
    idle = program.cost >= 0
    idle[program.entry_column[wanted]] = False
    return replace(program, upper=np.where(idle, np.minimum(program.lower, program.upper), program.upper))
