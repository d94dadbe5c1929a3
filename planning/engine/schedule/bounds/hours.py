"""The fewest line hours of a schedule that is no later than a given one.

Every order would take its quickest line, but a line's work that is done by some day must fit its hours until
then. That rule is given a price, and so is lateness. Each order then picks its own line and last day.
"""

from functools import cached_property

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.schedule.bounds.certain import Certain, last_day_ready_by
from planning.engine.schedule.bounds.prices import ascend, between, sample
from planning.engine.schedule.bounds.workload import Floats, Indices, in_parts

# On how many days the rule is held: among the due dates, and after them. A very large shop has fewer.
DUE_DAYS, LATER_DAYS, MOST_CELLS = (8, 60), 8, 4_000_000
SOFTNESS = 0.03, 0.002  # in the search for prices, an order spreads over the choices this near to its best


def fewest_hours(book: Certain, late_piece_days: float, clock: Clock) -> float:
    load, orders = book.load, book.orders
    spare = max(late_piece_days - book.least_lateness.sum(), 0) + 1e-9 * late_piece_days
    last_day = np.zeros(len(load.families), np.int64)
    # After that day an order alone would add more lateness than there is to spare.
    ready_by = book.due + (book.least_lateness + spare + 1e-6) / np.maximum(book.price, 1e-12)
    np.maximum.at(
        last_day, load.family[orders], last_day_ready_by(book.ready, book.finishing, ready_by)[orders]
    )
    least, shops = load.least_hours(last_day), list(load.shops(orders))
    return sum(
        _Shop(book, least, own, lines, spare).bound(clock.share(1 / (len(shops) - n)))
        for n, (own, lines) in enumerate(shops)
    )


class _Shop:
    """Time is cut into periods. In the last, which has no end, an hour costs an hour and no more."""

    def __init__(self, book: Certain, least: Floats, orders: Indices, lines: Indices, spare: float) -> None:
        load = book.load
        self.spare, self.least = spare, least[:, lines]
        self.product, self.pieces = load.product[orders], book.pieces[orders]
        self.work = self.pieces * self.least.min(axis=1)[self.product]
        self.free_until, before = book.free_until[orders], load.before[lines]
        # By then all is sewn, even on lines of half the speed.
        done = min(int(np.searchsorted(before.sum(axis=0), 2 * self.work.sum())), before.shape[1] - 3)
        count = np.clip(MOST_CELLS // (len(orders) * len(lines)), *DUE_DAYS)
        due = np.quantile(self.free_until, np.linspace(0, 1, count), method="nearest")
        later = np.linspace(due[-1], max(done, due[-1]), LATER_DAYS if spare else 0)
        ends = np.unique(np.minimum(np.concatenate((due, later)), before.shape[1] - 3).astype(np.int64))
        self.capacity = before[:, ends + 1].T
        lateness = book.lateness(orders, np.concatenate(([0], ends + 1)))
        self.added = added = lateness - lateness[:, :1]  # by period
        # Hours only get cheaper, so an order ends in no period before the last one that adds no lateness.
        self.open = (added <= spare + 1e-6) & (np.column_stack((added[:, 1:], np.ones(len(orders)))) > 0)

    def bound(self, clock: Clock) -> float:
        used = np.zeros((len(self.capacity) + 1, self.least.shape[1]))
        np.add.at(used, (self.open.argmax(axis=1), self.least.argmin(axis=1)[self.product]), self.work)
        if (np.cumsum(used[:-1], axis=0) <= self.capacity).all():  # the quickest lines have room for all
            return float(self.work.sum())
        prices, bound = self._prices(clock), 0.0
        for part in in_parts(len(self.work), self.capacity.size):
            choices = _Choices(self, np.arange(len(self.work))[part])
            bound += choices.best(choices.costs(prices)).sum()
        return float(max(bound - prices @ self.limits, self.work.sum()))

    @property
    def limits(self) -> Floats:
        """In the order of the prices: each line's hours by the end of each period, and then the lateness."""
        return np.append(self.capacity, self.spare)

    def _prices(self, clock: Clock) -> Floats:
        periods, lines = self.capacity.shape
        rows, times = sample(self.free_until, self.work, lines * self.open.sum(axis=1).mean(), clock)
        choices, limits = _Choices(self, rows), self.limits

        def trial(prices: Floats, progress: float) -> tuple[float, Floats]:
            costs = choices.costs(prices)
            best = choices.best(costs)
            shares = np.exp(
                np.maximum((1 - costs / best[choices.row, None]) / between(SOFTNESS, progress), -30)
            )
            shares *= (times / np.bincount(choices.row, shares.sum(axis=1)))[choices.row, None]
            return float(best @ times - prices @ limits), choices.used(shares) - limits

        of_lateness = 0.01 * self.work.sum() / max(self.spare, np.median(self.added.max(axis=1)), 1e-9)
        return ascend(trial, np.append(np.full(periods * lines, 0.1 / periods), of_lateness), clock)


class _Choices:
    """A table with a row for each period in which one of these orders may end, and a column for each line."""

    def __init__(self, shop: _Shop, rows: Indices) -> None:
        self.row, self.period = np.nonzero(shop.open[rows])
        self.firsts = np.searchsorted(self.row, np.arange(len(rows)))
        orders, self.shape = rows[self.row], shop.capacity.shape
        self.hours = shop.least[shop.product[orders]] * shop.pieces[orders, None]
        self.added = shop.added[orders, self.period]

    @cached_property
    def _cells(self) -> tuple[Indices, Floats]:
        cell = self.period[:, None] * self.shape[1] + np.arange(self.shape[1])
        return cell.ravel(), np.where(np.isfinite(self.hours), self.hours, 0).ravel()

    def costs(self, prices: Floats) -> Floats:
        by_period = np.vstack((prices[:-1].reshape(self.shape), np.zeros(self.shape[1])))
        of_an_hour = 1 + np.cumsum(by_period[::-1], axis=0)[::-1]
        return np.asarray(self.hours * of_an_hour[self.period] + (prices[-1] * self.added)[:, None])

    def best(self, costs: Floats) -> Floats:
        return np.minimum.reduceat(costs.ravel(), self.firsts * self.shape[1])

    def used(self, shares: Floats) -> Floats:
        (periods, lines), (cell, whole) = self.shape, self._cells
        hours = np.bincount(cell, shares.ravel() * whole, (periods + 1) * lines)
        return np.append(np.cumsum(hours.reshape(-1, lines)[:-1], axis=0), shares.sum(axis=1) @ self.added)
