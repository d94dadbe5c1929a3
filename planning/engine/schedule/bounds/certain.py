"""What every schedule must sew, if it may leave only so many pieces unplanned."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from planning.engine.schedule.bounds.earliest import last_days
from planning.engine.schedule.bounds.workload import Floats, Indices, Workload


class Certain(NamedTuple):
    """By order of the workload. An order of which nothing is certain has no pieces here, and no price."""

    load: Workload
    pieces: Indices
    price: Floats  # of a day late
    due: Indices
    free_until: Indices  # the last piece may be sewn on this day, and the order is no later than it must be
    finishing: Indices  # the order's row of `ready`
    ready: Indices  # by the day of the last piece

    def lateness(self, orders: Indices, days: Indices) -> Floats:
        """By order and day: the piece-days if the last piece is sewn then, or as soon after as can be."""
        days = np.maximum(days, self.free_until[orders, None])
        late = self.ready[self.finishing[orders, None], days] - self.due[orders, None]
        return np.asarray(np.maximum(late, 0) * self.price[orders, None])

    @property
    def orders(self) -> Indices:
        return np.flatnonzero(self.pieces)

    @property
    def least_lateness(self) -> Floats:
        """Of each order on its own."""
        return self.lateness(np.arange(len(self.pieces)), np.zeros(1, np.int64))[:, 0]


def certain(load: Workload, unplanned: int) -> Certain:
    facts, last = load.facts, len(load.facts.horizon) - 1
    pieces = _certain_pieces(load, unplanned)
    counts, finishing = np.unique([facts.finishing_days(key.style) for key in load.keys], return_inverse=True)
    ready = _ready_days(load, counts.tolist())
    due = np.array([facts.horizon.number(facts.due(key)) for key in load.keys], np.int64)
    price = np.array([float(facts.orders[key].weight) * facts.orders[key].quantity for key in load.keys])
    free_until = last_days(load, np.arange(len(pieces)), pieces, last_day_ready_by(ready, finishing, due))
    return Certain(load, pieces, price * (pieces > 0), due, np.minimum(free_until, last), finishing, ready)


def last_day_ready_by(ready: Indices, finishing: Indices, day: Indices | Floats) -> Indices:
    """On which each order's last piece may be sewn; the first day, if none will do."""
    last = np.zeros(len(day), np.int64)
    for n, row in enumerate(ready):
        last[finishing == n] = np.searchsorted(row, day[finishing == n], "right") - 1
    return np.maximum(last, 0)


def _certain_pieces(load: Workload, unplanned: int) -> Indices:
    """Some pieces are lost in any schedule, for want of a line or of cloth. The rest may be any order's."""
    with_cloth = np.array([sum(count for _, count in own) for own in load.arrivals], np.int64)
    pieces = np.minimum(load.pieces, (with_cloth * load.finite_piece.any(axis=1))[load.product])
    at_will = unplanned - int((load.pieces - pieces).sum())
    shared_loss = np.zeros(len(pieces), np.int64)
    for loss, orders in sorted(_shared_shortages(load, pieces) if at_will else (), reverse=True):
        if not shared_loss[orders].any():  # or else one lost piece might answer for two shortages
            shared_loss[orders], at_will = loss, at_will - loss
    return np.maximum(pieces - shared_loss - max(at_will, 0), 0)


def _shared_shortages(load: Workload, pieces: Indices) -> list[tuple[int, list[int]]]:
    """For each material that is short: the fewest pieces that its users lose in all, and those users."""
    users, found = defaultdict(list), []
    for n, key in enumerate(load.keys):
        for material, usage in load.facts.needs[key.product].items():
            users[material].append((usage, int(pieces[n]), n))
    for material, own in users.items():
        left, loss = load.facts.stock.free(material), 0
        for usage, wanted, _ in sorted(own):
            made = min(wanted, left // usage)
            left, loss = left - made * usage, loss + wanted - made
        if loss:
            found.append((loss, [n for _, _, n in own]))
    return found


def _ready_days(load: Workload, counts: list[int]) -> Indices:
    """For each count of finishing days."""
    horizon, capacity = load.facts.horizon, load.facts.capacity
    beyond = horizon.number(capacity.working_days_after(horizon.last, max(counts, default=0)))
    working = np.flatnonzero([capacity.is_working_day(horizon.day(n)) for n in range(beyond + 1)])
    days = np.arange(len(horizon))
    following = np.searchsorted(working, days, "right")
    rows = [working[following + count - 1] if count else days for count in counts]
    return np.array(rows, np.int64).reshape(len(counts), len(days))
