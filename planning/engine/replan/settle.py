"""A quarter as it stands on the morning of a day: what is settled, and what is still open."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from factory import periods
from factory.records import Output, Pin, Quarter, Settled
from planning.engine.core.clock import Clock
from planning.engine.core.frozen import freeze, pins_left
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import Task, totals
from planning.engine.core.stock import Stock
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.credits import Credits
from planning.engine.replan.standing import Standing, by_run


def from_date(
    quarter: Quarter,
    day: dt.date,
    standing: Standing | None = None,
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
    standing = standing or Standing()
    start = quarter.settings.quarter_start
    facts = QuarterFacts(replace(quarter, settled=Settled()))
    work = sorted((r for r in quarter.output if r.quantity and start <= r.date < day), key=lambda r: r.date)
    credits = Credits(facts)
    credits.sew(work)
    stock = _stock_after(facts, work)

    for shipment in sorted((s for s in quarter.shipments if s.date < day), key=lambda s: s.date):
        unrecorded = credits.ship(shipment)
        product = product_key(shipment)
        # Some line sewed these. Assume that it took the cloth, or the plan may count on cloth that is gone.
        if shipment.date >= start and (pieces := _cut(stock, product, unrecorded, shipment.date)):
            last = periods.last_day(quarter.months[-1])
            work.append(Output(min(shipment.date, last), "", *product, pieces))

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
    return frozen[-1] + dt.timedelta(1) if frozen else day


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
    facts: QuarterFacts, tasks: Iterable[Task], standing: Standing, credits: Credits, stock: Stock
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
