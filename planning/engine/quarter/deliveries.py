"""Shares the months' pieces out among the orders, so that the least value is late."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from factory.records import Quarter
from planning.engine.core.allocation import Allocation
from planning.engine.core.clock import Clock
from planning.engine.core.keys import OrderKey, ProductKey, product_key
from planning.engine.core.plan import BatchRow, Delivery, Plan, totals
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.milestones import Claim, Share, Shares
from planning.engine.quarter.steps import on_open_months
from planning.engine.solver import Model, Sum, weighted

FIRST_MONTH_WEIGHT = 1e4  # later milestones may yet be met by work that is still to be planned
WHOLE_SECONDS, WHOLE_GAP = 3.0, 0.002  # for whole pieces; the rounded-down relaxation is nearly as good


def allocate(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New deliveries for the plan's months. Pieces beyond the orders go to nobody."""
    return on_open_months(_allocate, quarter, plan, options, watch)


def _allocate(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    return replace(plan, deliveries=deliver(facts, plan.months, best_shares(facts, plan.months, clock)))


def best_shares(
    facts: QuarterFacts, months: Iterable[BatchRow], clock: Clock, *, more_to_come: bool = False
) -> dict[Share, int]:
    """What each customer under a milestone should have by then; nothing in particular if time runs out.

    With `more_to_come`, these pieces are only those made so far: no tier is cut, and month 1 comes first.
    """
    sewn = totals(months, lambda row: (product_key(row), row.month))

    def sewn_by(product: ProductKey, last: str) -> int:
        return sum(sewn[product, month] for month in facts.months if month <= last)

    model = Model()
    shares = Shares(model, facts, lambda product, last: Sum(sewn_by(product, last)))
    for promise in shares.promises:
        model.require(promise.sent + promise.late >= promise.due)
    for product, tiers in facts.tiers.items():
        if len(tiers) > 1 and not more_to_come:
            for tier, pieces in enumerate(facts.pieces_by_tier(product, sewn_by(product, facts.months[-1]))):
                model.require(shares.sent_to_tier(product, tier) <= pieces)
    weights = {facts.months[0]: FIRST_MONTH_WEIGHT} if more_to_come else {}
    program = model.compile(weighted((p.late, weights.get(p.milestone.month, 1.0)) for p in shares.promises))
    relaxed = program.solve(clock)
    if relaxed.values is None:
        return {}
    columns = model.columns(shares.pieces.values())
    program.whole[columns] = True
    rounded_down = np.where(program.whole, np.floor(relaxed.values + 1e-6), program.upper)
    # With nothing late in fractions, only nothing late will do; otherwise a piece's price is near enough.
    enough = max((p.dearest for p in shares.promises), default=0.0) if relaxed.objective > 1e-6 else 1e-6
    answer = program.solve(clock.within(WHOLE_SECONDS), start=rounded_down, gap=WHOLE_GAP, abs_gap=enough)
    return shares.read(rounded_down if answer.values is None else answer.values)


def deliver(
    facts: QuarterFacts, months: Iterable[BatchRow], shares: Mapping[Share, int]
) -> tuple[Delivery, ...]:
    """Pieces go first to what each month's milestones need, then order by order, the highest tier first."""
    allocation = Allocation[str](facts.open_pieces)
    for row in months:
        if row.month in facts.months:
            allocation.add(product_key(row), row.month, row.quantity)
    claims = {key: Claim.of(facts, key) for key in sorted(facts.orders)}
    has: Counter[Claim] = Counter()
    for month in facts.milestone_months if shares else ():
        for key, claim in claims.items():
            if (wanted := shares.get(Share(claim, month), 0) - has[claim]) > 0:
                has[claim] += allocation.give(key, wanted)
    for key in sorted(claims, key=facts.tier_of.__getitem__):
        allocation.give(key)
    return tuple(sorted(delivery(facts, month, key, n) for (month, key), n in allocation.given.items()))


def delivery(facts: QuarterFacts, month: str, order: OrderKey, pieces: int) -> Delivery:
    customer = facts.orders[order].customer
    return Delivery(month, order.reference, customer, order.style, order.material, pieces, order.item)
