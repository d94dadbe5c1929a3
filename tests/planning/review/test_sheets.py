"""The sheets for cutting, the store, the wall and the customer."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from factory.records import CalendarDay, Supply
from planning import plans
from planning.engine.check.checker import check
from planning.engine.method import Result
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work as Lot
from planning.engine.schedule.layout import lay_out
from planning.engine.schedule.tables import plan_of
from planning.review.materials import requirements
from planning.review.sheets.week import cutting_week
from planning.review.work import Work
from tests.planning.engine.schedule.awkward import awkward_factory
from tests.planning.schedules import START, by_hand, dated_factory, store_schedule

pytestmark = pytest.mark.django_db


def with_settings(factory, **changes):
    return replace(factory, settings=replace(factory.settings, **changes))


def test_cutting_is_listed_in_the_week_in_which_it_begins(read):
    stored = store_schedule(None, with_settings(dated_factory(), cutting_days=2))
    first = read("print_cutting", stored, week="2027-01-04")
    assert (
        "Mon 4 Jan 2027 Thu 31 Dec 2026 Line 1 L1 PO-1/10 Camp shirt CAMP Oxford OXF Navy S 4, M 26 30 30.00"
        in first
    )
    assert "Tue 12 Jan 2027 Fri 8 Jan 2027 Line 1 L1 PO-1/20" in first
    assert "Nothing to print" in read("print_cutting", stored, week="2027-01-11")
    assert "Wed 3 Feb 2027 Mon 1 Feb 2027 Line 2 L2 PO-2 Polo POLO Linen LIN 40 80.00 m" in read(
        "print_cutting", stored, week="2027-02-01"
    )


def test_shortages_come_first_then_what_is_too_late(read, download):
    """The rib is enough for 100 of the 120 polos, and their linen comes after they are due."""
    oxford, rib, linen = dated_factory().supplies
    supplies = oxford, replace(rib, quantity=Decimal(10)), replace(linen, reference="<b>7")
    stored = store_schedule(None, dated_factory(supplies=supplies))
    rows = download("print_materials", stored)["Cloth and trims"]
    assert [(row[0], *row[2:5]) for row in rows] == [
        ("RIB", "Short", datetime(2027, 1, 29), 2),
        ("LIN", "3 days too late", datetime(2027, 1, 29), 240),
        ("OXF", "In store", datetime(2027, 1, 4), 500),
        ("RIB", "In store", datetime(2027, 2, 1), 10),
    ]
    text = read("print_materials", stored, show="short")
    assert "<b>7 1 Feb 2027 PO-2" in text
    assert "Oxford" not in text


def test_cloth_that_comes_on_the_day_named_makes_the_late_order_punctual():
    factory = with_settings(dated_factory(), cutting_days=2, finishing_days=1)
    late = requirements(Work(store_schedule(None, factory)))[0]
    assert (late.material, late.in_store_by) == ("LIN", date(2027, 1, 25))
    for day, count in ((25, 0), (26, 1)):
        supplies = (*factory.supplies[:2], Supply("LIN", date(2027, 1, day), Decimal(240)))
        assert store_schedule(None, replace(factory, supplies=supplies)).summary["late_orders"] == count


def test_cloth_in_store_is_not_too_late_for_a_replan():
    book = replace(
        with_settings(dated_factory(), cutting_days=2).for_schedule(date(2027, 1, 11)), planned_since=START
    )
    work = Work(plans.store_result(book, by_hand(book), None))
    assert [own.material for own in requirements(work) if own.is_trouble] == ["LIN"]


def test_overtime_on_a_day_off_needs_cloth_that_is_cut_by_friday():
    factory = dated_factory(calendar=[CalendarDay("", date(2027, 1, 9), Decimal(8))])
    work = Work(store_schedule(None, with_settings(factory, cutting_days=1)))
    assert (
        work.facts.in_store_by(date(2027, 1, 9))
        == work.facts.in_store_by(date(2027, 1, 8))
        == date(2027, 1, 7)
    )


def any_schedule(book):
    facts = ScheduleFacts(book)
    stock, lots = facts.stock.copy(), {}
    for key, pieces in facts.open_pieces.items():
        for line in facts.working_lines(key.product)[:1] if pieces else ():
            lots.setdefault(line, []).append(Lot(key, pieces))
    plan = plan_of(facts, {line: lay_out(facts, line, own, stock) for line, own in lots.items()})
    return plans.store_result(book, Result(plan, check(facts, plan), "schedule", 0.1), None)


@pytest.mark.parametrize("seed", range(12))
def test_the_sheets_hold_all_the_work_and_the_plan_stands_on_their_dates(seed):
    work = Work(any_schedule(awkward_factory(seed).for_schedule()))
    facts, found = work.facts, requirements(work)
    needed = facts.needs.of((key.product, pieces) for key, pieces in facts.open_pieces.items())
    listed, short = Counter(), Counter()
    for own in found:
        listed[own.material] += own.amount
        short[own.material] += 0 if own.supply else own.amount
    assert listed == needed
    assert +short == needed - Counter({code: facts.stock.free(code) for code in needed})

    last_moment = tuple(
        Supply(own.material, own.in_store_by, Decimal(own.amount) / 10**6) for own in found if own.supply
    )
    assert not list(
        ScheduleFacts(replace(facts.book, supplies=last_moment)).stock.after(work.tasks).shortages()
    )

    tables = [paper.table for week in work.weeks for paper in cutting_week(work, week)]
    cut = sum(row[[c.label for c in t.columns].index("Pieces")] for t in tables for row in t.rows)
    assert cut == sum(task.quantity for task in work.tasks)


def test_a_quarter_plan_has_these_sheets_too(stored, make, read):
    assert "Mon 4 Jan 2027 Line 2 L2 Camp shirt CAMP Linen LIN 70" in read("print_cutting", stored)
    assert "Linen LIN In store 4 Jan 2027" in read("print_materials", stored)
    for sheet in ("print_cutting", "print_materials", "print_board"):
        assert "Nothing to print" in read(sheet, make(days=False))


def test_a_customer_reads_what_is_sewn_and_what_is_late(read):
    first, second, *rest = dated_factory().orders
    orders = [replace(first, done=100), replace(second, status="provisional"), *rest]
    text = read("print_deliveries", store_schedule(None, dated_factory(orders=orders)), customer="042")
    assert "340 100 4 Jan 2027 7 Jan 2027 15 Jan 2027 On time" in text
    assert "On time, provisional" in text
    assert "2 Feb 2027 29 Jan 2027 4 days late" in text
    assert "PO-3" not in text
    without_linen = store_schedule(None, dated_factory(supplies=dated_factory().supplies[:2]))
    assert "No date yet for 120" in read("print_deliveries", without_linen)


def test_sheets_follow_a_week_from_saturday_to_thursday(get, read):
    days = ("Sat", "Sun", "Mon", "Tue", "Wed", "Thu")
    stored = store_schedule(None, with_settings(dated_factory(), work_days=days, week_starts="Sat"))
    for sheet in ("print_week", "print_cutting", "print_board"):
        assert "9 Jan – 14 Jan 2027" in read(sheet, stored, week="2027-01-09", weeks=1)
    (paper,) = get("print_board", stored, week=START - date.resolution * 2, paper="a3-wide").context["papers"]
    assert (paper.size, paper.subtitle[:19]) == ("a3-wide", "4 Jan – 14 Jan 2027")
