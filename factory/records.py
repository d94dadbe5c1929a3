"""The factory's tables as frozen records, free of Django. Field names are the tables' column names."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from decimal import Decimal

from factory import periods

ZERO = Decimal(0)
ORDER_STATUSES = ("open", "provisional", "cancelled", "closed")
QUARTER_MONTHS = 3
SCHEDULE_DAYS = 1827  # five years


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
    start: dt.date | None = None  # of a schedule; None means `quarter_start`
    curve: str = ""
    setup_hours: Decimal = ZERO
    finishing_days: int = 0
    cutting_days: int = 0
    max_lines: int = 3
    early_days: int | None = None
    buffer_days: int = 0
    frozen_days: int = 3
    week_starts: str = "Mon"
    has_quarter_start: bool = True  # if not, `quarter_start` only stands in: it is `start`, or else today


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
    family: str = ""  # empty means a family of its own
    # Each of these, if left empty, is the setting of the same name.
    curve: str = ""
    setup_hours: Decimal | None = None
    finishing_days: int | None = None
    max_lines: int | None = None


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
    workers: Decimal | None = None
    shift_hours: Decimal = Decimal(8)
    efficiency: Decimal = Decimal(100)  # percent
    running: str = ""  # the style on the line at the start
    running_days: Decimal = ZERO
    # The crew's limits when workers are moved between lines. None means that none may leave, or join.
    min_workers: int | None = None
    max_workers: int | None = None

    def minutes_for(self, style: Style) -> Decimal:
        """While the line has no rates: the norm over its efficiency."""
        return round(style.minutes * 100 / self.efficiency, 6)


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
    quarter: str = ""  # empty means the quarter of `due`, or else of `quarter_start`
    item: str = ""
    due: dt.date | None = None
    earliest: dt.date | None = None
    weight: Decimal = Decimal(1)
    status: str = "open"
    done: int = 0
    colour: str = ""
    price: Decimal | None = None  # None means the product's
    allowance: Decimal = ZERO  # percent sewn on top of the quantity, for rejects
    done_on: dt.date | None = None  # the morning on which `done` was true, if that is known

    @property
    def is_open(self) -> bool:
        return self.status in ("open", "provisional")

    @property
    def with_allowance(self) -> int:
        """All the pieces that the order needs sewn."""
        return self.quantity + math.ceil(self.quantity * self.allowance / 100)


@dataclass(frozen=True, slots=True)
class OrderSize:
    """A part of an order's breakdown by size. It steers no plan."""

    reference: str
    item: str
    style: str
    material: str
    size: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Supply:
    material: str
    date: dt.date
    quantity: Decimal
    reference: str = ""
    promised: dt.date | None = None  # the day that the supplier first gave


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
    line: str = ""  # empty means all


@dataclass(frozen=True, slots=True)
class CalendarDay:
    line: str  # empty means all
    date: dt.date
    shift_hours: Decimal
    workers: Decimal | None = None  # None means the line's crew


@dataclass(frozen=True, slots=True)
class CurvePoint:
    curve: str
    day: int
    percent: Decimal


@dataclass(frozen=True, slots=True)
class Experience:
    line: str
    style: str
    days: Decimal


@dataclass(frozen=True, slots=True)
class Component:
    style: str
    material: str  # empty means all of the style's
    component: str
    usage: Decimal


@dataclass(frozen=True, slots=True)
class PastUsage:
    """What a piece took of its cloth, or of a component, if it was sewn before the day `before`."""

    style: str
    material: str
    component: str
    before: dt.date
    usage: Decimal


@dataclass(frozen=True, slots=True)
class StockCount:
    material: str
    date: dt.date
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class FinishedStock:
    style: str
    material: str
    date: dt.date
    quantity: int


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
    reference: str = ""  # of the order, if it is known
    item: str = ""


@dataclass(frozen=True, slots=True)
class Shipment:
    date: dt.date
    reference: str
    style: str
    material: str
    quantity: int  # below zero for a return
    item: str = ""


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
    item: str = ""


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


@dataclass(frozen=True, slots=True)
class HeadStart:
    """Person-hours that a line has put into its next changeover or piece before a schedule begins."""

    line: str
    hours: Decimal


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
    calendar: tuple[CalendarDay, ...] = ()
    curves: tuple[CurvePoint, ...] = ()
    experience: tuple[Experience, ...] = ()
    components: tuple[Component, ...] = ()
    counts: tuple[StockCount, ...] = ()
    finished: tuple[FinishedStock, ...] = ()
    sizes: tuple[OrderSize, ...] = ()
    usages: tuple[PastUsage, ...] = ()

    @property
    def is_dated(self) -> bool:
        """Then the usual plan is a schedule."""
        return any(order.due for order in self.orders if order.is_open)

    def for_schedule(self, start: dt.date | None = None) -> "DatedBook":
        """The open orders as they were entered. One without `due` is due at the end of its quarter.

        A plan needs the past taken off: see `Position.book`.
        """
        tables = {field.name: getattr(self, field.name) for field in fields(Factory)}
        return replace(
            DatedBook(**tables),
            settings=replace(
                self.settings, start=start or self.settings.start or self.settings.quarter_start
            ),
            orders=tuple(o if o.due else replace(o, due=self.due_of(o)) for o in self.orders if o.is_open),
        )

    def start_of(self, quarter: str) -> dt.date:
        """Quarters follow `quarter_start` in steps of three months, so a fiscal year keeps its offset."""
        start = self.settings.quarter_start
        steps = periods.quarters_between(periods.quarter_of(start), quarter)
        return periods.first_day(periods.add_months(periods.month_of(start), 3 * steps)) if steps else start

    def quarter_of(self, order: Order) -> str:
        """The one that the order names; or else that of its due date; or else that of `quarter_start`."""
        start = self.settings.quarter_start
        return order.quarter or periods.fiscal_quarter(order.due or start, start)

    def due_of(self, order: Order) -> dt.date:
        """Its own date, or else the end of its quarter."""
        if order.due:
            return order.due
        first = periods.month_of(self.start_of(self.quarter_of(order)))
        return periods.last_day(periods.add_months(first, QUARTER_MONTHS - 1))

    def for_quarter(self, name: str = "") -> "Quarter":
        """One quarter's rows as they were entered; by default that of `quarter_start`.

        A plan needs what came before it taken off: see `Position.quarter`.
        """
        name = name or periods.quarter_of(self.settings.quarter_start)
        start = self.start_of(name)
        months = Quarter(replace(self.settings, quarter_start=start)).months
        first, end = periods.first_day(months[0]), periods.last_day(months[-1])
        booked = [(order, self.quarter_of(order)) for order in self.orders if order.is_open]
        orders = tuple(o if o.quarter else replace(o, quarter=name) for o, q in booked if q == name)
        ordered = {(o.reference, o.item, o.style, o.material) for o in orders}
        tables = {field.name: getattr(self, field.name) for field in fields(Factory)}
        return replace(
            Quarter(**tables),
            settings=replace(self.settings, quarter_start=start),
            orders=orders,
            funds=tuple(f for f in self.funds if f.month in months),
            pins=tuple(p for p in self.pins if p.month in months),
            # A fund is spread over its whole month, even if the quarter starts in the middle of it.
            holidays=tuple(h for h in self.holidays if first <= h.date <= end),
            calendar=tuple(row for row in self.calendar if start <= row.date <= end),
            supplies=tuple(s for s in self.supplies if s.date <= end),
            output=tuple(row for row in self.output if start <= row.date <= end),
            shipments=tuple(
                s for s in self.shipments if (s.reference, s.item, s.style, s.material) in ordered
            ),
            orders_before=sum(quarter < name for _, quarter in booked),
            orders_after=sum(quarter > name for _, quarter in booked),
        )


@dataclass(frozen=True)
class PlanInput(Factory):
    """All that one plan is made from."""

    settled: Settled = Settled()

    @property
    def horizon(self) -> periods.Horizon:
        raise NotImplementedError


@dataclass(frozen=True)
class DatedBook(PlanInput):
    """The tables as a schedule sees them, on the morning of its first day."""

    # Of a schedule that carries on from an earlier one
    planned_since: dt.date | None = None  # the first day of the first of them
    assumed: tuple[Output, ...] = ()  # their work that nobody recorded, and that is taken as sewn
    head_starts: tuple[HeadStart, ...] = ()  # the calendar holds them already

    @property
    def horizon(self) -> periods.Horizon:
        start = self.settings.start or self.settings.quarter_start
        return periods.Horizon(start, start + dt.timedelta(SCHEDULE_DAYS - 1))


@dataclass(frozen=True)
class Quarter(PlanInput):
    """The tables narrowed to one quarter."""

    # How many open orders belong to earlier and to later quarters
    orders_before: int = 0
    orders_after: int = 0
    # The part of the orders' `done` that is finished stock, which a shipment may yet take for another order
    from_stock: tuple[Credit, ...] = ()

    @property
    def horizon(self) -> periods.Horizon:
        return periods.Horizon(self.settings.quarter_start, periods.last_day(self.months[-1]))

    @property
    def name(self) -> str:
        return periods.quarter_of(self.settings.quarter_start)

    @property
    def months(self) -> tuple[str, ...]:
        first = periods.month_of(self.settings.quarter_start)
        return tuple(periods.add_months(first, n) for n in range(QUARTER_MONTHS))

    def working_days(self, month: str) -> tuple[dt.date, ...]:
        """The factory's, with any other day on which the calendar gives a line hours."""
        first = max(periods.first_day(month), self.settings.quarter_start)
        days = periods.days_between(first, periods.last_day(month))
        closed = {holiday.date for holiday in self.holidays if not holiday.line}
        closed |= {row.date for row in self.calendar if not (row.line or row.shift_hours)}
        opened = {row.date for row in self.calendar if row.shift_hours}
        week = self.settings.work_days
        return tuple(
            d for d in days if d in opened or (periods.WEEKDAYS[d.weekday()] in week and d not in closed)
        )

    def only_sewing(self, pieces: Iterable[tuple[tuple[str, str], int]]) -> "Quarter":
        """With these products' pieces in place of its orders. They have no customer, and so no milestones."""
        orders = tuple(Order("", "", style, material, count) for (style, material), count in pieces if count)
        return replace(self, orders=orders, pins=(), settled=replace(self.settled, credits=()))
