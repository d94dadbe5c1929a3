"""An order book, together with months for it that hold every milestone and leave no batch small."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from factory.records import Factory, Order, Product, Settings
from factory.synthetic.sizes import Size


@dataclass(slots=True)
class Booking:
    reference: str
    customer: str
    product: Product
    pieces: list[int]  # by month

    @property
    def order(self) -> Order:
        return Order(
            self.reference, self.customer, self.product.style, self.product.material, sum(self.pieces)
        )


def book(factory: Factory, size: Size, rng: Random) -> list[Booking]:
    bookings = _orders(factory, size, rng)
    _choose_months(factory, bookings)
    scopes: dict[tuple[str, ...], list[Booking]] = defaultdict(list)
    batches: Counter[tuple[str, int]] = Counter()
    for booking in bookings:
        key = (booking.customer, booking.product.style, booking.product.material)
        for depth in (1, 2, 3):
            scopes[key[:depth]].append(booking)
        batches.update({(key[1], month): pieces for month, pieces in enumerate(booking.pieces)})
    for scope in sorted(scopes, key=len, reverse=True):
        while short := _shortfall(scopes[scope], factory.settings):
            _catch_up(scopes[scope], *short, batches, factory.settings.min_batch)
    return [booking for booking in bookings if any(booking.pieces)]


def _orders(factory: Factory, size: Size, rng: Random) -> list[Booking]:
    """A few styles sell most, and a few customers buy most. Every product and customer has an order."""
    appeal = {style.code: min(rng.lognormvariate(0, size.skew), 12**size.skew) for style in factory.styles}
    wealth = {customer.code: rng.lognormvariate(0, 0.8) for customer in factory.customers}
    customers, products = list(wealth), list(factory.products)
    pairs = dict.fromkeys(
        (customers[n % len(customers)], products[n % len(products)])
        for n in range(max(len(customers), len(products)) if size.orders else 0)
    )
    popular = [math.sqrt(appeal[product.style]) for product in products]
    busy = [math.sqrt(amount) for amount in wealth.values()]
    while len(pairs) < min(size.orders, len(customers) * len(products) // 2):
        pairs[rng.choices(customers, busy)[0], rng.choices(products, popular)[0]] = None
    weight = {
        (customer, product): wealth[customer] * math.sqrt(appeal[product.style]) * rng.lognormvariate(0, 0.5)
        for customer, product in sorted(pairs, key=lambda pair: (pair[0], pair[1].style, pair[1].material))
    }
    tens = size.pieces / 10 / (sum(weight.values()) or 1)
    return [
        Booking(f"SO-{n:05}", customer, product, [10 * max(1, round(share * tens)), 0, 0])
        for n, ((customer, product), share) in enumerate(weight.items(), 1)
    ]


def _choose_months(factory: Factory, bookings: list[Booking]) -> None:
    """A large style is sewn in thirds. The others go whole to one month, the months taking turns."""
    by_style = defaultdict(list)
    for booking in bookings:
        by_style[booking.product.style].append(booking)
    ordered = {style: sum(booking.pieces[0] for booking in rows) for style, rows in by_style.items()}
    shop = {style.code: style.shop for style in factory.styles}
    turns: Counter[str] = Counter()
    for style in sorted(ordered, key=ordered.__getitem__, reverse=True):
        if ordered[style] // 3 - len(by_style[style]) > 1.1 * factory.settings.min_batch:
            for booking in by_style[style]:
                booking.pieces = [(booking.pieces[0] + 2 - month) // 3 for month in range(3)]
        else:
            chosen = (2, 1, 0, 0, 1, 2)[turns[shop[style]] % 6]
            turns[shop[style]] += 1
            for booking in by_style[style]:
                booking.pieces = [booking.pieces[0] * (month == chosen) for month in range(3)]


def _shortfall(bookings: list[Booking], settings: Settings) -> tuple[int, Fraction] | None:
    """The first month whose milestone these orders miss, and the value missing."""
    value = [Fraction(sum(b.pieces[month] * b.product.price for b in bookings)) for month in range(3)]
    total = sum(value, Fraction(0))
    if total >= settings.thirds_threshold:
        dues = {0: total / 3, 1: total * 2 / 3}
    else:
        dues = {1: total / 2} if total >= settings.half_threshold else {}
    gaps = ((month, due - sum(value[: month + 1])) for month, due in dues.items())
    return next(((month, gap) for month, gap in gaps if gap > 0), None)


def _catch_up(
    bookings: list[Booking], month: int, gap: Fraction, batches: Counter[tuple[str, int]], min_batch: int
) -> None:
    """Sews some pieces earlier. If no batch can spare any, the customer orders less of a late style."""
    for booking in bookings:
        style = booking.product.style
        for later in range(2, month, -1):
            wanted = math.ceil(gap / Fraction(booking.product.price))
            moved = min(wanted, booking.pieces[later], batches[style, later] - min_batch)
            if moved > 0 and batches[style, month]:
                booking.pieces[later] -= moved
                booking.pieces[month] += moved
                batches.update({(style, later): -moved, (style, month): moved})
                return
    late = (booking for booking in bookings if not batches[booking.product.style, month])
    booking = max(late, key=lambda booking: sum(booking.pieces[month + 1 :]))
    for later in range(month + 1, 3):
        cut = booking.pieces[later] - booking.pieces[later] // 2
        booking.pieces[later] -= cut
        batches[booking.product.style, later] -= cut
