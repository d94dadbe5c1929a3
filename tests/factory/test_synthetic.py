import datetime as dt
from dataclasses import replace

import pytest

from factory.synthetic import SIZES, demo, generate
from factory.synthetic.generator import with_hidden_plan
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Delivery, Plan, RunRow, Task, months_of, totals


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
    assert 0 < len(quarter.output) < len(factory.output)
    assert max(row.date for row in (*factory.output, *factory.shipments)) < today
