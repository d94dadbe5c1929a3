"""A dated book's lots as the search's arrays."""

import datetime as dt
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from factory import periods
from planning.engine.core.keys import OrderKey, ProductKey
from planning.engine.schedule.carrying_on import Beginning
from planning.engine.schedule.facts import Curve, ScheduleFacts
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.search import arrays
from planning.engine.schedule.search.arrays import NONE, Floats, Indices, Problem, Records

NO_CREW = 1e-9  # the usual day of a line that has hours but no crew: it learns at once


class Numbering:
    """The lines and orders in the order of their numbers, and the arrays that do not depend on the lots."""

    def __init__(self, facts: ScheduleFacts, beginning: Beginning, orders: Sequence[OrderKey]) -> None:
        self.facts, self.beginning = facts, beginning
        self.lines = list(facts.lines)
        self.line_number = {line: n for n, line in enumerate(self.lines)}
        families = dict.fromkeys(map(facts.family, facts.styles))
        self._family = {name: n for n, name in enumerate(families)}
        self.orders = sorted(orders, key=lambda key: (self._family_of(key.style), facts.due(key), key))
        self._order_number = {key: n for n, key in enumerate(self.orders)}
        self._last_day = len(facts.horizon) - 1
        self._curves: dict[int, tuple[int, Curve]] = {}  # by the curve's id: its number, and itself
        self._kind_of: dict[ProductKey, int] = {}
        kinds, piece, experience, lines_of_kinds = self._kinds()
        finishing = sorted({facts.finishing_days(key.style) for key in self.orders})
        before = self._before()
        self._fixed_part = Problem(
            lines=self._lines(before[:, -1]),
            kinds=kinds,
            orders=self._orders(finishing),
            lots=np.zeros(0, arrays.LOT),
            frozen=self._frozen(),
            before=before,
            day_by_step=day_by_step(before),
            piece=piece,
            experience=experience,
            lines_of_kinds=lines_of_kinds,
            curves=_curve_table([curve for _, curve in self._curves.values()]),
            ready=self._ready(finishing),
            barred=np.zeros((0, 2), np.int64),
            min_run=facts.settings.min_run,
        )

    def problem(self, lots: Sequence[Lot]) -> Problem:
        barred: list[tuple[int, int]] = []
        rows = []
        for lot in lots:
            first = len(barred)
            for month in lot.barred:
                begins = max(self.day(periods.first_day(month)), 0)
                barred.append((begins, self.day(periods.last_day(month)) + 1))
            home = self.line_number.get(lot.home_line, NONE)
            rows.append(
                (
                    *(self._order_number[lot.order], self._kind_of[lot.order.product], lot.pieces),
                    max(min(self.facts.horizon.number(lot.release), self._last_day + 1), 0),
                    self.day(lot.deadline or dt.date.max),
                    *(home if lot.fixed else NONE, home, lot.rank, first, len(barred)),
                )
            )
        return self._fixed_part._replace(
            lots=np.array(rows, arrays.LOT), barred=np.array(barred, np.int64).reshape(-1, 2)
        )

    def day(self, date: dt.date) -> int:
        """Within the horizon, or -1 for any day before it."""
        return max(min(self.facts.horizon.number(date), self._last_day), -1)

    def _family_of(self, style: str) -> int:
        return self._family[self.facts.family(style)]

    def _lines(self, totals: Floats) -> Records:
        rows = []
        for line, total in zip(self.lines, totals, strict=True):
            layout, crew = self.beginning.layouts[line], self.facts.capacity.crew(line)
            usual_day = float(layout.usual_day) or NO_CREW
            family = NONE if layout.family is None else self._family[layout.family]
            steps_an_hour, practice = len(self.facts.horizon) / (total or 1), layout.practice / usual_day
            rows.append((crew, usual_day, total, steps_an_hour, layout.now, practice, family))
        return np.array(rows, arrays.LINE)

    def _before(self) -> Floats:
        hours = [self.facts.capacity.of_line(line) for line in self.lines]
        return np.array([np.array(own.ticks_before, float) / float(own.ticks_an_hour) for own in hours])

    def _kinds(self) -> tuple[Records, Floats, Floats, Indices]:
        facts, number = self.facts, self.line_number
        kinds: dict[tuple[str, tuple[str, ...]], int] = {}
        for product in dict.fromkeys(key.product for key in self.orders):
            kind = product.style, tuple(facts.working_lines(product))
            self._kind_of[product] = kinds.setdefault(kind, len(kinds))
        piece, experience = np.full((len(kinds), len(number)), np.inf), np.zeros((len(kinds), len(number)))
        rows, lines_of_kinds = [], list[int]()
        for n, (style, lines) in enumerate(kinds):
            own = [number[line] for line in lines]
            hours = (facts.hours_a_piece[line, style] for line in lines)
            piece[n, own] = [h.numerator / h.denominator for h in hours]
            if facts.experience:
                experience[n, own] = [facts.experience.get((line, style), 0) for line in lines]
            curve = facts.curve(style)
            curve_number, _ = self._curves.setdefault(id(curve), (len(self._curves), curve))
            span = len(lines_of_kinds), len(lines_of_kinds) + len(own)
            rows.append((facts.setup_hours(style), self._family_of(style), curve_number, *span))
            lines_of_kinds += own
        return np.array(rows, arrays.KIND), piece, experience, np.array(lines_of_kinds, np.int64)

    def _orders(self, finishing: list[int]) -> Records:
        facts, rows = self.facts, []
        family = np.array([self._family_of(key.style) for key in self.orders])
        spans = zip(np.searchsorted(family, family), np.searchsorted(family, family, "right"), strict=True)
        for key, span in zip(self.orders, spans, strict=True):
            weight, quantity = float(facts.orders[key].weight), facts.orders[key].quantity
            last_days = facts.last_day_in_time(key), facts.last_day_in_time(key, facts.settings.buffer_days)
            days = facts.horizon.number(facts.due(key)), *map(self.day, last_days)
            style = finishing.index(facts.finishing_days(key.style)), facts.max_lines(key.style)
            rows.append((weight, weight * quantity, *days, *style, *span))
        return np.array(rows, arrays.ORDER)

    def _ready(self, finishing: list[int]) -> Indices:
        horizon = self.facts.horizon

        @cache
        def next_working_day(day: int) -> int:
            return horizon.number(self.facts.capacity.working_days_after(horizon.day(day), 1))

        days, rows = list(range(len(horizon))), []
        for count in range(max(finishing, default=0) + 1):
            if count in finishing:
                rows.append(days)
            days = list(map(next_working_day, days)) if count < finishing[-1] else days
        return np.array(rows, np.int64)

    def _frozen(self) -> Records:
        rows: dict[tuple[int, int], tuple[int, int]] = {}
        for task in self.beginning.frozen:
            if task.order in self._order_number:
                key = self._order_number[task.order], self.line_number[task.line]
                late = (self.facts.ready(task.style, task.date) - self.facts.due(task.order)).days
                rows[key] = rows.get(key, (0, 0))[0] + task.quantity, max(late, 0)
        return np.array([(*key, *figures) for key, figures in rows.items()], arrays.FROZEN)


def day_by_step(before: Floats) -> Indices:
    """Each line's hours are cut into as many equal steps as there are days. Gives the day of each step."""
    days = before.shape[1] - 1
    steps = (np.linspace(0, own[-1], days + 1) - 1e-6 for own in before)
    return np.array([np.searchsorted(own[1:], at) for own, at in zip(before, steps, strict=True)], np.int64)


def _curve_table(curves: Sequence[Curve]) -> Floats:
    table = np.zeros((len(curves), max(map(len, curves)), 3))
    for n, curve in enumerate(curves):
        rows = zip(curve, accumulate(curve, initial=0), strict=False)
        table[n, : len(curve)] = [(pace, done, len(curve) - 1) for pace, done in rows]
    return table
