"""What each order has, and what it still needs. No piece counts twice.

Output, `done` and shipments can all tell of the same pieces. So `done` and shipments are read as "at least
this many had been sewn by then", and add only the pieces that the output does not show.
"""

import datetime as dt
import hashlib
import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from factory.periods import DAY
from factory.records import Factory, FinishedStock, Order, Output, Quarter, Shipment
from factory.tables.spec import CODE_LENGTH
from planning.engine.core.keys import OrderKey, ProductKey, order_key, product_key
from planning.engine.core.plan import totals

# Part of stored references, and so never translated.
ORIGIN = " from "
CARRIED = re.compile(rf"{ORIGIN}\d{{4}}-Q[1-4]$")


class Pieces(NamedTuple):
    """Some or all of the pieces that one row tells of. An order as the source stands for its `done`."""

    source: Output | FinishedStock | Shipment | Order
    quantity: int
    day: dt.date  # by which they were sewn
    certain: bool = True  # if not, they were free, and this order was the next in turn


@dataclass
class Account:
    order: Order
    due: dt.date  # its own, or else the end of its quarter
    pieces: list[Pieces] = field(default_factory=list)
    shipments: list[Shipment] = field(default_factory=list)
    carried: int = 0  # into an order of the next quarter

    @property
    def shipped(self) -> int:
        return sum(row.quantity for row in self.shipments if row.quantity > 0)

    @property
    def returned(self) -> int:
        return -sum(row.quantity for row in self.shipments if row.quantity < 0)

    @property
    def sewn(self) -> int:
        return sum(part.quantity for part in self.pieces)

    @property
    def good(self) -> int:
        """Returned pieces have to be sewn again."""
        return max(self.sewn - self.returned, 0)

    @property
    def ready(self) -> int:
        return max(self.sewn - self.shipped, 0)

    @property
    def needed(self) -> int:
        """An order that has shipped whole no longer needs its allowance for rejects."""
        whole = self.shipped - self.returned >= self.order.quantity
        return max((self.order.quantity if whole else self.order.with_allowance) - self.carried, 0)

    @property
    def lacking(self) -> int:
        return max(self.needed - self.good, 0)

    @property
    def open(self) -> int:
        return self.lacking if self.order.is_open else 0

    def sewn_before(self, day: dt.date) -> int:
        return sum(part.quantity for part in self.pieces if part.day < day)


class Evidence(NamedTuple):
    """A `done` or a shipment shows that the order had at least so many pieces sewn by a day."""

    account: Account
    least: int
    by: dt.date
    source: Order | Shipment


class OrderLedger:
    """From the records before `day`. What was shipped before `opening` was sewn before it too.

    `expected` has the pieces that a plan gave each order by now. It only steers output that names no order.
    """

    def __init__(
        self, factory: Factory, day: dt.date, opening: dt.date, expected: Mapping[OrderKey, int]
    ) -> None:
        self.opening = opening
        accounts = (Account(order, factory.due_of(order)) for order in _orders(factory))
        in_turn = sorted(accounts, key=lambda a: (a.due, -a.order.weight, order_key(a.order)))
        self.accounts = {order_key(account.order): account for account in in_turn}
        self.free: dict[ProductKey, deque[Pieces]] = defaultdict(deque)  # oldest first
        self.strays: list[Output] = []  # they name an order that is not in the book
        self.counts: dict[ProductKey, FinishedStock] = {}
        self._before_count: dict[ProductKey, deque[Pieces]] = defaultdict(deque)
        self._carries = self._carried_orders(factory)

        for count in sorted((row for row in factory.finished if row.date <= day), key=lambda row: row.date):
            self.counts[product_key(count)] = count
        for product, count in self.counts.items():
            self.free[product].append(Pieces(count, count.quantity, count.date - DAY))
        for row in sorted((row for row in factory.shipments if row.date < day), key=lambda row: row.date):
            if account := self.accounts.get(order_key(row)):
                account.shipments.append(row)
        self._enter(row for row in factory.output if row.quantity and row.date < day)
        proofs = (proof for account in in_turn for proof in self._proofs(account, factory))
        for proof in sorted(proofs, key=lambda proof: proof.by):
            self._prove(*proof)
        for origin, successor in self._carries:
            _hand_on(origin, successor)
        self.unclaimed = {product: list(pieces) for product, pieces in self.free.items()}
        self._share_out(in_turn, expected)

    def _carried_orders(self, factory: Factory) -> list[tuple[Account, Account]]:
        """Each order whose rest was carried over, with the order that holds that rest."""
        pairs = []
        if any(CARRIED.search(key.reference) for key in self.accounts):
            for key, origin in self.accounts.items():
                reference = carried_reference(key.reference, factory.quarter_of(origin.order))
                successor = self.accounts.get(key._replace(reference=reference))
                if successor and successor is not origin:
                    origin.carried = successor.order.quantity
                    pairs.append((origin, successor))
        return pairs

    def _enter(self, output: Iterable[Output]) -> None:
        items = defaultdict(list)
        for key, account in self.accounts.items():
            items[key.reference.casefold(), key.product].append(account)
        for row in sorted(output, key=lambda row: row.date):
            product = product_key(row)
            if not row.reference:
                is_counted = product in self.counts and row.date < self.counts[product].date
                pool = self._before_count if is_counted else self.free
                pool[product].append(Pieces(row, row.quantity, row.date))
                continue
            own = items.get((row.reference.casefold(), product), [])
            named = [account for account in own if account.order.item.casefold() == row.item.casefold()]
            if not named and not row.item:  # then the order's items are filled in turn
                named = [account for account in own if account.order.status != "cancelled"] or own
            if not named:
                self.strays.append(row)
            left = row.quantity
            for account in named:
                if pieces := left if account is named[-1] else min(left, account.lacking):
                    account.pieces.append(Pieces(row, pieces, row.date))
                    left -= pieces

    def _proofs(self, account: Account, factory: Factory) -> Iterator[Evidence]:
        order, shipped = account.order, 0
        if order.done:
            by = order.done_on or dt.date.max
            # A quarter's `done` comes from an earlier position, which has taken the returns off.
            earlier = account.shipments if isinstance(factory, Quarter) else ()
            yield Evidence(
                account, order.done - sum(min(row.quantity, 0) for row in earlier if row.date < by), by, order
            )
        for row in account.shipments:
            shipped += max(row.quantity, 0)
            # Output is often entered later than the shipment, at the end of a week or a month.
            yield Evidence(account, shipped, self.opening if row.date < self.opening else dt.date.max, row)

    def _prove(self, account: Account, least: int, by: dt.date, source: Order | Shipment) -> None:
        """The pieces that the order lacks for this are free ones, or else were never recorded."""
        if (missing := least - account.sewn_before(by)) > 0:
            day = source.date if isinstance(source, Shipment) else dt.date.min
            if missing := missing - self._claim(account, missing, by, source):
                account.pieces.append(Pieces(source, missing, day))

    def _claim(self, account: Account, most: int, by: dt.date, source: Order | Shipment) -> int:
        """A count holds only free pieces, so only a later shipment can have taken any of them."""
        product = product_key(account.order)
        count, older, newer = self.counts.get(product), self._before_count[product], self.free[product]
        if isinstance(source, Shipment) and (not count or source.date >= count.date):
            taken = _take(newer, most, by)
        else:
            taken = _take(older, most, by)
            taken += _take(newer, most - _total(taken), by, only_output=True)
        latest = source.date if isinstance(source, Shipment) else dt.date.max
        account.pieces += [part._replace(day=min(part.day, latest)) for part in taken]
        return _total(taken)

    def _share_out(self, in_turn: list[Account], expected: Mapping[OrderKey, int]) -> None:
        """By due date. A closed order with no shipments takes its turn, or its output would count again."""
        for account in in_turn:
            key = order_key(account.order)
            if account.order.status == "closed" and not account.shipments:
                account.pieces += _take(self._before_count[key.product], account.lacking)
                account.pieces += _take(self.free[key.product], account.lacking, only_output=True)
            elif account.order.is_open:
                self._give(account, expected.get(key, 0) - account.good if expected else account.lacking)
        for account in in_turn if expected else ():
            self._give(account, account.open)

    def _give(self, account: Account, most: int) -> None:
        taken = _take(self.free[product_key(account.order)], min(most, account.lacking))
        account.pieces += [part._replace(certain=False) for part in taken]

    def left_out_by_count(self) -> list[Pieces]:
        """Output from before a count of finished stock that no order has: the count stands in its place."""
        return [part for parts in self._before_count.values() for part in parts]


def _orders(factory: Factory) -> Iterator[Order]:
    """The finished stock that a quarter began with is shared out anew."""
    lent = totals(factory.from_stock if isinstance(factory, Quarter) else (), order_key)
    for order in factory.orders:
        yield replace(order, done=order.done - lent[order_key(order)]) if lent else order


def _total(parts: Iterable[Pieces]) -> int:
    return sum(part.quantity for part in parts)


def _take(
    pool: deque[Pieces], most: int, before: dt.date = dt.date.max, *, only_output: bool = False
) -> list[Pieces]:
    """The oldest first."""
    taken = []
    count = pool.popleft() if only_output and pool and isinstance(pool[0].source, FinishedStock) else None
    while most > 0 and pool and pool[0].day < before:
        part = pool.popleft()
        if part.quantity > most:
            pool.appendleft(part._replace(quantity=part.quantity - most))
            part = part._replace(quantity=most)
        if part.quantity:
            taken.append(part)
            most -= part.quantity
    if count:
        pool.appendleft(count)
    return taken


def _hand_on(origin: Account, successor: Account) -> None:
    """Pieces that were recorded under the old reference after all count for the carried order."""
    latest_first = deque(sorted(origin.pieces, key=lambda part: part.day, reverse=True))
    moved = _take(latest_first, min(origin.good - origin.needed, successor.lacking))
    origin.pieces = list(latest_first)[::-1]
    successor.pieces += moved


def carried_reference(reference: str, quarter: str) -> str:
    """`SO-7 from 2027-Q1`, and a quarter later `SO-7 from 2027-Q2`."""
    root, suffix = CARRIED.sub("", reference), ORIGIN + quarter
    if len(root + suffix) > CODE_LENGTH:
        suffix = f"~{hashlib.sha256(root.encode()).hexdigest()[:8]}{suffix}"
    return root[: CODE_LENGTH - len(suffix)] + suffix
