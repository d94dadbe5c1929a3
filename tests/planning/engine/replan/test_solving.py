import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from factory.records import Demand, Fund, Order, Output, Pin
from planning.engine.core.plan import RunRow, Task, totals
from planning.engine.method import Options
from planning.engine.quarter import optimal
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.changes import RunChange, run_changes
from planning.engine.replan.progress import QuarterProgress
from planning.engine.replan.solving import replan
from planning.engine.replan.standing import PlanInForce
from tests.builders import MONTHS, quarter_with
from tests.planning.engine.replan.cases import SHIRT, cloth, jan, pieces, planned, sewn, shipped, shop

PATIENT = Options(time_limit=120)
TWO_A_DAY = planned(*((day, 2) for day in shop().working_days("2027-01")[:17]))


def replanned(*args, **options):
    made = replan(*args, options=PATIENT, **options)
    assert made.result.verdict.broken == ()
    return made


def test_ordered_50_sewn_and_shipped_10_plans_40():
    plan = replanned(shop(output=[sewn(jan(4), 10)], shipments=[shipped(jan(5), 10)]), jan(11)).result.plan
    assert pieces(plan.months) == pieces(plan.deliveries) == pieces(plan.days) == 40


def test_planned_34_sewn_14_leaves_20_at_every_replan():
    quarter, standing = shop(34, output=[sewn(jan(4), 14)]), TWO_A_DAY
    for day in (jan(11), jan(11), jan(12)):
        standing = replanned(quarter, day, standing).standing
        assert pieces(standing.plan.months) == pieces(standing.tasks(since=day)) == 20


def test_frozen_work_that_was_not_sewn_comes_back_at_the_next_replan():
    quarter = shop(34, output=[sewn(jan(4), 14)])
    first = replanned(quarter, jan(11), TWO_A_DAY, frozen_days=3)
    assert first.standing.tasks(jan(11), jan(14)) == TWO_A_DAY.tasks(jan(11), jan(14))
    assert pieces(first.result.plan.days) == 14
    assert pieces(replanned(quarter, jan(14), first.standing).result.plan.days) == 20


def test_yesterdays_finished_task_is_not_planned_again():
    plan = replanned(shop(34, output=[sewn(jan(4), 2)]), jan(5), TWO_A_DAY).result.plan
    assert plan.days == tuple(TWO_A_DAY.tasks(since=jan(5)))


def test_a_hand_edit_survives_two_replans():
    quarter, pins = shop(34, output=[sewn(jan(4), 2)]), [Pin("2027-01", *SHIRT, 10)]
    first = replanned(quarter, jan(5), TWO_A_DAY, pins=pins)
    quarter = replace(quarter, output=(*quarter.output, sewn(jan(5), 3)))
    second = replanned(quarter, jan(6), first.standing, pins=first.pins)
    january = [totals(made.result.plan.months, lambda row: row.month)["2027-01"] for made in (first, second)]
    assert january == [8, 5]
    assert second.pins == (Pin("2027-01", *SHIRT, 5),)


def test_more_sewn_than_ordered_leaves_nothing_to_plan():
    made = replanned(shop(34, output=[sewn(jan(9), 40, "T1")]), jan(11), TWO_A_DAY)
    assert made.result.plan.months == made.result.verdict.problems == ()
    assert [(s.how, s.was, s.now) for s in run_changes(TWO_A_DAY, made.standing, jan(11))] == [
        ("dropped", 24, 0)
    ]


def test_what_no_longer_fits_moves_on_and_is_listed():
    made = replanned(shop(34), jan(18), TWO_A_DAY)
    first, second = run_changes(TWO_A_DAY, made.standing, jan(18))
    assert first == RunChange("2027-01", "L1", *SHIRT, 14, 20, jan(18), jan(18))
    assert (first.how, second.how, second.now) == ("more", "new", 14)


def test_a_full_line_on_plan_does_not_lose_the_piece_that_it_has_begun():
    quarter = shop(30, funds=[Fund("L1", "2027-01", Decimal(12))])  # a piece and a half a day
    standing = PlanInForce(optimal.solve(quarter, PATIENT).plan)
    made = replanned(replace(quarter, output=(sewn(jan(4), 1),)), jan(5), standing)
    assert pieces(made.result.plan.days) == 29


def with_extras(**changes):
    """Ten ordered shirts in January with ten extras, and ten more ordered ones in February."""
    standing = planned((jan(4), 10), (date(2027, 2, 1), 10))
    plan = replace(standing.plan, extras=(RunRow("2027-01", "L1", *SHIRT, 10),))
    plan = replace(plan, days=(*plan.days, Task(jan(5), "L1", *SHIRT, 10)))
    quarter = shop(20, demand=[Demand(*SHIRT, 10)], output=[sewn(jan(4), 20)], **changes)
    return replanned(quarter, date(2027, 2, 1), PlanInForce(plan)).result


def test_extras_sewn_as_planned_stay_extras():
    plan = with_extras().plan
    assert (plan.runs, plan.extras) == ((RunRow("2027-02", "L1", *SHIRT, 10),), ())


def test_extras_in_store_go_to_an_order_that_would_be_short():
    result = with_extras(supplies=[cloth(20)])
    assert (result.plan.runs, result.verdict.score.unplanned_value) == ((), 0)


@pytest.fixture(scope="module")
def best():
    return PlanInForce(optimal.solve(quarter_with(), PATIENT).plan)


def following(standing, day, share=lambda: 1):
    output = (
        Output(t.date, t.line, t.style, t.material, int(t.quantity * share()))
        for t in standing.tasks(before=day)
    )
    return quarter_with(output=output)


@pytest.mark.parametrize("day", [jan(13), date(2027, 2, 1), date(2027, 2, 17)])
def test_a_plan_that_was_followed_keeps_its_runs(best, day):
    quarter = following(best, day)
    assert QuarterProgress(quarter, best, day).risks == []
    made = replanned(quarter, day, best, frozen_days=1)
    assert made.result.plan.runs == best.remainder(made.quarter).runs
    assert all(
        abs(s.now - s.was) <= 2 for s in run_changes(best, made.standing, day)
    )  # an extra may fill a gap


@pytest.mark.parametrize("seed", range(4))
def test_whatever_was_sewn_the_replan_keeps_the_rules_and_accounts_for_every_piece(best, seed):
    draw = random.Random(seed)
    day = jan(4) + timedelta(draw.randrange(80))
    quarter = following(best, day, lambda: draw.uniform(0.3, 1.4))
    made = replanned(quarter, day, best, frozen_days=draw.randrange(4), kept_months=MONTHS[: seed % 2])
    facts, plan = QuarterFacts(quarter), made.result.plan
    assert all(task.date >= made.quarter.settled.before for task in plan.days)
    assert made.standing.tasks(before=day) == [
        Task(r.date, r.line, r.style, r.material, r.quantity) for r in quarter.output if r.quantity
    ]
    served = sum(row.quantity * facts.price[row.style, row.material] for row in made.standing.promises())
    assert served + made.result.verdict.score.unplanned_value == facts.book_value


def test_a_rush_order_joins_without_moving_the_rest():
    orders = [Order("A", "042", *SHIRT, 34), Order("RUSH", "OUN", "OFFICE", "LIN", 5)]
    made = replanned(shop(orders=orders, output=[sewn(jan(4), 2)]), jan(5), TWO_A_DAY)
    assert {(s.style, s.how) for s in run_changes(TWO_A_DAY, made.standing, jan(5)) if s.was != s.now} == {
        ("OFFICE", "new")
    }
