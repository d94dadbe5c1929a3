"""The hard rules hold on random factories, however awkward, empty or overbooked, however short the time."""

from dataclasses import replace
from decimal import Decimal

import pytest

from factory import synthetic
from factory.records import Ban
from planning.engine.check.checker import check
from planning.engine.check.rules import month_hours
from planning.engine.core.clock import Untimed
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options
from planning.engine.quarter import days, deliveries, extras, lines
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.first_fit import trimmed
from planning.engine.quarter.lots import Lot, Stages, rows_of
from planning.engine.quarter.optimal import solve
from planning.engine.quarter.search import tuning
from tests.builders import quarter_with
from tests.planning.engine.awkward import awkward_quarter, modern_quarter

ROUNDING_PIECES = 3
BRIEFLY = Options(iterations=4)


def assert_sound(quarter, result):
    plan, verdict = result.plan, check(quarter, result.plan)
    assert verdict.broken == ()
    assert verdict == result.verdict
    assert bool(plan.days) == bool(plan.runs or plan.extras)
    assert sum(row.quantity for row in plan.weeks()) == sum(row.quantity for row in plan.runs + plan.extras)
    assert result.bound_hours is None or result.bound_hours <= verdict.score.cost_hours + 1e-6
    planned = totals(plan.months, lambda row: (row.month, row.style, row.material))
    assert all(planned[pin.month, pin.style, pin.material] <= pin.quantity for pin in quarter.pins)


def value_that_still_fits(quarter, plan):
    """Of one product, in one line's spare hours, from cloth that is there all month and that nothing uses."""
    facts = QuarterFacts(quarter)
    busy = month_hours(facts, plan.runs)
    sewn = totals(plan.runs, lambda row: (row.style, row.material))
    pinned = {(pin.style, pin.material) for pin in quarter.pins}
    values = [0]
    used = facts.needs.of(sewn.items())
    for product, pieces in (facts.to_sew - sewn).items():
        for (line, month), fund in facts.fund.items():
            if fund and facts.may_sew(line, *product) and product not in pinned:
                fits = min(pieces, (fund - busy[line, month]) // facts.piece_hours(line, product.style))
                for material, usage in facts.needs[product].items():
                    fits = min(
                        fits, (facts.stock.free(material, facts.days[month][0]) - used[material]) // usage
                    )
                values.append((fits - ROUNDING_PIECES) * min(tier.price for tier in facts.tiers[product]))
    return max(values)


@pytest.mark.parametrize("seed", range(50))
def test_awkward_quarters(seed, monkeypatch):
    if seed % 2:  # half of them take the way of a large quarter
        monkeypatch.setattr(tuning, "EXACT_LOTS", 0)
    quarter = awkward_quarter(seed) if seed < 26 else modern_quarter(seed)
    result = solve(quarter, BRIEFLY)
    assert_sound(quarter, result)
    assert value_that_still_fits(quarter, result.plan) <= QuarterFacts(quarter).book_value / 1000


def test_an_empty_plan_does_not_pass_for_a_full_one():
    assert value_that_still_fits(quarter_with(), Plan()) > 20_000


@pytest.mark.parametrize("seed", range(100, 140))
def test_extras_leave_the_ordered_work_of_an_overbooked_quarter_as_it_is(seed, monkeypatch):
    """The lots wait for deliveries that all the orders would need, but the planned pieces do not."""
    monkeypatch.setattr(extras.ExtrasModel, "_join_and_start_runs", lambda *_: None)  # it runs out of time
    quarter = awkward_quarter(seed, pins=False)
    quarter = replace(quarter, orders=tuple(replace(o, quantity=20 * o.quantity) for o in quarter.orders))
    facts = QuarterFacts(quarter)
    stages = Stages(facts, facts.to_sew)
    last_days = {
        Lot(month, line, *product, day): 1
        for product in facts.to_sew
        for line in facts.lines_for(*product)[:1]
        for month in facts.months
        for day in stages.days(month, *product)[-1:]
    }
    lots = trimmed(facts, stages, last_days)
    assert rows_of(extras.best_extras(facts, lots, None, Untimed())[0]) == rows_of(lots)


@pytest.mark.parametrize("changeover", [0, 8])
@pytest.mark.parametrize("goal", ["max-min", "near"])
def test_the_bound_on_hours_holds_when_another_goal_comes_first(goal, changeover, monkeypatch):
    monkeypatch.setattr(tuning, "EXACT_LOTS", 0)
    quarter = quarter_with(changeover_hours=Decimal(changeover))
    cheapest = solve(quarter, BRIEFLY)
    slow = solve(replace(quarter, bans=(Ban("L1", "LIN"),)), Options(time_limit=0)).plan
    options = Options(time_limit=1, near=slow) if goal == "near" else Options(time_limit=1, objective=goal)
    assert cheapest.verdict.problems == ()
    assert (solve(quarter, options).bound_hours or 0) <= cheapest.verdict.score.cost_hours


def test_the_same_seed_and_iterations_give_the_same_plan_whatever_the_time_limit():
    quarter = synthetic.generate("small", seed=3, load=1.1).for_quarter()
    first, second = (solve(quarter, Options(time_limit=limit, iterations=6)) for limit in (0, 60))
    assert first.plan == second.plan != solve(quarter, Options(time_limit=0)).plan


@pytest.mark.parametrize("seed", range(40, 80))
def test_with_no_time_at_all(seed):
    quarter = modern_quarter(seed) if seed % 2 else awkward_quarter(seed)
    assert_sound(quarter, solve(quarter, Options(time_limit=0)))


def test_a_longer_search_of_an_overbooked_quarter_leaves_out_no_more_value():
    quarter = synthetic.generate("paper", seed=0, load=1.1).for_quarter()
    short, long = (solve(quarter, Options(iterations=count)).verdict.score for count in (0, 10))
    assert short.small_batches + short.small_runs == long.small_batches + long.small_runs == 0
    assert (long.unplanned_value, long.cost_hours) <= (short.unplanned_value, short.cost_hours)


def test_with_no_time_the_orders_are_still_planned():
    assert solve(quarter_with(), Options(time_limit=0)).verdict.score.unplanned_value == 0


@pytest.mark.parametrize("seed", range(80, 100))
def test_each_model_alone_keeps_the_rules(seed):
    quarter = modern_quarter(seed) if seed % 2 else awkward_quarter(seed)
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
