"""A very small quarter is solved in whole pieces from the start, to the last hour."""

from dataclasses import replace

from planning.engine.core.clock import Clock
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.bounds import for_any_plan
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.ranking import Ranking, least_missed
from planning.engine.quarter.search.rounding import in_whole_pieces
from planning.engine.solver import Answer, Floats

SETTINGS = {"mip_max_nodes": tuning.EXACT_NODES}


def best_of_all(ranking: Ranking, layout: Layout, clock: Clock) -> Answer:
    def solve(ranks: Ranking) -> Answer:
        program = in_whole_pieces(ranks.capped(), layout)
        return program.solve(clock, abs_gap=tuning.EXACT_HOURS * ranks.hour_price, settings=SETTINGS)

    answer = solve(ranking)
    if answer.values is None and answer.proven:
        plain = in_whole_pieces(ranking.uncapped.ignoring(ranking.uncapped.whole), layout)
        missing_least = least_missed(ranking, plain, clock, SETTINGS)
        return solve(missing_least) if missing_least else Answer(None)
    return answer


def whole_piece_bound(
    months: MonthsModel, ranking: Ranking, layout: Layout, best: Floats, clock: Clock
) -> float:
    """The fewest cost hours of any plan that misses no goal by more than this one."""
    program = for_any_plan(replace(ranking.uncapped, cost=ranking.hours), months)
    for goal in (months.missed_pins, *months.unplanned_by_weight, months.late, months.small, months.uneven):
        weights = months.model.vector(goal)
        missed = float(weights @ best)
        program = program.capping(weights, missed + 1e-5 if missed > 1e-5 else 0)
    return in_whole_pieces(program, layout).solve(clock, start=best, settings=SETTINGS).bound
