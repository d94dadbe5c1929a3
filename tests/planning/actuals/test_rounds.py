"""What must hold from one week, or one quarter, to the next."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import store
from factory.models import MODELS
from factory.records import Component, Order, Output, StockCount
from factory.store.replacing import replace_cells
from factory.store.undoing import undo_import
from planning import plans
from planning.engine.editing.edits import MoveBatch
from planning.engine.method import Options
from planning.engine.quarter import optimal
from planning.engine.replan.settle import from_date
from planning.engine.replan.standing import PlanInForce
from planning.models import PlanKind, StoredPlan
from tests.builders import small_factory
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, pieces
from tests.planning.plans.stored import fresh, store_by_hand
from tests.planning.schedules import START, dated_factory, store_schedule


@pytest.fixture
def on(db, monkeypatch):
    """`on(6)` makes it 6 January."""

    def set_today(day):
        for module in (store, store.reading):
            monkeypatch.setattr(module, "today", lambda: date(2027, 1, day))

    set_today(START.day)
    return set_today


def camp(day, count):
    return Output(date(2027, 1, day), "L1", "CAMP", "OXF", count, None, "PO-1", "10")


def oxford():
    return plans.following().position.materials.accounts["OXF"].in_store


def test_done_is_as_of_the_day_on_which_it_came(on):
    first, *rest = dated_factory().orders
    store.save_factory(dated_factory(orders=[replace(first, done=100), *rest]))
    on(6)
    store.upsert({"output": [camp(4, 30), camp(5, 40)], "orders": [replace(first, done=100, weight=2)]})
    assert plans.current_book().orders[0].done == 170
    store.upsert({"orders": [replace(first, done=175)]})
    assert plans.current_book().orders[0].done == 175


def test_a_new_usage_holds_from_today_and_undoing_it_leaves_no_trace(on):
    store.save_factory(dated_factory(output=[camp(4, 30)]))
    on(6)
    rows = [
        {"style": p.style, "material": p.material, "price": 1, "usage": 2} for p in dated_factory().products
    ]
    replace_cells("products", rows)
    store.upsert({"output": [camp(5, 10), camp(6, 100)]})
    assert oxford() == 500 - 40 - 200
    undo_import()
    assert (oxford(), store.load_table("usages")) == (500 - 140, ())


def test_a_deleted_component_or_order_brings_nothing_back(on):
    store.save_factory(
        dated_factory(output=[camp(4, 30)], components=[Component("CAMP", "", "OXF", Decimal(1))])
    )
    store.delete("components", MODELS["components"].objects.all())
    store.delete("orders", MODELS["orders"].objects.filter(item="10"))
    assert (oxford(), plans.current_book().orders[0].done) == (440, 0)


def test_with_nothing_changed_a_replan_moves_nothing(on, api_as, run_jobs):
    store.save_factory(dated_factory())
    first = plans.approve(store_schedule(), [JAN], None)
    on(6)
    store.upsert({"output": [camp(4, 30), camp(5, 70)]})
    api = api_as("planner")
    made = api.post("/api/v1/replans/", {"replan_approved": True, "frozen_days": 0}, format="json").json()
    run_jobs()
    replan = StoredPlan.objects.get(pk=made["id"])
    assert replan.tables().days == tuple(
        task for task in first.tables().days if task.date.day not in (4, 5) or task.month != JAN
    )
    told = api.get(f"/api/v1/plans/{replan.pk}/changes/").json()
    assert (told["orders"], plans.input_changes(replan)) == ([], [])


def test_generate_asks_about_days_without_output(on, planner_client, api_as):
    store.save_factory(dated_factory())
    plans.approve(store_schedule(), [JAN], None)
    on(6)
    form = {"method": "schedule", "time_limit": 1}
    assert "unrecorded" in planner_client.post("/plans/generate/", form).context["form"].errors
    assert planner_client.post("/plans/generate/", form | {"unrecorded": "idle"}).status_code == 302
    [warning] = api_as("erp").post("/api/v1/plans/", {}).json()["warnings"][-1:]
    assert "The 100 pieces planned there are taken as sewn" in warning


def test_the_next_quarter_says_how_its_opening_stock_was_found(on, api_as):
    factory = small_factory()
    later = Order("NEXT", "042", "CAMP", "LIN", 5000, "2027-Q2")
    sewn = Output(date(2027, 1, 4), "L1", "OFFICE", "LIN", 1000)
    store.save_factory(replace(factory, orders=(*factory.orders, later), output=(sewn,)))

    def linen():
        return sum(row.quantity for row in plans.current_quarter("2027-Q2").supplies if row.material == "LIN")

    told = api_as("erp").post("/api/v1/plans/", {"quarter": "2027-Q2"}).json()["warnings"]
    assert (linen(), "still have 6,000 pieces open" in told[0]) == (8000, True)
    store.upsert({"counts": [StockCount("LIN", date(2027, 4, 1), Decimal(700))]})
    assert linen() == 700


def test_an_order_cancelled_in_an_approved_month_is_named_with_the_way_on(on, planner_client, run_jobs):
    store.save_factory(small_factory())
    approved = plans.approve(store_by_hand(), [JAN], None)
    gone = next(row.reference for row in approved.tables().deliveries if row.month == JAN)
    store.delete("orders", MODELS["orders"].objects.filter(reference=gone))
    later, _job = plans.generate("2027-Q1", None)
    run_jobs()
    for address in ("/plans/generate/", f"/plans/{later.pk}/approval/"):
        page = planner_client.get(address).text
        assert f"deleted or cut: {gone}" in page
        assert "/actuals/replan/?quarter=2027-Q1" in page


def test_generating_after_an_approved_replan_keeps_the_hand_edits(on, planner, run_jobs):
    store.save_factory(small_factory())
    entered = plans.current_quarter()
    quarter = from_date(entered, START, PlanInForce())
    result = optimal.solve(quarter, Options(time_limit=2))
    replan = plans.store_result(quarter, result, planner, kind=PlanKind.REPLAN, source=entered)
    replan = plans.approve(replan, [JAN], planner, comment="Agreed")
    batch = next(row for row in replan.tables().months if row.month != JAN)
    move = MoveBatch(batch.month, batch.style, batch.material, FEB if batch.month == MAR else MAR, 7)
    edited = plans.edit(replan, [move], planner)
    later, _job = plans.generate_like(edited, planner)
    run_jobs()
    assert set(fresh(later).pins()) == set(edited.pins()) != set()
    assert pieces(fresh(later).tables(), batch.style)[1:] == pieces(edited.tables(), batch.style)[1:]


def test_a_line_is_not_behind_on_days_that_are_taken_as_sewn(on, planner, planner_client):
    store.save_factory(dated_factory())
    plans.approve(store_schedule(planner, store.load_factory()), [JAN], planner, comment="Linen is late")
    on(6)

    def lines_behind():
        return planner_client.get("/actuals/").context["figures"]["lines_behind"]

    assert lines_behind() == 0
    store.upsert({"output": [camp(4, 1)]})
    assert lines_behind() == 1
