"""The hard rules hold on random factories, however awkward, empty or overbooked, however short the time."""

from dataclasses import replace

import pytest

from factory import synthetic
from planning.engine.check.checker import check
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options
from planning.engine.quarter import days, deliveries, extras, lines
from planning.engine.quarter.optimal import solve
from planning.engine.quarter.search import exact
from tests.builders import quarter_with
from tests.planning.engine.awkward import awkward_quarter

BRIEFLY = Options(time_limit=0.5)


def assert_sound(quarter, result):
    plan, verdict = result.plan, check(quarter, result.plan)
    assert verdict.broken == ()
    assert verdict == result.verdict
    assert bool(plan.days) == bool(plan.runs or plan.extras)
    assert sum(row.quantity for row in plan.weeks()) == sum(row.quantity for row in plan.runs + plan.extras)
    assert result.bound_hours is None or result.bound_hours <= verdict.score.cost_hours + 1e-6
    planned = totals(plan.months, lambda row: (row.month, row.style, row.material))
    assert all(planned[pin.month, pin.style, pin.material] <= pin.quantity for pin in quarter.pins)


@pytest.mark.parametrize("seed", range(40))
def test_awkward_quarters(seed, monkeypatch):
    if seed % 2:  # half of them take the way of a large quarter
        monkeypatch.setattr(exact, "MOST_LOTS", 0)
    quarter = awkward_quarter(seed)
    assert_sound(quarter, solve(quarter, BRIEFLY))


@pytest.mark.parametrize("seed", range(40, 80))
def test_with_no_time_at_all(seed):
    quarter = awkward_quarter(seed)
    assert_sound(quarter, solve(quarter, Options(time_limit=0)))


def test_with_no_time_the_orders_are_still_planned():
    assert solve(quarter_with(), Options(time_limit=0)).verdict.score.unplanned_value == 0


@pytest.mark.parametrize("seed", range(80, 100))
def test_each_model_alone_keeps_the_rules(seed):
    quarter = awkward_quarter(seed)
    months = solve(quarter, Options(time_limit=0)).plan.months
    plan = Plan(months)
    for step in (deliveries.allocate, lines.assign, extras.fill, days.schedule):
        plan = step(quarter, plan, Options(time_limit=60, gap=0.2))
    assert plan.months == months
    assert check(quarter, plan).broken == ()


@pytest.mark.parametrize("empty", ["orders", "funds", "supplies"])
def test_a_quarter_without(empty):
    quarter = quarter_with(**{empty: []})
    result = solve(quarter)
    assert_sound(quarter, result)
    assert result.plan.months == ()
    assert result.verdict.score.unplanned_value == (0 if empty == "orders" else 72_900)


def test_a_factory_of_the_papers_size_gets_a_plan_that_misses_nothing_with_its_distance():
    quarter = synthetic.generate("paper", seed=5).for_quarter()
    result = solve(quarter, Options(time_limit=120, gap=0.01))
    assert_sound(quarter, result)
    assert result.verdict.problems == ()
    assert result.verdict.score.cost_hours <= 1.01 * result.bound_hours
    assert result.hours_short_percent == 0


def test_an_overbooked_quarter_fits_once_it_gets_the_hours_that_it_is_said_to_lack():
    quarter = synthetic.generate("small", seed=2, load=1.2).for_quarter()
    quarter = replace(
        quarter, supplies=tuple(replace(s, date=quarter.settings.quarter_start) for s in quarter.supplies)
    )
    quickly = Options(time_limit=120, gap=1000)
    result = solve(quarter, BRIEFLY)
    assert_sound(quarter, result)

    def unplanned_with(percent):
        funds = tuple(
            replace(f, hours=round(f.hours * round(1000 + 10 * percent) / 1000, 3)) for f in quarter.funds
        )
        return solve(replace(quarter, funds=funds), quickly).verdict.score.unplanned_value

    assert (
        unplanned_with(result.hours_short_percent + 0.2)
        == 0
        < unplanned_with(result.hours_short_percent - 0.2)
    )


@pytest.mark.parametrize("seed", range(4))
def test_extras_still_join_runs_when_the_time_for_choosing_new_ones_runs_out(seed, monkeypatch):
    quarter = synthetic.generate("small", seed=seed, load=0.7).for_quarter()
    plan = solve(quarter, Options(time_limit=120, gap=1000)).plan
    monkeypatch.setattr(extras.ExtrasModel, "_join_and_start_runs", lambda *_: None)
    quick = days.schedule(quarter, extras.fill(quarter, plan))
    assert check(quarter, quick).broken == ()
    assert 0 < check(quarter, quick).score.extra_profit <= check(quarter, plan).score.extra_profit * 1.01
