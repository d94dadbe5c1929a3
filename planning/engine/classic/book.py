"""A quarter as the 1968 papers see it: styles, materials, customers and lines by number.

Money, minutes and each cloth are counted in a unit small enough to make every amount a whole number,
so the methods are exact here, and exact on the Ural-4 while the amounts fit its mantissa.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, lcm

from factory import periods
from factory.records import Order
from planning.engine.core.plan import totals
from planning.engine.quarter.facts import QuarterFacts

Product = tuple[int, int]  # style, material


@dataclass(frozen=True, slots=True)
class Entry:
    """One order: a part of a_ijk."""

    customer: int
    style: int
    material: int
    ordered: int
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
class Lot:
    """A style's pieces in those materials that the same lines may sew."""

    style: int
    minutes: tuple[int, ...]  # c_il by line; 0 where the line may not sew the lot
    parts: tuple[tuple[int, int], ...]  # material, pieces


@dataclass(frozen=True, slots=True)
class Month:
    """The data of model D."""

    number: int
    funds: tuple[int, ...]  # t_l
    lots: tuple[Lot, ...]


Runs = Counter[tuple[int, int, int]]  # the answer to model D: pieces by line, style and material


def _scale(amounts: Iterable[Fraction]) -> int:
    return lcm(*(amount.denominator for amount in amounts))


def _numbers(codes: Iterable[str]) -> dict[str, int]:
    return {code: number for number, code in enumerate(sorted(set(codes)))}


class Register:
    """Numbers what the quarter's orders refer to, in the order of the codes."""

    def __init__(self, facts: QuarterFacts) -> None:
        self.facts = facts
        self.orders = sorted(
            facts.orders.values(), key=lambda o: (o.customer, o.style, o.material, o.reference)
        )
        self.customers = _numbers(order.customer for order in self.orders)
        self.styles = _numbers(order.style for order in self.orders)
        self.materials = _numbers(order.material for order in self.orders)
        self.lines = _numbers(line for line, style in facts.hours_a_piece if style in self.styles)
        self.products = {
            (o.style, o.material): (self.styles[o.style], self.materials[o.material]) for o in self.orders
        }

    def book(self) -> Book:
        facts = self.facts
        money = _scale(facts.price[product] for product in self.products)
        cloth = dict.fromkeys(self.materials, 1)
        for style, material in self.products:
            cloth[material] = lcm(cloth[material], facts.usage[style, material].denominator)
        norms = [Fraction(facts.styles[style].minutes) for style in self.styles]
        minute = _scale(norms)
        shop_of_style, lines_of_shop = self._shops()
        first, second = (
            [floor(facts.cloth_by(code, periods.last_day(month)) * cloth[code]) for code in self.materials]
            for month in facts.months[:2]
        )
        return Book(
            orders=self._entries(),
            price={number: int(facts.price[key] * money) for key, number in self.products.items()},
            usage={number: int(facts.usage[key] * cloth[key[1]]) for key, number in self.products.items()},
            minutes=tuple(int(norm * minute) for norm in norms),
            shop=shop_of_style,
            time=tuple(
                tuple(
                    floor(sum(facts.fund[line, month] for line in lines) * 60 * minute)
                    for lines in lines_of_shop
                )
                for month in facts.months[:2]
            ),
            stock=(tuple(first), tuple(b - a for a, b in zip(first, second, strict=True))),
            min_batch=facts.settings.min_batch,
            half_threshold=ceil(Fraction(facts.settings.half_threshold) * money),
            thirds_threshold=ceil(Fraction(facts.settings.thirds_threshold) * money),
        )

    def _entries(self) -> tuple[Entry, ...]:
        facts = self.facts
        first, second = (
            totals(
                (credit for credit in facts.quarter.settled.credits if credit.month <= month),
                lambda credit: (credit.reference, credit.style, credit.material),
            )
            for month in facts.months[:2]
        )
        sewable = {product for product in self.products if facts.lines_for(*product)}

        def entry(order: Order) -> Entry:
            key = order.reference, order.style, order.material
            return Entry(
                self.customers[order.customer],
                *self.products[key[1:]],
                ordered=order.quantity,
                to_sew=facts.open_pieces[key] if key[1:] in sewable else 0,
                had=(min(first[key], order.quantity), min(second[key], order.quantity)),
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
        styles, materials = list(self.styles), list(self.materials)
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
            lots=tuple(Lot(style, row, tuple(parts)) for (style, row), parts in lots.items()),
        )
