"""Small order books whose right schedule can be seen at a glance. A line sews 5,000 tees a month."""

from datetime import date
from decimal import Decimal

from factory import records as r
from planning.engine.core.plan import totals
from planning.engine.method import Options
from planning.engine.schedule.method import solve
from tests.planning.engine.test_quarter_tables import APRIL, JERSEY, factory, sent, tees

APRIL_END, JUNE_END = date(2027, 4, 30), date(2027, 6, 30)


def scheduled(*orders, **tables):
    return solve(factory(*orders, **tables).for_schedule(), Options(iterations=2000))


def test_the_order_that_is_due_first_is_sewn_first_and_two_drops_stay_apart():
    result = scheduled(tees(4000, item="1", due=JUNE_END), tees(4000, item="2", due=APRIL_END))
    assert [(strip.item, strip.quantity) for strip in result.plan.strips] == [("2", 4000), ("1", 4000)]
    assert result.verdict.problems == ()


def test_a_large_order_sewn_in_its_last_month_is_not_late():
    supplies = [r.Supply("JER", date(2027, 6, 1), Decimal(4500))]
    score = scheduled(tees(4500, due=JUNE_END, price=Decimal(20)), supplies=supplies).verdict.score
    assert (score.unplanned_pieces, score.late_value, score.missed_milestones) == (0, 0, 0)


def test_sewing_waits_for_a_component():
    rib = {
        "components": [r.Component("TEE", "", "RIB", Decimal("0.1"))],
        "supplies": [JERSEY, r.Supply("RIB", date(2027, 6, 14), Decimal(200))],
    }
    assert scheduled(tees(2000, due=JUNE_END), **rib).plan.days[0].date == date(2027, 6, 14)


def test_a_holiday_of_one_line_closes_only_that_line():
    overhaul = [r.Holiday(date(2027, 4, day), "", "L2") for day in range(12, 17)]
    lines = [r.Line(code, "", workers=Decimal(5)) for code in ("L1", "L2")]
    days = scheduled(tees(7800, due=APRIL_END), lines=lines, funds=[], holidays=overhaul).plan.days
    assert totals(days, lambda task: task.line) == {"L1": 22 * 200, "L2": 17 * 200}


def test_a_start_in_mid_month_gets_those_days_share_and_what_is_left_out_is_counted():
    funds = [r.Fund("L1", APRIL, Decimal(880))]
    result = scheduled(tees(2430, due=APRIL_END, price=Decimal(0)), start=date(2027, 4, 15), funds=funds)
    assert (sent(result.plan), result.verdict.score.unplanned_pieces) == ({"SO1": 12 * 200}, 30)
