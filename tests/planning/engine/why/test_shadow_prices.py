from dataclasses import replace
from decimal import Decimal

import pytest

from planning.engine.core.clock import Clock
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import Hours
from planning.engine.why.shadow_prices import shadow_prices
from tests.builders import MONTHS, quarter_with
from tests.planning.engine.why.test_remedies import AMPLE, FIRST_DAY, SCENES, funds, planned, supplies


def prices_in(quarter):
    return shadow_prices(QuarterFacts(quarter), planned(quarter).plan, Clock.after(AMPLE))


def test_an_hour_is_worth_the_orders_that_it_lets_in():
    quarter = SCENES["short of hours"][2]
    found = prices_in(quarter)
    assert found.measure == "unplanned_value"
    assert found.hours == {("T1", month): 20 for month in MONTHS}  # 14 for 42 minutes
    assert found.cloth == {}
    more = Hours("T1", MONTHS[2], Decimal(70)).apply(quarter)
    gained = planned(quarter).verdict.score.unplanned_value - planned(more).verdict.score.unplanned_value
    assert gained == pytest.approx(70 * 20, abs=0.001 * 74_000)  # what the goals below may cost


@pytest.mark.parametrize(
    ("scene", "cloth"), [("short of cloth", {"TWL": 11.2}), ("no cloth at all", {"OXF": 5})]
)
def test_a_metre_is_worth_its_share_of_the_price(scene, cloth):
    found = prices_in(SCENES[scene][2])
    assert (found.measure, found.hours, found.cloth) == ("unplanned_value", {}, cloth)


def test_with_every_order_planned_it_is_lateness_that_counts():
    found = prices_in(SCENES["no hours for a milestone"][2])
    assert found.measure == "late_value"
    assert {month for _, month in found.hours} == {MONTHS[0]}


def test_with_nothing_missed_it_is_the_profit_from_extras():
    found = prices_in(quarter_with(supplies=supplies(TWL=[(FIRST_DAY, 1000)]), funds=funds(T1=(900, 0, 0))))
    assert (found.measure, found.cloth) == ("extra_profit", {"TWL": 2})  # 2.5 for 1.25 m


def test_there_is_no_answer_without_time_or_for_a_plan_that_breaks_a_rule():
    quarter = quarter_with()
    plan = planned(quarter).plan
    assert shadow_prices(QuarterFacts(quarter), plan, Clock.after(0)) is None
    assert shadow_prices(QuarterFacts(replace(quarter, funds=())), plan, Clock.after(AMPLE)) is None
