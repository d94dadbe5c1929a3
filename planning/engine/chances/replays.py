"""Replays a schedule many times at once. Each line keeps its sequence, and sews as early as it may."""

import datetime as dt
import math
import zlib
from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planning.engine.chances.scatter import Scatter, scatter_of
from planning.engine.chances.steps import EPSILON, Deliveries, LineSteps, steps_by_line
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan
from planning.engine.rates.pooling import Floats, Ints
from planning.engine.schedule.facts import ScheduleFacts

REPLAYS = 500  # the standard error of a chance is then about two points at most
SURE = 0.9
_EACH = np.arange(REPLAYS)


@dataclass(frozen=True, slots=True)
class Chance:
    on_time: float  # from 0 to 1
    nine_in_ten: dt.date | None  # ready by then in nine replays of ten; None if there is no such day

    @property
    def percent(self) -> int:
        """Never 100: no number of replays shows that an order is certain."""
        return min(round(100 * self.on_time), 99)


def chances(
    facts: ScheduleFacts,
    plan: Plan,
    scatter: Scatter | None = None,
    only: Collection[OrderKey] | None = None,
) -> dict[OrderKey, Chance]:
    """Of every order in `plan.completions`. Asking for `only` some gives the same figures sooner.

    The scatter is by default that of the records in `facts`. The same input gives the same answer.
    """
    scatter = scatter or scatter_of(facts)
    rows = [row for row in plan.completions if only is None or row.order in only]
    planned = {row.order for row in rows if row.ready}
    deliveries = Deliveries(facts, plan.days)
    arrivals = _Arrivals(facts, deliveries, scatter)
    lines = {strip.line for strip in plan.strips if strip.order in planned}
    last_days: dict[OrderKey, Ints] = {}
    for line in steps_by_line(facts, plan, deliveries, lines):
        for key, ends in dict(_replayed(line, scatter, arrivals)).items():
            if key in planned:
                days = np.maximum(np.searchsorted(line.mornings, ends - EPSILON) - 1, 0).astype(np.int16)
                last_days[key] = np.maximum(last_days.get(key, days), days)
    return {
        row.order: _chance(facts, row.order, row.ready, last_days[row.order])
        if row.ready
        else Chance(0, None)
        for row in rows
    }


def _chance(facts: ScheduleFacts, key: OrderKey, planned: dt.date, last_days: Ints) -> Chance:
    """The date is never before the planned one, so that no promise rests on beating the plan."""
    in_time = min(facts.horizon.number(facts.last_day_in_time(key)), len(facts.horizon) - 1)
    place = math.ceil(SURE * REPLAYS) - 1
    day = int(np.partition(last_days, place)[place])
    date = max(facts.ready(key.style, facts.horizon.day(day)), planned) if day < len(facts.horizon) else None
    return Chance(int(np.count_nonzero(last_days <= in_time)) / REPLAYS, date)


def _dice(*names: str) -> np.random.Generator:
    """Each line and material has dice of its own, so that a change elsewhere leaves its luck alone."""
    return np.random.default_rng([zlib.crc32(name.encode()) for name in names])


def _luck(dice: np.random.Generator, spread: float) -> Floats:
    """Factors on the hours, with a mean of 1."""
    return dice.gamma(spread**-2, spread**2, REPLAYS) if spread else np.ones(REPLAYS)


class _Drawn(NamedTuple):
    """A material's deliveries, by the turn in which they come and by replay."""

    days: Ints
    sums: Floats  # all that has come so far
    least: list[float]  # of those sums, over the replays
    most: list[float]


class _Arrivals:
    """When each material's deliveries can be sewn, in each replay."""

    def __init__(self, facts: ScheduleFacts, deliveries: Deliveries, scatter: Scatter) -> None:
        self._coming, self._delays, self._horizon = deliveries.coming, np.array(scatter.delays), facts.horizon
        days = [facts.horizon.day(number) for number in range(len(facts.horizon))]
        working = np.flatnonzero([facts.capacity.is_working_day(day) for day in days])
        self._usable = np.arange(len(days) + 1)  # by the day on which a delivery comes
        if cutting := facts.settings.cutting_days:
            places = np.searchsorted(working, self._usable, "right") + cutting - 1
            self._usable = np.append(working, len(days))[np.minimum(places, len(working))]
        self._drawn: dict[str, _Drawn] = {}

    def day_with(self, material: str, amount: int) -> Ints:
        if material not in self._drawn:
            self._drawn[material] = self._draw(material)
        days, sums, least, most = self._drawn[material]
        # Only a few deliveries can be the one that reaches the amount.
        first, last = bisect_left(most, amount), min(bisect_left(least, amount), len(days) - 1)
        place = min(first, last) + (sums[first:last] < amount).sum(axis=0)
        found: Ints = days[place, _EACH]
        return found

    def _draw(self, material: str) -> _Drawn:
        dates, amounts = zip(*self._coming[material], strict=True)
        delays = _dice("material", material).choice(self._delays, (len(dates), REPLAYS))
        days = np.array([self._horizon.number(date) for date in dates])[:, None] + delays
        turns = days.argsort(axis=0, kind="stable")
        days = np.minimum(np.take_along_axis(days, turns, 0), len(self._usable) - 1)
        sums = np.array(amounts, float)[turns].cumsum(axis=0)
        return _Drawn(self._usable[days].astype(np.int16), sums, sums.min(1).tolist(), sums.max(1).tolist())


def _replayed(line: LineSteps, scatter: Scatter, arrivals: _Arrivals) -> Iterator[tuple[OrderKey, Floats]]:
    """Each step's order, and the line's time at which the step ends in each replay."""
    dice = _dice("line", line.line)
    level, spread = scatter.lines.get(line.line, (scatter.level, scatter.line))
    of_line = level * _luck(_dice("factory"), scatter.factory) * _luck(dice, spread)
    of_family: dict[str, Floats] = {}
    now, practice = np.zeros(REPLAYS), np.full(REPLAYS, line.running_days)
    for step in line.steps:
        if step.family not in of_family:
            of_family[step.family] = of_line * _luck(dice, scatter.of_family(line.line, step.family))
        if step.starts_curve_at is not None:
            practice = np.full(REPLAYS, step.starts_curve_at)
        now = np.maximum(now + step.changeover, line.morning(step.begun_from))
        learning, work = step.learning, step.piece * step.pieces
        # Good and bad days even out over a long step.
        luck = of_family[step.family] * _luck(dice, scatter.day / math.sqrt(work * level))
        done = learning.work_in(practice)
        if step.cloth or step.finished_from > 0:
            first_day = np.full(REPLAYS, max(step.finished_from, 0))
            for material, amount in step.cloth.items():
                first_day = np.maximum(first_day, arrivals.day_with(material, amount))
            morning = line.mornings[np.minimum(first_day, len(line.mornings) - 1)]
            first_piece = learning.days_for(done + step.piece * luck) - practice
            now = np.where(now + first_piece <= morning + EPSILON, morning, now)
        before, practice = practice, learning.days_for(done + work * luck)
        now = now + practice - before
        yield step.order, now
