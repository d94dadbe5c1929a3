"""Makes an `item` for each colour and drop of an order, and finds last week's row for each of this week's."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from itertools import count, product

from factory.records import Order
from factory.tables.spec import CODE_LENGTH, fold

_MOST_PAIRS = 10_000  # beyond this, rows are paired in order and not by the nearest date


@dataclass(slots=True, eq=False)
class Drop:
    """The rows of one reference and product that ship together."""

    given: str  # the file's own item
    colour: str | None  # None if the file does not tell
    customer: str  # counts only where there is no PO number to tell buyers apart
    when: dt.date | str | None  # its due date, or else its quarter
    quantity: int
    done: int | None
    is_open: bool
    item: str | None = None


def name_items(drops: Sequence[Drop], stored: Sequence[Order], shipped: Collection[str], plain: bool) -> None:
    """Gives an item to each drop that has none yet.

    `stored` are the orders of this reference and product, and `shipped` the items among them that have gone
    in full. If `plain`, an item that only one drop has is left as the file gives it.
    """
    taken = {fold(drop.item) for drop in drops if drop.item is not None}
    given = {fold(drop.given) for drop in drops if drop.given}
    waiting = [drop for drop in drops if drop.item is None]
    for pool in (_colour_pool, _plain_pool) if stored else ():
        pools: dict[Hashable, tuple[list[Drop], list[Order]]] = defaultdict(lambda: ([], []))
        for drop in waiting:
            if drop.item is None:
                pools[fold(drop.given), drop.customer, drop.colour and fold(drop.colour)][0].append(drop)
        for own, olds in pools.values():
            olds += [old for old in stored if fold(old.item) not in taken and pool(own[0], old, given)]
            _match(own, olds, shipped)
            taken.update(fold(drop.item) for drop in own if drop.item is not None)
    if plain:
        _keep_given(drops, stored, shipped, taken)
    taken.update(fold(old.item) for old in stored)
    numbers: dict[str, count[int]] = defaultdict(lambda: count(2))
    for drop in waiting:
        if drop.item is None:
            item = base = first_item(drop.given, drop.colour or "")
            while fold(item) in taken:
                item = f"{base}/{next(numbers[fold(base)])}".removeprefix("/")
            drop.item = item
            taken.add(fold(item))


def _keep_given(
    drops: Sequence[Drop], stored: Sequence[Order], shipped: Collection[str], taken: set[str]
) -> None:
    counts, by_item = Counter(fold(drop.given) for drop in drops), {fold(old.item): old for old in stored}
    for drop in drops:
        own = fold(drop.given)
        is_free = own not in by_item or (own and _may_be(drop, by_item[own], shipped))
        if drop.item is None and counts[own] == 1 and own not in taken and is_free:
            drop.item = drop.given
            taken.add(own)


def first_item(given: str, colour: str) -> str:
    """Later drops of the same colour get `/2`, `/3` and so on."""
    if not colour:
        return given
    return (f"{given}/{colour}" if given else colour)[: CODE_LENGTH - 8].strip()


def _colour_pool(drop: Drop, old: Order, given: Collection[str]) -> bool:
    """Whether the stored order has this drop's buyer, colour and own item."""
    own, item = fold(drop.given), fold(old.item)
    is_own = item == own or (item not in given and (not own or item.startswith(f"{own}/")))
    same_colour = drop.colour is None or fold(drop.colour) == fold(old.colour)
    return is_own and same_colour and drop.customer in ("", old.customer)


def _plain_pool(drop: Drop, old: Order, given: Collection[str]) -> bool:
    """An order that was stored before its colours, or its items and dates, were read."""
    if old.colour or drop.customer not in ("", old.customer):
        return False
    return old.item == drop.given or not (old.item or old.due)


def _when(old: Order) -> dt.date | str:
    return old.due or old.quarter


# The surest signs come first. Quantity is before date, since drops often slip together.
_SIGNS: tuple[Callable[[object, int, int | None], Hashable], ...] = (
    lambda when, quantity, done: (when, quantity),
    lambda when, quantity, done: (quantity, done or 0),
    lambda when, quantity, done: when,
    lambda when, quantity, done: quantity,
    lambda when, quantity, done: None,
)


def _match(drops: list[Drop], olds: list[Order], shipped: Collection[str]) -> None:
    left = {old.item: old for old in olds}
    for sign in _SIGNS:
        alike: dict[Hashable, tuple[list[Drop], list[Order]]] = defaultdict(lambda: ([], []))
        for drop in drops:
            if drop.item is None:
                alike[sign(drop.when, drop.quantity, drop.done)][0].append(drop)
        if not alike or not left:
            return
        for old in left.values():
            alike[sign(_when(old), old.quantity, old.done)][1].append(old)
        for new, stored in alike.values():
            for drop, old in _pairs(new, stored):
                if drop.item is None and old.item in left and _may_be(drop, old, shipped):
                    drop.item = left.pop(old.item).item


def _pairs(drops: list[Drop], olds: list[Order]) -> list[tuple[Drop, Order]]:
    """Likely pairs first: in the order of their dates if none has come or gone, or else the nearest."""
    in_order = list(
        zip(sorted(drops, key=lambda d: str(d.when)), sorted(olds, key=lambda o: str(_when(o))), strict=False)
    )
    if not 1 < len(drops) * len(olds) <= _MOST_PAIRS:
        return in_order
    nearest = sorted(product(drops, olds), key=lambda pair: _distance(*pair))
    return in_order + nearest if len(drops) == len(olds) else nearest


def _distance(drop: Drop, old: Order) -> tuple[int, int]:
    days = abs((drop.when - old.due).days) if isinstance(drop.when, dt.date) and old.due else 0
    return days, abs(drop.quantity - old.quantity)


def _may_be(drop: Drop, old: Order, shipped: Collection[str]) -> bool:
    """A new drop must not inherit the history of one that is over."""
    if drop.when == _when(old) or not old.due or not drop.is_open:
        return True
    is_sewn = drop.done is not None and drop.done < old.quantity <= old.done
    is_back = old.status == "cancelled" and drop.quantity == old.quantity
    return (old.is_open or is_back) and not is_sewn and old.item not in shipped
