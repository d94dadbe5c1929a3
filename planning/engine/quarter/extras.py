"""Model E: the most profitable extras in the hours and cloth that the ordered work leaves."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from factory.records import Quarter
from planning.engine.check.rules import month_hours, without_bad_rows
from planning.engine.core.clock import Clock
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import run_part
from planning.engine.quarter.lots import Lot, Stages, rows_of
from planning.engine.quarter.releases import LotsModel, split_by_release, use_of
from planning.engine.quarter.steps import on_open_months
from planning.engine.solver import Floats, Indices, Program, Sum, Variable, total, weighted

GAP = 0.001
REACH = 30  # pieces by which a whole extra may exceed the fraction that it is rounded from
NEGLIGIBLE = 2e-4  # of the whole profit: an extra that earns less is left out
KEEPING = 10  # in a re-plan, how many times its profit an extra is worth for being there already
# Extras are the lowest goal, so their search is kept short.
MOST_SECONDS, NODES_FOR_RUNS, NODES_FOR_PIECES = 5.0, 500, 200
LOTS_SHARE, RUNS_SHARE = 0.5, 0.6  # of the time left: for the ordered lots, and for choosing new runs


def fill(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New extras for the plan's runs, which stay as they are."""
    return on_open_months(_fill, quarter, plan, options, watch)


def _fill(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    ordered = split_by_release(facts, without_bad_rows(facts, plan)[0].runs, clock.share(LOTS_SHARE))
    _, extras = best_extras(facts, ordered, options.near, clock.within(MOST_SECONDS))
    return replace(plan, extras=rows_of(extras))


def best_extras(
    facts: QuarterFacts, ordered: Counter[Lot], near: Plan | None, clock: Clock
) -> tuple[Counter[Lot], Counter[Lot]]:
    """The ordered lots, of which some may now wait for later cloth, and the extra ones."""
    if clock.over:
        return ordered, Counter()
    extras = ExtrasModel(facts, ordered)
    if not extras.extra:
        return ordered, Counter()
    program = extras.model.compile(-extras.profit() - extras.kept(near or Plan()))
    values = extras.solve(program, clock)
    return extras.read(values, extras.lots), extras.read(values, extras.extra)


class ExtrasModel(LotsModel):
    def __init__(self, facts: QuarterFacts, ordered: Counter[Lot]) -> None:
        self.runs = rows_of(ordered)
        self.running = totals(self.runs, lambda row: (row.month, row.line, row.style)) + facts.settled_runs
        self.sewn = totals(self.runs, product_key)
        # A loss-making extra is left out, though it might fill up a run's minimum.
        self.demand = {p: pieces for p, pieces in facts.demand.items() if pieces and facts.profit[p] > 0}
        super().__init__(facts, Stages(facts, self.sewn + Counter(self.demand)), self.runs)
        self.ordered = self.stages.on_own_days(ordered)
        self.extra: dict[Lot, Variable] = {}
        self.starts: list[Variable] = []
        self._join_or_start_runs()
        self._within_demand()
        self._within_what_is_left()

    def _saleable(self) -> Iterator[tuple[ProductKey, int]]:
        """Each product's demand, as far as the quarter's spare cloth goes."""
        facts = self.facts
        used = facts.needs.of(self.sewn.items())
        last = max((days[-1] for days in facts.days.values() if days), default=facts.horizon.first)
        for product, pieces in self.demand.items():
            needs = facts.needs[product].items()
            yield product, min([pieces, *((facts.stock.free(m, last) - used[m]) // n for m, n in needs)])

    def _join_or_start_runs(self) -> None:
        """An extra joins a run that exists, or starts one of at least the minimum."""
        facts, least = self.facts, self.facts.settings.min_run
        busy = month_hours(facts, self.runs)
        offers: dict[tuple[str, str, str], dict[str, int]] = defaultdict(dict)
        for (style, material), pieces in self._saleable():
            for line in facts.lines_for(style, material) if pieces > 0 else ():
                for month in facts.months:
                    offers[month, line, style][material] = pieces
        for (month, line, style), by_material in offers.items():
            fits = (facts.fund[line, month] - busy[line, month]) // facts.hours_a_piece[line, style]
            most = min(fits, sum(by_material.values()))
            joins = (month, line, style) in self.running or least <= 1
            if most < (1 if joins else least):
                continue
            own = {
                Lot(month, line, style, material, day): self.model.whole(min(pieces, fits))
                for material, pieces in by_material.items()
                for day in self.stages.days(month, style, material)
            }
            self.extra |= own
            if not joins:
                self.starts.append(start := self.model.choice())
                self.model.require(total(own.values()) - least * start >= 0)
                self.model.require(total(own.values()) - most * start <= 0)

    def _within_demand(self) -> None:
        """No extra exceeds its demand."""
        by_product = defaultdict(list)
        for lot, pieces in self.extra.items():
            by_product[lot.product].append(pieces)
        for product, own in by_product.items():
            self.model.require(total(own) <= self.demand[product])

    def _within_what_is_left(self) -> None:
        """Hours and cloth stay within their limits; where a draft is beyond one, it goes no further."""
        for limit in self.limits(self.lots | self.extra):
            already = sum(use * self.ordered[lot] for lot, use in limit.uses.items())
            used = use_of(limit, self.lots) + use_of(limit, self.extra)
            self.model.require(used <= max(float(limit.most), already))

    def profit(self) -> Sum:
        return weighted((v, float(self.facts.profit[lot.product])) for lot, v in self.extra.items())

    def kept(self, near: Plan) -> Sum:
        """A reward for each extra piece that the earlier plan had in the same place."""
        before = totals(near.extras, run_part)
        lots = defaultdict(list)
        for lot, pieces in self.extra.items():
            if run_part(lot) in before:
                lots[run_part(lot)].append(pieces)
        rewards = {}
        for key, own in lots.items():
            same = self.model.amount(before[key])
            self.model.require(total(own) - same >= 0)
            rewards[same] = KEEPING * float(self.facts.profit[key.product])
        return weighted(rewards.items())

    def solve(self, program: Program, clock: Clock) -> Floats:
        """The quick answer stands unless the thorough one is found in time, and earns more."""
        none = self._values(self.ordered, len(program.cost))
        found = (way(program, none, clock) for way in (self._join_runs, self._join_and_start_runs))
        return min((none, *(v for v in found if v is not None)), key=lambda v: float(program.cost @ v))

    def _join_runs(self, program: Program, none: Floats, clock: Clock) -> Floats | None:
        """With the ordered lots fixed and no new run, fractions may simply be rounded down."""
        fixed = self.model.columns([*self.lots.values(), *self.starts])
        rough = program.fixing(fixed, none[fixed]).relaxed().solve(clock).values
        if rough is None:
            return None
        whole = np.floor(rough + 1e-9)
        whole[self._negligible(program, rough)] = 0
        return whole

    def _join_and_start_runs(self, program: Program, none: Floats, clock: Clock) -> Floats | None:
        """Chooses the new runs with fractions of pieces, then makes the quantities whole."""
        extra = self.model.columns(self.extra.values())
        starts = self.model.columns(self.starts)
        loose = replace(program, whole=np.isin(np.arange(len(none)), starts))
        rough = loose.solve(
            clock.share(RUNS_SHARE), start=none, gap=GAP, settings={"mip_max_nodes": NODES_FOR_RUNS}
        ).values
        if rough is None:
            return None
        upper = program.upper.copy()
        upper[starts] = rough[starts]
        upper[extra] = np.minimum(upper[extra], np.ceil(rough[extra]) + REACH)
        upper[self._negligible(program, rough)] = 0
        near = replace(program, upper=upper)
        return near.solve(clock, start=none, gap=GAP, settings={"mip_max_nodes": NODES_FOR_PIECES}).values

    def _negligible(self, program: Program, rough: Floats) -> Indices:
        """A few pieces of yet another material earn next to nothing, and clutter a line's day."""
        extra = self.model.columns(self.extra.values())
        pieces, worth = rough[extra], -program.cost[extra]
        return extra[(worth * np.maximum(pieces, 2) < NEGLIGIBLE * (worth @ pieces)) & (pieces < REACH)]

    def _values(self, lots: Mapping[Lot, int], size: int) -> Floats:
        values = np.zeros(size)
        values[self.model.columns(self.lots.values())] = [lots.get(lot, 0) for lot in self.lots]
        return values
