"""The position, and the input of each kind of plan that follows from it."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from factory import periods
from factory.periods import DAY
from factory.records import (
    Credit,
    DatedBook,
    Demand,
    Factory,
    FinishedStock,
    Order,
    Output,
    Quarter,
    Settled,
    Shipment,
)
from planning.engine.core.frozen import pins_left
from planning.engine.core.keys import OrderKey, ProductKey, order_key, product_key
from planning.engine.position.lines import Running, running
from planning.engine.position.materials import MaterialLedger
from planning.engine.position.orders import OrderLedger
from planning.engine.schedule.facts import ScheduleFacts

OUTPUT_LAG = dt.timedelta(7)  # a week's output may be entered under its last day


def entered_start(factory: Factory) -> dt.date | None:
    """The first day that the settings give, if they give one."""
    settings = factory.settings
    if isinstance(factory, Quarter):
        return settings.quarter_start
    return settings.start or (settings.quarter_start if settings.has_quarter_start else None)


def first_day(factory: Factory, today: dt.date | None = None) -> dt.date:
    """Where a schedule starts unless told: the last of `start`, the day after the last output, and `today`.

    A book whose orders were all due before today, with nothing recorded, is a study of the past.
    """
    start = factory.settings.start or factory.settings.quarter_start
    day = max([start, *(row.date + DAY for row in factory.output)])
    if today is None:
        return day
    is_current = any(order.is_open and (order.due or today) >= today for order in factory.orders)
    is_recorded = day > start or any(row.date >= start for row in factory.shipments)
    return max(day, today) if is_current or is_recorded else day


@dataclass(frozen=True, eq=False)
class Position:
    """The factory on the morning of `day`: earlier records count, and later ones do not."""

    factory: Factory
    day: dt.date
    promised: tuple[Output, ...] = ()  # approved work that is still to take its cloth before that day
    # What a plan expected by now. It decides only what the records leave open.
    expected_pieces: Mapping[OrderKey, int] = field(default_factory=dict)
    expected_styles: Mapping[str, str] = field(default_factory=dict)  # by line
    expected_work: tuple[Output, ...] = ()  # on days of which only the orders' `done` tells

    @cached_property
    def output(self) -> list[Output]:
        return [row for row in self.factory.output if row.date < self.day]

    @cached_property
    def opening(self) -> dt.date:
        """The day from which the records are taken to be whole."""
        first_output = min((row.date - OUTPUT_LAG for row in self.output), default=self.day)
        return entered_start(self.factory) or first_output

    @cached_property
    def orders(self) -> OrderLedger:
        return OrderLedger(self.factory, self.day, self.opening, self.expected_pieces)

    @property
    def materials(self) -> MaterialLedger:
        return self._cloth[0]

    @property
    def unrecorded(self) -> list[Output]:
        """Pieces that were shipped with no output to show for them, and are taken to have used cloth."""
        return self._cloth[1]

    @cached_property
    def _cloth(self) -> tuple[MaterialLedger, list[Output]]:
        factory = self.factory
        opening = entered_start(factory) or min((row.date for row in factory.supplies), default=self.day)
        work = (row for row in (*self.output, *self.promised) if row.quantity)
        ledger = MaterialLedger(factory, self.day, opening, work)
        shipped = (
            Output(part.day, "", *key.product, part.quantity, None, key.reference, key.item)
            for key, account in self.orders.accounts.items()
            for part in account.pieces
            if isinstance(part.source, Shipment) and part.day >= self.opening
        )
        return ledger, ledger.use_what_there_was(shipped)

    @cached_property
    def lines(self) -> dict[str, Running]:
        facts = ScheduleFacts(self.factory.for_schedule(self.day))
        work = (*self.output, *self.expected_work)
        return running(facts, work, entered_start(self.factory), self.expected_styles)

    def book(self) -> DatedBook:
        """All that a schedule from this day is made from. Its `done` and supplies hold the whole past."""
        book = self.factory.for_schedule(self.day)
        month = periods.month_of(self.day)
        this_month = tuple(row for row in self.output if periods.month_of(row.date) == month)
        lines = self.lines if self.output or self.expected_work else {}
        return replace(
            book,
            orders=tuple(self._with_done(order) for order in book.orders),
            supplies=self.materials.supplies_left(),
            lines=tuple(
                replace(line, running=lines[line.code].style, running_days=lines[line.code].days)
                if lines
                else line
                for line in book.lines
            ),
            pins=pins_left(book.pins, Settled(work=this_month)),
            demand=self._demand_left(),
        )

    def _with_done(self, order: Order) -> Order:
        account = self.orders.accounts[order_key(order)]
        done = max(order.with_allowance - account.lacking, account.good)
        return order if done == order.done else replace(order, done=done, done_on=self.day)

    def _demand_left(self) -> tuple[Demand, ...]:
        """Extras that are sewn already need not be sewn again."""
        sewn = Counter[ProductKey]()
        for product, parts in self.orders.free.items():
            sewn[product] = sum(part.quantity for part in parts if part.day >= self.opening)
        return tuple(
            replace(d, quantity=max(d.quantity - sewn[product_key(d)], 0)) for d in self.factory.demand
        )

    @classmethod
    def before_quarter(cls, factory: Factory, name: str = "", promised: Iterable[Output] = ()) -> "Position":
        """On the first morning of a quarter; by default that of `quarter_start`."""
        return cls(
            factory, factory.start_of(name) if name else factory.settings.quarter_start, tuple(promised)
        )

    def quarter(self) -> Quarter:
        """The quarter that begins on this day. Its `done` and supplies hold all that came before it.

        It keeps its own records, so a later day's position can be worked out from it alone.
        """
        quarter = self.factory.for_quarter(periods.quarter_of(self.day))
        last, accounts = quarter.horizon.last, self.orders.accounts
        given, free = Counter[OrderKey](), Counter[ProductKey]()
        for key in map(order_key, quarter.orders):
            given[key] = sum(part.quantity for part in accounts[key].pieces if not part.certain)
            free[key.product] += given[key]
        for product in free:
            free[product] += sum(part.quantity for part in self.orders.free[product])
        return replace(
            quarter,
            orders=tuple(self._in_quarter(order, given[order_key(order)]) for order in quarter.orders),
            from_stock=tuple(
                Credit(quarter.months[0], key.reference, *key.product, pieces, key.item)
                for key, pieces in (+given).items()
            ),
            supplies=tuple(row for row in self.materials.supplies_left() if row.date <= last),
            output=tuple(self._output_of(quarter)),
            counts=tuple(row for row in quarter.counts if self.day < row.date <= last),
            finished=(
                *(FinishedStock(*product, self.day, pieces) for product, pieces in (+free).items()),
                *(row for row in quarter.finished if self.day < row.date <= last),
            ),
        )

    def _in_quarter(self, order: Order, from_stock: int) -> Order:
        """What is carried over stays in its own quarter too: that is how it is known to be missing."""
        account = self.orders.accounts[order_key(order)]
        done = max(order.with_allowance - account.carried - account.lacking, account.good)
        # A `done` that earlier records do not explain may hold output of this quarter, so it keeps its day.
        is_its_own = done - from_stock == order.done and (
            not order.done or any(isinstance(part.source, Order) for part in account.pieces)
        )
        day = order.done_on if is_its_own else max(order.done_on or self.day, self.day)
        return replace(order, done=done, done_on=day)

    def _output_of(self, quarter: Quarter) -> Iterator[Output]:
        """Pieces that went to orders outside the quarter are given those orders' names."""
        own, outside = set(map(order_key, quarter.orders)), {}
        if any(not row.reference for row in quarter.output) and len(own) < len(self.factory.orders):
            outside = Position(self.factory, quarter.horizon.last + DAY).orders.accounts
        gone: dict[Output, Counter[OrderKey]] = {}
        for key, account in outside.items():
            for part in account.pieces if key not in own else ():
                if part.certain and isinstance(part.source, Output) and not part.source.reference:
                    gone.setdefault(part.source, Counter())[key] += part.quantity
        for row in quarter.output:
            theirs = gone.get(row, Counter())
            for key, pieces in theirs.items():
                yield replace(row, quantity=pieces, hours=None, reference=key.reference, item=key.item)
            if not theirs or row.quantity > theirs.total():
                yield replace(row, quantity=row.quantity - theirs.total()) if theirs else row
