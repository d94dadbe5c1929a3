"""What follows from a plan's tables, for every kind of plan: who may sew what, when, and from what."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from functools import cached_property, lru_cache

from quicktions import Fraction

from factory.periods import DAY
from factory.records import DatedBook, PlanInput, Supply
from planning.engine.core.capacity import Capacity
from planning.engine.core.keys import OrderKey, ProductKey, order_key
from planning.engine.core.plan import totals
from planning.engine.core.stock import Needs, Stock, in_units


@lru_cache(maxsize=8192)
def exact(figure: Decimal) -> Fraction:
    """Remembered, because the same prices and rates are converted for every look at a plan."""
    return Fraction(figure)


@lru_cache(maxsize=65536)
def in_hours(minutes: Decimal, percent: Decimal = Decimal(100)) -> Fraction:
    """The hours of work that takes these minutes at full efficiency."""
    (a, b), (c, d) = minutes.as_integer_ratio(), percent.as_integer_ratio()
    return Fraction(100 * a * d, 60 * b * c)  # one division: a large factory has 10,000 of these


class Facts:
    """In exact arithmetic. Orders and stock are what is still open once `tables.settled` is taken off."""

    def __init__(self, tables: PlanInput) -> None:
        self.tables = tables
        self.settings = tables.settings
        self.horizon = tables.horizon
        self.months = self.horizon.months
        self.customers = {row.code: row for row in tables.customers}
        self.materials = {row.code: row for row in tables.materials}
        self.styles = {row.code: row for row in tables.styles}
        self.lines = {row.code: row for row in tables.lines}
        self.orders = {order_key(order): order for order in tables.orders}
        self.bans = {(row.line, row.material) for row in tables.bans}
        self.demand = {ProductKey(row.style, row.material): row.quantity for row in tables.demand}
        self.price = {ProductKey(p.style, p.material): exact(p.price) for p in tables.products}
        self.profit = {ProductKey(p.style, p.material): exact(p.profit) for p in tables.products}

    def price_of(self, key: OrderKey) -> Fraction:
        """Of one piece: the order's own price, or else its product's, or else none."""
        own = self.orders[key].price
        return self.price.get(key.product, Fraction(0)) if own is None else exact(own)

    @cached_property
    def open_pieces(self) -> dict[OrderKey, int]:
        """What each order still needs sewn."""
        credited = totals(self.tables.settled.credits, order_key)
        return {key: max(o.with_allowance - o.done - credited[key], 0) for key, o in self.orders.items()}

    @cached_property
    def capacity(self) -> Capacity:
        return Capacity(self.tables)

    @cached_property
    def needs(self) -> Needs:
        return Needs(self.tables)

    @cached_property
    def stock(self) -> Stock:
        """Before any open work. Take from a copy."""
        supplies = ((s.material, self.usable_from(s), in_units(s.quantity)) for s in self.tables.supplies)
        return Stock(self.needs, supplies).after(self.tables.settled.work)

    def usable_from(self, supply: Supply) -> dt.date:
        """Cloth that comes after the start has to be cut first."""
        since = self.tables.planned_since if isinstance(self.tables, DatedBook) else None
        if supply.date <= (since or self.horizon.first):
            return supply.date
        return self.capacity.working_days_after(supply.date, self.settings.cutting_days)

    def in_store_by(self, sewn: dt.date) -> dt.date:
        """The last working day on which cloth may come, and cutting begin, for sewing on this day."""
        days = self.settings.cutting_days
        # Cutting ends on a working day, so overtime on a day off needs the pieces of the day before.
        return self.capacity.working_days_after(sewn + DAY, -days - 1) if days else sewn

    @cached_property
    def hours_a_piece(self) -> dict[tuple[str, str], Fraction]:
        """By line and style, at full pace.

        A line without rates sews every style of its shop, at the norm over its efficiency.
        """
        hours = {(rate.line, rate.style): in_hours(rate.minutes) for rate in self.tables.rates}
        rated = {line for line, _ in hours}
        for line in self.tables.lines:
            if line.code not in rated:
                for style in self.tables.styles:
                    if style.shop == line.shop:
                        hours[line.code, style.code] = in_hours(style.minutes, line.efficiency)
        return hours

    def piece_hours(self, line: str, style: str) -> Fraction:
        """A draft may put a style on a line with no rate for it; the norm then stands in."""
        return self.hours_a_piece.get((line, style)) or in_hours(self.styles[style].minutes)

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
