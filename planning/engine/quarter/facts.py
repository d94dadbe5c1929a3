"""What follows from a quarter's tables, in exact arithmetic: who may sew what, when, and what is due.

Days, funds, orders and milestones here are what is still open once `quarter.settled` is taken off.
"""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache

from factory import periods
from factory.records import Order, Quarter
from planning.engine.core.plan import totals

ProductKey = tuple[str, str]  # style, material
OrderKey = tuple[str, str, str]  # reference, style, material


@lru_cache(maxsize=8192)
def exact(figure: Decimal) -> Fraction:
    """Remembered, because the same prices and rates are converted for every look at a quarter."""
    return Fraction(figure)


@lru_cache(maxsize=8192)
def in_hours(minutes: Decimal) -> Fraction:
    return Fraction(minutes) / 60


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


@dataclass(frozen=True, slots=True)
class Whole:
    """Figures by product, in a unit so small that all are whole: as exact as fractions, and far quicker."""

    of: dict[ProductKey, int]
    in_one: int

    @classmethod
    def scaling(cls, figures: dict[ProductKey, Fraction]) -> "Whole":
        in_one = math.lcm(*(figure.denominator for figure in figures.values()))
        return cls({key: f.numerator * (in_one // f.denominator) for key, f in figures.items()}, in_one)


class QuarterFacts:
    def __init__(self, quarter: Quarter) -> None:
        self.quarter = quarter
        self.settings = quarter.settings
        self.months = quarter.months
        self.customers = {row.code: row for row in quarter.customers}
        self.materials = {row.code: row for row in quarter.materials}
        self.styles = {row.code: row for row in quarter.styles}
        self.lines = {row.code: row for row in quarter.lines}
        self.orders: dict[OrderKey, Order] = {(o.reference, o.style, o.material): o for o in quarter.orders}
        self.bans = {(row.line, row.material) for row in quarter.bans}
        self.demand = {(row.style, row.material): row.quantity for row in quarter.demand}
        self.price = {(p.style, p.material): exact(p.price) for p in quarter.products}
        self.usage = {(p.style, p.material): exact(p.usage) for p in quarter.products}
        self.profit = {(p.style, p.material): exact(p.profit) for p in quarter.products}

    @cached_property
    def whole_price(self) -> Whole:
        return Whole.scaling(self.price)

    @cached_property
    def whole_usage(self) -> Whole:
        return Whole.scaling(self.usage)

    def value_of(self, pieces: Mapping[OrderKey, int], orders: Iterable[OrderKey]) -> Fraction:
        """The value of these orders' pieces."""
        price = self.whole_price
        return Fraction(sum(pieces.get(key, 0) * price.of[key[1:]] for key in orders), price.in_one)

    @cached_property
    def hours_a_piece(self) -> dict[tuple[str, str], Fraction]:
        """By line and style. A line without rates sews every style of its shop at the norm."""
        hours = {(rate.line, rate.style): in_hours(rate.minutes) for rate in self.quarter.rates}
        rated = {line for line, _ in hours}
        for line in self.quarter.lines:
            if line.code not in rated:
                for style in self.quarter.styles:
                    if style.shop == line.shop:
                        hours[line.code, style.code] = in_hours(style.minutes)
        return hours

    def piece_hours(self, line: str, style: str) -> Fraction:
        """A draft may put a style on a line with no rate for it; the norm then stands in."""
        return self.hours_a_piece.get((line, style)) or Fraction(self.styles[style].minutes) / 60

    @cached_property
    def longest_piece(self) -> dict[str, Fraction]:
        longest = dict.fromkeys(self.lines, Fraction(0))
        for (line, _), hours in self.hours_a_piece.items():
            longest[line] = max(longest[line], hours)
        return longest

    @cached_property
    def _lines_of_style(self) -> dict[str, list[str]]:
        lines = defaultdict(list)
        for line, style in self.hours_a_piece:
            lines[style].append(line)
        return lines

    def lines_for(self, style: str, material: str) -> list[str]:
        return [line for line in self._lines_of_style.get(style, ()) if (line, material) not in self.bans]

    def may_sew(self, line: str, style: str, material: str) -> bool:
        return (line, style) in self.hours_a_piece and (line, material) not in self.bans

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
        """Hours by line and month, for every line and month: the share that falls on the open days."""
        open_share = {
            m: Fraction(len(self.days[m]), len(self.quarter.working_days(m)) or 1) for m in self.months
        }
        given = {(row.line, row.month): row.hours for row in self.quarter.funds}
        return {
            (line, month): Fraction(given.get((line, month), 0)) * open_share[month]
            for line in self.lines
            for month in self.months
        }

    @cached_property
    def arrivals(self) -> dict[str, list[tuple[dt.date, Fraction]]]:
        """For each material, the dates on which more becomes free, and the amount free in all by then.

        Cloth that settled work takes later is not free earlier either.
        """
        moves: dict[str, dict[dt.date, Fraction]] = {code: defaultdict(Fraction) for code in self.materials}
        for supply in self.quarter.supplies:
            moves[supply.material][supply.date] += Fraction(supply.quantity)
        for row in self.quarter.settled.work:
            moves[row.material][row.date] -= row.quantity * self.usage.get((row.style, row.material), 0)
        arrivals = {}
        for material, by_date in moves.items():
            steps: list[tuple[dt.date, Fraction]] = []
            stock = Fraction(0)
            for day in sorted(by_date):
                stock += by_date[day]
                since = day
                while steps and steps[-1][1] >= stock:
                    since = steps.pop()[0]
                if stock > 0:
                    steps.append((since, stock))
            arrivals[material] = steps
        return arrivals

    def cloth_by(self, material: str, day: dt.date) -> Fraction:
        """All that open work may have used of a material by the end of a day."""
        return next((free for since, free in reversed(self.arrivals[material]) if since <= day), Fraction(0))

    @cached_property
    def open_pieces(self) -> dict[OrderKey, int]:
        credited = totals(self.quarter.settled.credits, lambda c: (c.reference, c.style, c.material))
        return {key: max(order.quantity - credited[key], 0) for key, order in self.orders.items()}

    @cached_property
    def to_sew(self) -> Counter[ProductKey]:
        """Open ordered pieces by product."""
        pieces: Counter[ProductKey] = Counter()
        for (_, style, material), quantity in self.open_pieces.items():
            pieces[style, material] += quantity
        return +pieces

    @cached_property
    def book_value(self) -> Fraction:
        return self.value_of({key: order.quantity for key, order in self.orders.items()}, self.orders)

    @cached_property
    def least_batch(self) -> dict[str, int]:
        """By style: a batch below this is small."""
        ordered = totals(self.quarter.orders, lambda order: order.style)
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

    @cached_property
    def milestones(self) -> tuple[Milestone, ...]:
        ordered = {key: order.quantity for key, order in self.orders.items()}
        worth = {key: pieces * self.whole_price.of[key[1:]] for key, pieces in ordered.items()}
        least = math.ceil(
            min(self.settings.half_threshold, self.settings.thirds_threshold) * self.whole_price.in_one
        )
        by_customer: Counter[str] = Counter()
        for key, order in self.orders.items():
            by_customer[order.customer] += worth[key]
        scopes: dict[tuple[str, str, str], list[OrderKey]] = defaultdict(list)
        for key, order in self.orders.items():
            if by_customer[order.customer] >= least:
                for style, material in (("", ""), (order.style, ""), (order.style, order.material)):
                    scopes[order.customer, style, material].append(key)
        credited = {}
        for month in self.months:
            so_far = (credit for credit in self.quarter.settled.credits if credit.month <= month)
            credited[month] = totals(so_far, lambda c: (c.reference, c.style, c.material)) & Counter(ordered)
        return tuple(
            Milestone(*scope, month, due, self.value_of(credited[month], keys), tuple(keys))
            for scope, keys in scopes.items()
            if sum(worth[key] for key in keys) >= least
            for month, due in self._dues(self.value_of(ordered, keys))
        )

    def _dues(self, value: Fraction) -> Iterator[tuple[str, Fraction]]:
        if value >= self.settings.thirds_threshold:
            yield self.months[0], value / 3
            yield self.months[1], value * 2 / 3
        elif value >= self.settings.half_threshold:
            yield self.months[1], value / 2
