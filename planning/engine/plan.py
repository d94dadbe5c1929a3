"""A plan: the tables out, as frozen records. No row has quantity 0."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from factory import periods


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

    @property
    def month(self) -> str:
        return periods.month_of(self.date)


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

    @property
    def weeks(self) -> tuple[WeekRow, ...]:
        sums = totals(self.days, lambda t: (periods.monday_of(t.date), t.line, t.style, t.material))
        return tuple(WeekRow(*key, sums[key]) for key in sorted(sums, key=lambda key: key[:2]))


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
