"""Which orders the pieces already made count towards."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from factory import periods
from factory.records import Credit, Output, Quarter, Settled, Shipment
from planning.engine.core.clock import Clock
from planning.engine.core.plan import BatchRow
from planning.engine.quarter.deliveries import best_shares, deliver
from planning.engine.quarter.facts import OrderKey, ProductKey, QuarterFacts

FIRST_MONTH_WEIGHT = 1e4  # month 2's milestones may yet be met by work that is still to be planned


class Ledger:
    """Made pieces that no order has yet, by product and month, and what each order still lacks."""

    def __init__(self, quarter: Quarter) -> None:
        self.quarter = quarter
        self.lacking = Counter({(o.reference, o.style, o.material): o.quantity for o in quarter.orders})
        self.free: dict[ProductKey, Counter[str]] = defaultdict(Counter)
        self._given: Counter[tuple[str, str, str, str]] = Counter()
        self._aside = Counter[ProductKey]()

    @property
    def credits(self) -> tuple[Credit, ...]:
        return tuple(Credit(*key, pieces) for key, pieces in sorted(self._given.items()) if pieces)

    def wanted(self) -> Counter[ProductKey]:
        wanted = Counter[ProductKey]()
        for order, pieces in self.lacking.items():
            wanted[order[1:]] += pieces
        return wanted

    def surplus(self) -> Counter[ProductKey]:
        """Made pieces that no order has."""
        return self._aside + Counter({product: by_month.total() for product, by_month in self.free.items()})

    def set_aside(self, extras: Counter[tuple[str, str, str]]) -> None:
        for (month, style, material), pieces in extras.items():
            pieces = min(pieces, self.free[style, material][month])
            self.free[style, material][month] -= pieces
            self._aside[style, material] += pieces

    def sew(self, work: Iterable[Output]) -> None:
        for row in work:
            self.free[row.style, row.material][periods.month_of(row.date)] += row.quantity

    def ship(self, shipment: Shipment) -> int:
        """A shipment takes the oldest pieces. Returns how many of them no output accounts for."""
        order = shipment.reference, shipment.style, shipment.material
        first, _, last = self.quarter.months
        shipped = min(max(periods.month_of(shipment.date), first), last)
        missing = shipment.quantity
        if shipment.date >= self.quarter.settings.quarter_start:
            for month, pieces in self._take(order[1:], missing):
                self._credit(min(month, shipped), order, pieces)
                missing -= pieces
        self._credit(shipped, order, missing)
        return missing

    def keep(self, promises: Sequence[Credit]) -> None:
        """Follows a plan's deliveries, earliest first, and within a month those under a milestone first.

        A delivery under no milestone leaves pieces sewn ahead of its month, which another may need sooner.
        """
        due = {(m.month, order) for m in QuarterFacts(self.quarter).milestones for order in m.orders}
        had = Counter[OrderKey]()
        for credit in self.credits:
            had[_order_of(credit)] += credit.quantity
        for promise in sorted(promises, key=lambda p: (p.month, (p.month, _order_of(p)) not in due)):
            order = _order_of(promise)
            met = min(had[order], promise.quantity)
            had[order] -= met
            self._give(order, promise.quantity - met, "" if (promise.month, order) in due else promise.month)

    def share_out(self, clock: Clock) -> None:
        """Gives the rest to the orders so that the least value is late, in month 1 first."""
        wanted = self.wanted()
        batches = []
        for product, by_month in self.free.items():
            for month in sorted(by_month):
                if pieces := min(by_month[month], wanted[product]):
                    wanted[product] -= pieces
                    batches.append(BatchRow(month, *product, pieces))
        if not batches:
            return
        so_far = QuarterFacts(replace(self.quarter, settled=Settled(credits=self.credits)))
        shares = best_shares(so_far, batches, clock, FIRST_MONTH_WEIGHT)
        for row in deliver(so_far, batches, shares):
            self._give((row.reference, row.style, row.material), row.quantity)

    def _give(self, order: OrderKey, most: int, since: str = "") -> None:
        for month, pieces in self._take(order[1:], min(most, self.lacking[order]), since):
            self._credit(month, order, pieces)

    def _take(self, product: ProductKey, most: int, since: str = "") -> Iterator[tuple[str, int]]:
        by_month = self.free[product]
        for month in sorted(by_month):
            if month >= since and (pieces := min(by_month[month], most)):
                by_month[month] -= pieces
                most -= pieces
                yield month, pieces

    def _credit(self, month: str, order: OrderKey, pieces: int) -> None:
        pieces = min(pieces, self.lacking[order])
        self.lacking[order] -= pieces
        self._given[month, *order] += pieces


def _order_of(credit: Credit) -> OrderKey:
    return credit.reference, credit.style, credit.material
