"""How soon an order could be sewn if it had the lines and the store to itself."""

import datetime as dt
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from planning.engine.core.keys import OrderKey
from planning.engine.schedule.bounds.workload import FAR, Floats, Indices, Workload, in_parts, of_the_best
from planning.engine.schedule.facts import ScheduleFacts

SLACK = 1e-6  # hours; a rounding error must not make a piece miss its day


def earliest_ready(
    facts: ScheduleFacts, keys: Iterable[OrderKey] | None = None
) -> dict[OrderKey, dt.date | None]:
    """No schedule has the order ready sooner. None: no schedule can sew all of it.

    By default of all orders that have pieces to sew. The date may be too hopeful, but never too late.
    """
    load, orders = _workload_of(facts, facts.open_pieces if keys is None else keys)
    days = last_days(load, orders, load.pieces[orders], np.zeros(len(orders), np.int64))
    return {
        key: facts.ready(key.style, facts.horizon.day(day)) if day < len(facts.horizon) else None
        for key, day in zip((load.keys[n] for n in orders), days.tolist(), strict=True)
    }


def late_in_any_plan(
    facts: ScheduleFacts, keys: Iterable[OrderKey], load: Workload | None = None
) -> set[OrderKey]:
    """Those of these orders that no schedule has ready on time. A `load` that holds them saves making one."""
    load, orders = _workload_of(facts, keys, load)
    in_time = np.array([facts.horizon.number(facts.last_day_in_time(load.keys[n])) for n in orders], np.int64)
    days = last_days(load, orders, load.pieces[orders], load.in_horizon(in_time))
    return {load.keys[n] for n in orders[days > in_time]}


def _workload_of(
    facts: ScheduleFacts, keys: Iterable[OrderKey], load: Workload | None = None
) -> tuple[Workload, Indices]:
    wanted = set(keys)
    load = load or Workload(facts, {facts.family(key.style) for key in wanted})
    return load, np.flatnonzero([key in wanted for key in load.keys])


def last_days(load: Workload, orders: Indices, pieces: Indices, least: Indices) -> Indices:
    """The first day, `least` or later, by which so many of each order's pieces could be finished.

    Each delivery of cloth is a test of its own: the pieces that need it, or a later one, must fit after it.
    If they never do, the day is the horizon's length.
    """
    found, tests = least.copy(), []
    for n, (product, left) in enumerate(zip(load.product[orders].tolist(), pieces.tolist(), strict=True)):
        for day, arriving in load.arrivals[product] if load.lines else ():
            if left > 0:
                tests.append((n, day, left))
            left -= arriving
        if left > 0:
            found[n] = len(load.facts.horizon)
    if not tests:
        return found
    table = np.array(tests, np.int64)
    table[:, 1] = np.maximum(table[:, 1], load.earliest[orders[table[:, 0]]])
    table = table[~_fit_easily(load, orders[table[:, 0]], table[:, 1], table[:, 2], least[table[:, 0]])]
    first_start = _first_starts(load) if len(table) else load.setup
    for part in in_parts(len(table), len(load.lines)):
        own, first, wanted = table[part].T
        test = _Tests(load, first_start, orders[own], first, wanted)
        np.maximum.at(found, own, test.first_day(np.maximum(first, least[own])))
    return found


def _fit_easily(
    load: Workload, orders: Indices, first: Indices, pieces: Indices, last: Indices
) -> NDArray[np.bool_]:
    """Between these days, on one line at its slowest. Most orders do, and need no closer look."""
    product, family = load.product[orders], load.family[orders]
    line = (load.usual_day / load.piece).argmax(axis=1)[product]
    hours = load.before[line, np.minimum(last + 1, len(load.facts.horizon))] - load.before[line, first]
    needed = load.setup[family, line] + pieces * load.piece[product, line] / load.lowest_pace[family]
    return np.asarray(hours > needed)


def _first_starts(load: Workload) -> Floats:
    """By family: the moment before which a line can gain no practice in it."""
    end = len(load.facts.horizon)
    first_day, slowest = np.where(load.has_extras, 0, end), np.zeros(load.setup.shape)
    cloth_day = np.array([own[0][0] if own else end for own in load.arrivals])[load.product]
    np.minimum.at(first_day, load.family, np.maximum(cloth_day, load.earliest))
    np.maximum.at(slowest, load.family_of_product, load.finite_piece)
    cloth = load.before[:, first_day].T - slowest / load.lowest_pace[:, None]
    return np.asarray(np.maximum(cloth, np.where(np.isnan(load.running), load.setup, 0)))


class _Tests:
    """Each asks by when `pieces` of an order can be finished, none of them before `day`."""

    def __init__(
        self, load: Workload, first_start: Floats, orders: Indices, day: Indices, pieces: Indices
    ) -> None:
        self.load, self.pieces, self.most_lines = load, pieces, load.most_lines[orders]
        self.family = family = load.family[orders]
        self.piece, self.morning = load.piece[load.product[orders]], load.before[:, day].T
        # A piece takes its cloth when it is finished, so that one may be begun before.
        cloth = self.morning - self.piece / load.lowest_pace[family, None]
        allowed = load.before[:, load.earliest[orders]].T
        self.start = np.maximum(np.maximum(cloth, allowed), first_start[family])
        # The line may have sewn the family ever since it could.
        gained = (self.start - first_start[family]) / np.maximum(load.usual_day, 1 / FAR)
        self.practice = np.fmax(load.experience[family], load.running[family]) + gained

    def first_day(self, least: Indices) -> Indices:
        """By bisection. Most pass at `least`, so that is tried first."""
        low, high = least.copy(), np.full(len(least), len(self.load.facts.horizon))
        middle = least
        while len(rows := np.flatnonzero(low < high)):
            fits = self._fit(rows, middle[rows])
            high[rows[fits]], low[rows[~fits]] = middle[rows[fits]], middle[rows[~fits]] + 1
            middle = np.minimum((low + high) // 2, 2 * low - least)
        return high

    def _fit(self, rows: Indices, day: Indices) -> NDArray[np.bool_]:
        evening = self.load.before[:, day + 1].T
        hours = np.where(evening > self.morning[rows], np.maximum(evening + SLACK - self.start[rows], 0), 0)
        work = self.load.work_in(self.family[rows], np.arange(hours.shape[1]), self.practice[rows], hours)
        pieces = np.floor(work / self.piece[rows])
        return of_the_best(pieces, self.most_lines[rows]) >= self.pieces[rows]
