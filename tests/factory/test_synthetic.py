import datetime as dt
from dataclasses import replace

import pytest

from factory.synthetic import SIZES, demo, generate, generate_dated
from factory.synthetic.dated import with_hidden_sequence
from factory.synthetic.generator import with_hidden_plan
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Delivery, Plan, RunRow, Task, months_of, totals
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, merged
from planning.engine.schedule.tables import plan_of


def verdict_of(fitted):
    quarter = fitted.factory.for_quarter()
    days = tuple(Task(r.date, r.line, r.style, r.material, r.quantity) for r in fitted.days)
    sums = totals(days, lambda task: (task.month, task.line, task.style, task.material))
    runs = tuple(RunRow(*key, pieces) for key, pieces in sums.items())
    deliveries = tuple(
        Delivery(month, b.reference, b.customer, b.product.style, b.product.material, pieces)
        for b in fitted.bookings
        for month, pieces in zip(quarter.months, b.pieces, strict=True)
        if pieces
    )
    return check(quarter, Plan(months_of(runs), deliveries, runs, (), days))


@pytest.mark.parametrize(
    ("size", "seeds"),
    [
        ("small", 10),
        ("paper", 1),
        (replace(SIZES["many-lines"], styles=40, products=40, lines=12, orders=150, pieces=90_000), 1),
        (replace(SIZES["small"], jeans_styles=2, jeans_lines=1), 4),
        (replace(SIZES["small"], orders=0), 1),
    ],
)
def test_the_hidden_plan_misses_nothing_at_full_load(size, seeds):
    for seed in range(seeds):
        fitted = with_hidden_plan(size, seed, dt.date(2027, 1 + seed, 1), load=1)
        assert verdict_of(fitted).problems == ()


def test_the_hidden_plan_overruns_the_funds_above_full_load():
    assert Kind.OVER_FUND in {p.kind for p in verdict_of(with_hidden_plan("small", load=1.05)).broken}


def test_the_seed_alone_decides_the_factory():
    assert generate("small", 5) == generate("small", 5) != generate("small", 6)


@pytest.mark.parametrize("today", [dt.date(2027, 1, 1), dt.date(2028, 2, 29), dt.date(2027, 8, 8)])
def test_the_demo_has_the_papers_size_and_a_past(today):
    factory = demo(today)
    quarter = factory.for_quarter()
    assert (len(factory.customers), len(factory.products)) == (34, 50)
    assert [line.shop for line in factory.lines] == ["Shirts"] * 6 + ["Jeans"] * 2
    assert len({customer.name for customer in factory.customers}) == 34
    assert quarter.settings.quarter_start < today <= quarter.working_days(quarter.months[1])[-1]
    assert max(row.date for row in factory.output) < quarter.settings.quarter_start


def hidden_schedule(size, seed, load):
    """The checker's verdict on the hidden sequence, with the cloth going to whichever share starts first."""
    factory, sequences = with_hidden_sequence(size, seed, dt.date(2027, 1 + seed % 12, 4), load)
    facts = ScheduleFacts(factory.for_schedule())
    stock, days = facts.stock.copy(), {line: [] for line in sequences}
    layouts = {line: LineLayout(facts, line) for line in sequences}
    shares = [(line, share) for line, own in sequences.items() for share in own]
    for line, share in sorted(shares, key=lambda pair: pair[1].first_day):
        work = Work(order_key(factory.orders[share.order]), share.pieces, share.first_day)
        days[line] += layouts[line].sew(work, stock)
    return check(facts, plan_of(facts, {line: merged(tasks) for line, tasks in days.items()}))


@pytest.mark.parametrize(("size", "seed", "load"), [("tiny", 0, 0.6), ("tiny", 1, 1), ("small", 2, 1)])
def test_a_dated_factory_can_be_sewn_in_time_up_to_full_load(size, seed, load):
    verdict = hidden_schedule(size, seed, load)
    assert (list(verdict.broken), verdict.score.unplanned_pieces, verdict.score.late_orders) == ([], 0, 0)


def test_the_load_sets_the_work_and_the_seed_all_else():
    light, heavy = (generate_dated("small", 4, load=load) for load in (0.6, 1.2))
    assert heavy == generate_dated("small", 4, load=1.2) != generate_dated("small", 5, load=1.2)
    assert sum(o.quantity for o in heavy.orders) > 2 * sum(o.quantity for o in light.orders)
    assert hidden_schedule("tiny", 0, 1.2).score.late_orders > 0
