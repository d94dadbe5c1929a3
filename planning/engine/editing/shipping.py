"""Deliveries follow an edit of the months: a first guess, without a solver, that guards milestones."""

from collections import Counter
from collections.abc import Collection
from functools import lru_cache
from math import ceil

from planning.engine.core.allocation import Allocation
from planning.engine.core.keys import OrderKey, ProductKey
from planning.engine.core.plan import Delivery, Plan, totals
from planning.engine.quarter.deliveries import delivery
from planning.engine.quarter.facts import QuarterFacts


def follow_months(
    facts: QuarterFacts, plan: Plan, changed: Collection[ProductKey], locked: Collection[str]
) -> tuple[Delivery, ...]:
    """Shares the changed products out anew. A customer made late may then get other products sooner."""
    shipping = Shipping(facts, plan, locked)
    lacked = [max(lack, 0) for lack in shipping.lacks]
    for product in sorted(changed):
        shipping.share(product)
    shared = set(changed)
    for number, milestone in enumerate(facts.milestones):
        for key in milestone.orders:
            if shipping.lacks[number] <= lacked[number]:
                break
            if key.product not in shared and shipping.could_be_sooner(key, milestone.month):
                shared.add(key.product)
                shipping.share(key.product)
    rows = [row for row in plan.deliveries if (row.style, row.material) not in shared or row.month in locked]
    rows += (
        delivery(facts, month, key, pieces)
        for product in shared
        for key in facts.orders_of[product]
        for month in shipping.open_months
        if (pieces := shipping.sent[month, key])
    )
    return tuple(sorted(rows, key=lambda row: (row.month, row.order)))


class Dues:
    """The milestones, numbered, with money in the unit of `whole_price`: fractions are too slow."""

    def __init__(self, facts: QuarterFacts) -> None:
        self.due = [ceil((m.due - m.credited) * facts.whole_price.in_one) for m in facts.milestones]
        self.over: dict[OrderKey, list[tuple[str, int]]] = {key: [] for key in facts.orders}  # month, number
        for number, milestone in enumerate(facts.milestones):
            for key in milestone.orders:
                self.over[key].append((milestone.month, number))


_dues_of = lru_cache(maxsize=8)(Dues)


class Shipping:
    """What each order is sent in each month, and what each milestone then lacks."""

    def __init__(self, facts: QuarterFacts, plan: Plan, locked: Collection[str]) -> None:
        self.facts = facts
        self.dues = _dues_of(facts)
        self.open_months = [month for month in facts.months if month not in locked]
        self.sewn = totals(plan.months, lambda row: (row.month, row.style, row.material))
        self.lacks = list(self.dues.due)
        self.sent: Counter[tuple[str, OrderKey]] = Counter()
        for row in plan.deliveries:
            if (key := row.order) in facts.orders:
                self._send(row.month, key, row.quantity)

    def could_be_sooner(self, key: OrderKey, due: str) -> bool:
        """The order waits beyond month `due` for pieces of a kind that others get by then."""
        early = [month for month in self.open_months if month <= due]
        others = (self.sent[m, o] for o in self.facts.orders_of[key.product] if o != key for m in early)
        return self._sent_by(key, due) < self.facts.open_pieces[key] and any(others)

    def share(self, product: ProductKey) -> None:
        """Milestones are served first, earliest first; then orders keep the months that they had.

        If there are too few pieces, the lowest tier goes short. Pieces beyond all orders go to nobody.
        """
        facts, orders = self.facts, self.facts.orders_of[product]
        had = {(month, key): self.sent[month, key] for month in self.open_months for key in orders}
        for (month, key), pieces in had.items():
            self._send(month, key, -pieces)
        allocation = Allocation[str](
            {key: max(facts.open_pieces[key] - self._sent_by(key, facts.months[-1]), 0) for key in orders}
        )
        for month in self.open_months:
            allocation.add(product, month, self.sewn[month, *product])
        for_tier: Counter[int] = Counter()
        left = allocation.free[product].total()
        for key in sorted(orders, key=facts.tier_of.__getitem__):
            for_tier[facts.tier_of[key]] += (pieces := min(allocation.lacking[key], left))
            left -= pieces

        def give(month: str, key: OrderKey, wanted: int) -> None:
            pieces = allocation.give(key, min(wanted, for_tier[facts.tier_of[key]]), [month])
            for_tier[facts.tier_of[key]] -= pieces
            self._send(month, key, pieces)

        def missed(key: OrderKey, due: str) -> list[int]:
            return [self.lacks[n] for month, n in self.dues.over[key] if month == due and self.lacks[n] > 0]

        for due in facts.milestone_months:
            for key in sorted(orders, key=lambda key: -len(missed(key, due))):
                for month in reversed(self.open_months) if (price := facts.whole_price.of[key]) else ():
                    if month <= due and (lacks := missed(key, due)):
                        give(month, key, -(-max(lacks) // price))
        for (month, key), pieces in had.items():
            give(month, key, pieces - self.sent[month, key])
        for month, key in had:
            give(month, key, allocation.lacking[key])

    def _sent_by(self, key: OrderKey, last: str) -> int:
        return sum(self.sent[month, key] for month in self.facts.months if month <= last)

    def _send(self, month: str, key: OrderKey, pieces: int) -> None:
        self.sent[month, key] += pieces
        for due, number in self.dues.over[key]:
            if month <= due:
                self.lacks[number] -= pieces * self.facts.whole_price.of[key]
