"""From a solution's fractions to whole pieces."""

from dataclasses import replace

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.presolve import presolved
from planning.engine.quarter.search.ranking import Ranking
from planning.engine.solver import BRIEF, Floats, Program

SETTINGS = {**BRIEF, "mip_heuristic_run_rens": True, "mip_max_nodes": tuning.ROUNDING_NODES}


def in_whole_pieces(program: Program, layout: Layout) -> Program:
    whole = program.whole.copy()
    whole[layout.runs.lots] = whole[layout.shares] = True
    return replace(program, whole=whole)


def rounded(ranking: Ranking, layout: Layout, values: Floats, clock: Clock) -> Floats | None:
    """Keeps the solution's batches and runs, and looks ever farther from its quantities for whole ones."""
    pieces = np.concatenate([layout.runs.lots, layout.shares])
    capped = ranking.capped()
    for goals, reach in (
        *((capped, reach) for reach in tuning.REACHES),
        (ranking.uncapped, tuning.REACHES[-1]),
    ):
        program = goals.fixing(goals.whole, values[goals.whole])
        program.lower[pieces] = np.maximum(program.lower[pieces], np.floor(values[pieces] + NOTHING) - reach)
        program.upper[pieces] = np.minimum(program.upper[pieces], np.ceil(values[pieces] - NOTHING) + reach)
        whole = in_whole_pieces(presolved(program), layout)
        answer = whole.solve(clock.share(tuning.ROUNDING_SHARE), gap=tuning.ROUNDING_GAP, settings=SETTINGS)
        if answer.values is not None:
            return answer.values
    return None
