"""Which orders the pieces already made count towards."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from factory import periods
from factory.records import Credit, Output, Settled
from planning.engine.core.allocation import Allocation
from planning.engine.core.clock import Clock
from planning.engine.core.keys import ProductKey, order_key, product_key
from planning.engine.core.plan import BatchRow, totals
from planning.engine.position.orders import OrderLedger, Pieces
from planning.engine.quarter.deliveries import best_shares, deliver
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchPart


class Credits(Allocation[str]):
    """The made pieces by month, for a quarter in which nothing is settled yet."""

    def __init__(self, facts: QuarterFacts) -> None:
        super().__init__(facts.open_pieces)
        self.facts = facts
        self._aside = Counter[ProductKey]()

    @classmethod
    def of(cls, facts: QuarterFacts, ledger: OrderLedger) -> "Credits":
        """Pieces that the records tie to an order are its own. The rest are shared by milestones."""
        credits, first, last = cls(facts), facts.horizon.first, facts.horizon.last

        def month(part: Pieces) -> str:
            return periods.month_of(min(max(part.day, first), last))

        for key, account in ledger.accounts.items():
            own = sorted((part for part in account.pieces if part.certain), key=lambda part: part.day)
            # The first pieces are those of `done`, and the last make up for returns.
            until, good, done = (
                0,
                sum(part.quantity for part in own) - account.returned,
                account.order.done,
            )
            for part in own:
                since, until = until, until + part.quantity
                credits.credit(month(part), key, max(min(until, good) - max(since, done), 0))
        for product, parts in ledger.unclaimed.items():
            for part in parts:
                credits.add(product, month(part), part.quantity)
        return credits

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
