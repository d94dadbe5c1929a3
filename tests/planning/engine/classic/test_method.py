from dataclasses import replace
from decimal import Decimal

import pytest

from factory import periods
from factory.records import Ban, Fund, Rate
from factory.synthetic import generate
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.classic import solve
from planning.engine.classic.book import Register
from planning.engine.classic.gabovich import split_quarter
from planning.engine.classic.method import ordered_work
from planning.engine.classic.vogel import assign_lines
from planning.engine.core import frozen
from planning.engine.core.plan import totals
from planning.engine.method import Cancelled, Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from tests.builders import MONTHS, quarter_with, small_factory


def kinds(problems):
    return {problem.kind for problem in problems}


def test_a_whole_plan_is_judged_by_the_checker():
    quarter = quarter_with()
    result = solve(quarter)
    assert (result.method, result.hours_short_percent) == ("1968", 0)
    assert result.verdict == check(quarter, result.plan)
    assert result.verdict.score.unplanned_value == result.verdict.score.late_value == 0
    assert result.plan.extras
    assert result.plan.days


def test_month_3_is_not_repaired():
    funds = [replace(fund, hours=Decimal(200)) for fund in small_factory().funds]
    result = solve(quarter_with(funds=funds, supplies=small_factory().supplies[::2]))
    assert result.verdict.score.unplanned_value == 0
    assert {Kind.OVER_FUND, Kind.CLOTH_SHORT} <= kinds(result.verdict.broken)
    assert result.hours_short_percent > 0


def test_a_product_that_no_line_can_sew_stays_unplanned():
    result = solve(quarter_with(bans=[Ban("L1", "OXF"), Ban("L2", "OXF")]))
    assert result.verdict.score.unplanned_value == 12_000
    assert result.verdict.broken == ()


@pytest.mark.parametrize("month", MONTHS)
def test_a_kept_month_stays_and_the_rest_is_planned_around_it(month):
    funds = [replace(fund, hours=fund.hours * Decimal("0.7")) for fund in small_factory().funds]
    before = solve(quarter_with(funds=funds)).plan
    after = solve(quarter_with(), Options(near=before, keep_months=(month,)))
    assert frozen.only(after.plan, month.__eq__) == frozen.only(before, month.__eq__)
    assert not kinds(after.verdict.broken) & {Kind.OVER_ORDER, Kind.MISMATCH, Kind.OVER_DEMAND}
    assert after.verdict.score.late_value == 0


def test_each_shop_has_its_own_time_unless_they_share_a_line():
    funds = [Fund(line, MONTHS[0], Decimal(hours)) for line, hours in (("L1", 1), ("L2", 2), ("T1", 4))]
    apart = Register(QuarterFacts(quarter_with(funds=funds))).book()
    assert apart.time[0] == (180, 240)
    rates = [*small_factory().rates, Rate("L1", "CHINO", Decimal(50))]
    assert Register(QuarterFacts(quarter_with(funds=funds, rates=rates))).book().time[0] == (420,)


@pytest.mark.parametrize("seed", range(6))
def test_everything_is_sewn_and_months_1_and_2_keep_to_cloth_and_norm_time(seed):
    quarter = generate("small", seed, load=0.8 + seed / 10).for_quarter()
    facts = QuarterFacts(quarter)
    plan = ordered_work(Register(facts), split_quarter, assign_lines, Watch())
    verdict = check(quarter, plan)
    assert verdict.score.unplanned_value == 0
    assert kinds(verdict.broken) <= {Kind.OVER_FUND, Kind.CLOTH_SHORT}
    for month in quarter.months[:2]:
        batches = totals((row for row in plan.months if row.month == month), lambda row: row.style)
        minutes = sum(pieces * facts.styles[style].minutes for style, pieces in batches.items())
        assert 0 < minutes <= 60 * sum(fund.hours for fund in quarter.funds if fund.month == month)
        for code in facts.materials:
            rows = [row for row in plan.months if row.month <= month and row.material == code]
            used = sum(row.quantity * facts.needs[row.style, code][code] for row in rows)
            assert used <= facts.stock.free(code, periods.last_day(month))


def test_a_quarter_without_orders():
    assert solve(quarter_with(orders=[])).plan.months == ()


def test_cancelling():
    with pytest.raises(Cancelled):
        solve(quarter_with(), watch=Watch(cancelled=lambda: True))
