"""Turns the ranked goals into one program: pins, unplanned and late value get caps, and all get prices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.layout import Layout
from planning.engine.solver import Answer, Floats, Program, WarmProgram

GIVEN_UP = 0.001  # of the order book's value, where unplanned or late value cannot reach zero
NOISE = 1e-5  # a goal missed by less is met


@dataclass(frozen=True, slots=True)
class Cap:
    goal: Floats
    least: float  # the best that this goal can be
    allowance: float


@dataclass(frozen=True, slots=True)
class Ranking:
    uncapped: Program  # its cost is the price of every goal
    caps: tuple[Cap, ...]
    allowance: float  # the value that may be given up
    hours: Floats
    hour_price: float
    piece_price: float  # of the longest piece's hours
    excess_price: float  # of one batch too many in a month; a small batch costs more
    counts_pieces: bool  # moved pieces, or the smallest batch, outrank cost hours
    faults: Floats  # the price of small batches and runs, and of spread

    def capped(self, allowed: float = 1.0) -> Program:
        """With pins, unplanned and late value held within this part of their allowances."""
        return _capped(self.uncapped, self.caps, allowed)

    def allowing(self, values: Floats) -> "Ranking":
        """With caps that these values keep."""
        reached = ((cap, float(cap.goal @ values)) for cap in self.caps)
        return replace(
            self, caps=tuple(replace(c, least=r + NOISE) if r > c.least + NOISE else c for c, r in reached)
        )

    def steered(self, layout: Layout, allowed: float = tuning.FOR_SOLUTIONS) -> Program:
        """Margins have a price, and part of each allowance is left for the steps that follow."""
        program = self.capped(allowed)
        cost = program.cost.copy()
        cost[layout.margins] = tuning.MARGIN_PRICE * self.piece_price / layout.margin_piece
        return replace(program, cost=cost)

    @property
    def only_hours_count(self) -> bool:
        """The price is the cost hours, and what small batches, small runs and spread add."""
        return not self.counts_pieces and not any(cap.least for cap in self.caps)

    def of(self, values: Floats) -> tuple[tuple[float, ...], float]:
        """Less is better: first how far each capped goal is beyond its allowance, then the price."""
        beyond = (round(float(cap.goal @ values) - cap.least - cap.allowance, 4) for cap in self.caps)
        return tuple(max(amount, 0.0) for amount in beyond), float(self.uncapped.cost @ values)

    def improves(self, new: Floats, old: Floats) -> bool:
        """A plan in hand gives up no more value merely to save hours, so that searching on never harms it."""

        def rank(values: Floats) -> tuple[object, ...]:
            beyond_caps, price = self.of(values)
            if self.counts_pieces:
                return beyond_caps, price
            missed = [round(float(cap.goal @ values), 4) for cap in self.caps]
            return beyond_caps, round(float(self.faults @ values)), missed, price

        return rank(new) < rank(old)

    def no_worse_than(self, values: Floats) -> "Ranking":
        """With each cap at what these values miss, and no allowance."""
        return replace(self, caps=tuple(Cap(c.goal, float(c.goal @ values), 0.0) for c in self.caps))


def _capped(program: Program, caps: tuple[Cap, ...], allowed: float) -> Program:
    for cap in caps:
        program = program.capping(cap.goal, cap.least + allowed * cap.allowance)
    return program


def priced(months: MonthsModel, layout: Layout) -> Ranking:
    """Prices every goal. Pins, unplanned and late value are capped at zero, until `least_missed`."""
    model, runs = months.model, layout.runs
    program = model.compile(months.cost_hours)
    hours = program.cost
    longest = float(hours[runs.lots].max(initial=1.0))
    # More than one piece can save by going elsewhere or nowhere: its hours and a changeover.
    piece = longest + float(months.facts.settings.changeover_hours)
    whole_range = piece * len(runs.sewn) + longest * sum(months.facts.to_sew.values())
    cost, hour_price = hours, 1.0
    in_pieces = [goal for goal in (months.moved, months.below_best_batch) if len(goal)]
    for goal in in_pieces:
        cost, hour_price = cost / piece + model.vector(goal), hour_price / piece
        piece, whole_range = tuning.MOVED_PIECE, tuning.MOVED_PIECE * sum(months.facts.to_sew.values())
    excess = min(whole_range, tuning.DEAREST_EXCESS)
    faults = excess * (
        model.vector(months.uneven)
        + min(layout.styles + 1, tuning.SMALL_IN_EXCESSES) * model.vector(months.small)
    )
    cost = cost + faults

    pins, unplanned, late = (model.vector(g) for g in (months.missed_pins, months.unplanned, months.late))
    prices = unplanned[unplanned > 0] if unplanned.any() else np.ones(1)
    usual_price = float(np.median(prices))
    # In proportion to value, or a longer search would leave out fewer pieces but more value.
    cheapest = max(float(prices.min()), tuning.CHEAPEST_PRICE * usual_price)
    left_out = tuning.UNPLANNED_PIECES * np.maximum(unplanned / cheapest, unplanned > 0)
    cost += piece * (late / usual_price + left_out + tuning.MISSED_PIN_PIECES * pins)
    caps = tuple(Cap(goal, 0.0, 0.0) for goal in (pins, *map(model.vector, months.unplanned_by_weight), late))
    allowance = GIVEN_UP * float(months.facts.book_value)
    program = replace(program, cost=cost)
    return Ranking(
        program, caps, allowance, hours, hour_price, hour_price * longest, excess, bool(in_pieces), faults
    )


def least_missed(
    ranking: Ranking, program: Program, clock: Clock, settings: Mapping[str, Any] | None = None
) -> Ranking | None:
    """Finds how low pins, unplanned and late value can go in turn. None if that was not proven in time."""
    caps: tuple[Cap, ...] = ()
    for cap in ranking.caps:
        allowance = ranking.allowance if caps else 0.0  # pins come first, and have none
        least = 0.0
        if cap.goal.any():
            held = replace(_capped(program, caps, tuning.FOR_GOALS), cost=cap.goal)
            answer = (
                held.solve(clock, settings=settings) if held.whole.any() else _guided(held, ranking, clock)
            )
            if answer.values is None or not answer.proven:
                return None
            least = answer.objective
        caps += (Cap(cap.goal, least + NOISE, allowance) if least > NOISE else cap,)
    return replace(ranking, caps=caps)


def _guided(program: Program, ranking: Ranking, clock: Clock) -> Answer:
    """Where most columns cost nothing the simplex wanders, so it starts with a slight price on hours."""
    slight = (
        tuning.GUIDE * np.median(program.cost[program.cost > 0]) * ranking.hour_price / ranking.piece_price
    )
    warm = WarmProgram(replace(program, cost=program.cost + slight * ranking.hours))
    if (answer := warm.solve(clock)).values is None:
        return answer
    warm.set_costs(np.arange(len(program.cost), dtype=np.int32), program.cost)
    return warm.solve(clock)
