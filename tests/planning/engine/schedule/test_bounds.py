"""The bounds are true of every schedule, and high enough to be of use."""

import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations

import pytest

from benchmarks.tardiness import factory_of
from factory import records as r
from planning.engine.check.schedule_goals import late_in_words
from planning.engine.core.clock import Clock
from planning.engine.schedule.bounds import Bounds, earliest_ready, late_in_any_plan
from planning.engine.schedule.facts import ScheduleFacts
from tests.planning.engine.schedule.exhaustive import outcomes, tiny_book
from tests.planning.schedules import START, dated_factory


def facts_of(**tables):
    return ScheduleFacts(dated_factory(**tables).for_schedule())


def order(name, pieces, due, style="CAMP", material=""):
    return r.Order(name, "", style, material, pieces, due=START + timedelta(due))


@pytest.mark.parametrize("seed", range(45))
def test_no_schedule_beats_them(seed):
    book = tiny_book(seed, scarce=seed % 3 == 1, extras=seed % 3 == 2, pieces=4)
    facts, every = ScheduleFacts(book), outcomes(book, extras=True)
    earliest, always_late = earliest_ready(facts), late_in_any_plan(facts, facts.orders)
    for key, day in {pair for outcome in every for pair in outcome.ready.items()}:
        assert earliest[key] <= day
        assert day > facts.due(key) or key not in always_late
    bounds, latenesses = Bounds(facts, every[0].unplanned), sorted({own.late_piece_days for own in every})
    assert bounds.late_piece_days <= latenesses[0]
    for late in (latenesses[0], latenesses[len(latenesses) // 2]):
        assert bounds.line_hours(float(late)) <= min(o.line_hours for o in every if o.late_piece_days <= late)


def test_the_earliest_day_counts_changeover_learning_cloth_and_lines():
    def ready(facts):
        return {key[:2]: day for key, day in earliest_ready(facts).items()}

    assert ready(facts_of()) == {
        ("PO-1", "10"): date(2027, 1, 8),  # 30 + 70 + 80 + 80 + 80 pieces
        ("PO-1", "20"): date(2027, 1, 6),
        ("PO-2", ""): date(2027, 2, 2),
        ("PO-3", ""): date(2027, 5, 3),  # the line may have learnt the style on PO-1
    }
    on_two_lines = [replace(style, max_lines=2) for style in dated_factory().styles]
    assert ready(facts_of(styles=on_two_lines))["PO-1", "10"] == date(2027, 1, 6)
    assert ready(facts_of(supplies=()))["PO-2", ""] is None
    assert ready(facts_of(lines=()))["PO-3", ""] is None


def test_orders_that_each_fit_alone_are_proven_late_together():
    """The line sews 30, 70 and then 80 a day, and so ends an order a day from the second on."""
    facts = facts_of(orders=[order(f"O{n}", 80, 1) for n in range(4)], lines=dated_factory().lines[:1])
    assert late_in_any_plan(facts, facts.orders) == set()
    assert 80 * (1 + 2) <= Bounds(facts, 0).late_piece_days <= 80 * (1 + 2 + 3)
    assert Bounds(facts, 0, Clock.after(0)).late_piece_days <= 80 * (1 + 2 + 3)


def test_a_quick_line_takes_only_what_it_has_hours_for_and_more_if_orders_may_be_late():
    quick, slow = dated_factory().lines
    lines, orders = [quick, replace(slow, efficiency=Decimal(50))], [order(f"O{n}", 20, 4) for n in range(25)]
    styles = [r.Style("CAMP", "", Decimal(60), setup_hours=Decimal(0))]
    bounds = Bounds(facts_of(lines=lines, orders=orders, styles=styles, curves=()), 0)
    assert 0.99 * 600 < bounds.line_hours(0) <= 400 + 100 * 2
    assert bounds.line_hours(10_000) == pytest.approx(500)
    assert bounds.are_met(0, 600, 0.01, Clock.after(60))
    assert not bounds.are_met(0, 610, 0.01, Clock.after(60))
    assert not bounds.are_met(20, 500, 0.01, Clock.after(60))


def test_a_family_too_large_for_one_line_bears_several_changeovers():
    """Each line does 340 pieces in the week, in 400 hours."""
    facts = facts_of(orders=[order("A", 340, 4), order("B", 340, 4)])
    assert Bounds(facts, 0).line_hours(0) == pytest.approx(800)


def test_a_shortage_of_one_cloth_leaves_the_other_orders_in_the_bounds():
    orders = [order("A", 100, 60, "POLO", "LIN"), order("B", 100, 60, "POLO", "LIN"), order("C", 70, 0)]
    assert Bounds(facts_of(orders=orders), 80).late_piece_days == 70  # the linen makes 120 polos
    assert Bounds(facts_of(orders=orders), 80 + 70).late_piece_days == 0


def least_tardiness_on_two_lines(jobs):
    """By dynamic programming over the sets of jobs."""
    every, least = frozenset(range(len(jobs))), {frozenset(): 0}
    for own in (frozenset(own) for size in range(len(jobs)) for own in combinations(every, size + 1)):
        end = sum(jobs[n][0] for n in own)
        least[own] = min(least[own - {n}] + jobs[n][2] * max(end - jobs[n][1], 0) for n in own)
    return min(least[own] + least[every - own] for own in least)


@pytest.mark.parametrize("seed", range(4))
def test_on_an_overloaded_book_the_lateness_is_near_the_least_there_is(seed):
    rng = random.Random(seed)
    jobs = [(rng.randint(1, 20), rng.randint(5, 30), rng.randint(1, 9)) for _ in range(11)]
    least = least_tardiness_on_two_lines(jobs)
    assert (
        0.85 * least <= Bounds(ScheduleFacts(factory_of(2, jobs).for_schedule()), 0).late_piece_days <= least
    )


@pytest.mark.parametrize(
    ("late", "sure", "words"),
    [
        (4, 3, "4 orders are late, and 3 of them would be in any plan."),
        (2, 2, "2 orders are late, and all of them would be in any plan."),
        (1, 1, "1 order is late, and it would be in any plan."),
    ],
)
def test_in_words(late, sure, words):
    assert late_in_words(late, sure) == words
