"""Splits given runs into lots by the day their cloth is there: the common ground of models E and F."""

from collections import Counter
from collections.abc import Iterable, Mapping

from planning.engine.core.clock import Clock
from planning.engine.core.keys import product_key
from planning.engine.core.plan import RunRow, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import run_part
from planning.engine.quarter.lots import Limit, Lot, Stages, hour_limits
from planning.engine.solver import Floats, Model, Sum, Variable, total, weighted

GAP, MOST_NODES = 0.01, 500  # only a draft that breaks a limit has anything to minimise


class LotsModel:
    """Whole lots that add up to the given runs."""

    def __init__(self, facts: QuarterFacts, stages: Stages, runs: Iterable[RunRow]) -> None:
        self.facts, self.stages, self.model = facts, stages, Model()
        self.lots: dict[Lot, Variable] = {}
        for key, pieces in totals(runs, run_part).items():
            # A draft may sew cloth that is not there; that lot then waits for nothing.
            days = stages.days(key.month, *key.product) or [0]
            own = {Lot(*key, day): self.model.whole(pieces, pieces if len(days) == 1 else 0) for day in days}
            self.model.require(total(own.values()) == pieces)
            self.lots |= own

    def limits(self, lots: Iterable[Lot]) -> list[Limit]:
        lots = list(lots)
        return [*hour_limits(self.facts, lots), *self.stages.cloth_limits(lots)]

    def read(self, values: Floats, lots: Mapping[Lot, Variable]) -> Counter[Lot]:
        return +Counter({lot: round(values[self.model.column(pieces)]) for lot, pieces in lots.items()})


def use_of(limit: Limit, lots: Mapping[Lot, Variable]) -> Sum:
    return weighted((lots[lot], use) for lot, use in limit.uses.items() if lot in lots)


def split_by_release(facts: QuarterFacts, runs: Iterable[RunRow], clock: Clock) -> Counter[Lot]:
    """Lots within the limits, or for a draft that breaks them, as little beyond as can be."""
    runs = list(runs)
    split = LotsModel(facts, Stages(facts, totals(runs, product_key)), runs)
    model, beyond = split.model, {}
    for limit in split.limits(split.lots):
        over = model.amount()
        # A line can take up a fraction of a piece (see `timeline`); the store cannot.
        beyond[over] = (10 if limit.cloth else 1) / max(limit.uses.values())
        model.require(use_of(limit, split.lots) - over <= float(limit.most))
    program = model.compile(weighted(beyond.items()))
    answer = program.solve(clock, gap=GAP, settings={"mip_max_nodes": MOST_NODES})
    if answer.values is not None:
        return split.read(answer.values, split.lots)
    latest = {run_part(lot): lot for lot in split.lots}
    return totals(runs, lambda row: latest[run_part(row)])
