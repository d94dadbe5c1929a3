"""Shadow prices: what one more hour or metre would gain, from the elastic model with no change allowed."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from planning.engine.check import goals
from planning.engine.core.clock import Clock
from planning.engine.core.keys import product_key
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import run_part
from planning.engine.solver import Answer, Program, Sum, weighted
from planning.engine.why.changes import Cloth, Hours
from planning.engine.why.elastic import Elastic

# Each limit is raised very slightly, so that the price is that of one more unit and not of one fewer.
EPSILON = 1e-3

Measure = Literal["unplanned_value", "late_value", "extra_profit"]


@dataclass(frozen=True, slots=True)
class ShadowPrices:
    """Money gained by the next unit, in the highest goal that hours or cloth can improve; no zeros."""

    measure: Measure
    hours: dict[tuple[str, str], float]  # by line and month
    cloth: dict[str, float]  # by material, if it were there on the first open day


def shadow_prices(facts: QuarterFacts, plan: Plan, clock: Clock) -> ShadowPrices | None:
    """None if time ran out, or if the plan's runs break a rule."""
    if goals.unplanned_orders(facts, plan) or goals.shortfalls(facts, plan):
        missed = {
            (p.month, p.style, p.material, p.line) for p in goals.missed_pins(facts, facts.quarter.pins, plan)
        }
        held = tuple(p for p in facts.quarter.pins if (p.month, p.style, p.material, p.line) not in missed)
        elastic = Elastic(QuarterFacts(replace(facts.quarter, pins=held)), plan)
        program = _held_still(elastic)
        measures: dict[Measure, Sum] = {
            "unplanned_value": elastic.months.unplanned,
            "late_value": elastic.months.late,
        }
        for measure, goal in measures.items():
            cost = elastic.model.vector(goal)
            answer = replace(program, cost=cost).solve(clock)
            if answer.values is None:
                return None
            if (found := _read(elastic, measure, answer)).hours or found.cloth:
                return found
            program = program.capping(cost, answer.objective + EPSILON)
    return _in_extras(facts, plan, clock)


def _in_extras(facts: QuarterFacts, plan: Plan, clock: Clock) -> ShadowPrices | None:
    """The ordered work stays where it is, and all that could be sold beyond it is entered as orders."""
    runs = totals(plan.runs, run_part)
    pieces = totals(plan.runs, product_key)
    pieces.update(
        {product: quantity for product, quantity in facts.demand.items() if facts.profit[product] > 0}
    )
    elastic = Elastic(QuarterFacts(facts.quarter.only_sewing(pieces.items())), plan)
    lots = {run: Sum() for run in runs}
    for lot, variable in elastic.months.lots.items():
        if run_part(lot) in lots:
            lots[run_part(lot)][variable] = 1
    for run, quantity in runs.items():
        elastic.model.require(lots[run] >= quantity)
    unsold = weighted((v, max(float(facts.profit[p]), 0)) for p, v in elastic.months.left_out.items())
    answer = replace(_held_still(elastic), cost=elastic.model.vector(unsold)).solve(clock)
    return None if answer.values is None else _read(elastic, "extra_profit", answer)


def _held_still(elastic: Elastic) -> Program:
    program = elastic.compile()
    program = program.ignoring(program.whole)
    columns = [column for lever in elastic.levers.values() for column in lever]
    raised = [lever[0] for change, lever in elastic.levers.items() if isinstance(change, Hours)]
    program = program.fixing(np.array(columns, dtype=np.int32), 0).fixing(
        np.array(raised, dtype=np.int32), EPSILON
    )
    program.row_upper[elastic.enough_cloth] = np.inf
    bought = [lever[0] for change, lever in elastic.levers.items() if isinstance(change, Cloth)]
    return program.fixing(np.array(bought, dtype=np.int32), EPSILON / 100)


def _read(elastic: Elastic, measure: Measure, answer: Answer) -> ShadowPrices:
    hours, cloth = {}, {}
    for change, lever in elastic.levers.items():
        if (gain := round(-float(answer.reduced_costs[lever[0]]), 2)) > 0:
            if isinstance(change, Hours):
                hours[change.line, change.month] = gain
            elif isinstance(change, Cloth) and change.date == elastic.facts.last_arrival_for(
                elastic.starts[0]
            ):
                cloth[change.material] = gain
    return ShadowPrices(measure, hours, cloth)
