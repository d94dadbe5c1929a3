from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory.records import Ban, Order, Pin, Supply
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft, judge, standing
from planning.engine.editing.edits import MoveBatch, MoveRun, Release, SetQuantity, apply
from planning.engine.quarter import days
from planning.engine.quarter.facts import QuarterFacts
from tests.builders import quarter_with, small_factory
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, on_lines, pieces, plan_by_hand

SMALL = "Camp shirt in March is a small batch: 700 pieces, under 1,000"


def edited(*edits, locked=(), **changes):
    """Each edit on its own, as a planner makes them. Gives the draft and what is newly wrong with it."""
    facts, draft = QuarterFacts(quarter_with(**changes)), Draft(plan_by_hand())
    for edit in edits:
        draft, _ = apply(facts, draft, [edit], locked)
    return draft, [p.message for p in judge(facts, draft, locked).problems if p.message != SMALL]


def test_the_plan_by_hand_has_one_flaw():
    assert [problem.message for problem in check(quarter_with(), plan_by_hand()).problems] == [SMALL]


def test_a_typed_quantity_changes_that_cell_alone_and_pins_it():
    draft, told = edited(SetQuantity(FEB, "OFFICE", "LIN", 1400))
    assert pieces(draft.plan, "OFFICE") == [1500, 1400, 1200]
    assert draft.pins == (Pin(FEB, "OFFICE", "LIN", 1400),)
    assert draft.outdated == ("deliveries", "runs", "extras", "days")
    assert told == ["100 Office shirt in Linen for Harbour Stores (order SO-1, 1,200 EUR) are not planned"]


def test_too_many_pieces_are_kept_and_told_once():
    draft, told = edited(SetQuantity(JAN, "OFFICE", "LIN", 1600))
    assert pieces(draft.plan, "OFFICE") == [1600, 1500, 1200]
    assert told == ["100 more Office shirt in Linen are planned than are ordered"]


def test_outdated_extras_and_days_are_kept_but_not_blamed():
    draft, told = edited(MoveBatch(MAR, "CAMP", "", JAN, 200), min_batch=500)
    assert on_lines(draft.plan, JAN, "CAMP") == {"L2": 1700}  # 595 h, and the extras held 70 h more
    assert (draft.plan.extras, draft.plan.days) == (plan_by_hand().extras, plan_by_hand().days)
    assert told == []


def test_an_overload_is_told_in_hours_and_not_repaired():
    draft, told = edited(MoveRun(JAN, "OFFICE", "", "L1", "L2"))
    assert told == ["Line 2 is 750 h over in January"]
    assert draft.pins == (Pin(JAN, "OFFICE", "LIN", 0, "L1"), Pin(JAN, "OFFICE", "LIN", 1500, "L2"))
    assert draft.outdated == ("extras", "days")


def test_moved_pieces_use_free_hours_on_other_lines_before_they_overload():
    draft, told = edited(
        MoveBatch(FEB, "OFFICE", "", MAR, 1000), min_run=100, min_batch=100, half_threshold=10**6
    )
    assert on_lines(draft.plan, MAR, "OFFICE") == {"L1": 2000, "L2": 200}
    assert told == []


@pytest.mark.parametrize("pinned", [False, True])
def test_other_work_makes_room_unless_it_is_pinned_to_its_line(pinned):
    """Only Line 1 may sew oxford. For 700 more in February its linen shirts must make way."""
    pin = [MoveRun(FEB, "OFFICE", "", "L1", "L2", 1), MoveRun(FEB, "OFFICE", "", "L2", "L1", 1)] * pinned
    supplies = [replace(s, date=date(2027, 1, 1)) for s in small_factory().supplies]
    draft, told = edited(*pin, MoveBatch(MAR, "OFFICE", "", FEB, 700), supplies=supplies, min_batch=500)
    assert on_lines(draft.plan, FEB, "OFFICE") == ({"L1": 2200} if pinned else {"L1": 1700, "L2": 500})
    assert told == ["Line 1 is 90 h over in February"] * pinned


def test_a_missed_milestone_is_told():
    _, told = edited(MoveBatch(JAN, "OFFICE", "", FEB, 600), min_batch=0, min_run=0)
    assert "Harbour Stores is 1,200 EUR short of the 12,000 EUR due by the end of January" in told


def test_pieces_are_taken_from_the_customer_without_a_milestone():
    orders = [*small_factory().orders, Order("SO-0", "MILL", "OFFICE", "LIN", 400)]
    more = SetQuantity(JAN, "OFFICE", "LIN", 1900)
    draft, told = edited(
        more, MoveBatch(JAN, "OFFICE", "", MAR, 900), orders=orders, half_threshold=30000, min_run=0
    )
    assert [
        (d.customer, d.quantity) for d in draft.plan.deliveries if (d.month, d.style) == (JAN, "OFFICE")
    ] == [("042", 1000)]
    assert not [message for message in told if "short of" in message]


def test_cloth_that_has_not_come_is_told():
    _, told = edited(MoveBatch(MAR, "OFFICE", "OXF", JAN, 100))
    assert told == ["Oxford is 200 m short in January"]


@pytest.mark.parametrize(("arrival", "fits"), [(24, True), (25, False)])
def test_cloth_too_late_in_the_month_is_told_before_days_are_laid_out(arrival, fits):
    """300 oxford shirts take 135 h, and Line 1 has 45 h on each of February's days."""
    supplies = [s for s in small_factory().supplies if s.material != "OXF"]
    supplies.append(Supply("OXF", date(2027, 2, arrival), Decimal(3000)))
    draft, told = edited(MoveBatch(MAR, "OFFICE", "OXF", FEB, 300), supplies=supplies, min_batch=700)
    assert told == (
        [] if fits else ["Oxford comes too late for Line 1: from 2027-02-25 on it is 44.1 h short"]
    )
    quarter = quarter_with(supplies=supplies)
    assert (not check(quarter, days.schedule(quarter, standing(draft))).broken) == fits


@pytest.mark.parametrize("order", [1, -1])
def test_more_in_one_month_and_less_in_another_leaves_every_material_whole(order):
    edits = [SetQuantity(FEB, "OFFICE", "", 1700), SetQuantity(MAR, "OFFICE", "", 1000)][::order]
    draft, _ = edited(*edits)
    assert pieces(draft.plan, "OFFICE") == [1500, 1700, 1000]
    assert sum(pieces(draft.plan, "OFFICE", "OXF")) == 1200


def test_moving_a_whole_batch_forbids_all_its_materials_in_that_month():
    draft, _ = edited(MoveBatch(MAR, "OFFICE", "", FEB))
    assert {(p.material, p.quantity) for p in draft.pins if p.month == MAR} == {("LIN", 0), ("OXF", 0)}


def test_a_line_pin_follows_its_cell():
    draft, told = edited(
        MoveRun(MAR, "CAMP", "", "L2", "L1"), MoveBatch(JAN, "CAMP", "", MAR, 100), min_batch=800
    )
    assert on_lines(draft.plan, MAR, "CAMP") == {"L1": 800}
    assert Pin(MAR, "CAMP", "LIN", 800, "L1") in draft.pins
    assert told == []


def test_a_run_may_go_where_it_is_banned_and_is_told():
    _, told = edited(MoveRun(MAR, "OFFICE", "", "L1", "L2", 600))
    assert told == ["Oxford is banned on Line 2, which sews it in March"]


def test_pieces_that_no_line_can_sew_are_told():
    _, told = edited(MoveBatch(FEB, "CHINO", "", MAR), bans=[Ban("T1", "TWL")])
    assert told == ["Twill is banned on Trouser line, which sews it in March"]


def test_pinning_and_releasing_outdate_nothing():
    draft, _ = edited(
        SetQuantity(JAN, "CAMP", "", 1500), SetQuantity(FEB, "CAMP", "", 0), Release(JAN, "CAMP")
    )
    assert draft == replace(Draft(plan_by_hand()), pins=(Pin(FEB, "CAMP", "LIN", 0),))


def test_a_hand_edit_overrules_the_pins_table():
    facts = QuarterFacts(quarter_with(pins=[Pin(MAR, "CAMP", "LIN", 700)]))
    draft, _ = apply(facts, Draft(plan_by_hand()), [MoveBatch(JAN, "CAMP", "", MAR, 300)])
    assert judge(facts, draft).problems == ()
    released, _ = apply(facts, draft, [Release()])
    assert [problem.kind for problem in judge(facts, released).problems] == [Kind.PIN]


def test_the_extras_of_a_locked_month_still_take_their_cloth():
    supplies = [
        replace(s, quantity=Decimal(9600)) if s.material == "LIN" else s for s in small_factory().supplies
    ]
    edit = SetQuantity(MAR, "CAMP", "", 800)
    assert "Linen is 150 m short in March" in edited(edit, supplies=supplies, locked=[JAN])[1]
    assert "Linen is 150 m short in March" not in edited(edit, supplies=supplies)[1]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (SetQuantity(FEB, "CAMP", "", -1), "whole number of pieces from 0"),
        (SetQuantity(FEB, "CAMP", "", 1.5), "whole number of pieces"),
        (SetQuantity(FEB, "CAMP", "", 10**9), "to 100,000,000"),
        (SetQuantity("2027-04", "CAMP", "", 1), "“2027-04” is not a month"),
        (SetQuantity(FEB, "NONE", "", 1), "no style “NONE”"),
        (SetQuantity(FEB, "CAMP", "TWL", 1), "Nobody has ordered Camp shirt in Twill"),
        (SetQuantity(JAN, "CAMP", "", 1), "January is approved"),
        (MoveBatch(MAR, "CAMP", "", JAN), "January is approved"),
        (MoveBatch(MAR, "CAMP", "", MAR), "another month"),
        (MoveBatch(MAR, "CAMP", "", FEB, 701), "March has 700 Camp shirt"),
        (MoveBatch(MAR, "CAMP", "", FEB, 0), "from 1"),
        (MoveBatch(FEB, "CAMP", "", MAR), "February has 0 Camp shirt"),
        (MoveRun(MAR, "CAMP", "", "L1", "L2"), "Line 1 has 0 Camp shirt in March"),
        (MoveRun(MAR, "CAMP", "", "L2", "L2"), "another line"),
        (MoveRun(MAR, "CAMP", "", "L2", "L9"), "no line “L9”"),
        (Release(), "Nothing is pinned"),
    ],
)
def test_refusals_say_why(edit, reason):
    with pytest.raises(Refused, match=reason):
        edited(edit, locked=[JAN])
