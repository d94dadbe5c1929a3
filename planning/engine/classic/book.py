"""A quarter as the 1968 papers see it: styles, materials, customers and lines by number.

Money, minutes and each cloth are counted in a unit small enough to make every amount a whole number,
so the methods are exact here, and exact on the Ural-4 while the amounts fit its mantissa.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import ceil, floor, lcm

from quicktions import Fraction

from factory import periods
from factory.records import Order
from planning.engine.core.keys import ProductKey, order_key
from planning.engine.core.stock import UNIT
from planning.engine.quarter.facts import QuarterFacts

Product = tuple[int, int]  # style, material


@dataclass(frozen=True, slots=True)
class Entry:
    """One order: a part of a_ijk."""

    customer: int
    style: int
    material: int
    ordered: int  # the pieces that count for milestones: none without a customer
    to_sew: int  # less what is settled; 0 if no line can sew it
    had: tuple[int, int]  # settled pieces that count by the end of months 1 and 2


@dataclass(frozen=True, slots=True)
class Book:
    """The data of model B. Months are numbered from 0."""

    orders: tuple[Entry, ...]  # sorted by customer, style and material
    price: Mapping[Product, int]
    usage: Mapping[Product, int]  # b_ij
    minutes: tuple[int, ...]  # t_i
    shop: tuple[int, ...]  # by style
    time: tuple[tuple[int, ...], ...]  # T_n: by month, then shop
    stock: tuple[tuple[int, ...], ...]  # B_jn: what arrives, by month, then material
    min_batch: int
    half_threshold: int
    thirds_threshold: int


@dataclass(frozen=True, slots=True)
class Split:
    """The answer to model B, in pieces."""

    batches: Counter[tuple[int, int, int]]  # by month, style and material
    deliveries: Counter[tuple[int, int]]  # by month and order


@dataclass(frozen=True, slots=True)
class Parcel:
    """A style's pieces in those materials that the same lines may sew."""

    style: int
    minutes: tuple[int, ...]  # c_il by line; 0 where the line may not sew the lot
    parts: tuple[tuple[int, int], ...]  # material, pieces


@dataclass(frozen=True, slots=True)
class Month:
    """The data of model D."""

    number: int
    funds: tuple[int, ...]  # t_l
    lots: tuple[Parcel, ...]


Runs = Counter[tuple[int, int, int]]  # the answer to model D: pieces by line, style and material


def _scale(amounts: Iterable[Fraction]) -> int:
    return lcm(*(amount.denominator for amount in amounts))


def _numbers(codes: Iterable[str]) -> dict[str, int]:
    return {code: number for number, code in enumerate(sorted(set(codes)))}


class Register:
    """Numbers what the quarter's orders refer to, in the order of the codes.

    The papers know one material and one price for a product. So a product with components is given a
    material of its own, counted in complete sets, and orders at different prices are given their mean.
    """

    def __init__(self, facts: QuarterFacts) -> None:
        self.facts = facts
        # A material's code; and for a product with components, its style.
        kinds = {
            p: (p.material, p.style if facts.needs[p].keys() - {p.material} else "") for p in facts.orders_of
        }
        self._kinds = sorted(set(kinds.values()))
        self.materials = [material for material, _ in self._kinds]
        numbers = {kind: number for number, kind in enumerate(self._kinds)}
        self.customers = _numbers(order.customer for order in facts.orders.values())
        self.styles = _numbers(product.style for product in kinds)
        self.lines = _numbers(line for line, style in facts.hours_a_piece if style in self.styles)
        keys = sorted(
            facts.orders, key=lambda k: (facts.orders[k].customer, k.style, numbers[kinds[k.product]], k)
        )
        self.orders = [facts.orders[key] for key in keys]
        self.products = {k.product: (self.styles[k.style], numbers[kinds[k.product]]) for k in keys}

    def _price(self, product: ProductKey) -> Fraction:
        facts, tiers = self.facts, self.facts.tiers[product]
        if len({tier.price for tier in tiers}) == 1:
            return tiers[0].price
        pieces = {key: facts.orders[key].quantity for key in facts.orders_of[product]}
        return round(facts.value_of(pieces, pieces) / (sum(pieces.values()) or 1), 2)

    def _usage(self, product: ProductKey) -> Fraction:
        if self._kinds[self.products[product][1]][1]:
            return Fraction(1)
        return Fraction(self.facts.needs[product].get(product.material, 0), UNIT)

    def _stock(self, day: dt.date) -> list[Fraction]:
        """By material number. Products with components share what is short in proportion to their orders."""
        facts = self.facts
        need = facts.needs.of(facts.to_sew.items())
        sets = {}
        for product in (ProductKey(style, material) for material, style in self._kinds if style):
            pieces = facts.to_sew[product]
            sets[product] = min(
                pieces, *(pieces * facts.stock.free(m, day) // (need[m] or 1) for m in facts.needs[product])
            )
        taken = facts.needs.of(sets.items())
        return [
            Fraction(sets[ProductKey(style, material)])
            if style
            else facts.cloth_by(material, day) - Fraction(taken[material], UNIT)
            for material, style in self._kinds
        ]

    def book(self) -> Book:
        facts = self.facts
        prices = {number: self._price(product) for product, number in self.products.items()}
        usages = {number: self._usage(product) for product, number in self.products.items()}
        money = _scale(prices.values())
        cloth = [1] * len(self.materials)
        for (_, material), usage in usages.items():
            cloth[material] = lcm(cloth[material], usage.denominator)
        norms = [Fraction(facts.styles[style].minutes) for style in self.styles]
        minute = _scale(norms)
        shop_of_style, lines_of_shop = self._shops()
        first, second = (
            [
                floor(free * scale)
                for free, scale in zip(self._stock(periods.last_day(month)), cloth, strict=True)
            ]
            for month in facts.milestone_months
        )
        return Book(
            orders=self._entries(),
            price={number: int(price * money) for number, price in prices.items()},
            usage={(i, j): int(usage * cloth[j]) for (i, j), usage in usages.items()},
            minutes=tuple(int(norm * minute) for norm in norms),
            shop=shop_of_style,
            time=tuple(
                tuple(
                    floor(sum(facts.fund[line, month] for line in lines) * 60 * minute)
                    for lines in lines_of_shop
                )
                for month in facts.milestone_months
            ),
            stock=(
                tuple(map(min, first, second)),
                tuple(max(b - a, 0) for a, b in zip(first, second, strict=True)),
            ),
            min_batch=facts.settings.min_batch,
            half_threshold=ceil(Fraction(facts.settings.half_threshold) * money),
            thirds_threshold=ceil(Fraction(facts.settings.thirds_threshold) * money),
        )

    def _entries(self) -> tuple[Entry, ...]:
        facts = self.facts
        first, second = map(facts.had_by, facts.milestone_months)
        sewable = {product for product in self.products if facts.lines_for(*product)}

        def entry(order: Order) -> Entry:
            key = order_key(order)
            return Entry(
                self.customers[order.customer],
                *self.products[key.product],
                ordered=order.with_allowance if order.customer else 0,
                to_sew=facts.open_pieces[key] if key.product in sewable else 0,
                had=(first.get(key, 0), second.get(key, 0)),
            )

        return tuple(map(entry, self.orders))

    def _shops(self) -> tuple[tuple[int, ...], list[set[str]]]:
        """Each style's shop and each shop's lines. Shops that share a line count as one."""
        facts = self.facts
        lines: dict[str, set[str]] = {facts.styles[style].shop: set() for style in self.styles}
        for line, style in facts.hours_a_piece:
            if style in self.styles:
                lines[facts.styles[style].shop].add(line)
        pools: list[tuple[set[str], set[str]]] = []
        for shop in sorted(lines):
            joined = [pool for pool in pools if pool[1] & lines[shop]]
            pools = [pool for pool in pools if pool not in joined]
            pools.append(({shop}.union(*(p[0] for p in joined)), lines[shop].union(*(p[1] for p in joined))))
        number = {shop: index for index, (shops, _) in enumerate(pools) for shop in shops}
        return tuple(number[facts.styles[style].shop] for style in self.styles), [pool[1] for pool in pools]

    def month(self, number: int, split: Split) -> Month:
        facts = self.facts
        styles, materials = list(self.styles), self.materials
        minutes = {pair: hours * 60 for pair, hours in facts.hours_a_piece.items() if pair[1] in self.styles}
        minute = _scale(minutes.values())
        lots = defaultdict(list)
        for (month, style, material), pieces in sorted(split.batches.items()):
            if month == number:
                allowed = facts.lines_for(styles[style], materials[material])
                row = tuple(
                    int(minutes[ln, styles[style]] * minute) if ln in allowed else 0 for ln in self.lines
                )
                lots[style, row].append((material, pieces))
        return Month(
            number,
            funds=tuple(floor(facts.fund[line, facts.months[number]] * 60 * minute) for line in self.lines),
            lots=tuple(Parcel(style, row, tuple(parts)) for (style, row), parts in lots.items()),
        )
