"""What holds for the schedule of any factory, however awkward."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from factory import records as r
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Task
from planning.engine.method import Options
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from planning.engine.schedule.tables import by_line, plan_of
from tests.planning.engine.schedule.awkward import awkward_factory

SEEDS = range(40)
BRIEFLY = Options(iterations=3000)


@cache
def solved(seed):
    book = awkward_factory(seed).for_schedule()
    return ScheduleFacts(book), solve(book, BRIEFLY)


def seeds_with(wanted, most):
    found = [seed for seed in SEEDS if wanted(*solved(seed))][:most]
    assert len(found) >= 3
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_every_hard_rule_holds(seed):
    """The checker has passed the plan. This counts again, without it, all but the hours."""
    facts, result = solved(seed)
    shares, used = defaultdict(Counter), Counter()
    for task in result.plan.days:
        assert isinstance(task.quantity, int)
        assert task.quantity > 0
        assert facts.may_sew(task.line, task.style, task.material)
        assert facts.capacity.hours_on(task.line, task.date)
        assert task.date >= facts.earliest(task.order)
        shares[task.order][task.line] += task.quantity
        for material, usage in facts.needs[task.order.product].items():
            used[material] += usage * task.quantity
            come = (
                s for s in facts.book.supplies if s.material == material and facts.usable_from(s) <= task.date
            )
            assert used[material] <= sum(supply.quantity for supply in come) * 10**6
    for key, own in shares.items():
        assert own.total() <= (facts.open_pieces[key] if key.reference else facts.demand[key.product])
        if key.reference and len(own) > 1:
            assert len(own) <= facts.max_lines(key.style)
            assert min(own.values()) >= facts.least_share(key)
    planned = sum(own.total() for key, own in shares.items() if key.reference)
    assert planned + result.verdict.score.unplanned_pieces == sum(facts.open_pieces.values())


def what_would_fit(facts, plan):
    """An unplanned piece, or least share, that the checker passes on some line's last day with hours."""
    lines, pinned = by_line(plan.days), {(pin.style, pin.material) for pin in facts.pins}
    stock = facts.stock.after(plan.days)
    for key, wanted in facts.open_pieces.items():
        own = [task for task in plan.days if task.order == key]
        left = wanted - sum(task.quantity for task in own)
        for line in facts.working_lines(key.product) if key.product not in pinned else ():
            pieces = max(facts.least_share(key), 1) if own and line not in {t.line for t in own} else 1
            hours = facts.capacity.of_line(line)
            last = facts.horizon.day(hours.day_of(hours.total))
            # The rules let a full line do one piece more, by beginning it before its cloth comes.
            pieces += any(task.date == last for task in lines.get(line, ()))
            if pieces <= min(left, stock.pieces_free(key.product)):
                task = Task(last, line, *key.product, pieces, key.reference, key.item)
                if not check(facts, plan_of(facts, lines | {line: [*lines.get(line, ()), task]})).broken:
                    return task
    return None


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_is_left_out_that_would_fit(seed):
    facts, result = solved(seed)
    assert what_would_fit(facts, result.plan) is None


def test_that_test_catches_a_plan_which_leaves_out_a_piece():
    for seed in seeds_with(
        lambda facts, result: (
            result.plan.days
            and not facts.pins
            and not result.plan.extras
            and all(line.workers for line in facts.book.lines)
        ),
        6,
    ):
        facts, result = solved(seed)
        *days, last = result.plan.days
        days += [replace(last, quantity=last.quantity - 1)] if last.quantity > 1 else []
        assert what_would_fit(facts, plan_of(facts, by_line(days)))


def test_the_factories_are_as_awkward_as_they_should_be():
    results = [solved(seed)[1] for seed in SEEDS]
    kinds = Counter(kind for result in results for kind in {p.kind for p in result.verdict.problems})
    assert min(kinds[kind] for kind in (Kind.LATE, Kind.UNPLANNED, Kind.NO_LINE, Kind.SMALL_RUN)) >= 3
    assert sum(not result.verdict.score.unplanned_pieces for result in results) >= 5


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_is_above_the_plan(seed):
    summary = solved(seed)[1].summary()
    for figure in ("late_orders", "late_piece_days", "line_hours"):
        assert 0 <= summary[f"bound_{figure}"] <= summary[figure]


def test_extras_make_no_order_later_and_need_no_changeover():
    for seed in seeds_with(lambda _, result: result.plan.extras, 5):
        facts, result = solved(seed)
        without = solve(replace(facts.book, demand=()), BRIEFLY)
        assert result.plan.completions == without.plan.completions
        assert result.verdict.score.extra_profit > 0
        changeover_hours = [
            own.verdict.score.line_hours - own.verdict.score.sewing_hours for own in (result, without)
        ]
        assert changeover_hours[0] <= changeover_hours[1]


def test_pins_that_can_be_met_are_met():
    """They hold a product back until the month after the one in which it was done."""

    def roomy(facts, result):
        whole = result.plan.runs and not result.verdict.score.unplanned_pieces
        return whole and not facts.pins and all(line.workers for line in facts.book.lines)

    for seed in seeds_with(roomy, 5):
        facts, result = solved(seed)
        first, end = result.plan.months[0], result.plan.days[-1].date
        pins = (
            r.Pin(first.month, first.style, first.material, 0),
            r.Pin(f"{end + timedelta(62):%Y-%m}", first.style, first.material, 1),
        )
        pinned = solve(replace(facts.book, pins=pins), BRIEFLY).verdict
        assert [problem for problem in pinned.problems if problem.kind in (Kind.PIN, Kind.UNPLANNED)] == []


def test_frozen_days_stay_and_the_bounds_still_hold():
    for seed in seeds_with(lambda _, result: len({task.date for task in result.plan.days}) > 4, 6):
        facts, result = solved(seed)
        day = result.plan.days[len(result.plan.days) // 2].date
        again = solve(facts.book, replace(BRIEFLY, near=result.plan, frozen_before=day, seed=1))
        before, after = ([task for task in own.plan.days if task.date < day] for own in (result, again))
        assert after == before
        summary = again.summary()
        assert summary["bound_late_piece_days"] <= summary["late_piece_days"]
        assert summary["bound_line_hours"] <= summary["line_hours"]
