"""Cloth, buffers, stopping and notes in the search. A line sews 200 tees a day."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import records as r
from planning.engine.method import Options, Watch
from planning.engine.schedule import cloth_turns, lots
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from tests.planning.engine.test_quarter_tables import CREW, factory, tees

QUICKLY = Options(iterations=3000)


def april(day):
    return date(2027, 4, day)


def book(*orders, settings=(), **tables):
    tables = factory(*orders, **{"lines": [CREW], "funds": []} | tables)
    return replace(tables, settings=replace(tables.settings, **dict(settings))).for_schedule()


def in_turn(tables):
    facts = ScheduleFacts(tables)
    wanted = lots.whole_orders(facts, facts.open_pieces)
    return [lot.order.reference for lot in cloth_turns.wisely_ordered(facts, wanted, facts.stock)]


def deliveries(*days):
    return [r.Supply("JER", april(day), Decimal(400)) for day in days]


@pytest.mark.parametrize(("weight", "turns", "late"), [(1, "AB", 400 * 11), (5, "BA", 400 * 12)])
def test_cloth_that_is_too_late_for_one_of_two_orders_goes_to_the_weightier(weight, turns, late):
    orders = tees(400, "A", due=april(8)), tees(400, "B", due=april(9), weight=Decimal(weight))
    tables = book(*orders, supplies=deliveries(1, 19))
    assert in_turn(tables) == list(turns)
    assert solve(tables, QUICKLY).verdict.score.late_piece_days == late


def test_a_large_order_that_can_start_on_a_part_of_its_cloth_takes_none_from_an_earlier_one():
    orders = tees(400, "A", due=april(2)), tees(1600, "B", due=april(14))
    assert in_turn(book(*orders, supplies=deliveries(1, 5, 7, 9, 13))) == ["A", "B"]


def test_buffer_days_are_kept_where_they_cost_nothing_and_make_no_order_late():
    orders = [tees(400, f"O{n}", due=april(30)) for n in range(6)] + [tees(400, "TIGHT", due=april(20))]
    for seed in range(3):
        plan = solve(book(*orders, settings={"buffer_days": 12}), replace(QUICKLY, seed=seed)).plan
        assert plan.strips[0].reference == "TIGHT"
        assert not any(row.days_late for row in plan.completions)


def test_the_search_stops_once_its_plan_is_proven_the_best():
    looks = []
    watch = Watch(cancelled=lambda: looks.append(1) or len(looks) > 300)
    orders = (tees(100, f"O{n}", due=april(30)) for n in range(30))
    result = solve(book(*orders), Options(time_limit=600), watch)
    assert result.bound_line_hours == pytest.approx(float(result.verdict.score.line_hours), rel=0.001)


def test_a_search_without_time_says_so():
    orders = [tees(100, f"O{n}", due=april(2)) for n in range(200)]
    assert "More time" in solve(book(*orders), Options(time_limit=0)).notes[0]
    assert solve(book(*orders), QUICKLY).notes == ()


def test_a_pinned_strip_that_no_longer_fits_is_named():
    order = tees(400, due=april(30))
    plan = solve(book(order), QUICKLY).plan
    pinned = replace(plan, strips=tuple(replace(strip, pinned=True) for strip in plan.strips))
    assert solve(book(order), replace(QUICKLY, near=pinned)).notes == ()
    (note,) = solve(book(order, supplies=deliveries(19)), replace(QUICKLY, near=pinned)).notes
    assert "SO1 on L1" in note


def test_a_piece_that_is_begun_on_a_frozen_day_is_no_reason_to_move_its_order():
    """A piece takes two thirds of a day, so the three just fill their two days."""
    tables = book(tees(3, due=april(2)), settings={"min_run": 1})
    tables = replace(tables, styles=tuple(replace(style, minutes=Decimal(1600)) for style in tables.styles))
    plan = solve(tables, QUICKLY).plan
    two_lines = replace(tables, lines=(CREW, replace(CREW, code="L2")))
    assert [task.quantity for task in plan.days] == [1, 2]
    assert solve(two_lines, replace(QUICKLY, near=plan, frozen_before=april(2))).plan.days == plan.days
