"""What a user would write instead: the same rules as one whole-piece model, on a solver at its defaults.

It is given Seamplan's own formulation and ranking of the goals, so only the search is compared. One core
solves it with small batches and spread forbidden, the other with a price on them, and the better plan counts.
"""

import argparse
import multiprocessing
import re
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import highspy
import numpy as np
import pulp

from factory.tables.read import read_factory
from planning.engine.check.checker import check
from planning.engine.core.clock import Clock
from planning.engine.method import Result
from planning.engine.quarter.days import best_days
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.months import ordered_work
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.ranking import least_missed, priced
from planning.engine.quarter.search.rounding import in_whole_pieces
from planning.engine.quarter.search.run import Found
from planning.engine.solver import Floats, Program
from planning.export import write_plan


def as_problem(program: Program) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    problem = pulp.LpProblem("plain")
    columns = [
        problem.add_variable(
            f"x{n}", low, high if high < np.inf else None, "Integer" if whole else "Continuous"
        )
        for n, (low, high, whole) in enumerate(zip(program.lower, program.upper, program.whole, strict=True))
    ]
    problem += pulp.LpAffineExpression(dict(zip(columns, program.cost.tolist(), strict=True)))
    rows = [pulp.LpAffineExpression() for _ in program.row_lower]
    for row, column, weight in zip(
        program.entry_row, program.entry_column, program.entry_weight, strict=True
    ):
        rows[row][columns[column]] = float(weight)
    for row, low, high in zip(rows, program.row_lower.tolist(), program.row_upper.tolist(), strict=True):
        problem += row == low if low == high else row <= high if high < np.inf else row >= low
    return problem, columns


def solve(program: Program, solver: str, seconds: float) -> tuple[Floats, float] | None:
    """The values, and the seconds from the call until the first of them were found."""
    began = time.monotonic()
    problem, columns = as_problem(program)
    built = time.monotonic() - began
    found: list[float] = []
    if solver == "highs":
        improving = highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution
        note = (lambda *_: found.append(time.monotonic() - began), None)
        problem.solve(
            pulp.HiGHS(msg=False, timeLimit=seconds, callbackTuple=note, callbacksToActivate=[improving])
        )
    else:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "cbc.log")
            problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, logPath=str(log)))
            found = [
                built + float(s)
                for s in re.findall(r"Integer solution .*\(([\d.]+) seconds", log.read_text())
            ]
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return None
    return np.round([column.varValue for column in columns]), min(found, default=time.monotonic() - began)


def main() -> int:
    began = time.monotonic()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--solver", choices=("cbc", "highs"), required=True)
    args = parser.parse_args()
    facts = QuarterFacts(read_factory(args.factory).for_quarter())
    months = MonthsModel(facts)
    layout = Layout(months)
    ranking = priced(months, layout)
    plain = ranking.uncapped.ignoring(ranking.uncapped.whole)
    ranking = least_missed(ranking, plain, Clock.after(args.time_limit)) or ranking
    prepared = time.monotonic() - began
    lenient = in_whole_pieces(ranking.capped(), layout)
    strict = lenient.capping(months.model.vector(months.small + months.uneven), 0)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        tries = pool.map(partial(solve, solver=args.solver, seconds=args.time_limit), (strict, lenient))
        found = [attempt for attempt in tries if attempt]
    if not found:
        return 1
    values = min((values for values, _ in found), key=ranking.of)
    first = min(seconds for _, seconds in found)
    print(f"{prepared + first:.1f} s  first plan: cost hours not yet counted", file=sys.stderr)
    lots = +Counter({lot: int(values[months.model.column(pieces)]) for lot, pieces in months.lots.items()})
    clock = Clock.after(10)
    plan = ordered_work(facts, Found(lots, months.shares.read(values)), clock)
    plan = replace(plan, days=best_days(facts, lots, None, clock))
    result = Result(plan, check(facts, plan), args.solver, time.monotonic() - began)
    write_plan(plan, result.verdict.problems, result.summary(), args.out)
    return 0


if __name__ == "__main__":
    sys.exit(main())
