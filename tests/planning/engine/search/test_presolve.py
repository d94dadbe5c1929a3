"""Shrinking a program changes neither its optimum nor whether it has one."""

import numpy as np
import pytest

from planning.engine.core.clock import Clock
from planning.engine.quarter.search.presolve import presolved
from planning.engine.solver import Model, total, weighted


def random_program(seed):
    """Small whole figures, so that many rows only just hold."""
    random, model = np.random.default_rng(seed), Model()
    columns = [model.amount(int(most)) for most in random.integers(0, 4, 6)]
    for _ in range(random.integers(1, 6)):
        used = random.choice(6, random.integers(1, 4), replace=False)
        row = weighted((columns[n], int(random.integers(-2, 3))) for n in used)
        limit = int(random.integers(0, 3))
        model.require([row <= limit, row >= -limit, row == limit][random.integers(3)])
    return model.compile(weighted((column, int(random.integers(-2, 3))) for column in columns))


def test_random_programs_keep_their_optimum():
    solvable = 0
    for seed in range(400):
        program = random_program(seed)
        whole, part = (p.solve(Clock.after(60)) for p in (program, presolved(program)))
        assert part.objective == pytest.approx(whole.objective), seed
        if part.values is not None:
            assert program.admits(part.values), seed
            solvable += 1
    assert 100 < solvable < 400


def test_a_closed_run_takes_its_lots_and_rows_with_it():
    model = Model()
    sewn, lots, elsewhere = model.choice(), [model.amount(50), model.amount(50)], model.amount()
    model.require(total(lots) - 100 * sewn <= 0)
    model.require(total(lots) + elsewhere >= 30)
    program = presolved(model.compile(total([elsewhere])).fixing(model.columns([sewn]), 0))
    assert list(program.upper) == [0, 0, 0, np.inf]
    assert list(program.entry_column) == [model.column(elsewhere)]
