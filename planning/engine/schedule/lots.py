"""Lots: an order's pieces, parted by what limits them. The search needs to know no more of cloth or pins."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from factory import periods
from planning.engine.core.clock import Clock
from planning.engine.core.keys import OrderKey, ProductKey
from planning.engine.core.plan import Task, totals
from planning.engine.core.stock import Stock
from planning.engine.schedule.facts import ScheduleFacts

# A part delivery is started on if it is this much of a line's day. Smaller ones would only slow the search;
# but a book of few orders has the time for all.
LEAST_DELIVERY_DAYS, FEW_ORDERS = 0.5, 50
MOST_DELIVERIES = 12  # for one order
SHARING_SECONDS, SHARING_NODES = 2, 200  # for sharing out scarce cloth; the search needs the time more


@dataclass(frozen=True, slots=True)
class Lot:
    order: OrderKey
    pieces: int
    release: dt.date  # its cloth is there, and its order may start
    deadline: dt.date | None = None  # a pin wants it sewn by this day
    barred: tuple[str, ...] = ()  # months in which pins leave no room for it
    # Where the plan in force has it
    home_line: str = ""
    rank: int = 0  # its strip's position
    fixed: bool = False  # on its home line


def whole_orders(facts: ScheduleFacts, pieces: Mapping[OrderKey, int]) -> list[Lot]:
    """By due date, and on one date the weightier first."""
    keys = [key for key, count in pieces.items() if count > 0 and facts.working_lines(key.product)]
    keys.sort(key=lambda key: (facts.last_day_in_time(key), -facts.orders[key].weight, key))
    return [Lot(key, pieces[key], facts.earliest(key)) for key in keys]


def with_pins(facts: ScheduleFacts, lots: Sequence[Lot], frozen: Iterable[Task]) -> list[Lot]:
    """A pin's pieces are tied to its month, and the rest of its product is barred from that month."""
    if not facts.pins:
        return list(lots)
    sewn = totals((task for task in frozen if task.reference), lambda t: (t.month, t.order.product))
    left = [lot.pieces for lot in lots]
    tied: dict[int, list[Lot]] = defaultdict(list)
    barred: dict[ProductKey, tuple[str, ...]] = defaultdict(tuple)
    for pin in sorted(facts.pins, key=lambda pin: pin.month):
        product = ProductKey(pin.style, pin.material)
        first, last = periods.first_day(pin.month), periods.last_day(pin.month)
        barred[product] += (pin.month,)
        wanted = pin.quantity - sewn[pin.month, product]
        own = [n for n, lot in enumerate(lots) if lot.order.product == product and lot.release <= last]
        for n in sorted(own, key=lambda n: _suits(facts, lots[n], first, last)):
            if (pieces := min(wanted, left[n])) > 0:
                left[n], wanted, lot = left[n] - pieces, wanted - pieces, lots[n]
                deadline = min(lot.deadline or last, last)
                tied[n].append(
                    replace(lot, pieces=pieces, release=max(lot.release, first), deadline=deadline)
                )
    rest = (replace(lot, pieces=left[n], barred=barred[lot.order.product]) for n, lot in enumerate(lots))
    # A pin outranks a due date, so its pieces get their cloth first.
    return [*(lot for own in tied.values() for lot in own), *(lot for lot in rest if lot.pieces)]


def _suits(facts: ScheduleFacts, lot: Lot, first: dt.date, last: dt.date) -> tuple[bool, bool, int]:
    """Less is better: a lot that is tied to this month anyway, then the next one due, then the last one."""
    days = (facts.last_day_in_time(lot.order) - first).days
    return not (lot.deadline and first <= lot.deadline <= last), days < 0, abs(days)


def within_all_cloth(facts: ScheduleFacts, lots: Sequence[Lot], stock: Stock) -> list[Lot]:
    """Where products compete for too little cloth, it goes to those that make the most pieces of it."""
    wanted, pinned = Counter[ProductKey](), Counter[ProductKey]()
    for lot in lots:
        wanted[lot.order.product] += lot.pieces
        pinned[lot.order.product] += lot.pieces if lot.deadline else 0
    users: dict[str, dict[ProductKey, int]] = defaultdict(dict)
    for product in wanted:
        for material, usage in facts.needs[product].items():
            users[material][product] = usage
    short = {m: own for m, own in users.items() if sum(wanted[p] * own[p] for p in own) > stock.free(m)}
    rivals = {product for own in short.values() if len(own) > 1 for product in own}
    # With one material each, and the same usage, the order of the lots decides.
    if all(len(set(own.values())) == 1 for own in short.values()) and all(
        sum(product in own for own in short.values()) == 1 for product in rivals
    ):
        return list(lots)
    allowed = wanted | Counter()
    for product, pieces in _most_pieces(wanted, pinned, short, stock).items():
        allowed[product] = pieces
    kept, rest = [], []
    for lot in lots:
        pieces = min(lot.pieces, allowed[lot.order.product])
        allowed[lot.order.product] -= pieces
        kept.append(replace(lot, pieces=pieces))
        rest.append(replace(lot, pieces=lot.pieces - pieces))
    return [lot for lot in (*kept, *rest) if lot.pieces]


def _most_pieces(
    wanted: Mapping[ProductKey, int],
    pinned: Mapping[ProductKey, int],
    short: Mapping[str, Mapping[ProductKey, int]],
    stock: Stock,
) -> dict[ProductKey, int]:
    from planning.engine.solver import Model, weighted  # most books never need the solver

    model, rank = Model(), {product: n for n, product in enumerate(wanted)}
    made = {product: model.whole(wanted[product]) for own in short.values() for product in own}
    for material, own in short.items():
        largest = max(own.values())
        used = weighted((made[product], usage / largest) for product, usage in own.items())
        model.require(used <= stock.free(material) / largest)
    # Among equally many pieces, those of the products that are due first.
    gains = {variable: 1 + 1e-5 * (1 - rank[product] / len(rank)) for product, variable in made.items()}
    for product in made:
        if pinned[product]:
            gains[held := model.amount(pinned[product])] = 100.0
            model.require(held - made[product] <= 0)
    values = (
        model.compile(-weighted(gains.items()))
        .solve(Clock.after(SHARING_SECONDS), settings={"mip_max_nodes": SHARING_NODES})
        .values
    )
    return {} if values is None else {product: round(values[model.column(v)]) for product, v in made.items()}


def with_cloth(facts: ScheduleFacts, lots: Sequence[Lot], stock: Stock) -> Iterator[Lot]:
    """Each lot in turn takes the earliest cloth that is free, and is parted by the days on which that comes.

    Pieces that find no cloth are left out.
    """

    @cache
    def worth_starting(product: ProductKey) -> float:
        line = facts.working_lines(product)[0]
        pieces_a_day = facts.capacity.usual_day(line) / facts.hours_a_piece[line, product.style]
        return LEAST_DELIVERY_DAYS * float(pieces_a_day) if len(facts.orders) > FEW_ORDERS else 0.0

    for lot in lots:
        product, waiting = lot.order.product, 0
        arrivals = stock.piece_arrivals(product, lot.pieces, lot.release)
        for n, (day, pieces) in enumerate(arrivals, 1):
            waiting += pieces
            least = 0.0 if len(arrivals) <= MOST_DELIVERIES else lot.pieces / MOST_DELIVERIES
            if lot.home_line or n == len(arrivals) or waiting >= max(worth_starting(product), least):
                stock.take(product, day, waiting)
                yield (
                    lot
                    if (day, waiting) == (lot.release, lot.pieces)
                    else replace(lot, pieces=waiting, release=day)
                )
                waiting = 0


def joined(lots: Iterable[Lot]) -> list[Lot]:
    """Lots that differ only in their pieces become one."""
    pieces = Counter[Lot]()
    for lot in lots:
        pieces[replace(lot, pieces=0)] += lot.pieces
    return [replace(lot, pieces=count) for lot, count in pieces.items()]
