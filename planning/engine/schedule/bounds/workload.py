"""Open orders as arrays, with the best that each line could do on them in any schedule.

Every figure errs on the hopeful side, so that a bound made of them is true. Pins and frozen work are
left out, since they only forbid schedules.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray
from quicktions import Fraction

from planning.engine.core.keys import OrderKey
from planning.engine.schedule.facts import ScheduleFacts

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

FAR = 1e12  # days along a curve: beyond the end of any
CELLS_AT_ONCE = 250_000  # of a table that is worked through in parts, to save memory


class Workload:
    """The open orders of some families. A table's columns are the lines."""

    def __init__(self, facts: ScheduleFacts, families: Collection[str] | None = None) -> None:
        self.facts, number = facts, facts.horizon.number
        self.lines = {code: n for n, code in enumerate(facts.lines)}
        calendars = [facts.capacity.of_line(line) for line in self.lines]
        # By line and day: all hours until that morning
        self.before = np.array([np.array(c.ticks_before, float) / float(c.ticks_an_hour) for c in calendars])
        self.before = self.before.reshape(len(calendars), len(facts.horizon) + 1)
        self.usual_day = np.array([float(facts.capacity.usual_day(line)) for line in self.lines])

        keys = [key for key, pieces in facts.open_pieces.items() if pieces]
        self.keys = [key for key in keys if families is None or facts.family(key.style) in families]
        self.pieces = np.array([facts.open_pieces[key] for key in self.keys], np.int64)
        self.earliest = self.in_horizon(number(facts.earliest(key)) for key in self.keys)
        products: dict[tuple[str, str], int] = {}
        self.product = np.array([products.setdefault(k.product, len(products)) for k in self.keys], np.int64)
        self.piece = self._piece_hours(products)  # by product, at full pace; infinite where it may not go
        self.finite_piece = np.where(np.isfinite(self.piece), self.piece, 0)
        self.arrivals = self._arrivals(products)
        self.most_lines = np.array([self._most_lines(key) for key in self.keys], np.int64)

        self.families: dict[str, int] = {}
        own = [self.families.setdefault(facts.family(key.style), len(self.families)) for key in self.keys]
        self.family = np.array(own, np.int64)
        self.family_of_product = np.zeros(len(products), np.int64)
        self.family_of_product[self.product] = self.family
        self._read_families()

    def in_horizon(self, days: Iterable[int]) -> Indices:
        """A day beyond it becomes the morning after its last."""
        return np.clip(np.fromiter(days, np.int64), 0, len(self.facts.horizon))

    def _piece_hours(self, products: dict[tuple[str, str], int]) -> Floats:
        facts, styles = self.facts, {style: n for n, style in enumerate({style for style, _ in products})}
        by_style = np.full((len(styles), len(self.lines)), np.inf)
        for style, n in styles.items():
            lines = facts.lines_for(style, "")
            hours = (facts.hours_a_piece[line, style] for line in lines)
            by_style[n, [self.lines[line] for line in lines]] = [h.numerator / h.denominator for h in hours]
        piece = by_style[[styles[style] for style, _ in products]]
        banned: dict[str, list[int]] = defaultdict(list)
        for line, material in facts.bans:
            banned[material] += [self.lines[line]] if line in self.lines else []
        for (_, material), n in products.items():
            if material in banned:
                piece[n, banned[material]] = np.inf
        piece[:, self.before[:, -1] == 0] = np.inf
        return piece

    def _arrivals(self, products: dict[tuple[str, str], int]) -> list[list[tuple[int, int]]]:
        """By product, if it had the whole store to itself: each day from which more pieces can be sewn."""
        stock, horizon, most = self.facts.stock, self.facts.horizon, np.zeros(len(products), np.int64)
        np.maximum.at(most, self.product, self.pieces)
        found = (
            stock.piece_arrivals(p, n, horizon.first) for p, n in zip(products, most.tolist(), strict=True)
        )
        return [[(horizon.number(day), pieces) for day, pieces in own if day in horizon] for own in found]

    def _most_lines(self, key: OrderKey) -> int:
        shares = self.facts.open_pieces[key] // max(self.facts.least_share(key), 1)
        return max(min(self.facts.max_lines(key.style), shares), 1)

    def _read_families(self) -> None:
        """Any style of a family may begin its run, and so lend the others its changeover and experience."""
        facts, families, shape = self.facts, self.families, (len(self.families), len(self.lines))
        sold = {style for (style, _), pieces in facts.demand.items() if pieces}
        sold = {style for style in sold if facts.family(style) in families}
        styles: list[set[str]] = [set() for _ in families]
        for style in {key.style for key in self.keys} | sold:
            styles[families[facts.family(style)]].add(style)
        crew = [float(facts.capacity.crew(line)) for line in self.lines]
        self.setup = np.outer([float(min(map(facts.setup_hours, own))) for own in styles], crew)
        # Days along the curve at which a new run begins; and the run that is on the line, or else NaN
        self.experience, self.running = np.zeros(shape), np.full(shape, np.nan)
        for (line, style), days in facts.experience.items():
            if (n := families.get(facts.family(style))) is not None and style in styles[n]:
                self.experience[n, self.lines[line]] = max(self.experience[n, self.lines[line]], float(days))
        for line, record in facts.lines.items():
            if record.running and (n := families.get(facts.family(record.running))) is not None:
                self.running[n, self.lines[line]] = float(record.running_days)
        # Extras can do a run's learning for it, and their hours do not count.
        self.has_extras = np.isin(np.arange(len(families)), [families[facts.family(s)] for s in sold])
        names = [frozenset(facts.styles[style].curve for style in own) for own in styles]
        curves = dict(zip(names, styles, strict=True))
        self.curves = [BestCurve(map(facts.curve, own)) for own in curves.values()]
        numbers = {name: n for n, name in enumerate(curves)}
        self.curve = np.array([numbers[name] for name in names], np.int64)
        self.top_pace = np.array([curve.paces[-1] for curve in self.curves])[self.curve]
        self.lowest_pace = np.array([curve.lowest for curve in self.curves])[self.curve]

    def work_in(self, family: Indices, line: Indices, practice: Floats, hours: Floats) -> Floats:
        """The most work, in hours at full pace, that these hours do from so many days along the curve."""
        return self._along(family, line, practice, hours, BestCurve.work_in)

    def _along(
        self, family: Indices, line: Indices, practice: Floats, hours: Floats, convert: Callable[..., Floats]
    ) -> Floats:
        found, curve, day = np.empty_like(hours), self.curve[family], self.usual_day[line]
        # A line without a crew has no learning.
        practice, day = np.where(day > 0, practice, FAR), np.where(day > 0, day, 1.0)
        hours = hours / day
        for n in np.unique(curve):
            rows = curve == n
            found[rows] = convert(self.curves[n], practice[rows], hours[rows])
        return np.asarray(found * day)

    def least_hours(self, last_day: Indices | None = None) -> Floats:
        """By product: the hours of a piece, with its share of the changeover and learning of its run.

        The share is least in the longest run: one of the whole family, or of all the line's hours until
        the family's `last_day`. A part of a run bears more than its share, since the loss comes first.
        """
        pieces = np.bincount(self.product, self.pieces, len(self.piece))
        work, ratio = np.zeros(self.setup.shape), np.full(self.setup.shape, np.inf)
        np.add.at(work, self.family_of_product, self.finite_piece * pieces[:, None])
        for setup, begins in ((self.setup, self.experience), (np.zeros(work.shape), self.running)):
            run = family, line = np.nonzero((work > 0) & ~np.isnan(begins))
            hours = self.before[line, -1 if last_day is None else last_day[family] + 1] - setup[run]
            practice = np.where(self.has_extras[family], FAR, begins[run])
            longest = np.clip(self.work_in(family, line, practice, hours), 1e-3, work[run])
            taken = setup[run] + self._along(family, line, practice, longest, BestCurve.days_for)
            ratio[run] = np.minimum(ratio[run], taken / longest)
        return np.asarray(self.piece * ratio[self.family_of_product])

    def shops(self, orders: Indices) -> Iterator[tuple[Indices, Indices]]:
        """These orders, in groups that share no line, each with its lines."""
        if not len(orders):
            return
        can, shop = np.isfinite(self.piece), np.arange(len(self.lines))
        for lines in {row.tobytes(): row for row in can[np.unique(self.product[orders])]}.values():
            shop[np.isin(shop, shop[lines])] = shop[lines].min()
        of_order = shop[can.argmax(axis=1)][self.product[orders]]
        for n in np.unique(of_order):
            yield orders[of_order == n], np.flatnonzero(shop == n)


class BestCurve:
    """Never below any of some curves, and never falling: so more practice is never worse."""

    def __init__(self, curves: Iterable[tuple[Fraction, ...]]) -> None:
        own = [[float(pace) for pace in curve] for curve in curves]
        by_day = (max(curve[min(day, len(curve) - 1)] for curve in own) for day in range(max(map(len, own))))
        self.paces, self.lowest = list(accumulate(by_day, max)), min(map(min, own))
        self._days = np.array([*range(len(self.paces)), FAR])
        self._work = np.concatenate(([0.0], np.cumsum(np.diff(self._days) * self.paces)))

    def work_in(self, practice: Floats, days: Floats) -> Floats:
        begin = np.minimum(practice, len(self.paces))
        return np.interp(begin + days, self._days, self._work) - np.interp(begin, self._days, self._work)

    def days_for(self, practice: Floats, work: Floats) -> Floats:
        begin = np.minimum(practice, len(self.paces))
        end = np.interp(np.interp(begin, self._days, self._work) + work, self._work, self._days)
        return np.asarray(end - begin)


def in_parts(rows: int, columns: int) -> Iterator[slice]:
    step = max(CELLS_AT_ONCE // max(columns, 1), 1)
    return (slice(first, first + step) for first in range(0, rows, step))


def of_the_best(table: Floats, count: Indices) -> Floats:
    """The sum of each row's `count` largest."""
    sums = np.cumsum(-np.sort(-table, axis=1), axis=1)
    return np.asarray(sums[np.arange(len(table)), np.minimum(count, table.shape[1]) - 1])
