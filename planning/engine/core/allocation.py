"""Which order gets which pieces."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from planning.engine.core.keys import OrderKey, ProductKey

When = TypeVar("When", str, dt.date)  # a month or a day
Key = TypeVar("Key", bound=Hashable)


class Allocation(Generic[When]):
    """No piece goes to two orders, and no order gets more than it lacks.

    The caller decides who is served first, by the order of its calls to `give`.
    """

    def __init__(self, wanted: Mapping[OrderKey, int]) -> None:
        self.lacking = Counter(wanted)
        self.free: dict[ProductKey, Counter[When]] = defaultdict(Counter)  # by when they were made
        self.given: Counter[tuple[When, OrderKey]] = Counter()

    def add(self, product: ProductKey, when: When, pieces: int) -> None:
        """Pieces that are made, and that no order has yet."""
        self.free[product][when] += pieces

    def give(self, order: OrderKey, most: int | None = None, among: Iterable[When] | None = None) -> int:
        """Gives the order free pieces, as `take` finds them, and says how many. By default all it lacks."""
        wanted = self.lacking[order] if most is None else min(most, self.lacking[order])
        return sum(self.credit(when, order, n) for when, n in self.take(order.product, wanted, among))

    def take(
        self, product: ProductKey, most: int, among: Iterable[When] | None = None
    ) -> list[tuple[When, int]]:
        """Takes free pieces from these months or days in turn; by default the oldest first."""
        free, taken = self.free[product], []
        for when in sorted(free) if among is None else among:
            if (pieces := min(free[when], most)) > 0:
                free[when] -= pieces
                most -= pieces
                taken.append((when, pieces))
        return taken

    def credit(self, when: When, order: OrderKey, pieces: int) -> int:
        """Counts pieces towards the order, wherever they came from, as far as it lacks them."""
        if pieces := min(pieces, self.lacking[order]):
            self.lacking[order] -= pieces
            self.given[when, order] += pieces
        return pieces

    def lacking_by_product(self) -> Counter[ProductKey]:
        pieces: Counter[ProductKey] = Counter()
        for order, count in self.lacking.items():
            pieces[order.product] += count
        return pieces


def share_out(pieces: int, weights: Mapping[Key, int]) -> Counter[Key]:
    """In proportion, by largest remainder; evenly if nothing has weight.

    While `pieces` is at most the sum of the weights, no share is above its weight.
    """
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1)
    whole = sum(weights.values())
    shares = Counter({key: pieces * weight // whole for key, weight in weights.items()})
    by_remainder = sorted(weights, key=lambda key: -(pieces * weights[key] % whole))
    shares.update(by_remainder[: pieces - shares.total()])
    return +shares
