"""A quarter as it stands on the morning of a day: what is settled, and what is still open."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from factory.periods import DAY
from factory.records import Output, Pin, Quarter, Settled, Supply
from planning.engine.core.clock import Clock
from planning.engine.core.frozen import freeze, pins_left
from planning.engine.core.keys import ProductKey, order_key, product_key
from planning.engine.core.plan import Task, totals
from planning.engine.core.stock import UNIT, Needs, Stock, in_units
from planning.engine.position import Position
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.credits import Credits
from planning.engine.replan.standing import PlanInForce, by_run


def from_date(
    quarter: Quarter,
    day: dt.date,
    standing: PlanInForce | None = None,
    frozen_days: int = 0,
    kept_months: Collection[str] = (),
    *,
    spare_extras: bool = False,
    time_limit: float = 5.0,
) -> Quarter:
    """Settles the output and shipments dated before `day`; later records belong to the work still to plan.

    The `standing` plan's tasks in the next `frozen_days` working days, and in `kept_months`, are settled
    too. Pins and demand come back less the settled work, so pass the quarter as it was entered.
    With `spare_extras`, pieces sewn as that plan's extras stay extras; otherwise orders come first.
    `time_limit` bounds the search for the orders that unshipped pieces serve best.
    """
    standing = standing or PlanInForce()
    position = Position(quarter, day)
    work = sorted((row for row in position.output if row.quantity), key=lambda row: row.date)
    last = quarter.horizon.last
    work += [replace(row, date=min(row.date, last)) for row in position.unrecorded]
    facts = QuarterFacts(_as_it_stands(quarter, position, work))
    credits = Credits.of(facts, position.orders)
    stock = _stock_after(facts, work)

    before = first_open_day(quarter, day, frozen_days)
    staying = [task for task in standing.tasks(since=day) if task.date < before or task.month in kept_months]
    frozen = list(_still_possible(facts, staying, standing, credits, stock))
    credits.sew(frozen)
    work += frozen
    if spare_extras:
        credits.set_aside(standing.extras_among(by_run(work)))
    credits.keep(standing.promises())
    credits.share_out(Clock.after(time_limit))

    months = tuple(month for month in quarter.months if month in kept_months)
    rest = freeze(facts.quarter, Settled(before, months, tuple(work), credits.rows), credits.surplus())
    return replace(rest, pins=open_pins(rest, quarter.pins))


def _as_it_stands(quarter: Quarter, position: Position, work: Iterable[Output]) -> Quarter:
    """With such `done` and supplies that, once `work` is settled, what is left is what the position has."""
    accounts, stores = position.orders.accounts, position.materials.accounts
    taken = Needs(quarter).of((product_key(row), row.quantity) for row in work)
    # A count, or a usage that has changed, makes the two differ.
    other = {code for code, store in stores.items() if store.count or in_units(store.used) != taken[code]}
    supplies = [row for row in quarter.supplies if row.material not in other]
    for code in sorted(other):
        supplies += [replace(row, quantity=rest) for row, rest in stores[code].left() if rest]
        if taken[code]:
            supplies.append(Supply(code, quarter.horizon.first, Decimal(taken[code]) / UNIT, "Used"))
    orders = []
    for order in quarter.orders:
        account = accounts[order_key(order)]
        spared = order.with_allowance - account.carried - account.needed  # rejects that it did without
        orders.append(replace(order, done=min(account.order.done, account.good) + spared))
    return replace(quarter, orders=tuple(orders), from_stock=(), supplies=tuple(supplies), settled=Settled())


def open_pins(quarter: Quarter, pins: Iterable[Pin]) -> tuple[Pin, ...]:
    """What the settled work leaves of the pins, in the months that still have days."""
    facts = QuarterFacts(quarter)
    return tuple(
        pin
        for pin in pins_left(pins, quarter.settled)
        if facts.days.get(pin.month) and product_key(pin) in facts.price
        if not pin.line or pin.line in facts.lines
    )


def first_open_day(quarter: Quarter, day: dt.date, frozen_days: int) -> dt.date:
    ahead = [d for month in quarter.months for d in quarter.working_days(month) if d >= day]
    frozen = ahead[: max(frozen_days, 0)]
    return frozen[-1] + DAY if frozen else day


def _stock_after(facts: QuarterFacts, work: Iterable[Output]) -> Stock:
    """Recorded output takes its cloth at the start, whatever the supplies' dates say: it is gone."""
    stock = facts.stock.copy()
    for product, pieces in totals(work, product_key).items():
        stock.take(product, dt.date.min, pieces)
    return stock


def _cut(stock: Stock, product: ProductKey, pieces: int, day: dt.date) -> int:
    """Takes cloth for as many of the pieces as there is on that day, and says how many."""
    pieces = max(int(min(pieces, stock.pieces_free(product, day))), 0)
    stock.take(product, dt.date.min, pieces)
    return pieces


def _still_possible(
    facts: QuarterFacts, tasks: Iterable[Task], standing: PlanInForce, credits: Credits, stock: Stock
) -> Iterator[Output]:
    """A frozen task stays, less the pieces that are made already or that can no longer be sewn."""
    wanted = credits.lacking_by_product()
    for key, pieces in standing.extras_among(standing.work()).items():
        wanted[key.product] += pieces
    wanted.subtract(credits.surplus())
    working = {day for days in facts.days.values() for day in days}
    for task in tasks:
        product = product_key(task)
        staffed = (
            task.date in working
            and task.line in facts.lines
            and facts.capacity.hours_on(task.line, task.date)
        )
        if not (staffed and product in facts.price and facts.may_sew(task.line, *product)):
            continue
        if pieces := _cut(stock, product, max(min(task.quantity, wanted[product]), 0), task.date):
            wanted[product] -= pieces
            yield Output(task.date, task.line, *product, pieces)
