"""A plan: the tables out, as frozen records. No row has quantity 0."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from factory import periods
from planning.engine.core.keys import OrderKey


@dataclass(frozen=True, slots=True, order=True)
class BatchRow:
    """One material's part of a batch."""

    month: str
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True, order=True)
class Delivery:
    month: str
    reference: str
    customer: str
    style: str
    material: str
    quantity: int
    item: str = ""

    @property
    def order(self) -> OrderKey:
        return OrderKey(self.reference, self.item, self.style, self.material)


@dataclass(frozen=True, slots=True, order=True)
class RunRow:
    """One material's part of a run, or an extra."""

    month: str
    line: str
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True, order=True)
class Task:
    date: dt.date
    line: str
    style: str
    material: str
    quantity: int
    reference: str = ""  # a schedule names the order; extras, and the days of a quarter plan, have none
    item: str = ""

    @property
    def month(self) -> str:
        return periods.month_of(self.date)

    @property
    def order(self) -> OrderKey:
        # Asked for so often that the named tuple's own, slower constructor shows in a large plan's time.
        return tuple.__new__(OrderKey, (self.reference, self.item, self.style, self.material))


@dataclass(frozen=True, slots=True, order=True)
class Strip:
    """Pieces of one order, or of one extra, that a line sews with nothing else in between."""

    line: str
    position: int  # on the line, from 1
    reference: str
    item: str
    style: str
    material: str
    quantity: int
    first_day: dt.date
    last_day: dt.date
    # Set by a planner
    pinned: bool = False  # it keeps its line and its days when the rest is planned again
    held_until: dt.date | None = None  # none of it is finished before this day

    @property
    def order(self) -> OrderKey:
        return OrderKey(self.reference, self.item, self.style, self.material)


@dataclass(frozen=True, slots=True)
class Completion:
    reference: str
    item: str
    customer: str
    style: str
    material: str
    quantity: int
    due: dt.date
    ready: dt.date | None  # None: some of its pieces are not planned, so it is never ready
    days_late: int | None

    @property
    def order(self) -> OrderKey:
        return OrderKey(self.reference, self.item, self.style, self.material)


@dataclass(frozen=True, slots=True, order=True)
class WeekRow:
    week: dt.date
    line: str
    style: str
    material: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Plan:
    months: tuple[BatchRow, ...] = ()
    deliveries: tuple[Delivery, ...] = ()
    runs: tuple[RunRow, ...] = ()
    extras: tuple[RunRow, ...] = ()
    days: tuple[Task, ...] = ()  # by date and line, then in sewing order
    # Of a schedule only
    strips: tuple[Strip, ...] = ()  # by line and position
    completions: tuple[Completion, ...] = ()  # by due date

    def weeks(self, week_starts: str = "Mon") -> tuple[WeekRow, ...]:
        sums = totals(
            self.days, lambda t: (periods.week_of(t.date, week_starts), t.line, t.style, t.material)
        )
        rows = (WeekRow(*key, pieces) for key, pieces in sums.items())
        return tuple(sorted(rows, key=lambda row: (row.week, row.line)))


class Counted(Protocol):
    @property
    def quantity(self) -> int: ...


Row = TypeVar("Row", bound=Counted)
Key = TypeVar("Key", bound=Hashable)


def totals(rows: Iterable[Row], key: Callable[[Row], Key]) -> Counter[Key]:
    """Pieces by key, in order of first appearance, leaving out keys that have none."""
    sums: dict[Key, int] = {}  # a Counter takes twice as long to fill
    for row in rows:
        if row.quantity:
            own = key(row)
            sums[own] = sums.get(own, 0) + row.quantity
    return Counter(sums)


def months_of(runs: Iterable[RunRow]) -> tuple[BatchRow, ...]:
    sums = totals(runs, lambda run: (run.month, run.style, run.material))
    return tuple(sorted(BatchRow(*key, quantity) for key, quantity in sums.items()))
