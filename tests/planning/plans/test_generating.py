from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import store
from factory.records import Fund, Order, Output, Pin
from factory.tables.spec import Setting
from planning import jobs, plans
from planning.engine.core import frozen
from planning.engine.editing.edits import MoveBatch
from planning.engine.quarter import optimal
from planning.engine.replan.settle import from_date
from planning.engine.replan.standing import PlanInForce
from planning.models import PlanKind, StoredPlan
from tests.builders import small_factory
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, pieces
from tests.planning.plans.stored import fresh, store_by_hand

pytestmark = pytest.mark.django_db
MORE_CHINOS = {"orders": [Order("SO-4", "OUN", "CHINO", "TWL", 650)]}


def refusing(quarter, options, watch):
    raise jobs.Failed("No luck")


def proving(quarter, options, watch):
    result = optimal.solve(quarter, options, watch)
    return replace(result, bound_hours=float(result.verdict.score.cost_hours))


def january(stored):
    return frozen.only(stored.tables(), JAN.__eq__)


def test_a_plan_appears_only_when_its_job_is_done(planner, run_jobs):
    store.save_factory(small_factory())
    stored, job = plans.generate("2027-Q1", planner, name=" First\n try ")
    assert not stored.finished
    assert not StoredPlan.objects.exists()
    assert [done.result for done in run_jobs()] == [{"plan": stored.pk}]
    stored = fresh(stored)
    assert (str(stored), stored.job, stored.state, stored.problems()) == ("First try", job, "draft", ())
    assert sum(row.quantity for row in stored.tables().months) == 7000
    assert stored.quarter_records() == plans.current_quarter()


def test_the_same_generation_twice_is_one_job_unless_the_data_changed(planner):
    store.save_factory(small_factory())
    first = plans.generate("2027-Q1", planner)
    assert plans.generate("", None, time_limit=20) == first
    assert plans.generate("2027-Q1", planner, method="1968")[1] != first[1]
    store.upsert(MORE_CHINOS)
    assert plans.generate("2027-Q1", planner)[1] != first[1]


def test_a_failed_or_cancelled_job_leaves_no_plan_and_a_retry_fills_the_same_id(planner, run_jobs, settings):
    store.save_factory(small_factory())
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"bad": f"{__name__}.refusing"}
    plans.generate("2027-Q1", planner, method="bad")
    stored, job = plans.generate("2027-Q1", planner)
    jobs.cancel(job)
    assert [ended.error for ended in run_jobs()] == ["No luck"]
    assert not StoredPlan.objects.exists()
    with pytest.raises(plans.Refused, match="not been made yet"):
        plans.approve(stored, [], planner)
    jobs.retry(job)
    run_jobs()
    assert list(StoredPlan.objects.all()) == [stored]


def test_the_ural_has_its_own_queue(stored):
    assert plans.generate("", None, method="ural4")[1].queue == "ural4"


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("2027-Q5", {}, "is not a quarter"),
        ("9999-Q4", {}, "is not a quarter"),
        ("2030-Q1", {}, "no orders and no hours"),
        ("", {"method": "magic"}, "not one of: schedule"),
        ("", {"objective": "luck"}, "not one of: hours"),
        ("", {"time_limit": 0}, "from 1 to 3600"),
        ("", {"time_limit": float("nan")}, "from 1 to 3600"),
    ],
)
def test_refusals(name, options, reason):
    store.save_factory(small_factory())
    with pytest.raises(plans.Refused, match=reason):
        plans.generate(name, None, **options)
    assert not StoredPlan.with_unfinished.exists()


def test_an_empty_database_is_refused():
    with pytest.raises(plans.Refused, match="no settings yet"):
        plans.generate("2027-Q1", None)


@pytest.mark.parametrize("method", ["optimal", "1968"])
def test_a_later_plan_keeps_the_approved_month(stored, planner, run_jobs, method):
    plans.approve(stored, [JAN], planner)
    store.upsert(MORE_CHINOS)
    later, _ = plans.generate("", planner, method=method)
    run_jobs()
    later = fresh(later)
    assert january(later) == january(stored)
    assert plans.locked_months(later) == (JAN,)
    assert [sum(pieces(later.tables(), style)) for style in ("OFFICE", "CHINO")] == [4200, 650]


def test_the_bound_of_a_later_plan_counts_the_approved_hours(stored, planner, run_jobs, settings):
    settings.PLANNING_METHODS = {"optimal": f"{__name__}.proving"}
    plans.approve(stored, [JAN], planner)
    later, _ = plans.generate("", planner)
    run_jobs()
    assert fresh(later).summary["bound_hours"] == pytest.approx(fresh(later).summary["cost_hours"], abs=0.02)


def test_a_reopened_month_is_planned_afresh(stored, planner, run_jobs):
    plans.approve(stored, [JAN], planner)
    plans.reopen(JAN, planner)
    store.upsert({"pins": [Pin(JAN, "CAMP", "LIN", 0)]})
    later, _ = plans.generate("", planner)
    run_jobs()
    assert pieces(fresh(later).tables(), "CAMP")[0] == 0


def test_a_plan_from_todays_data_keeps_the_hand_edits(stored, planner, run_jobs):
    stored = plans.edit(stored, [MoveBatch(JAN, "CAMP", "", MAR, 333)], planner)
    store.upsert(MORE_CHINOS)
    later, _ = plans.generate("", planner, around=stored)
    run_jobs()
    later = fresh(later)
    assert (later.pins(), later.problems(), plans.input_changes(later)) == (stored.pins(), (), [])
    assert pieces(later.tables(), "CAMP") == [1167, 0, 1033]
    assert sum(pieces(later.tables(), "CHINO")) == 650


def test_after_an_approved_replan_a_new_plan_starts_from_what_was_sewn(
    stored, planner, run_jobs, monkeypatch
):
    today = date(2027, 1, 6)
    monkeypatch.setattr(store, "today", lambda: today)
    plans.approve(stored, [JAN], planner)
    store.upsert({"output": [Output(date(2027, 1, 4), "L1", "OFFICE", "LIN", 90)]})
    entered = plans.current_quarter()
    quarter = from_date(entered, today, PlanInForce(stored.tables()))
    replan = plans.store_result(
        quarter, optimal.solve(quarter), planner, kind=PlanKind.REPLAN, source=entered
    )
    plans.approve(replan, [JAN], planner, comment="Behind", replace=True)
    later, _ = plans.generate("", planner)
    run_jobs()
    later = fresh(later)
    assert later.kind == PlanKind.REPLAN
    assert pieces(later.tables(), "OFFICE")[0] == 0
    assert sum(pieces(later.tables(), "OFFICE")) == 4200 - 90 - pieces(replan.tables(), "OFFICE")[0]
    assert plans.input_changes(later) == []
    assert plans.approve(later, [], planner, comment="Fine").month_states == {
        JAN: "draft",
        FEB: "approved",
        MAR: "approved",
    }


@pytest.mark.parametrize(
    ("sewn", "today", "linen"),
    [
        (None, date(2027, 3, 1), 4450),  # January's 1,500 office and 1,700 camp shirts take 5,550 m
        (500, date(2027, 1, 20), 4450),  # what is recorded is not counted twice
        (500, date(2027, 2, 1), 9000),  # the month is over, and that is all it sewed
        (2000, date(2027, 1, 20), 3450),
    ],
)
def test_approved_work_draws_on_the_next_quarters_cloth(stored, planner, monkeypatch, sewn, today, linen):
    monkeypatch.setattr(store, "today", lambda: today)

    def opening():
        return sum(s.quantity for s in plans.current_quarter("2027-Q2").supplies if s.material == "LIN")

    assert opening() == 10000
    plans.approve(stored, [JAN], planner)
    if sewn:
        store.upsert({"output": [Output(date(2027, 1, 11), "L1", "OFFICE", "LIN", sewn)]})
    assert opening() == linen


def test_a_plan_keeps_its_input_and_says_what_changed(stored):
    assert plans.input_changes(stored) == []
    elsewhere = {
        "funds": [Fund("L1", "2027-04", Decimal(1))],
        "output": [Output(date(2027, 1, 4), "L1", "CAMP", "LIN", 9)],
    }
    store.upsert(elsewhere)
    assert plans.input_changes(stored) == []
    orders = [*MORE_CHINOS["orders"], Order("SO-5", "042", "CAMP", "LIN", 5)]
    store.upsert({"orders": orders, "settings": [Setting("min_batch", "600")]})
    assert [(c.table, c.key, c.text) for c in plans.input_changes(stored)] == [
        ("settings", "min_batch", "Value 1000 → 600"),
        ("orders", "SO-4 / CHINO / TWL", "Quantity 600 → 650"),
        ("orders", "SO-5 / CAMP / LIN", "Added, customer 042, quantity 5"),
    ]
    assert fresh(stored).quarter_records().orders == small_factory().for_quarter().orders


def test_a_what_if_differs_on_purpose():
    what_if = store_by_hand(kind=PlanKind.WHAT_IF, factory=replace(small_factory(), holidays=()))
    store.upsert(MORE_CHINOS)
    assert plans.input_changes(what_if) == []
