"""The repair alone, without the steps that follow it. With time enough it does the same on every run."""

import numpy as np
import pytest

from factory import records as r
from factory import synthetic
from planning.engine.core.clock import Clock
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.neighbourhood import complete
from planning.engine.quarter.search.ranking import priced
from planning.engine.quarter.search.relaxation import with_ties_broken
from planning.engine.quarter.search.repair import repaired
from planning.engine.solver import Model, WarmProgram, total
from tests.builders import MONTHS, quarter_with


def solutions_of(quarter):
    """For each solution: its small batches and runs, its excess of spread, and its cost hours."""
    months, clock = MonthsModel(QuarterFacts(quarter)), Clock.after(120)
    layout = Layout(months)
    ranking = priced(months, layout)
    program = ranking.steered(layout)
    goals = [months.model.vector(goal) for goal in (months.small, months.uneven, months.cost_hours)]
    found = repaired(with_ties_broken(program, layout, 1, 0), layout, ranking.excess_price, 0, clock)
    solutions = [complete(program, values, clock).values for values in found]
    return [tuple(round(goal @ solution) for goal in goals) for solution in solutions]


@pytest.mark.parametrize("seed", range(4))
def test_it_rids_the_relaxation_of_most_small_batches_and_spread_for_few_hours(seed):
    solutions = solutions_of(synthetic.generate("paper", seed=seed).for_quarter())
    (small, excess, hours), (small_left, excess_left, hours_then) = solutions[0], solutions[-1]
    assert small_left + excess_left <= (small + excess) / 3
    assert small + excess > 0
    assert hours_then < 1.01 * hours


def test_it_ends_when_a_pin_keeps_a_batch_small():
    orders = [r.Order("A", "MILL", "CAMP", "LIN", 1500)]
    pins = [r.Pin(MONTHS[0], "CAMP", "LIN", 100)]
    assert solutions_of(quarter_with(orders=orders, pins=pins))[-1][0] == 1


def test_a_soft_limit_holds_while_it_is_worth_its_price_and_can_be_withdrawn():
    model, clock = Model(), Clock.after(60)
    cheap, dear, fixed = model.amount(10), model.amount(10), model.amount(2, 2)
    model.require(cheap + dear == 10)
    program = model.compile(total([cheap]) + 4 * dear)
    warm = WarmProgram(program)
    assert list(warm.solve(clock).values) == [10, 0, 2]
    strong, weak = (warm.soft_limit(model.columns([dear, fixed]), np.ones(2), p) for p in (5, 1))
    weak.hold(least=9)
    assert list(warm.solve(clock).values) == [10, 0, 2]
    strong.hold(least=6)
    assert list(warm.solve(clock).values) == [6, 4, 2]
    strong.hold(least=50)
    assert list(warm.solve(clock).values) == [0, 10, 2]
    strong.hold()
    assert list(warm.solve(clock).values) == [10, 0, 2]
