"""The day by which each delivery of cloth or trim must be in store, and what nobody has ordered.

Work takes a material's deliveries in the order in which they come.
"""

import datetime as dt
import math
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from factory.periods import DAY
from factory.records import Supply
from planning.engine.core.keys import OrderKey
from planning.engine.core.stock import in_units
from planning.review.work import Work


class Wanted(NamedTuple):
    order: OrderKey  # without a reference for extras, and in the days of a quarter plan
    pieces: int
    day: dt.date | None  # by which they must be sewn; a quarter plan has none for what it leaves out


@dataclass
class Requirement:
    """What the work takes from one delivery, or from the opening stock. Without either, it is a shortage."""

    material: str
    supply: Supply | None
    amount: int = 0  # in the stock ledger's units
    uses: list[Wanted] = field(default_factory=list)
    in_store_by: dt.date | None = None
    at_start: bool = False
    too_late_for: list[Wanted] = field(default_factory=list)

    @property
    def is_trouble(self) -> bool:
        return self.supply is None or bool(self.too_late_for)


def requirements(work: Work) -> list[Requirement]:
    """Shortages, then deliveries that come too late, then the others by date, and last what is in store."""
    facts = work.facts
    waiting = _deliveries(work)
    found: dict[tuple[str, Supply | OrderKey], Requirement] = {}
    settled = [Wanted(OrderKey("", "", r.style, r.material), r.quantity, None) for r in work.settled.work]
    for index, use in enumerate([*settled, *_planned(work), *_unplanned(work)]):
        for material, usage in facts.needs[use.order.product].items():
            for supply, amount in _take(waiting[material], usage * use.pieces):
                if index >= len(settled):
                    own = found.setdefault((material, supply or use.order), Requirement(material, supply))
                    own.amount += amount
                    own.uses.append(use)
    for own in found.values():
        _date(work, own)
    return sorted(
        found.values(),
        key=lambda own: (
            bool(own.supply), not own.is_trouble, own.at_start, own.in_store_by or dt.date.max, own.material
        ),
    )  # fmt: skip


def _date(work: Work, own: Requirement) -> None:
    own.uses.sort(key=lambda use: use.day or dt.date.max)
    if first := own.uses[0].day:
        own.in_store_by = max(work.facts.in_store_by(first), work.start)
    own.at_start = own.supply is not None and own.supply.date <= work.start
    if own.supply and not own.at_start:  # what is in store cannot be hurried
        usable = work.facts.usable_from(own.supply)
        own.too_late_for = [use for use in own.uses if use.day and use.day < usable]


def _deliveries(work: Work) -> dict[str, deque[tuple[Supply, int]]]:
    """By material, with what is left of each. All that has come by the first day is one."""
    opening: dict[str, Decimal] = defaultdict(Decimal)
    later = []
    for supply in sorted(work.facts.tables.supplies, key=lambda supply: supply.date):
        if supply.date <= work.start:
            opening[supply.material] += supply.quantity
        else:
            later.append(supply)
    waiting: dict[str, deque[tuple[Supply, int]]] = defaultdict(deque)
    for supply in (*(Supply(code, work.start, amount) for code, amount in opening.items()), *later):
        if supply.quantity > 0:
            waiting[supply.material].append((supply, in_units(supply.quantity)))
    return waiting


def _take(waiting: deque[tuple[Supply, int]], wanted: int) -> Iterator[tuple[Supply | None, int]]:
    while wanted > 0 and waiting:
        supply, left = waiting.popleft()
        yield supply, min(wanted, left)
        if left > wanted:
            waiting.appendleft((supply, left - wanted))
        wanted -= left
    if wanted > 0:
        yield None, wanted


def _planned(work: Work) -> Iterator[Wanted]:
    """In sewing order. A late order's days are those on which it would be on time, at its planned pace."""
    tasks = work.stored.tables().days
    days_of_late: dict[OrderKey, set[dt.date]] = defaultdict(set)
    for task in tasks:
        if task.order in work.late:
            days_of_late[task.order].add(task.date)
    in_time: dict[tuple[OrderKey, dt.date], dt.date] = {}
    for key, days in days_of_late.items():
        latest = work.stored.schedule_facts().last_day_in_time(key)
        for day in sorted(days, reverse=True):
            in_time[key, day] = latest = max(min(day, latest), work.start)
            latest = work.facts.capacity.working_days_after(latest, -1)
    for task in tasks:
        yield Wanted(task.order, task.quantity, in_time.get((task.order, task.date), task.date))


def _unplanned(work: Work) -> list[Wanted]:
    left = ((key, pieces) for key in work.facts.orders if (pieces := work.unplanned(key)))
    uses = [Wanted(key, pieces, _latest_start(work, key, pieces)) for key, pieces in left]
    return sorted(uses, key=lambda use: use.day or dt.date.max)


def _latest_start(work: Work, key: OrderKey, pieces: int) -> dt.date | None:
    """On the line that would sew the pieces soonest, at full pace and with nothing else to do."""
    if not work.is_schedule:
        return None
    facts = work.stored.schedule_facts()
    days = (
        pieces * facts.piece_hours(line, key.style) / hours
        for line in facts.lines_for(*key.product)
        if (hours := facts.capacity.usual_day(line))
    )
    count = min(math.ceil(min(days, default=1)), len(facts.horizon))
    day_after = facts.last_day_in_time(key) + DAY
    return max(facts.capacity.working_days_after(day_after, -count), work.start)
