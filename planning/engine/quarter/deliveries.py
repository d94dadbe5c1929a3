"""Shares the months' pieces out among the orders, so that the least value is late."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from factory.records import Quarter
from planning.engine.core.clock import Clock
from planning.engine.core.plan import BatchRow, Delivery, Plan, totals
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import OrderKey, ProductKey, QuarterFacts
from planning.engine.quarter.milestones import Share, Shares
from planning.engine.quarter.steps import on_open_months
from planning.engine.solver import Model, Sum, weighted


def allocate(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New deliveries for the plan's months. Pieces beyond the orders go to nobody."""
    return on_open_months(_allocate, quarter, plan, options, watch)


def _allocate(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    return replace(plan, deliveries=deliver(facts, plan.months, best_shares(facts, plan.months, clock)))


def best_shares(
    facts: QuarterFacts, months: Iterable[BatchRow], clock: Clock, first_month_weight: float = 1.0
) -> dict[Share, int]:
    """What each customer under a milestone should have by then; nothing in particular if time runs out."""
    sewn = totals(months, lambda row: ((row.style, row.material), row.month))
    model = Model()
    shares = Shares(model, facts, lambda p, by: Sum(sum(sewn[p, m] for m in facts.months if m <= by)))
    for promise in shares.promises:
        model.require(promise.sent + promise.late >= promise.due)
    weights = {facts.months[0]: first_month_weight, facts.months[1]: 1.0}
    program = model.compile(weighted((p.late, weights[p.milestone.month]) for p in shares.promises))
    relaxed = program.solve(clock)
    if relaxed.values is None:
        return {}
    columns = model.columns(shares.pieces.values())
    program.whole[columns] = True
    rounded_down = np.where(program.whole, np.floor(relaxed.values + 1e-6), program.upper)
    # With nothing late in fractions, only nothing late will do; otherwise a piece's price is near enough.
    enough = max((p.dearest for p in shares.promises), default=0.0) if relaxed.objective > 1e-6 else 1e-6
    answer = program.solve(clock.within(3.0), start=rounded_down, gap=0.002, abs_gap=enough)
    return shares.read(rounded_down if answer.values is None else answer.values)


def deliver(
    facts: QuarterFacts, months: Iterable[BatchRow], shares: Mapping[Share, int]
) -> tuple[Delivery, ...]:
    """Pieces go first to what month 1 needs, then to what month 2 needs, then order by order."""
    orders: dict[ProductKey, list[OrderKey]] = defaultdict(list)
    for key in sorted(facts.orders):
        orders[key[1:]].append(key)
    sewn = totals(months, lambda row: (row.month, row.style, row.material))
    sent: Counter[tuple[str, OrderKey]] = Counter()
    for product, keys in orders.items():
        stock = {month: sewn[month, *product] for month in facts.months}
        left = {key: facts.open_pieces[key] for key in keys}
        has: Counter[str] = Counter()
        for due in (*facts.months[:2], None):
            for key in keys:
                customer = facts.orders[key].customer
                wanted = shares.get((customer, *product, due), 0) - has[customer] if due else left[key]
                for month in facts.months:
                    if (pieces := min(wanted, left[key], stock[month])) > 0:
                        sent[month, key] += pieces
                        has[customer] += pieces
                        wanted -= pieces
                        left[key] -= pieces
                        stock[month] -= pieces
    rows = (
        Delivery(month, key[0], facts.orders[key].customer, *key[1:], n) for (month, key), n in sent.items()
    )
    return tuple(sorted(rows))
