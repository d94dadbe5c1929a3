"""Deliveries follow an edit of the months: a first guess, without a solver, that guards milestones."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from math import ceil

from planning.engine.core.plan import Delivery, Plan, totals
from planning.engine.quarter.facts import OrderKey, ProductKey, QuarterFacts

MONTHS = range(3)


def follow_months(
    facts: QuarterFacts, plan: Plan, changed: Collection[ProductKey], locked: Collection[str]
) -> tuple[Delivery, ...]:
    """Shares the changed products out anew. A customer made late may then get other products sooner."""
    ledger = Ledger(facts, plan, locked)
    lacked = [max(lack, 0) for lack in ledger.lacks]
    for product in sorted(changed):
        ledger.share(product)
    shared = set(changed)
    for number, milestone in enumerate(facts.milestones):
        for key in milestone.orders:
            if ledger.lacks[number] <= lacked[number]:
                break
            if key[1:] not in shared and ledger.could_be_sooner(key, facts.months.index(milestone.month)):
                shared.add(key[1:])
                ledger.share(key[1:])
    rows = [row for row in plan.deliveries if (row.style, row.material) not in shared or row.month in locked]
    rows += (
        Delivery(facts.months[month], key[0], facts.orders[key].customer, *product, pieces)
        for product in shared
        for key in ledger.book.orders[product]
        for month in ledger.open_months
        if (pieces := ledger.sent[key][month])
    )
    return tuple(sorted(rows, key=lambda row: (row.month, row.reference, row.style, row.material)))


class Book:
    """The orders and their milestones, with money as whole multiples of a unit: fractions are too slow."""

    def __init__(self, facts: QuarterFacts) -> None:
        self.price, unit = facts.whole_price.of, facts.whole_price.in_one
        self.due = [ceil((milestone.due - milestone.credited) * unit) for milestone in facts.milestones]
        self.orders: dict[ProductKey, list[OrderKey]] = defaultdict(list)
        for key in facts.orders:
            self.orders[key[1:]].append(key)
        # The numbers of the milestones over each order, by the month in which they fall
        self.over: dict[OrderKey, list[list[int]]] = {key: [[], [], []] for key in facts.orders}
        for number, milestone in enumerate(facts.milestones):
            for key in milestone.orders:
                self.over[key][facts.months.index(milestone.month)].append(number)


_book_of = lru_cache(maxsize=8)(Book)


class Ledger:
    def __init__(self, facts: QuarterFacts, plan: Plan, locked: Collection[str]) -> None:
        self.facts = facts
        self.book = _book_of(facts)
        self.open_months = [month for month in MONTHS if facts.months[month] not in locked]
        self.sewn = totals(plan.months, lambda row: (row.month, (row.style, row.material)))
        self.lacks = list(self.book.due)
        self.sent = {key: [0, 0, 0] for key in facts.orders}
        for row in plan.deliveries:
            if (key := (row.reference, row.style, row.material)) in self.sent:
                self._send(facts.months.index(row.month), key, row.quantity)

    def could_be_sooner(self, key: OrderKey, due: int) -> bool:
        """The order waits beyond month `due` for pieces of a kind that others get by then."""
        early = [month for month in self.open_months if month <= due]
        others = (self.sent[other][m] for other in self.book.orders[key[1:]] if other != key for m in early)
        return sum(self.sent[key][: due + 1]) < self.facts.open_pieces[key] and any(others)

    def share(self, product: ProductKey) -> None:
        """Milestones are served first, earliest first; then orders keep the months that they had.

        Pieces beyond all orders go to nobody.
        """
        orders, price = self.book.orders[product], self.book.price[product]
        had = {(month, key): self.sent[key][month] for month in self.open_months for key in orders}
        for (month, key), pieces in had.items():
            self._send(month, key, -pieces)
        left = {month: self.sewn[self.facts.months[month], product] for month in self.open_months}

        def give(month: int, key: OrderKey, wanted: int) -> None:
            pieces = min(wanted, left[month], self.facts.open_pieces[key] - sum(self.sent[key]))
            if pieces > 0:
                left[month] -= pieces
                self._send(month, key, pieces)

        def missed(key: OrderKey, due: int) -> list[int]:
            return [self.lacks[number] for number in self.book.over[key][due] if self.lacks[number] > 0]

        for due in MONTHS if price else ():
            for key in sorted(orders, key=lambda key: -len(missed(key, due))):
                for month in reversed(self.open_months):
                    if month <= due and (lacks := missed(key, due)):
                        give(month, key, -(-max(lacks) // price))
        for (month, key), pieces in had.items():
            give(month, key, pieces - self.sent[key][month])
        for month, key in had:
            give(month, key, left[month])

    def _send(self, month: int, key: OrderKey, pieces: int) -> None:
        self.sent[key][month] += pieces
        value = pieces * self.book.price[key[1:]]
        for numbers in self.book.over[key][month:]:
            for number in numbers:
                self.lacks[number] -= value
