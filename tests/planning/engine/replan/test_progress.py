from dataclasses import replace
from datetime import date

from factory.records import Order
from planning.engine.check.verdict import Kind
from planning.engine.replan.carry import carry
from planning.engine.replan.progress import OrderState, QuarterProgress, Sewing, cautions
from planning.engine.replan.standing import PlanInForce
from tests.planning.engine.replan.cases import SHIRT, cloth, jan, planned, sewn, shipped, shop

PLAN = planned((jan(4), 20), (jan(5), 20), (date(2027, 2, 1), 10))
APRIL = date(2027, 4, 1)


def test_work_that_the_plan_did_not_have_is_shown_beside_it():
    progress = QuarterProgress(shop(output=[sewn(jan(4), 15), sewn(jan(9), 45, "T1")]), PLAN, jan(11))
    assert progress.sewing == [
        Sewing(jan(4), "L1", *SHIRT, 20, 15),
        Sewing(jan(5), "L1", *SHIRT, 20, 0),
        Sewing(jan(9), "T1", *SHIRT, 0, 45),
    ]
    assert (progress.surplus, progress.risks) == ({SHIRT: 10}, [])


def test_falling_behind_puts_the_order_at_risk():
    progress = QuarterProgress(shop(output=[sewn(jan(4), 15)], shipments=[shipped(jan(4), 6)]), PLAN, jan(5))
    assert progress.orders == [OrderState("A", "042", *SHIRT, ordered=50, shipped=6, ready=9, at_risk=5)]
    assert [(risk.kind, risk.amount) for risk in progress.risks] == [(Kind.UNPLANNED, 37.5)]


def test_cloth_that_comes_late_puts_a_milestone_at_risk():
    quarter = shop(supplies=[cloth(10), cloth(99, jan(20))], thirds_threshold=300, half_threshold=300)
    late = [(r.month, r.amount) for r in QuarterProgress(quarter, PLAN, jan(4)).risks if r.kind == Kind.LATE]
    assert set(late) == {("2027-01", 50), ("2027-02", 100)}


def test_cautions_name_silent_days_and_records_that_do_not_count_yet():
    assert cautions(shop(output=[sewn(jan(4), 0)]), jan(5), PLAN) == []
    quarter = shop(output=[sewn(jan(4), 20), sewn(jan(6), 7)], shipments=[shipped(jan(6), 3)])
    later_output, later_shipments, silent = cautions(quarter, jan(6), PLAN)
    assert later_output.startswith("7 pieces")
    assert later_shipments.startswith("3 shipped")
    assert "1, from 2027-01-05." in silent


def carried(factory, name="2027-Q1", standing=None, day=date(2028, 1, 1)):
    rows = carry(factory, factory.for_quarter(name), standing or PlanInForce(), day)
    orders = {o.reference: o for o in (*factory.orders, *(row.order for row in rows))}
    return replace(factory, orders=tuple(orders.values())), [
        (r.order.reference, r.was, r.order.quantity) for r in rows
    ]


def test_carrying_twice_changes_nothing_and_late_records_correct_it():
    once, rows = carried(shop(output=[sewn(jan(4), 30)], shipments=[shipped(jan(5), 10)]))
    assert rows == [("A from 2027-Q1", 0, 20)]
    assert once.for_quarter("2027-Q2").orders == (Order("A from 2027-Q1", "042", *SHIRT, 20, "2027-Q2"),)
    assert carried(once) == (once, [("A from 2027-Q1", 20, 20)])
    assert carried(replace(once, output=(sewn(jan(4), 50),)))[1] == [("A from 2027-Q1", 20, 0)]


def test_work_that_is_still_planned_is_not_carried():
    assert carried(shop(output=[sewn(jan(4), 15)]), standing=PLAN, day=jan(5))[1] == [
        ("A from 2027-Q1", 0, 5)
    ]


def test_the_next_quarters_work_on_a_carried_order_counts_there_alone():
    once, _ = carried(shop(output=[sewn(jan(4), 30)]))
    later = replace(once, output=(*once.output, sewn(APRIL, 15)), shipments=(shipped(APRIL, 45),))
    assert carried(later)[1] == [("A from 2027-Q1", 20, 20)]
    assert carried(later, "2027-Q2")[1] == [("A from 2027-Q2", 0, 5)]


def test_a_shipment_just_after_the_quarter_is_not_sewn_again():
    assert carried(shop(shipments=[shipped(APRIL, 45)]))[1] == [("A from 2027-Q1", 0, 5)]


def test_long_references_stay_apart_and_within_the_limit():
    orders = [Order("x" * 99 + end, "042", *SHIRT, 5) for end in "12"]
    references = {reference for reference, _, _ in carried(shop(orders=orders))[1]}
    assert [len(reference) for reference in references] == [100, 100]
