"""What follows from a quarter's tables, beyond what every plan has: open days, funds and milestones.

Days, funds, orders and milestones here are what is still open once `quarter.settled` is taken off.
"""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from quicktions import Fraction

from factory import periods
from factory.records import Customer, Material, Quarter
from factory.text import gettext as _
from planning.engine.core.facts import Facts
from planning.engine.core.keys import OrderKey, ProductKey, order_key
from planning.engine.core.plan import totals
from planning.engine.core.stock import UNIT, Stock


@dataclass(frozen=True, slots=True)
class Milestone:
    """Value that a customer must have by the end of a month: in all, of one style, or of one product."""

    customer: str
    style: str
    material: str
    month: str
    due: Fraction
    credited: Fraction  # the part of `due` that settled work has met
    orders: tuple[OrderKey, ...]


class WholePrices(NamedTuple):
    """In a unit so small that all are whole: as exact as fractions, and far quicker."""

    of: dict[OrderKey, int]
    in_one: int


class Tier(NamedTuple):
    """A product's orders of one weight and one price. If not all fit, the lowest tier is cut first."""

    weight: Decimal
    price: Fraction
    pieces: int  # still to sew


class QuarterFacts(Facts):
    def __init__(self, quarter: Quarter) -> None:
        super().__init__(quarter)
        self.quarter = quarter
        self.milestone_months = self.months[:-1]
        self._hours_left: dict[tuple[str, str], list[Fraction]] = {}
        # An order needs no customer, no material and no row in the products table.
        for key, order in self.orders.items():
            if (key.style, key.material) not in self.price:
                self.price[key.product] = self.profit[key.product] = Fraction(0)
            if not order.customer:
                self.customers[""] = Customer("", _("No customer"))
            if not order.material:
                self.materials[""] = Material("", _("No material"))

    def with_other_pins(self, quarter: Quarter) -> "QuarterFacts":
        """For a quarter that differs in its pins alone: nothing worked out here depends on them."""
        twin = copy(self)
        twin.tables = twin.quarter = quarter
        return twin

    # Hours

    @cached_property
    def days(self) -> dict[str, tuple[dt.date, ...]]:
        """Each month's open working days."""
        settled = self.quarter.settled
        first = settled.before or dt.date.min
        return {
            month: tuple(
                d for d in self.quarter.working_days(month) if d >= first and month not in settled.months
            )
            for month in self.months
        }

    @cached_property
    def fund(self) -> dict[tuple[str, str], Fraction]:
        """The hours of the open days, for every line and month."""
        return {
            (line, month): self.capacity.hours_between(line, days[0], days[-1]) if days else Fraction(0)
            for line in self.lines
            for month, days in self.days.items()
        }

    def hours_from(self, line: str, month: str, day: int) -> Fraction:
        """From one of the month's open days, counted from 0, to its end."""
        if not day:
            return self.fund[line, month]
        if (line, month) not in self._hours_left:
            days = self.days[month]
            left = [self.capacity.hours_between(line, first, days[-1]) for first in days]
            self._hours_left[line, month] = [*left, Fraction(0)]
        return self._hours_left[line, month][day]

    def share_of_fund(self, line: str, month: str, day: int = 0) -> Fraction:
        """How much of one more hour in the line's fund would fall on the open days, from this one on."""
        spread = self.capacity.fund_days(line, month)
        gaining = set(spread).intersection(self.days[month][day:]) - self.capacity.calendar_of(line).keys()
        return Fraction(len(gaining), len(spread) or 1)

    @cached_property
    def longest_piece(self) -> dict[str, Fraction]:
        longest = dict.fromkeys(self.lines, Fraction(0))
        for (line, _style), hours in self.hours_a_piece.items():
            longest[line] = max(longest[line], hours)
        return longest

    # Cloth

    @cached_property
    def free_stock(self) -> Stock:
        """What settled work leaves to the open work."""
        return self.stock.only_free()

    def cloth_by(self, material: str, day: dt.date) -> Fraction:
        """All that open work may have used of a material by the end of a day, in its own unit."""
        return Fraction(self.stock.free(material, day), UNIT)

    def last_arrival_for(self, day: dt.date) -> dt.date:
        """The day by which cloth must come to be cut in time for this one."""
        return max(self.in_store_by(day), self.horizon.first)

    # Orders

    @cached_property
    def whole_price(self) -> WholePrices:
        prices = {key: self.price_of(key) for key in self.orders}
        in_one = math.lcm(*{price.denominator for price in prices.values()})
        return WholePrices({k: p.numerator * (in_one // p.denominator) for k, p in prices.items()}, in_one)

    def value_of(self, pieces: Mapping[OrderKey, int], orders: Iterable[OrderKey]) -> Fraction:
        """The value of these orders' pieces."""
        price = self.whole_price
        return Fraction(sum(pieces.get(key, 0) * price.of[key] for key in orders), price.in_one)

    @cached_property
    def book_value(self) -> Fraction:
        return self.value_of({key: order.quantity for key, order in self.orders.items()}, self.orders)

    @cached_property
    def to_sew(self) -> Counter[ProductKey]:
        """Open ordered pieces by product."""
        pieces: Counter[ProductKey] = Counter()
        for key, quantity in self.open_pieces.items():
            pieces[key.product] += quantity
        return +pieces

    @cached_property
    def orders_of(self) -> dict[ProductKey, list[OrderKey]]:
        orders = defaultdict(list)
        for key in self.orders:
            orders[key.product].append(key)
        return dict(orders)

    @cached_property
    def tier_of(self) -> dict[OrderKey, int]:
        """The number of each order's tier among its product's: 0 for the greatest weight and price."""
        numbers: dict[OrderKey, int] = {}
        for keys in self.orders_of.values():
            ranks = {key: (self.orders[key].weight, self.whole_price.of[key]) for key in keys}
            number = {rank: n for n, rank in enumerate(sorted(set(ranks.values()), reverse=True))}
            numbers |= {key: number[rank] for key, rank in ranks.items()}
        return numbers

    @cached_property
    def tiers(self) -> dict[ProductKey, list[Tier]]:
        tiers = {}
        for product, keys in self.orders_of.items():
            own: dict[int, Tier] = {}
            for key in keys:
                number = self.tier_of[key]
                pieces = self.open_pieces[key] + (own[number].pieces if number in own else 0)
                own[number] = Tier(self.orders[key].weight, self.price_of(key), pieces)
            tiers[product] = [own[number] for number in sorted(own)]
        return tiers

    def pieces_by_tier(self, product: ProductKey, planned: int) -> list[int]:
        """What each tier gets of the product's planned pieces."""
        shares = []
        for tier in self.tiers[product]:
            shares.append(min(tier.pieces, planned))
            planned -= shares[-1]
        return shares

    # Batches and runs

    @cached_property
    def least_batch(self) -> dict[str, int]:
        """By style: a batch below this is small."""
        ordered: Counter[str] = Counter()
        for order in self.quarter.orders:
            ordered[order.style] += max(order.with_allowance - order.done, 0)
        return {style: min(self.settings.min_batch, ordered[style]) for style in self.styles}

    @cached_property
    def settled_runs(self) -> Counter[tuple[str, str, str]]:
        """Settled pieces by month, line and style."""
        return totals(self.quarter.settled.work, lambda w: (periods.month_of(w.date), w.line, w.style))

    @cached_property
    def settled_batches(self) -> Counter[tuple[str, str]]:
        """Settled pieces by month and style."""
        return totals(self.quarter.settled.work, lambda w: (periods.month_of(w.date), w.style))

    @cached_property
    def settled_orders(self) -> list[tuple[str, str]]:
        """The settled batches, by month and style, that served an order. Extras alone make no batch."""
        served = {(credit.month, credit.style) for credit in self.quarter.settled.credits}
        return [key for key in self.settled_batches if key in served]

    # Milestones

    def had_by(self, month: str) -> dict[OrderKey, int]:
        """The pieces that each order has by the month's end without any open work."""
        credited = totals((c for c in self.quarter.settled.credits if c.month <= month), order_key)
        return {
            key: min(pieces, order.with_allowance)
            for key, order in self.orders.items()
            if (pieces := order.done + credited.get(key, 0))
        }

    @cached_property
    def milestones(self) -> tuple[Milestone, ...]:
        """The value that is sold decides which there are. What is due includes the allowance."""
        price = self.whole_price
        sold = {key: order.quantity * price.of[key] for key, order in self.orders.items()}
        least = math.ceil(min(self.settings.half_threshold, self.settings.thirds_threshold) * price.in_one)
        by_customer: Counter[str] = Counter()
        for key, order in self.orders.items():
            by_customer[order.customer] += sold[key]
        scopes: dict[tuple[str, str, str], list[OrderKey]] = defaultdict(list)
        needed = {}
        for key, order in self.orders.items():
            if order.customer and by_customer[order.customer] >= least:
                needed[key] = order.with_allowance
                for style, material in dict.fromkeys((("", ""), (key.style, ""), (key.style, key.material))):
                    scopes[order.customer, style, material].append(key)
        had = {month: self.had_by(month) for month in self.milestone_months}
        return tuple(
            Milestone(
                *scope,
                month,
                part * self.value_of(needed, keys),
                self.value_of(had[month], keys),
                tuple(keys),
            )
            for scope, keys in scopes.items()
            if (value := sum(sold[key] for key in keys)) >= least
            for month, part in self._parts_due(Fraction(value, price.in_one))
        )

    def _parts_due(self, value: Fraction) -> Iterator[tuple[str, Fraction]]:
        first, second = self.milestone_months
        if value >= self.settings.thirds_threshold:
            yield first, Fraction(1, 3)
            yield second, Fraction(2, 3)
        elif value >= self.settings.half_threshold:
            yield second, Fraction(1, 2)
