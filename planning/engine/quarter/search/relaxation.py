"""The LP relaxation: the model without batches and runs. It is quick, and shows the promising runs."""

from dataclasses import dataclass, replace

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.ranking import Ranking
from planning.engine.solver import Floats, Program


def without_choices(program: Program, layout: Layout) -> Program:
    """Each piece bears its part of a changeover, as if its run were the longest that it can be."""
    runs, cost = layout.runs, program.cost.copy()
    cost[runs.lots] += (cost[runs.sewn] / layout.most)[runs.of_lot]
    return replace(program, cost=cost).ignoring(program.whole)


@dataclass(frozen=True, slots=True)
class Relaxation:
    values: Floats
    reduced_cost: Floats  # by run: what each piece sewn there would add to the cost

    def narrowing(self, program: Program, layout: Layout, lines: int) -> Program:
        """Closes the runs that the relaxation does not use and that are not on their batch's best `lines`."""
        runs = layout.runs
        order = np.lexsort((self.reduced_cost, layout.batch_of_run))
        batch = layout.batch_of_run[order]
        closed = np.empty(len(order), dtype=bool)
        closed[order] = np.arange(len(order)) - np.searchsorted(batch, batch) >= lines
        closed &= runs.pieces(self.values) <= NOTHING
        return program.fixing(np.concatenate([runs.sewn[closed], runs.lots[closed[runs.of_lot]]]), 0.0)


def relax(program: Program, layout: Layout, clock: Clock) -> Relaxation | None:
    answer = without_choices(program, layout).solve(clock)
    if answer.values is None:
        return None
    reduced_cost = np.full(len(layout.most), np.inf)
    np.minimum.at(reduced_cost, layout.runs.of_lot, np.maximum(answer.reduced_costs[layout.runs.lots], 0))
    return Relaxation(answer.values, reduced_cost)


def for_relaxation(ranking: Ranking, layout: Layout, seed: int) -> Program:
    return with_ties_broken(ranking.steered(layout, tuning.FOR_RELAXATION), layout, ranking.hour_price, seed)


def with_ties_broken(program: Program, layout: Layout, hour_price: float, seed: int) -> Program:
    """A piece takes as long in any month. A slight liking for one keeps each style's materials together."""
    batches, cost = layout.batches, program.cost.copy()
    cost[batches.lots] += (
        tuning.TIE_HOURS * hour_price * np.random.default_rng(seed).random(len(batches.sewn))[batches.of_lot]
    )
    return replace(program, cost=cost)
