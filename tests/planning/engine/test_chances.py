from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from statistics import fmean

import pytest

from benchmarks.chances import HABITS, trials
from benchmarks.shop_floor import Habits, ShopFloor, planned, with_records
from factory.records import Output, Rate, Supply
from planning.engine.chances import Chance, Scatter, basis, chances, scatter_of
from planning.engine.schedule.facts import ScheduleFacts
from tests.planning.schedules import START, by_hand, dated_factory

STEADY = Scatter(1, 0, 0, 0, 0, delays=(0,))


def of(factory, scatter=None):
    book = factory.for_schedule()
    found = chances(ScheduleFacts(book), by_hand(book).plan, scatter)
    return {f"{key.reference}{key.item}": chance for key, chance in found.items()}


def measured(**tables):
    return scatter_of(ScheduleFacts(dated_factory(**tables).for_schedule()))


def test_nine_orders_in_ten_keep_their_date_on_a_shop_floor_that_the_replay_does_not_share():
    found = [t for seed in range(100, 108) for t in trials(HABITS["usual"], seed, runs=2)]
    assert 0.85 < fmean(t.kept_nine_in_ten for t in found) < 0.95
    assert fmean(t.kept_planned for t in found) < 0.6
    for group in ([t for t in found if t.chance < 0.8], [t for t in found if t.chance >= 0.8]):
        assert fmean(t.chance for t in group) == pytest.approx(fmean(t.on_time for t in group), abs=0.08)


@pytest.mark.parametrize("seed", range(6))
def test_without_scatter_each_order_is_ready_on_its_planned_day_and_no_sooner(seed):
    factory, plan = planned("tiny", seed)
    for days_early, on_time in ((0, 1), (1, 0)):
        due = {(row.reference, row.item): row.ready - timedelta(days_early) for row in plan.completions}
        orders = tuple(replace(order, due=due[order.reference, order.item]) for order in factory.orders)
        book = replace(factory, orders=orders, settings=replace(factory.settings, early_days=None))
        found = chances(ScheduleFacts(book.for_schedule()), plan, STEADY)
        assert found == {row.order: Chance(on_time, row.ready) for row in plan.completions}


def test_one_order_alone_gets_the_figures_that_it_has_among_all():
    factory, plan = planned("tiny", 1)
    facts = ScheduleFacts(factory.for_schedule())
    every = chances(facts, plan)
    assert all(chances(facts, plan, only=[key]) == {key: every[key]} for key in list(every)[::5])


def test_a_slow_line_and_late_cloth_move_the_dates_as_worked_by_hand():
    # PO-1/10: a changeover of 20 hours, 40 lost on the first day, and 340 hours of sewing become 510.
    assert of(dated_factory(), replace(STEADY, level=1.5))["PO-110"] == Chance(1, date(2027, 1, 13))
    # PO-2 is planned for 1 and 2 February. Its linen now comes on Saturday the 6th.
    late = of(dated_factory(), replace(STEADY, delays=(5,)))
    assert (late["PO-2"].nine_in_ten, late["PO-110"].nine_in_ten) == (date(2027, 2, 9), date(2027, 1, 8))
    rarely = of(dated_factory(), replace(STEADY, delays=(0,) * 19 + (5,)))
    assert rarely["PO-2"].nine_in_ten == date(2027, 2, 2)


def test_an_order_that_is_not_planned_or_never_finished_has_no_date():
    assert of(dated_factory(supplies=dated_factory().supplies[:2]))["PO-2"] == Chance(0, None)
    assert of(dated_factory(), replace(STEADY, delays=(5000,)))["PO-2"] == Chance(0, None)


@pytest.mark.parametrize("in_hours", [False, True])
def test_the_scatter_of_the_shop_floor_is_measured(in_hours):
    factory, plan = planned("small", 3)
    habits = Habits(1.2, 0, 0.15, 0.25, stoppages=0, changeovers_in_hours=in_hours)
    past = ShopFloor(habits, 0).run(ScheduleFacts(factory.for_schedule()), plan, luck=0)
    facts = ScheduleFacts(with_records(factory, past).for_schedule())
    found = scatter_of(facts)
    assert (found.level, found.family, found.day) == pytest.approx((1.2, 0.15, 0.25), abs=0.05)
    assert fmean(map(bool, found.delays)) == pytest.approx(0.3, abs=0.1)
    assert [sentence.split()[0] for sentence in basis(facts, found)] == ["Measured", "Measured"]


def test_too_few_records_give_the_default_and_cloth_still_to_come_is_no_record():
    def output(count, hours=Decimal(80)):
        return [Output(START - timedelta(n + 1), "L1", "CAMP", "OXF", 40, hours) for n in range(count)]

    def supplies(day):
        return [Supply("OXF", day, Decimal(1), str(n), day - timedelta(n - 2)) for n in range(10)]

    assert measured(output=output(19)) == measured(output=output(40, None)) == Scatter()
    assert measured(supplies=supplies(START + timedelta(1))) == Scatter()
    assert measured(supplies=supplies(START)).delays == (0, 0, 0, 1, 2, 3, 4, 5, 6, 7)
    assert measured(output=output(20)).level == pytest.approx(2)


def test_rates_that_fit_their_own_records_are_not_trusted_as_far_for_a_new_style():
    output = [Output(START - timedelta(n + 1), "L1", "CAMP", "OXF", 80, Decimal(80)) for n in range(20)]
    rates = [Rate("L1", style, Decimal(60)) for style in ("CAMP", "POLO")]
    found = replace(measured(output=output, rates=rates), family=0.01)
    assert [found.of_family(*pair) for pair in (("L1", "CAMP"), ("L1", "POLO"), ("L2", "POLO"))] == [
        0.01,
        0.1,
        0.01,
    ]
