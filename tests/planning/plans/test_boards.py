"""A schedule's edits go through the functions that a quarter plan's do."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import records as r
from factory import store
from planning import plans
from planning.engine.board import edits as e
from planning.engine.core.keys import OrderKey
from planning.models import StoredPlan
from planning.plans import boards
from tests.planning.schedules import START, dated_factory, store_schedule

SATURDAY = date(2027, 1, 9)
NEW = OrderKey("PO-9", "", "TEE", "JER")


@pytest.fixture
def schedule(planner, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    store.save_factory(dated_factory())
    return store_schedule(planner, store.load_factory(), bound_line_hours=700.0)


def add_new_order(*supplies):
    tables = {
        "materials": [r.Material("JER", "Jersey")],
        "styles": [r.Style("TEE", "Tee", Decimal(60))],
        "products": [r.Product("TEE", "JER", Decimal(5), Decimal(1))],
        "components": [r.Component("TEE", "", "RIB", Decimal("0.01"))],
        "orders": [r.Order("PO-9", "042", "TEE", "JER", 100, due=date(2027, 1, 22))],
        "supplies": [r.Supply("JER", date(2027, 1, 11), Decimal(100)), *supplies],
    }
    store.upsert(tables)


def test_an_edit_is_told_undone_and_guarded_against_another_planner(schedule, planner):
    edited = plans.edit(schedule, [e.MoveStrip("L1", 2, "L2", before=1)], planner, revision=1)
    assert edited.changes.last().text == (
        "Moved PO-1/20 from Line 1 to Line 2: ready 6 January, on time; no other order is made late;"
        " one more changeover; 60 h more work"
    )
    assert edited.summary["line_hours"] == schedule.summary["line_hours"] + 60
    assert edited.summary["bound_line_hours"] is None
    with pytest.raises(plans.Conflict, match="planner: Moved PO-1/20"):
        plans.edit(schedule, [e.PinStrip("L1", 2)], planner, revision=1)
    assert plans.undo(edited, planner).content() == schedule.content()


def test_approved_and_past_days_are_frozen(schedule, planner, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 11))
    with pytest.raises(plans.Refused, match="PO-1/10 on Line 1 is frozen"):
        plans.edit(schedule, [e.RemoveStrip("L1", 1)], planner)
    approved = plans.approve(schedule, ["2027-01"], planner, comment="Linen is late")
    moved = plans.edit(approved, [e.MoveStrip("L2", 1, "L1", before=3)], planner)
    assert boards.open_from(moved) == date(2027, 2, 1)
    assert moved.fingerprints["2027-01"] == schedule.fingerprints["2027-01"]


def test_hours_are_the_plans_own_until_it_is_approved(schedule, planner):
    plans.edit(schedule, [e.PinStrip("L1", 3)], planner)
    longer = plans.edit(schedule, [e.SetHours("L1", SATURDAY, Decimal(8))], planner)
    assert SATURDAY in {task.date for task in longer.tables().days}
    assert not store.load_table("calendar")
    assert plans.input_changes(longer) == []
    assert "not in the calendar: L1 9 Jan" in plans.carrying_on(longer).cautions[-1]
    assert plans.undo(longer, planner).records() == schedule.records()
    assert plans.undo(longer, planner).content() == schedule.content()
    plans.redo(longer, planner)
    assert plans.redo(longer, planner).records() == longer.records()
    approved = plans.approve(longer, [], planner, comment="Linen is late")
    assert list(store.load_table("calendar")) == [r.CalendarDay("L1", SATURDAY, Decimal(8))]
    assert plans.input_changes(approved) == []


def test_a_search_leaves_the_next_days_alone_once_a_schedule_is_in_force(schedule, planner, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 2, 4))
    assert boards.searched_from(schedule) == date(2027, 2, 4)
    plans.approve(schedule, ["2027-01"], planner, comment="Linen is late")
    assert boards.searched_from(schedule) == date(2027, 2, 9)


@pytest.mark.parametrize("derived", [False, True])
def test_a_new_order_is_taken_in_with_its_style_and_cloth(schedule, planner, derived):
    if derived:  # as a schedule that follows recorded output is
        StoredPlan.objects.update(source=schedule.snapshot)
    add_new_order()
    assert boards.new_orders(schedule) == [NEW]
    placed = plans.edit(schedule, [e.FindBestPlace(*NEW)], planner)
    [strip] = [strip for strip in placed.tables().strips if strip.order == NEW]
    assert (strip.quantity, strip.first_day) == (100, date(2027, 1, 11))
    assert boards.new_orders(placed) == plans.input_changes(placed) == []
    assert boards.new_orders(plans.undo(placed, planner)) == [NEW]


def test_a_new_order_is_not_placed_on_supplies_that_have_gone(schedule, planner):
    add_new_order(replace(dated_factory().supplies[1], quantity=Decimal(2)))
    with pytest.raises(plans.Refused, match="supplies of RIB have changed"):
        plans.edit(schedule, [e.FindBestPlace(*NEW)], planner)
