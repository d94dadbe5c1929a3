"""The factory's tables as frozen records, free of Django. Field names are the tables' column names."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from decimal import Decimal

from factory import periods

ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Settings:
    quarter_start: dt.date
    min_batch: int = 1000
    min_run: int = 500
    half_threshold: Decimal = Decimal(20000)
    thirds_threshold: Decimal = Decimal(30000)
    changeover_hours: Decimal = ZERO
    max_batch_spread: int = 2
    work_days: tuple[str, ...] = periods.WEEKDAYS[:5]
    currency: str = ""
    fine_percent: Decimal = ZERO
    time_zone: str = ""  # an IANA name; empty means the server's own


@dataclass(frozen=True, slots=True)
class Customer:
    code: str
    name: str


@dataclass(frozen=True, slots=True)
class Material:
    code: str
    name: str
    unit: str = "m"


@dataclass(frozen=True, slots=True)
class Style:
    code: str
    name: str
    minutes: Decimal
    shop: str = ""


@dataclass(frozen=True, slots=True)
class Product:
    style: str
    material: str
    price: Decimal
    usage: Decimal
    profit: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class Line:
    code: str
    name: str
    shop: str = ""


@dataclass(frozen=True, slots=True)
class Fund:
    line: str
    month: str
    hours: Decimal


@dataclass(frozen=True, slots=True)
class Order:
    reference: str
    customer: str
    style: str
    material: str
    quantity: int
    quarter: str = ""  # empty means the quarter of `quarter_start`


@dataclass(frozen=True, slots=True)
class Supply:
    material: str
    date: dt.date
    quantity: Decimal
    reference: str = ""


@dataclass(frozen=True, slots=True)
class Rate:
    line: str
    style: str
    minutes: Decimal


@dataclass(frozen=True, slots=True)
class Ban:
    line: str
    material: str


@dataclass(frozen=True, slots=True)
class Holiday:
    date: dt.date
    name: str = ""


@dataclass(frozen=True, slots=True)
class Demand:
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Pin:
    month: str
    style: str
    material: str
    quantity: int
    line: str = ""  # set only by a hand edit that fixes one line's part; the pins table has no such column


@dataclass(frozen=True, slots=True)
class Output:
    date: dt.date
    line: str
    style: str
    material: str
    quantity: int
    hours: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Shipment:
    date: dt.date
    reference: str
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Market:
    style: str
    material: str
    least: int
    most: int


@dataclass(frozen=True, slots=True)
class Credit:
    """Pieces that already count towards an order, from `month` on."""

    month: str
    reference: str
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Settled:
    """The part of a quarter that is not open to planning: its past, frozen days and approved months.

    A plan of such a quarter holds the open work alone. `work` has used its cloth and counts towards the
    size of batches and runs; `credits` are taken off the orders and count towards milestones.
    """

    before: dt.date | None = None
    months: tuple[str, ...] = ()
    work: tuple[Output, ...] = ()
    credits: tuple[Credit, ...] = ()


@dataclass(frozen=True)
class Factory:
    """Every input table, for any number of quarters."""

    settings: Settings
    customers: tuple[Customer, ...] = ()
    materials: tuple[Material, ...] = ()
    styles: tuple[Style, ...] = ()
    products: tuple[Product, ...] = ()
    lines: tuple[Line, ...] = ()
    funds: tuple[Fund, ...] = ()
    orders: tuple[Order, ...] = ()
    supplies: tuple[Supply, ...] = ()
    rates: tuple[Rate, ...] = ()
    bans: tuple[Ban, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    demand: tuple[Demand, ...] = ()
    pins: tuple[Pin, ...] = ()
    output: tuple[Output, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    market: tuple[Market, ...] = ()

    def start_of(self, quarter: str) -> dt.date:
        """Quarters follow `quarter_start` in steps of three months, so a fiscal year keeps its offset."""
        start = self.settings.quarter_start
        steps = periods.quarters_between(periods.quarter_of(start), quarter)
        return periods.first_day(periods.add_months(periods.month_of(start), 3 * steps)) if steps else start

    def for_quarter(self, name: str = "", promised: Iterable[Output] = ()) -> "Quarter":
        """One quarter's data; by default that of `quarter_start`.

        Opening stock is what earlier quarters with orders left: their recorded output, and the approved
        work still `promised` in them, has drawn on the supplies.
        """
        current = periods.quarter_of(self.settings.quarter_start)
        name = name or current
        start = self.start_of(name)
        months = [periods.add_months(periods.month_of(start), n) for n in range(3)]
        end = periods.last_day(months[-1])
        since = min((self.start_of(q) for q in {o.quarter or current for o in self.orders}), default=start)
        drawn = [row for row in (*self.output, *promised) if since <= row.date < start]
        orders = tuple(
            o if o.quarter else replace(o, quarter=name)
            for o in self.orders
            if (o.quarter or current) == name
        )
        ordered = {(o.reference, o.style, o.material) for o in orders}
        tables = {field.name: getattr(self, field.name) for field in fields(Factory)}
        return replace(
            Quarter(**tables),
            settings=replace(self.settings, quarter_start=start),
            orders=orders,
            funds=tuple(f for f in self.funds if f.month in months),
            pins=tuple(p for p in self.pins if p.month in months),
            holidays=tuple(h for h in self.holidays if start <= h.date <= end),
            supplies=tuple(s for s in self._supplies_after(drawn) if s.date <= end),
            output=tuple(row for row in self.output if start <= row.date <= end),
            shipments=tuple(s for s in self.shipments if (s.reference, s.style, s.material) in ordered),
        )

    def _supplies_after(self, drawn: list[Output]) -> Iterable[Supply]:
        """Work takes the oldest cloth first, and none that came after it was sewn."""
        usage = {(p.style, p.material): p.usage for p in self.products}
        left = [supply.quantity for supply in self.supplies]
        oldest_first = defaultdict(list)
        for index in sorted(range(len(left)), key=lambda i: self.supplies[i].date):
            oldest_first[self.supplies[index].material].append(index)
        for row in sorted(drawn, key=lambda row: row.date):
            need = row.quantity * usage.get((row.style, row.material), ZERO)
            for index in oldest_first[row.material]:
                if not need or self.supplies[index].date > row.date:
                    break
                taken = min(need, left[index])
                left[index] -= taken
                need -= taken
        for supply, quantity in zip(self.supplies, left, strict=True):
            if quantity or not supply.quantity:
                yield replace(supply, quantity=quantity)


@dataclass(frozen=True)
class Quarter(Factory):
    """The tables narrowed to one quarter: all that a plan is made from."""

    settled: Settled = Settled()

    @property
    def name(self) -> str:
        return periods.quarter_of(self.settings.quarter_start)

    @property
    def months(self) -> tuple[str, ...]:
        first = periods.month_of(self.settings.quarter_start)
        return tuple(periods.add_months(first, n) for n in range(3))

    def working_days(self, month: str) -> tuple[dt.date, ...]:
        first = max(periods.first_day(month), self.settings.quarter_start)
        days = (first + dt.timedelta(n) for n in range((periods.last_day(month) - first).days + 1))
        closed = {holiday.date for holiday in self.holidays}
        week = self.settings.work_days
        return tuple(day for day in days if periods.WEEKDAYS[day.weekday()] in week and day not in closed)
