"""The least lateness that a shop's hours allow.

The shop's lines are pooled. The work that is done by each evening must fit the hours until then; that rule is
given a price, and each order then picks its own last day.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from planning.engine.core.clock import Clock
from planning.engine.schedule.bounds.certain import Certain
from planning.engine.schedule.bounds.prices import ascend, sample
from planning.engine.schedule.bounds.workload import Floats, Indices, in_parts, of_the_best

PERIODS = 120  # the days of one share a price


def least_lateness(book: Certain, clock: Clock) -> float:
    least, alone = book.load.least_hours(), book.least_lateness
    shops = list(book.load.shops(book.orders))
    return sum(
        max(_Pool(book, least, orders, lines).bound(clock.share(1 / (len(shops) - n))), alone[orders].sum())
        for n, (orders, lines) in enumerate(shops)
    )


class _Pool:
    """Time is counted in the days on which some line is open."""

    def __init__(self, book: Certain, least: Floats, orders: Indices, lines: Indices) -> None:
        load = book.load
        self.book, self.orders = book, orders
        products, product = np.unique(load.product[orders], return_inverse=True)
        least, before = least[np.ix_(products, lines)], load.before[lines]
        speed = _speeds(least)
        self.work = book.pieces[orders] * (least * speed).min(axis=1)[product]
        capacity = speed @ before
        self.days = np.flatnonzero(np.diff(capacity) > 0)
        self.capacity = capacity[self.days + 1]
        self.capacity = self.capacity[self.capacity < self.work.sum()]  # later days have room for all
        # The fewest days over which an order's work is spread
        pace = load.top_pace[load.family[orders]]
        a_day = np.diff(before).max(axis=1) / load.piece[np.ix_(products, lines)]
        parts = in_parts(len(orders), len(lines))
        most = np.concatenate([of_the_best(a_day[product[p]], load.most_lines[orders[p]]) for p in parts])
        self.length = np.clip(book.pieces[orders] / (most * pace), 1, len(self.days))
        self.days = self.days[: len(self.capacity) + int(self.length.max()) + 2]
        self.free_until = np.maximum(np.searchsorted(self.days, book.free_until[orders], "right") - 1, 0)

    def bound(self, clock: Clock) -> float:
        every = np.arange(len(self.orders))
        if (self._used(every, self.work, self.free_until) <= self.capacity).all():
            return 0.0
        prices = self._prices(clock)
        parts = in_parts(len(every), len(self.days))
        costs = (self._costs(every[part], self._lateness(every[part]), prices) for part in parts)
        return float(sum(cost.min(axis=1).sum() for cost in costs) - prices @ self.capacity)

    def _prices(self, clock: Clock) -> Floats:
        rows, times = sample(self.free_until, self.work, len(self.days) / 4, clock)  # these cells are quick
        lateness, count = self._lateness(rows), len(self.capacity)
        period = np.arange(count) * min(PERIODS, count) // count

        def trial(prices: Floats, progress: float) -> tuple[float, Floats]:
            costs = self._costs(rows, lateness, prices[period])
            last = costs.argmin(axis=1)
            over = self._used(rows, self.work[rows] * times, last) - self.capacity
            value = lateness[np.arange(len(rows)), last] @ times + prices[period] @ over
            return value, np.asarray(np.bincount(period, over), float)

        # An order puts up with a day's delay when that saves it more than the day costs.
        usual = np.median(self.book.price[self.orders] / self.work)
        return ascend(trial, np.full(period[-1] + 1, max(usual, 1e-12) / 4), clock)[period]

    def _lateness(self, rows: Indices) -> Floats:
        return self.book.lateness(self.orders[rows], self.days)

    def _costs(self, rows: Indices, lateness: Floats, prices: Floats) -> Floats:
        """By last day. Work is cheaper the later it is done, so an order packs it against that day."""
        length, count, back = self.length[rows], len(self.days), int(self.length.max()) + 1
        padded = np.concatenate((np.zeros(back), prices, np.zeros(count - len(prices))))
        of_a_day = np.cumsum(padded[::-1])[::-1]  # work on a day counts against that evening and all later
        until = sliding_window_view(np.cumsum(of_a_day), count)
        whole, rate = length.astype(int), self.work[rows] / length
        costs = until[back] - until[back - whole]
        costs += (length - whole)[:, None] * sliding_window_view(of_a_day, count)[back - whole]
        return np.asarray(costs * rate[:, None] + lateness)

    def _used(self, rows: Indices, work: Floats, last: Indices) -> Floats:
        """The work that must be done by each evening, if the orders end on these days."""
        length, back = self.length[rows], int(self.length.max()) + 1
        whole, rate, size = length.astype(int), work / length, back + len(self.days) + 1
        first = back + last - whole
        changes = np.bincount(first + 1, rate, size) - np.bincount(back + last + 1, rate, size)
        by_day = np.cumsum(changes) + np.bincount(first, rate * (length - whole), size)
        return np.cumsum(by_day, dtype=float)[back : back + len(self.capacity)]


def _speeds(hours: Floats) -> Floats:
    """How much an hour of each line counts in the pool. Any figures would be true; these lose little."""
    can = np.isfinite(hours)
    logs, speed = np.log(np.where(can, hours, 1)), np.zeros(hours.shape[1])
    for _ in range(3):
        usual = ((logs + speed) * can).sum(axis=1) / can.sum(axis=1)
        speed = ((usual[:, None] - logs) * can).sum(axis=0) / np.maximum(can.sum(axis=0), 1)
    return np.asarray(np.exp(speed))
