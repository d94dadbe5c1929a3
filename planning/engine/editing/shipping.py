"""Deliveries follow an edit of the months: a first guess, without a solver, that guards milestones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from math import ceil

from planning.engine.facts import Facts, Milestone, OrderKey, ProductKey
from planning.engine.plan import Delivery, Plan, totals


def follow_months(
    facts: Facts, plan: Plan, changed: Collection[ProductKey], locked: Collection[str]
) -> tuple[Delivery, ...]:
    """Shares the changed products out anew. A customer left late may then get other products sooner."""
    ledger = Ledger(facts, plan, locked)
    for product in sorted(changed):
        ledger.share(product)
    customers = {order.customer for key, order in facts.orders.items() if key[1:] in changed}
    late = (m for customer in customers for m in ledger.milestones[customer] if ledger.lacks(m) > 0)
    for product in sorted({key[1:] for milestone in late for key in milestone.orders}):
        ledger.share(product)
    return tuple(
        Delivery(month, key[0], facts.orders[key].customer, key[1], key[2], pieces)
        for (month, key), pieces in sorted(ledger.sent.items())
        if pieces and key in facts.orders
    ) + tuple(d for d in plan.deliveries if (d.reference, d.style, d.material) not in facts.orders)


class Ledger:
    def __init__(self, facts: Facts, plan: Plan, locked: Collection[str]) -> None:
        self.facts = facts
        self.months = [month for month in facts.months if month not in locked]
        self.sewn = totals(plan.months, lambda row: (row.month, (row.style, row.material)))
        self.sent = totals(plan.deliveries, lambda d: (d.month, (d.reference, d.style, d.material)))
        self.orders: dict[ProductKey, list[OrderKey]] = defaultdict(list)
        for key in facts.orders:
            self.orders[key[1:]].append(key)
        self.milestones: dict[str, list[Milestone]] = defaultdict(list)
        for milestone in facts.milestones:
            self.milestones[milestone.customer].append(milestone)
        self._lacks: dict[int, Fraction] = {}

    def lacks(self, milestone: Milestone) -> Fraction:
        if id(milestone) not in self._lacks:
            months = [month for month in self.facts.months if month <= milestone.month]
            sent = ((key, sum(self.sent[month, key] for month in months)) for key in milestone.orders)
            value = sum(pieces * self.facts.price[key[1:]] for key, pieces in sent if pieces)
            self._lacks[id(milestone)] = milestone.due - milestone.credited - value
        return self._lacks[id(milestone)]

    def share(self, product: ProductKey) -> None:
        """Milestones are served first, earliest first; then orders keep the months that they had."""
        orders = self.orders[product]
        had = {(month, key): self.sent[month, key] for month in self.months for key in orders}
        for (month, key), pieces in had.items():
            self._send(month, key, -pieces)
        left = Counter({month: self.sewn[month, product] for month in self.months})

        def give(month: str, key: OrderKey, wanted: int) -> None:
            open_pieces = self.facts.open_pieces[key] - sum(self.sent[m, key] for m in self.facts.months)
            pieces = max(min(wanted, left[month], open_pieces), 0)
            left[month] -= pieces
            self._send(month, key, pieces)

        for due in self.facts.months:
            for key in sorted(orders, key=lambda key: -len(self._missed(key, due))):
                for month in reversed([month for month in self.months if month <= due]):
                    give(month, key, self._needed(key, due))
        for (month, key), pieces in had.items():
            give(month, key, pieces - self.sent[month, key])
        for month, key in had:
            give(month, key, left[month])

    def _covering(self, key: OrderKey) -> Iterable[Milestone]:
        milestones = self.milestones[self.facts.orders[key].customer]
        return (m for m in milestones if m.style in ("", key[1]) and m.material in ("", key[2]))

    def _missed(self, key: OrderKey, due: str) -> list[Fraction]:
        return [lack for m in self._covering(key) if m.month == due and (lack := self.lacks(m)) > 0]

    def _needed(self, key: OrderKey, due: str) -> int:
        price = self.facts.price[key[1:]]
        return ceil(max(self._missed(key, due), default=0) / price) if price else 0

    def _send(self, month: str, key: OrderKey, pieces: int) -> None:
        if not pieces:
            return
        for milestone in self._covering(key):
            if month <= milestone.month:
                self._lacks[id(milestone)] = self.lacks(milestone) - pieces * self.facts.price[key[1:]]
        self.sent[month, key] += pieces
