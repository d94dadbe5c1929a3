"""Which orders the pieces already made count towards."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from factory import periods
from factory.records import Credit, Output, Settled, Shipment
from planning.engine.core.allocation import Allocation
from planning.engine.core.clock import Clock
from planning.engine.core.keys import ProductKey, order_key, product_key
from planning.engine.core.plan import BatchRow, totals
from planning.engine.quarter.deliveries import best_shares, deliver
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchPart


class Credits(Allocation[str]):
    """The made pieces by month, for a quarter in which nothing is settled yet."""

    def __init__(self, facts: QuarterFacts) -> None:
        super().__init__(facts.open_pieces)
        self.facts = facts
        self._aside = Counter[ProductKey]()

    @property
    def rows(self) -> tuple[Credit, ...]:
        return tuple(
            Credit(month, order.reference, order.style, order.material, pieces, order.item)
            for (month, order), pieces in sorted(self.given.items())
            if pieces
        )

    def surplus(self) -> Counter[ProductKey]:
        """Made pieces that no order has."""
        return self._aside + Counter({product: by_month.total() for product, by_month in self.free.items()})

    def set_aside(self, extras: Counter[BatchPart]) -> None:
        for key, pieces in extras.items():
            self._aside[key.product] += sum(taken for _, taken in self.take(key.product, pieces, [key.month]))

    def sew(self, work: Iterable[Output]) -> None:
        for row in work:
            self.add(product_key(row), periods.month_of(row.date), row.quantity)

    def ship(self, shipment: Shipment) -> int:
        """A shipment takes the oldest pieces. Returns how many of them no output accounts for."""
        order, months = order_key(shipment), self.facts.months
        shipped = min(max(periods.month_of(shipment.date), months[0]), months[-1])
        missing = shipment.quantity
        if shipment.date >= self.facts.horizon.first:
            for month, pieces in self.take(order.product, missing):
                self.credit(min(month, shipped), order, pieces)
                missing -= pieces
        self.credit(shipped, order, missing)
        return missing

    def keep(self, promises: Sequence[Credit]) -> None:
        """Follows a plan's deliveries, earliest first, and within a month those under a milestone first.

        A delivery under no milestone leaves pieces sewn ahead of its month, which another may need sooner.
        """
        due = {(m.month, order) for m in self.facts.milestones for order in m.orders}
        had = totals(self.rows, order_key)
        for promise in sorted(promises, key=lambda p: (p.month, (p.month, order_key(p)) not in due)):
            order = order_key(promise)
            met = min(had[order], promise.quantity)
            had[order] -= met
            since = "" if (promise.month, order) in due else promise.month
            self.give(
                order, promise.quantity - met, [m for m in sorted(self.free[order.product]) if m >= since]
            )

    def share_out(self, clock: Clock) -> None:
        """Gives the rest to the orders so that the least value is late, in month 1 first."""
        wanted = self.lacking_by_product()
        batches = []
        for product, by_month in self.free.items():
            for month in sorted(by_month):
                if pieces := min(by_month[month], wanted[product]):
                    wanted[product] -= pieces
                    batches.append(BatchRow(month, *product, pieces))
        if not batches:
            return
        so_far = QuarterFacts(replace(self.facts.quarter, settled=Settled(credits=self.rows)))
        for row in deliver(so_far, batches, best_shares(so_far, batches, clock, more_to_come=True)):
            self.give(row.order, row.quantity)
