"""The stock ledger: what is in store on each day, of the cloth and of every component.

Amounts are whole numbers of millionths, the finest that the tables hold: exact, and quicker than fractions.
"""

import datetime as dt
import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple, Protocol

from quicktions import Fraction

from factory.records import Factory

UNIT = 10**6  # in one metre, kilogram or piece
Product = tuple[str, str]  # style, material
Steps = tuple[list[dt.date], list[int]]  # the days from which more is free, and all that is free from each


def in_units(amount: Decimal) -> int:
    return round(amount * UNIT)


class Sewn(Protocol):
    """A task, or a row of output."""

    @property
    def date(self) -> dt.date: ...
    @property
    def style(self) -> str: ...
    @property
    def material(self) -> str: ...
    @property
    def quantity(self) -> int: ...


class Shortage(NamedTuple):
    material: str
    first_day: dt.date  # on which the stock is below zero
    worst_day: dt.date
    amount: Fraction  # lacking on the worst day, in the material's own unit


class Needs(dict[Product, dict[str, int]]):
    """What one piece of a product takes, by material. Without a product row and components it is nothing."""

    def __init__(self, tables: Factory) -> None:
        self._cloth = {(p.style, p.material): in_units(p.usage) for p in tables.products}
        self._components: dict[Product, Counter[str]] = defaultdict(Counter)
        for row in tables.components:
            self._components[row.style, row.material][row.component] += in_units(row.usage)

    def __missing__(self, product: Product) -> dict[str, int]:
        style, material = product
        needs = Counter({material: self._cloth.get(product, 0)})
        for key in {(style, ""), (style, material)}:
            needs.update(self._components.get(key, ()))
        self[product] = dict(sorted((+needs).items()))
        return self[product]

    def of(self, pieces: Iterable[tuple[Product, int]]) -> Counter[str]:
        """What these pieces take together, by material."""
        taken: Counter[str] = Counter()
        for product, count in pieces:
            for material, usage in self[product].items():
                taken[material] += count * usage
        return taken


class Stock:
    """Supplies come in, and a piece takes its needs on the day it is finished.

    What is *free* on a day can be taken then without leaving any later day short.
    """

    def __init__(self, needs: Needs, supplies: Iterable[tuple[str, dt.date, int]] = ()) -> None:
        self.needs = needs
        self._moves: dict[str, dict[dt.date, int]] = {}
        self._steps: dict[str, Steps] = {}
        for material, day, amount in supplies:
            self.move(material, day, amount)

    def copy(self) -> "Stock":
        twin = Stock(self.needs)
        twin._moves = {material: moves.copy() for material, moves in self._moves.items()}
        twin._steps = self._steps.copy()
        return twin

    def after(self, work: Iterable[Sewn]) -> "Stock":
        """A copy from which this work has taken what it needs."""
        twin = self.copy()
        for row in work:
            twin.take((row.style, row.material), row.date, row.quantity)
        return twin

    def only_free(self) -> "Stock":
        """A ledger of what is free, so that work which has already overdrawn this one is not blamed again."""
        twin = Stock(self.needs)
        for material in self._moves:
            before = 0
            for day, free in self.arrivals(material):
                twin.move(material, day, free - before)
                before = free
        return twin

    def move(self, material: str, day: dt.date, amount: int) -> None:
        moves = self._moves.setdefault(material, {})
        moves[day] = moves.get(day, 0) + amount
        if (steps := self._steps.pop(material, None)) and (left := _steps_after(*steps, day, -amount)):
            self._steps[material] = left

    def take(self, product: Product, day: dt.date, pieces: int) -> None:
        """Pieces below zero give their cloth back."""
        for material, usage in self.needs[product].items():
            self.move(material, day, -pieces * usage)

    def balances(self, material: str) -> Iterator[tuple[dt.date, int]]:
        """The stock at the end of each day on which it moves."""
        stock = 0
        for day, amount in sorted(self._moves.get(material, {}).items()):
            stock += amount
            yield day, stock

    def arrivals(self, material: str) -> list[tuple[dt.date, int]]:
        """The days from which more is free, each with all that is free from then on."""
        return list(zip(*self._free_steps(material), strict=True))

    def free(self, material: str, day: dt.date = dt.date.max) -> int:
        days, amounts = self._free_steps(material)
        step = bisect_right(days, day)
        return amounts[step - 1] if step else 0

    def pieces_free(self, product: Product, day: dt.date = dt.date.max) -> float:
        """A whole number, or infinity for a product that needs nothing."""
        needs = self.needs[product].items()
        return min((self.free(material, day) // usage for material, usage in needs), default=math.inf)

    def lacking(self, product: Product) -> list[str]:
        """The materials of which too little is ever free for one more piece."""
        return [material for material, usage in self.needs[product].items() if self.free(material) < usage]

    def piece_arrivals(self, product: Product, wanted: int, since: dt.date) -> list[tuple[dt.date, int]]:
        """The wanted pieces by the day from which each can be sewn. Those that never can are left out."""
        found, have, day = [], 0, since
        while have < wanted:
            if (pieces := int(min(self.pieces_free(product, day), wanted))) > have:
                found.append((day, pieces - have))
                have = pieces
            for material, usage in self.needs[product].items() if have < wanted else ():
                days, amounts = self._free_steps(material)
                if (step := bisect_left(amounts, (have + 1) * usage)) == len(days):
                    return found
                day = max(day, days[step])
        return found

    def shortages(self) -> Iterator[Shortage]:
        for material in self._moves:
            if short := [(stock, day) for day, stock in self.balances(material) if stock < 0]:
                lacking, worst_day = min(short)
                yield Shortage(material, short[0][1], worst_day, Fraction(-lacking, UNIT))

    def _free_steps(self, material: str) -> Steps:
        if material not in self._steps:
            days: list[dt.date] = []
            amounts: list[int] = []
            for day, stock in self.balances(material):
                since = day
                while amounts and amounts[-1] >= stock:
                    since = days.pop()
                    amounts.pop()
                if stock > 0:
                    days.append(since)
                    amounts.append(stock)
            self._steps[material] = days, amounts
        return self._steps[material]


def _steps_after(days: list[dt.date], amounts: list[int], day: dt.date, taken: int) -> Steps | None:
    """Once this much of what is free is taken. None for any other move: the ledger must be read anew."""
    step = bisect_right(days, day)
    if not step or not 0 < taken <= amounts[step - 1]:
        return None
    level, later = amounts[step - 1] - taken, [amount - taken for amount in amounts[step:]]
    if not level:
        return days[step:], later
    first = bisect_left(amounts, level)
    return [*days[: first + 1], *days[step:]], [*amounts[:first], level, *later]
