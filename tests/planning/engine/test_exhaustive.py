"""On quarters of a few pieces, the solver's plan is compared with every plan there is."""

import random
from datetime import date
from decimal import Decimal
from itertools import combinations_with_replacement, groupby, permutations, product

import pytest

from factory import records as r
from planning.engine.check.checker import check
from planning.engine.core.plan import Delivery, Plan, RunRow, months_of
from planning.engine.quarter import days, extras
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.optimal import solve
from tests.builders import MONTHS, quarter_with


def tiny_quarter(seed):
    rng = random.Random(seed)
    styles, lines = ("A", "B"), ("L1", "L2")
    sizes = rng.choice([(3, 1), (2, 2), (2, 1, 1)])
    return quarter_with(
        min_batch=rng.randint(1, 3),
        min_run=rng.randint(1, 2),
        half_threshold=Decimal(rng.choice([8, 99])),
        thirds_threshold=Decimal(rng.choice([12, 99])),
        changeover_hours=Decimal(rng.choice([0, 1, 3])),
        max_batch_spread=rng.randint(0, 2),
        styles=[r.Style(code, code, Decimal(60)) for code in styles],
        lines=[r.Line(code, code) for code in lines],
        products=[
            r.Product(s, "LIN", Decimal(rng.randint(3, 7)), Decimal(1), Decimal(rng.randint(1, 4)))
            for s in styles
        ],
        rates=[r.Rate(line, s, Decimal(rng.choice([40, 60, 90]))) for line in lines for s in styles],
        funds=[
            r.Fund(line, month, Decimal(rng.choice([0, 0, 1, 2, 3]))) for line in lines for month in MONTHS
        ],
        orders=[
            r.Order(f"O{n}", rng.choice(["042", "OUN"]), rng.choice(styles), "LIN", size)
            for n, size in enumerate(sizes)
        ],
        supplies=[
            r.Supply("LIN", date(2027, month, 1), Decimal(rng.choice([0, 2, 5]))) for month in (1, 2, 3)
        ],
        demand=[r.Demand(style, "LIN", 2) for style in styles],
        bans=[],
    )


def places(quarter):
    return [None, *((fund.month, fund.line) for fund in quarter.funds if fund.hours)]


def every_plan(quarter):
    for choice in product(
        *(combinations_with_replacement(places(quarter), o.quantity) for o in quarter.orders)
    ):
        pieces = [
            (place, order)
            for order, own in zip(quarter.orders, choice, strict=True)
            for place in own
            if place
        ]
        runs = tuple(RunRow(*place, o.style, o.material, 1) for place, o in pieces)
        sent = tuple(
            Delivery(place[0], o.reference, o.customer, o.style, o.material, 1) for place, o in pieces
        )
        yield Plan(months_of(runs), sent, runs)


def rank(quarter, score):
    excess = max(score.batch_spread - quarter.settings.max_batch_spread, 0)
    return (
        score.unplanned_value,
        score.late_value,
        score.small_batches + score.small_runs,
        excess,
        score.cost_hours,
    )


@pytest.mark.parametrize("seed", range(16))
def test_no_plan_ranks_higher_and_no_extras_earn_more(seed):
    quarter = tiny_quarter(seed)
    facts, result = QuarterFacts(quarter), solve(quarter)
    verdicts = (check(facts, plan) for plan in every_plan(quarter))
    best = min(rank(quarter, verdict.score) for verdict in verdicts if not verdict.broken)
    assert rank(quarter, result.verdict.score) == best
    assert result.bound_hours == pytest.approx(float(best[-1]), abs=0.011)

    profits = []
    for choice in product(combinations_with_replacement(places(quarter), 2), repeat=2):
        rows = tuple(
            RunRow(*place, style, "LIN", 1)
            for style, own in zip("AB", choice, strict=True)
            for place in own
            if place
        )
        verdict = check(facts, Plan(result.plan.months, result.plan.deliveries, result.plan.runs, rows))
        profits += [] if verdict.broken else [verdict.score.extra_profit]
    assert result.verdict.score.extra_profit == max(profits)
    assert check(facts, extras.fill(quarter, Plan(runs=result.plan.runs))).score.extra_profit == max(profits)


@pytest.mark.parametrize("seed", range(20))
def test_no_order_of_runs_has_fewer_switches(seed):
    rng = random.Random(seed)
    styles = list("ABCDE")
    by_month = [rng.sample(styles, rng.randint(1, 4)) for _ in MONTHS]
    quarter = quarter_with(
        styles=[r.Style(code, code, Decimal(30), "trousers") for code in styles],
        products=[r.Product(code, "TWL", Decimal(1), Decimal(1)) for code in styles],
        orders=[],
        rates=[],
        demand=[],
    )
    runs = tuple(
        RunRow(month, "T1", s, "TWL", 150) for month, own in zip(MONTHS, by_month, strict=True) for s in own
    )
    fewest = min(len(list(groupby(a + b + c))) for a, b, c in product(*map(permutations, by_month)))
    assert len(list(groupby(task.style for task in days.schedule(quarter, Plan(runs=runs)).days))) == fewest
