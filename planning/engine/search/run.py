"""The search from start to end. It always gives lots that keep the hard rules."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planning.engine.clock import Clock
from planning.engine.facts import Facts
from planning.engine.first_fit import first_fit, trimmed
from planning.engine.job import Options
from planning.engine.lots import Lot
from planning.engine.milestones import Share
from planning.engine.months_model import MonthsModel
from planning.engine.search import ranking
from planning.engine.search.dive import Dive
from planning.engine.search.improve import Improver, complete
from planning.engine.search.layout import Layout
from planning.engine.search.rounding import rounded
from planning.engine.solver import Program


@dataclass(frozen=True, slots=True)
class Found:
    lots: Counter[Lot]
    shares: dict[Share, int] | None = None  # None: still to be worked out
    bound_hours: float | None = None


def best_lots(
    facts: Facts, options: Options, clock: Clock, report: Callable[[Found], None] | None = None
) -> Found:
    months = MonthsModel(facts, options.near, options.objective == "max-min")
    if not months.lots:
        return Found(Counter(), {}, 0.0)
    layout = Layout(months)
    ranks = ranking.priced(months, layout)

    def steered() -> Program:
        program = ranks.capped(1 - ranking.KEPT_FOR_ROUNDING)
        cost = program.cost.copy()
        cost[layout.margins] = 2 * ranks.hour_price / layout.margin_piece
        return replace(program, cost=cost)

    program = steered()
    dive = Dive(program, layout, ranks.excess_price / 20)
    root = dive.relaxation.solve(clock)
    if root.values is None:
        missed = ranking.least_missed(
            ranks, ranks.uncapped.ignoring(program.whole), float(facts.book_value), clock
        )
        if missed is None:
            return Found(first_fit(facts, {}))
        ranks = missed
        program = steered()
        dive = Dive(program, layout, ranks.excess_price / 20)
        root = dive.relaxation.solve(clock)
    values = dive.draft(root, clock.share(0.6))
    draft = None if values is None else complete(program, layout, layout.with_choices(values), clock)
    if draft is None:
        return Found(first_fit(facts, {}))
    regret = np.full(len(layout.runs.sewn), np.inf)
    np.minimum.at(regret, layout.runs.of_lot, np.maximum(root.reduced_costs[layout.runs.lots], 0))
    improver = Improver(program, layout, regret * 500, options.seed)
    searching, idle = clock.share(0.8), 0
    while not searching.over and idle < 12:
        better = improver.step(draft, searching)
        draft, idle = better or draft, 0 if better else idle + 1
    whole = rounded(ranks, layout, draft.values, 1.0, clock)
    if whole is None:
        return Found(first_fit(facts, {}))
    lots = {lot: int(whole[months.model.column(v)]) for lot, v in months.lots.items()}
    return Found(trimmed(facts, months.stages, lots), months.shares.read(whole))
