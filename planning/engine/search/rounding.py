"""From a draft's fractions to whole pieces."""

from dataclasses import replace

import numpy as np

from planning.engine.clock import Clock
from planning.engine.search.layout import NOTHING, Layout
from planning.engine.search.ranking import Ranking
from planning.engine.solver import BRIEF, Floats, Program

SETTINGS = {**BRIEF, "mip_heuristic_run_rens": True, "mip_max_nodes": 300}


def in_whole_pieces(program: Program, layout: Layout) -> Program:
    whole = program.whole.copy()
    whole[layout.runs.lots] = whole[layout.shares] = True
    return replace(program, whole=whole)


def rounded(
    ranking: Ranking, layout: Layout, values: Floats, tolerance: float, clock: Clock
) -> Floats | None:
    """Keeps the draft's batches and runs, and looks ever farther from its quantities for whole ones."""
    lots = layout.runs.lots
    pieces = np.concatenate([lots, layout.shares])
    unused = lots[values[lots] < NOTHING]
    capped = ranking.capped()
    for program, reach in ((capped, 1), (capped, 25), (ranking.uncapped, 25)):
        program = program.fixing(program.whole, values[program.whole])
        if reach == 1:
            program = program.fixing(unused, 0.0)
        program.lower[pieces] = np.maximum(program.lower[pieces], np.floor(values[pieces] + NOTHING) - reach)
        program.upper[pieces] = np.minimum(program.upper[pieces], np.ceil(values[pieces] - NOTHING) + reach)
        answer = in_whole_pieces(program, layout).solve(
            clock.share(0.8), abs_gap=tolerance, settings=SETTINGS
        )
        if answer.values is not None:
            return answer.values
    return None
