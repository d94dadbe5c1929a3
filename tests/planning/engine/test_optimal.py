"""What a planner may expect of a generated plan."""

import threading
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby

import pytest

from factory import records as r
from factory import synthetic
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.frozen import only
from planning.engine.core.plan import BatchRow, Plan, RunRow, totals
from planning.engine.method import Cancelled, Options, Watch
from planning.engine.quarter import days, deliveries, lines, months
from planning.engine.quarter.optimal import solve
from tests.builders import MONTHS, quarter_with, small_factory

JAN, FEB, MAR = MONTHS
FACTORY = small_factory()


def kinds(result):
    return [problem.kind for problem in result.verdict.problems]


def batches(plan):
    return totals(plan.months, lambda row: (row.month, row.style))


def test_the_small_factory_gets_its_best_plan_and_the_proof_every_time():
    result = solve(quarter_with())
    assert result.verdict.problems == ()
    # Every style on its fastest line. Office shirts need three runs and camp shirts, 770 h, two.
    assert result.verdict.score.cost_hours == result.bound_hours == 3080 + 6 * 8
    assert result.verdict.score.extra_profit == 400 * 1 + 700 * Decimal("2.5")
    assert solve(quarter_with()).plan == result.plan


def test_a_style_that_no_line_can_sew_is_a_problem_and_the_rest_is_planned():
    result = solve(quarter_with(bans=[r.Ban("T1", "TWL")]))
    assert kinds(result) == [Kind.NO_LINE]
    assert result.verdict.score.unplanned_value == 600 * 14
    assert result.hours_short_percent is None


def test_a_shortage_of_one_cloth_costs_no_other_order_even_to_save_a_changeover():
    orders = [*FACTORY.orders[:4], r.Order("SO-4", "OUN", "CHINO", "TWL", 1)]
    supplies = [replace(s, quantity=Decimal(2000)) if s.material == "OXF" else s for s in FACTORY.supplies]
    result = solve(quarter_with(orders=orders, supplies=supplies, changeover_hours=Decimal(40)))
    assert [(p.material, p.amount) for p in result.verdict.problems] == [("OXF", 200 * 10)]


def test_pieces_without_a_price_are_planned_too():
    products = [replace(p, price=Decimal(0)) for p in FACTORY.products]
    assert solve(quarter_with(products=products)).verdict.problems == ()


def test_pins_outrank_the_goals_and_zero_forbids():
    pins = [r.Pin(JAN, "OFFICE", "LIN", 0), r.Pin(MAR, "CAMP", "LIN", 700, line="L1")]
    result = solve(quarter_with(pins=pins))
    assert (JAN, "OFFICE") not in batches(result.plan)
    assert RunRow(MAR, "L1", "CAMP", "LIN", 700) in result.plan.runs
    assert set(kinds(result)) == {Kind.LATE}


def test_a_pin_that_cannot_hold_is_named_and_no_rule_bends_for_it():
    result = solve(quarter_with(pins=[r.Pin(JAN, "OFFICE", "OXF", 500)]))
    assert [problem.message for problem in result.verdict.problems] == [
        "Office shirt in Oxford in January is pinned at 500, but planned at 0"
    ]


def test_a_replan_of_an_unchanged_quarter_changes_nothing():
    quarter = synthetic.generate("small", seed=3).for_quarter()
    first = solve(quarter, Options(gap=0.05, time_limit=120)).plan
    assert solve(quarter, Options(near=first, time_limit=120)).plan.runs == first.runs


def test_a_replan_moves_only_what_a_pin_forces_even_off_a_slow_line():
    runs = (RunRow(FEB, "L1", "CAMP", "LIN", 1200), RunRow(MAR, "L1", "CAMP", "LIN", 1000))
    quarter = quarter_with(orders=FACTORY.orders[2:4], pins=[r.Pin(MAR, "CAMP", "LIN", 1100)])
    near = Plan(tuple(BatchRow(row.month, row.style, row.material, row.quantity) for row in runs), (), runs)
    assert solve(quarter, Options(near=near)).plan.runs == tuple(replace(row, quantity=1100) for row in runs)


def test_a_kept_month_stays_row_for_row_and_its_cloth_is_not_used_twice():
    first = solve(quarter_with()).plan
    grown = quarter_with(orders=[*FACTORY.orders, r.Order("SO-9", "MILL", "OFFICE", "LIN", 900)])
    result = solve(grown, Options(near=first, keep_months=(FEB,)))
    assert only(result.plan, FEB.__eq__) == only(first, FEB.__eq__) != Plan()
    assert result.verdict.broken == ()
    assert result.verdict.score.unplanned_value > 0
    assert result.bound_hours <= result.verdict.score.cost_hours


def test_max_min_evens_out_the_batches_whatever_the_smallest_order():
    orders = [r.Order("A", "042", "OFFICE", "LIN", 3600), r.Order("B", "OUN", "CHINO", "TWL", 30)]
    plan = solve(quarter_with(orders=orders, min_batch=0), Options(objective="max-min")).plan
    assert sorted(batches(plan).values()) == [30, 1800, 1800]


def test_progress_is_reported_and_a_cancel_ends_the_search():
    heard, stop = [], threading.Event()

    def report(progress):
        heard.append(progress)
        if progress.score:
            stop.set()

    quarter = synthetic.generate("paper", seed=1).for_quarter()
    with pytest.raises(Cancelled):
        solve(quarter, Options(time_limit=3600, gap=0), Watch(report, stop.is_set))
    assert heard[-1].score.unplanned_value == 0
    assert heard[-1].bound_hours is None or heard[-1].bound_hours < heard[-1].score.cost_hours
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("search")]


def test_months_alone_come_with_their_deliveries():
    assert check(quarter_with(), months.choose(quarter_with())).problems == ()


def test_lines_alone_take_the_fastest_and_split_only_what_overflows_in_full_runs():
    fixed = Plan((BatchRow(JAN, "OFFICE", "LIN", 2100), BatchRow(FEB, "CAMP", "LIN", 1000)))
    assert lines.assign(quarter_with(), fixed).runs == (
        RunRow(JAN, "L1", "OFFICE", "LIN", 1600),
        RunRow(JAN, "L2", "OFFICE", "LIN", 500),
        RunRow(FEB, "L2", "CAMP", "LIN", 1000),
    )


def test_lines_alone_never_repair_the_months():
    quarter = quarter_with()
    plan = lines.assign(
        quarter, Plan((BatchRow(JAN, "OFFICE", "OXF", 1200), BatchRow(JAN, "CHINO", "TWL", 1500)))
    )
    plan = days.schedule(quarter, plan)
    assert sum(task.quantity for task in plan.days) == sum(row.quantity for row in plan.runs) == 2700
    told = [problem.message for problem in check(quarter, plan).broken]
    assert {"Trouser line is 50 h over in January", "Oxford is 2,400 m short in January"} <= set(told)


def test_deliveries_alone_serve_the_milestone_first():
    orders = [r.Order("A", "MILL", "OFFICE", "LIN", 1000), r.Order("B", "042", "OFFICE", "LIN", 2000)]
    fixed = Plan((BatchRow(FEB, "OFFICE", "LIN", 1000), BatchRow(MAR, "OFFICE", "LIN", 2000)))
    sent = deliveries.allocate(quarter_with(orders=orders), fixed).deliveries
    assert [(d.month, d.reference, d.quantity) for d in sent] == [
        (FEB, "B", 1000),
        (MAR, "A", 1000),
        (MAR, "B", 1000),
    ]


def styles_in_turn(plan, line):
    return [style for style, _ in groupby(task.style for task in plan.days if task.line == line)]


def test_a_line_sews_something_else_until_its_cloth_comes():
    runs = (RunRow(FEB, "L1", "OFFICE", "OXF", 1000), RunRow(FEB, "L1", "CAMP", "LIN", 1125))
    plan = days.schedule(quarter_with(), Plan(runs=runs))
    assert styles_in_turn(plan, "L1") == ["CAMP", "OFFICE"]
    assert min(task.date for task in plan.days if task.material == "OXF") == date(2027, 2, 15)


def test_early_cloth_goes_to_the_line_that_has_nothing_else_to_sew():
    supplies = [
        r.Supply("LIN", date(2027, 2, 1), Decimal(1300)),
        r.Supply("LIN", date(2027, 2, 15), Decimal(9000)),
        r.Supply("OXF", date(2027, 2, 1), Decimal(2000)),
    ]
    orders = [r.Order("A", "OUN", *p, n) for *p, n in (("CAMP", "LIN", 2825), ("OFFICE", "OXF", 1000))]
    quarter = quarter_with(supplies=supplies, orders=orders)
    runs = (
        RunRow(FEB, "L1", "CAMP", "LIN", 1125),
        RunRow(FEB, "L1", "OFFICE", "OXF", 1000),
        RunRow(FEB, "L2", "CAMP", "LIN", 1700),
    )
    plan = Plan((BatchRow(FEB, "CAMP", "LIN", 2825), BatchRow(FEB, "OFFICE", "OXF", 1000)), (), runs)
    plan = days.schedule(quarter, deliveries.allocate(quarter, plan))
    assert check(quarter, plan).broken == ()
    assert styles_in_turn(plan, "L1") == ["OFFICE", "CAMP"]
