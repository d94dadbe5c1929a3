"""Quarter plans on the tables of a modern factory: calendars, components, crews, and orders of every kind."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import records as r
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.classic import method as classic
from planning.engine.core.clock import Clock, Untimed
from planning.engine.core.plan import Task, totals
from planning.engine.editing.draft import Draft, judge
from planning.engine.editing.edits import MoveBatch, SetQuantity, apply
from planning.engine.method import Options
from planning.engine.offer.model import best_offer
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.optimal import solve
from planning.engine.quarter.shortfall import hours_short_percent
from planning.engine.why import explain
from planning.engine.why.changes import Hours, Percent, changed
from planning.engine.why.doubts import doubts

APRIL, MAY, JUNE = MONTHS = ("2027-04", "2027-05", "2027-06")
QUICKLY = Options(iterations=2)
JERSEY = r.Supply("JER", date(2027, 4, 1), Decimal(50_000))
CREW = r.Line("L1", "", workers=Decimal(5))


def tees(quantity, reference="SO1", **more):
    return r.Order(reference, "ACME", "TEE", "JER", quantity, **more)


def factory(*orders, start=date(2027, 4, 1), cutting_days=0, **tables):
    """A tee takes 12 minutes, so the line sews 5,000 a month."""
    usual = {
        "customers": [r.Customer("ACME", "")],
        "materials": [r.Material("JER", "Jersey"), r.Material("RIB", "Rib")],
        "styles": [r.Style("TEE", "", Decimal(12)), r.Style("POLO", "", Decimal(12))],
        "products": [
            r.Product(s, "JER", Decimal(p), Decimal(1), Decimal(1)) for s, p in (("TEE", 2), ("POLO", 3))
        ],
        "lines": [r.Line("L1", "")],
        "funds": [r.Fund("L1", month, Decimal(1000)) for month in MONTHS],
        "supplies": [JERSEY],
    }
    rows = {name: tuple(rows) for name, rows in (usual | tables).items()}
    return r.Factory(r.Settings(start, cutting_days=cutting_days), orders=orders, **rows)


def quarter(*orders, **tables):
    return factory(*orders, **tables).for_quarter()


def with_rib(day, metres=500, **tables):
    components = [r.Component("TEE", "", "RIB", Decimal("0.1"))]
    supplies = [JERSEY, r.Supply("RIB", day, Decimal(metres))]
    return quarter(tees(2000), components=components, supplies=supplies, **tables)


def april_only(*orders):
    return quarter(*orders, funds=[r.Fund("L1", APRIL, Decimal(1000))])


def sent(plan):
    return totals(plan.deliveries, lambda row: row.reference + row.item)


@pytest.mark.parametrize("method", [solve, classic.solve])
@pytest.mark.parametrize(("cutting_days", "first"), [(0, 14), (2, 16)])
def test_sewing_waits_for_a_component_and_its_cutting(method, cutting_days, first):
    result = method(with_rib(date(2027, 6, 14), cutting_days=cutting_days), QUICKLY)
    assert result.verdict.problems == ()
    assert result.plan.days[0].date == date(2027, 6, first)


def test_an_edit_that_moves_work_before_its_component_is_told_at_once():
    book = with_rib(date(2027, 5, 28))
    facts = QuarterFacts(book)
    draft = Draft(solve(replace(book, pins=(r.Pin(JUNE, "TEE", "JER", 2000),)), QUICKLY).plan)
    for month, kind in ((APRIL, Kind.CLOTH_SHORT), (MAY, Kind.DAY_OVERLOAD)):
        moved, _ = apply(facts, draft, [MoveBatch(JUNE, "TEE", "", month)])
        assert [(p.kind, p.material) for p in judge(facts, moved).broken] == [(kind, "RIB")]


def test_the_offer_is_limited_by_a_component():
    book = with_rib(date(2027, 4, 1), 300, market=[r.Market("TEE", "JER", 0, 9000)])
    assert 2990 < best_offer(book, QUICKLY).rows[0].quantity <= 3000


@pytest.mark.parametrize("seconds", [0, 30])
@pytest.mark.parametrize(
    "book",
    [with_rib(date(2027, 4, 1), 50, cutting_days=3), quarter(tees(14_000), lines=[CREW], funds=[])],
    ids=["too little rib", "too few workers"],
)
def test_a_remedy_works(book, seconds):
    result = solve(book, QUICKLY)
    assert result.verdict.score.unplanned_pieces
    remedy = explain(book, result.plan, result.verdict.problems, seconds).everything
    assert solve(changed(book, remedy), QUICKLY).verdict.score.unplanned_pieces == 0


def test_a_what_if_adds_to_the_hours_of_workers_and_calendar_rows():
    book = quarter(lines=[CREW], funds=[], calendar=[r.CalendarDay("", date(2027, 4, 3), Decimal(4))])
    changes = [], [Hours("L1", APRIL, Decimal(22))], [Percent(Decimal(10))]
    assert [QuarterFacts(changed(book, own)).fund["L1", APRIL] for own in changes] == [900, 922, 990]


def test_a_holiday_of_one_line_closes_only_that_line():
    overhaul = [r.Holiday(date(2027, 4, day), "", "L2") for day in range(12, 17)]
    funds = [r.Fund("L1", APRIL, Decimal(880)), r.Fund("L2", APRIL, Decimal(680))]
    book = quarter(tees(7800), lines=[r.Line("L1", ""), r.Line("L2", "")], funds=funds, holidays=overhaul)
    plan = solve(book, QUICKLY).plan
    assert sent(plan) == {"SO1": 7800}
    assert totals(plan.days, lambda task: task.line) == {"L1": 22 * 200, "L2": 17 * 200}
    assert {task.quantity for task in plan.days} == {200}
    last = plan.days[-1]
    moved = replace(plan, days=(*plan.days[:-1], replace(last, date=date(2027, 4, 14))))
    assert (Kind.DAY_OFF, "L2") in [(p.kind, p.line) for p in check(book, moved).broken]


def test_days_follow_the_calendar_and_the_efficiency():
    hours = {2: 0, 3: 4, 5: 10}  # Friday, Saturday and Monday
    calendar = [r.CalendarDay("", date(2027, 4, day), Decimal(shift)) for day, shift in hours.items()]
    book = quarter(tees(99_999), lines=[replace(CREW, efficiency=Decimal(50))], funds=[], calendar=calendar)
    days = solve(book, Options(time_limit=0)).plan.days
    assert days[:4] == tuple(
        Task(date(2027, 4, day), "L1", "TEE", "JER", n) for day, n in ((1, 100), (3, 50), (5, 125), (6, 100))
    )


def test_a_start_in_mid_month_gets_those_days_share_of_the_fund():
    book = quarter(
        start=date(2027, 4, 15), holidays=[r.Holiday(date(2027, 4, 2)), r.Holiday(date(2027, 4, 5))]
    )
    assert QuarterFacts(book).fund["L1", APRIL] == 1000 * 12 / 20


@pytest.mark.parametrize("method", [solve, classic.solve])
def test_each_order_gets_what_it_still_needs(method):
    book = quarter(
        tees(2000, item="1", allowance=Decimal(3)),
        tees(2000, item="2", done=800),
        tees(500, "GONE", status="cancelled"),
        tees(500, "OVER", status="closed"),
        r.Order("BARE", "", "POLO", "", 1100, price=Decimal(99)),
    )
    result = method(book, QUICKLY)
    assert sent(result.plan) == {"SO11": 2060, "SO12": 1200, "BARE": 1100}
    assert result.verdict.broken == ()
    assert result.verdict.score.late_value == 0


def test_milestones_count_an_orders_own_price_and_its_pieces_done():
    facts = QuarterFacts(quarter(tees(3000, price=Decimal(20), done=400)))
    assert {(m.month, m.due, m.credited) for m in facts.milestones} == {
        (APRIL, 20_000, 8000),
        (MAY, 40_000, 8000),
    }


@pytest.mark.parametrize("options", [QUICKLY, Options(time_limit=0)])
@pytest.mark.parametrize("other", ["TEE", "POLO"])
def test_the_lighter_order_is_cut_though_it_is_dearer(other, options):
    dear = r.Order("A", "ACME", other, "JER", 4000, price=Decimal(9))
    pieces = sent(solve(april_only(dear, tees(4000, weight=Decimal(2))), options).plan)
    assert pieces["SO1"] == 4000
    assert 990 < pieces["A"] <= 1000


def test_among_equal_weights_the_cheaper_order_is_cut_also_after_an_edit():
    book = april_only(tees(4000, "A"), tees(4000, "B", price=Decimal(3)))
    plan = solve(book, QUICKLY).plan
    assert sent(plan) == {"A": 1000, "B": 4000}
    edited, _ = apply(QuarterFacts(book), Draft(plan), [SetQuantity(APRIL, "TEE", "", 4200)])
    assert sent(edited.plan) == {"A": 200, "B": 4000}


def test_free_samples_that_are_left_out_are_counted():
    score = solve(april_only(tees(5000), tees(30, "SMP", price=Decimal(0))), QUICKLY).verdict.score
    assert (score.unplanned_value, score.unplanned_pieces) == (0, 30)


@pytest.mark.parametrize("method", [solve, classic.solve])
def test_an_orders_fiscal_quarter_follows_from_its_date_and_the_plan_says_what_it_ignores(method):
    dues = {"SO1": (5, 20), "SO2": (7, 15), "OLD": (4, 10), "NEW": (8, 1), "NEWER": (12, 1)}
    book = quarter(
        *(tees(1000, name, due=date(2027, *day)) for name, day in dues.items()), start=date(2027, 5, 1)
    )
    assert [order.reference for order in book.orders] == ["SO1", "SO2"]
    told = method(book, QUICKLY).summary()["notes"]
    assert "does not keep due dates" in told
    assert "earlier quarters are not in this plan: 1." in told
    assert "later quarters are not in this plan: 2." in told
    assert "notes" not in method(quarter(tees(1000)), QUICKLY).summary()


def test_thresholds_in_another_currency_are_doubted():
    assert [doubt.table for doubt in doubts(quarter(tees(90, price=Decimal(169_000))))] == ["settings"]
    assert doubts(quarter(tees(90))) == []


def test_the_shortfall_of_hours_is_not_worked_out_once_the_job_is_over():
    facts = QuarterFacts(april_only(tees(5500)))
    assert hours_short_percent(facts, Untimed()) == 10
    assert hours_short_percent(facts, Untimed(interrupted=lambda: True)) is None
    assert hours_short_percent(facts, Clock.after(0)) is None


def test_cloth_that_a_remedy_asks_for_is_cut_in_time_for_a_saturday_that_is_worked():
    saturday, thursday = date(2027, 5, 1), date(2027, 4, 29)
    book = factory(tees(100), cutting_days=1, calendar=[r.CalendarDay("", saturday, Decimal(8))])
    facts = QuarterFacts(book.for_quarter())
    assert facts.days[MAY][0] == saturday
    assert facts.last_arrival_for(saturday) == thursday
    assert facts.usable_from(replace(JERSEY, date=thursday)) <= saturday
    assert facts.usable_from(replace(JERSEY, date=date(2027, 4, 30))) > saturday
