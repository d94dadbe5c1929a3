from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factory.records import Ban, Credit, Demand, Fund, Holiday, Order, Pin
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.settle import from_date
from tests.planning.engine.replan.cases import SHIRT, cloth, jan, pieces, planned, sewn, shipped, shop

MARCH = date(2027, 3, 31)


def left(quarter, day=date(2027, 1, 11), *args, **options):
    """Pieces to sew, and the pieces that the cloth would do for."""
    facts = QuarterFacts(from_date(quarter, day, *args, **options))
    return facts.to_sew[SHIRT], facts.stock.free("LIN", MARCH) / facts.needs[SHIRT]["LIN"]


@pytest.mark.parametrize(
    ("output", "shipments", "expected"),
    [
        ([sewn(jan(4), 10)], [shipped(jan(5), 10)], (40, 990)),
        ([sewn(jan(4), 10)], [], (40, 990)),
        ([], [shipped(jan(5), 10)], (40, 990)),
        ([sewn(jan(4), 10)], [shipped(jan(5), 4)], (40, 990)),
        ([sewn(jan(4), 4)], [shipped(jan(5), 10)], (40, 990)),
        ([sewn(jan(8), 10)], [shipped(jan(5), 10)], (40, 990)),  # output entered at the week's end
        ([sewn(jan(4), 70)], [], (0, 930)),
        ([], [shipped(jan(5), 70)], (0, 930)),
        ([sewn(jan(4), 0)], [], (50, 1000)),
        ([sewn(jan(9), 10, line="T1")], [], (40, 990)),  # a Saturday, on a line that has no such rate
        ([sewn(jan(11), 10)], [shipped(jan(12), 10)], (50, 1000)),
        ([sewn(date(2026, 12, 30), 10)], [], (50, 1000)),
        ([sewn(jan(4), 10)], [shipped(date(2026, 12, 30), 5)], (35, 990)),
    ],
)
def test_each_piece_made_counts_once(output, shipments, expected):
    assert left(shop(output=output, shipments=shipments)) == expected


def test_a_shipment_from_old_stock_takes_no_cloth_that_had_not_come():
    assert left(shop(supplies=[cloth(3), cloth(40, jan(20))], shipments=[shipped(jan(5), 10)])) == (40, 40)


def test_output_beyond_the_recorded_cloth_is_accepted_and_taken_from_the_next_supply():
    assert left(shop(supplies=[cloth(5), cloth(40, jan(20))], output=[sewn(jan(5), 10)])) == (40, 35)


def test_pieces_shipped_beyond_an_order_are_not_there_for_another():
    orders = [Order("A", "042", *SHIRT, 10), Order("B", "OUN", *SHIRT, 10)]
    quarter = shop(orders=orders, output=[sewn(jan(4), 15)], shipments=[shipped(jan(5), 12)])
    assert QuarterFacts(from_date(quarter, jan(11))).open_pieces == {
        ("A", "", *SHIRT): 0,
        ("B", "", *SHIRT): 7,
    }


def test_unshipped_pieces_go_where_a_milestone_needs_them():
    orders = [Order("A", "042", *SHIRT, 100), Order("B", "OUN", *SHIRT, 6000)]
    quarter = shop(orders=orders, output=[sewn(jan(4), 2000)], supplies=[cloth(9000)])
    assert from_date(quarter, date(2027, 2, 1)).settled.credits == (Credit("2027-01", "B", *SHIRT, 2000),)


def test_januarys_milestone_is_not_traded_for_one_that_february_can_still_meet():
    half = Order("A", "042", *SHIRT, 3000)
    thirds = [Order("B", "OUN", *SHIRT, 2000), Order("B", "OUN", "CHINO", "TWL", 1100)]
    rest = from_date(shop(orders=[half, *thirds], output=[sewn(jan(4), 1352)]), date(2027, 2, 1))
    assert rest.settled.credits == (Credit("2027-01", "B", *SHIRT, 1352),)


def test_unshipped_pieces_follow_the_deliveries_of_the_plan():
    orders = [Order("0", "OUN", *SHIRT, 10), Order("A", "042", *SHIRT, 10)]
    rest = from_date(shop(orders=orders, output=[sewn(jan(4), 12)]), jan(11), planned((jan(4), 10)))
    assert {c.reference: c.quantity for c in rest.settled.credits} == {"A": 10, "0": 2}


def test_pieces_sewn_ahead_of_the_plan_go_to_a_milestone_first():
    orders = [Order("A", "042", *SHIRT, 10), Order("B", "OUN", *SHIRT, 6000)]
    rest = from_date(shop(orders=orders, output=[sewn(jan(4), 10)]), jan(11), planned((MARCH, 10)))
    assert rest.settled.credits == (Credit("2027-01", "B", *SHIRT, 10),)


def test_surplus_lowers_the_demand_for_extras():
    quarter = shop(output=[sewn(jan(4), 70)], demand=[Demand(*SHIRT, 100)])
    assert from_date(quarter, jan(11)).demand == (Demand(*SHIRT, 80),)


def test_only_the_hours_of_the_open_days_are_left():
    fund = QuarterFacts(from_date(shop(), jan(18))).fund
    assert (fund["L1", "2027-01"], fund["L1", "2027-02"]) == (8, 16)


@pytest.mark.parametrize(("day", "months_open"), [(date.min, 3), (jan(1), 3), (MARCH, 1), (date.max, 0)])
def test_any_day_will_do(day, months_open):
    assert sum(map(bool, QuarterFacts(from_date(shop(), day, frozen_days=0)).days.values())) == months_open


def test_a_pin_loses_the_pieces_sewn_in_its_month():
    pins = [
        Pin("2027-01", *SHIRT, 9),
        Pin("2027-02", *SHIRT, 20),
        Pin("2027-02", *SHIRT, 3, "L2"),
        Pin("2027-03", *SHIRT, 7),
    ]
    output = [sewn(jan(4), 5), sewn(date(2027, 2, 1), 6), sewn(date(2027, 2, 1), 4, "L2")]
    assert from_date(shop(pins=pins, output=output), date(2027, 2, 8)).pins == (
        Pin("2027-02", *SHIRT, 10),
        Pin("2027-02", *SHIRT, 0, "L2"),
        Pin("2027-03", *SHIRT, 7),
    )


PLAN = planned((jan(7), 2), (jan(8), 2), (jan(11), 2), (jan(12), 2), (date(2027, 2, 1), 2))


def frozen(quarter, **options):
    work = from_date(quarter, jan(8), PLAN, **options).settled.work
    return [(row.date, row.quantity) for row in work if row.date >= jan(8)]


def test_frozen_days_are_working_days_and_keep_their_tasks():
    rest = from_date(shop(10), jan(8), PLAN, frozen_days=2)
    assert rest.settled.before == jan(12)
    assert frozen(shop(10), frozen_days=2) == [(jan(8), 2), (jan(11), 2)]
    assert QuarterFacts(rest).to_sew[SHIRT] == 6


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"output": [sewn(jan(7), 7)]}, [(jan(8), 2), (jan(11), 1)]),
        ({"supplies": [cloth(1), cloth(50, jan(11))]}, [(jan(8), 1), (jan(11), 2)]),
        ({"holidays": [Holiday(jan(8))]}, [(jan(11), 2), (jan(12), 2)]),
        ({"bans": [Ban("L1", "LIN")]}, []),
        ({"funds": [Fund("L1", "2027-02", Decimal(16))]}, []),
    ],
)
def test_a_frozen_task_loses_what_is_made_already_or_cannot_be_sewn(changes, expected):
    assert frozen(shop(10, **changes), frozen_days=2) == expected


def test_a_kept_month_keeps_the_tasks_that_it_has_left():
    assert frozen(shop(10), kept_months=["2027-01"]) == [(jan(8), 2), (jan(11), 2), (jan(12), 2)]
    assert QuarterFacts(from_date(shop(10), jan(8), PLAN, kept_months=["2027-01"])).days["2027-01"] == ()


days = st.dates(jan(1), MARCH)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.builds(sewn, days, st.integers(0, 40)), max_size=4),
    st.lists(st.builds(shipped, days, st.integers(0, 40), st.sampled_from("AB")), max_size=4),
    days,
)
def test_no_piece_is_lost_or_counted_twice(output, shipments, day):
    orders = [Order("A", "042", *SHIRT, 50), Order("B", "OUN", *SHIRT, 30)]
    rest = from_date(shop(orders=orders, output=output, shipments=shipments), day)
    made = pieces(row for row in output if row.date < day)
    sent = {o: pieces(s for s in shipments if s.date < day and s.reference == o.reference) for o in orders}
    in_store = max(made - sum(sent.values()), 0)
    unshipped = sum(max(order.quantity - sent[order], 0) for order in orders)
    assert QuarterFacts(rest).to_sew[SHIRT] == max(unshipped - in_store, 0)
    assert pieces(rest.settled.work) == max(made, sum(sent.values()))
