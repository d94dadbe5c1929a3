"""A quarter as it stands on the morning of a day: what is settled, and what is still open."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from factory import periods
from factory.records import Output, Pin, Quarter, Settled
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Task, totals
from planning.engine.quarter.facts import ProductKey, QuarterFacts
from planning.engine.replan.credits import Ledger
from planning.engine.replan.standing import Standing, by_run, settled_by_pin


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
    ledger = Ledger(facts.quarter)
    ledger.sew(work)
    store = _Store(facts, work)

    for shipment in sorted((s for s in quarter.shipments if s.date < day), key=lambda s: s.date):
        unrecorded = ledger.ship(shipment)
        product = shipment.style, shipment.material
        # Some line sewed these. Assume that it took the cloth, or the plan may count on cloth that is gone.
        if shipment.date >= start and (pieces := store.cut(product, unrecorded, shipment.date)):
            last = periods.last_day(quarter.months[-1])
            work.append(Output(min(shipment.date, last), "", *product, pieces))

    before = first_open_day(quarter, day, frozen_days)
    staying = [task for task in standing.tasks(since=day) if task.date < before or task.month in kept_months]
    frozen = list(_still_possible(facts, staying, standing, ledger, store))
    ledger.sew(frozen)
    work += frozen
    if spare_extras:
        ledger.set_aside(standing.extras_among(by_run(work)))
    ledger.keep(standing.promises())
    ledger.share_out(Clock.after(time_limit))

    months = tuple(month for month in quarter.months if month in kept_months)
    rest = replace(quarter, settled=Settled(before, months, tuple(work), ledger.credits))
    surplus = ledger.surplus()
    demand = (replace(d, quantity=max(d.quantity - surplus[d.style, d.material], 0)) for d in quarter.demand)
    return replace(rest, pins=open_pins(rest, quarter.pins), demand=tuple(demand))


def open_pins(quarter: Quarter, pins: Iterable[Pin]) -> tuple[Pin, ...]:
    """A pin fixes a whole month, so it loses that month's settled pieces; a closed month needs none."""
    facts, done = QuarterFacts(quarter), settled_by_pin(quarter.settled)
    return tuple(
        replace(pin, quantity=max(pin.quantity - done[pin.month, pin.line, pin.style, pin.material], 0))
        for pin in pins
        if facts.days.get(pin.month) and (pin.style, pin.material) in facts.price
        if not pin.line or pin.line in facts.lines
    )


def first_open_day(quarter: Quarter, day: dt.date, frozen_days: int) -> dt.date:
    ahead = [d for month in quarter.months for d in quarter.working_days(month) if d >= day]
    frozen = ahead[: max(frozen_days, 0)]
    return frozen[-1] + dt.timedelta(1) if frozen else day


class _Store:
    """The cloth that recorded output has left."""

    def __init__(self, facts: QuarterFacts, work: Iterable[Output]) -> None:
        self.facts = facts
        self.used: Counter[str] = Counter()  # in the units of `whole_usage`
        for (style, material), pieces in totals(work, lambda row: (row.style, row.material)).items():
            self.used[material] += pieces * facts.whole_usage.of.get((style, material), 0)

    def cut(self, product: ProductKey, pieces: int, day: dt.date) -> int:
        """Takes cloth for as many of the pieces as there is on that day, and says how many."""
        usage, material = self.facts.whole_usage.of[product], product[1]
        if usage and pieces:
            cloth = self.facts.cloth_by(material, day)
            free = cloth.numerator * self.facts.whole_usage.in_one // cloth.denominator - self.used[material]
            pieces = max(min(pieces, free // usage), 0)
            self.used[material] += pieces * usage
        return pieces


def _still_possible(
    facts: QuarterFacts, tasks: Iterable[Task], standing: Standing, ledger: Ledger, store: _Store
) -> Iterator[Output]:
    """A frozen task stays, less the pieces that are made already or that can no longer be sewn."""
    wanted = ledger.wanted()
    for (_, style, material), pieces in standing.extras_among(standing.work()).items():
        wanted[style, material] += pieces
    wanted.subtract(ledger.surplus())
    working = {day for days in facts.days.values() for day in days}
    for task in tasks:
        product = task.style, task.material
        staffed = task.date in working and facts.fund.get((task.line, task.month))
        if not (staffed and product in facts.usage and facts.may_sew(task.line, *product)):
            continue
        if pieces := store.cut(product, max(min(task.quantity, wanted[product]), 0), task.date):
            wanted[product] -= pieces
            yield Output(task.date, task.line, *product, pieces)
