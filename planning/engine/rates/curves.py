"""Learning curves and the lines' experience, fitted to how output rises within runs.

Only days of one family on one line are compared with each other, so a slow style is not taken for learning.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from factory.records import Experience
from planning.engine.rates.history import History
from planning.engine.rates.learning import LearningInDays
from planning.engine.rates.pooling import TAIL, Floats, Ints
from planning.engine.rates.records import LEAST_NOISE, Records, curve_name, entered_curves, tried_starts
from planning.engine.schedule.facts import ScheduleFacts

KNOTS = np.array([1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 30, 40])  # days; between them a curve is straight
LEAST_RUNS = 3  # of more than a day, for a curve; and of a family that came back, for the retention
LEAST_DAYS = 5  # of records at full pace
LEAST_PACE = 0.05
ROUNDS = 4  # of fitting the curves and the runs' starts in turn
BEND = 0.15  # by how much a curve's daily gain is expected to change after its first day
DAYS_THAT_TEACH = 10  # a line that sewed a family for longer remembers no more of it
# What the squared errors must fall by, in units of the noise, to justify each of these
PRICE_OF_KNOT = 3.0
PRICE_OF_RETENTION = 4.0
PRICE_OF_ENTERED_START = 1.0
PRICE_OF_UNSEEN_START = 3.0  # of a run that opens the records
PRICE_OF_OTHER_START = 12.0


@dataclass(frozen=True, slots=True)
class LearntCurve:
    name: str  # as the styles have it; "" for those that have none
    percents: tuple[int, ...]  # from day 1; the last holds for good
    records: tuple[int, ...]  # behind each of those days; the last counts all later ones too
    runs: int


@dataclass(frozen=True)
class Fit:
    """Where a curve has too few runs, `curves` has the entered one and `learnt` has none."""

    curves: dict[str, LearningInDays]
    learnt: list[LearntCurve]
    starts: Floats  # of the records' runs
    retention: float | None  # the part of its earlier days that a line skips when a family comes back


def fit_curves(facts: ScheduleFacts, records: Records, *, learn: bool) -> Fit:
    """Without `learn`, the entered curves stay, and only the runs' starts are fitted."""
    entered = entered_curves(facts)
    curves, learnt, retention = dict(entered), {}, None
    starts = np.zeros(len(records.runs))
    # At first, runs that may not have begun at the foot of the curve count for little.
    doubtful = np.array([run.opens_records or run.earlier_days > 0 for run in records.runs])
    trust = np.where(doubtful | (records.entered_starts > 0), 0.02, 1)
    for _ in range(ROUNDS if learn else 1):
        for name, own in records.of_curve.items() if learn else ():
            if found := _learn(name, records, own, starts, trust, float(entered[name].paces[-1])):
                learnt[name], curves[name] = (
                    found,
                    LearningInDays(percent / 100 for percent in found.percents),
                )
        starts, retention = _starts(records, curves, starts)
        trust = np.ones(len(starts))
    return Fit(curves, list(learnt.values()), starts, retention)


class _Contrasts:
    """Takes each family's level out of a column of figures, and a part of each style's."""

    def __init__(self, pair: Ints, family: Ints, weight: Floats) -> None:
        self.pair, self.family, self.weight = pair, family, weight
        self._ones = self._within_pairs(np.ones(len(pair)))

    def _within_pairs(self, column: Floats) -> Floats:
        level = np.bincount(self.pair, self.weight * column) / (np.bincount(self.pair, self.weight) + 1)
        return column - level[self.pair]

    def __call__(self, column: Floats) -> Floats:
        column = self._within_pairs(column)
        sums, sizes = (
            np.bincount(self.family, self.weight * own)[self.family] for own in (column, self._ones)
        )
        return column - self._ones * sums / sizes


def _learn(
    name: str, records: Records, own: Ints, starts: Floats, trust: Floats, top: float
) -> LearntCurve | None:
    """The curve ends at the same pace as the entered one, `top`, so that entered rates keep their meaning."""
    run = records.run[own]
    runs = len(np.unique(run[records.ends[own] > 1.5]))
    if runs < LEAST_RUNS:
        return None
    begins, ends = records.begins[own] + starts[run], records.ends[own] + starts[run]
    day = np.floor((begins + ends) / 2).astype(np.int64) + 1
    knots = KNOTS[: max(np.count_nonzero((day[:, None] >= KNOTS).sum(axis=0) >= LEAST_DAYS), 1)]
    days = np.arange(1, knots[-1] + 1)
    shares = np.array(
        [LearningInDays(np.interp(days, knots, hat)).pace(begins, ends) for hat in np.eye(len(knots))]
    )
    slowness, weight = np.log(records.hours[own] / records.earned[own]), records.weight[own] * trust[run]

    def fitted(count: int, weight: Floats, noise: float) -> tuple[float, Floats, Floats]:
        contrasts = _Contrasts(records.pair[own], records.family[own], weight)
        return _paces(knots[: count + 1], shares, slowness, contrasts, noise)

    noise, robust = 0.1**2, weight
    for _ in range(3):  # odd days lose their weight, as in the pooling
        squares = records.weight[own] * fitted(len(knots) - 1, robust, noise)[2] ** 2
        noise = max(float(np.median(squares)) / 0.455, LEAST_NOISE)  # the median of a chi-square
        robust = weight * (TAIL + 1) / (TAIL + squares / noise)
    fits = [fitted(count, robust, noise) for count in range(len(knots))]
    # The day on which full pace is reached is seldom clear, so each answer counts by its likelihood.
    costs = np.array([cost + PRICE_OF_KNOT * count for count, (cost, _, _) in enumerate(fits)])
    each = [np.interp(days, knots[: len(paces)], paces) for _, paces, _ in fits]
    paces = np.average(each, axis=0, weights=np.exp((costs.min() - costs) / 2))
    rising = (np.maximum.accumulate(paces) + np.minimum.accumulate(paces[::-1])[::-1]) / 2
    percents = [max(round(100 * top * pace), 1) for pace in rising]
    percents = percents[: percents.index(percents[-1]) + 1]
    behind = np.bincount(np.minimum(day, len(percents)), minlength=len(percents) + 1)[1:]
    return LearntCurve(name, tuple(percents), tuple(behind.tolist()), runs)


def _paces(
    knots: Ints, shares: Floats, slowness: Floats, contrasts: _Contrasts, noise: float
) -> tuple[float, Floats, Floats]:
    """The cost, the pace at each knot, and the errors, by Gauss-Newton. The last knot is at full pace."""
    free = shares[: len(knots) - 1]
    gains = np.diff(np.eye(len(knots)), axis=0) / np.diff(knots)[:, None]
    # A curve flattens out: later bends, and the last one into full pace, are expected to be gentler.
    bends = (np.diff(gains, axis=0, append=0) * knots[:-1, None] / BEND)[:, :-1]
    lack, weight = np.zeros(len(free)), contrasts.weight / noise  # of full pace, at each knot
    for _ in range(6 if len(free) else 0):
        pace = 1 - lack @ free
        slopes = free / pace
        within = np.array([contrasts(row) for row in slopes]) * weight
        curvature = within @ slopes.T + bends.T @ bends + np.eye(len(free))
        step = np.linalg.solve(curvature, within @ (slowness + np.log(pace)) - bends.T @ bends @ lack)
        lack = np.clip(lack + step, 0, 1 - LEAST_PACE)
    off = slowness + np.log(1 - lack @ free)
    errors = contrasts(off)
    return float(weight * errors @ off + (bends @ lack) @ (bends @ lack)), np.append(1 - lack, 1), errors


def _starts(
    records: Records, curves: dict[str, LearningInDays], so_far: Floats
) -> tuple[Floats, float | None]:
    """A run starts at the retained part of its family's earlier days, unless it clearly shows another."""
    earlier = np.minimum([run.earlier_days for run in records.runs], DAYS_THAT_TEACH)
    retention = None
    if np.count_nonzero(earlier) >= LEAST_RUNS:
        parts = np.linspace(0, 1, 21)
        misfits = records.misfits(curves, so_far, [part * earlier for part in parts])[:, earlier > 0]
        retention = float(parts[np.argmin(misfits.sum(axis=1) + PRICE_OF_RETENTION * (parts > 0))])
    others = tried_starts(records, curves)
    tried = np.array([(retention or 0) * earlier, records.entered_starts, *others])
    misfits = records.misfits(curves, so_far, tried)
    misfits[1] += PRICE_OF_ENTERED_START
    misfits[2:] += [PRICE_OF_UNSEEN_START if r.opens_records else PRICE_OF_OTHER_START for r in records.runs]
    return tried[misfits.argmin(axis=0), np.arange(len(earlier))], retention


def experience(facts: ScheduleFacts, history: History, records: Records, fit: Fit) -> Iterator[Experience]:
    """Where each line would start the styles of the families that it has sewn.

    Until families have come back, the records cannot show that entered experience is too high.
    """
    shown = {
        (run.line, run.family): float(start)
        for run, start in zip(records.runs, fit.starts, strict=True)
        if not run.opens_records
    }
    sewn = {(run.line, run.family): run.earlier_days + run.days for run in history.runs}
    styles = defaultdict(list)
    for style in sorted(facts.styles):
        styles[facts.family(style)].append(style)
    for (line, family), days in sorted(sewn.items()):
        start = max((fit.retention or 0) * min(days, DAYS_THAT_TEACH), shown.get((line, family), 0))
        for style in styles[family]:
            entered = facts.experience.get((line, style), 0)
            own = round(start, 1) if len(fit.curves[curve_name(facts, style)].paces) > 1 else 0
            if own > entered or (entered and fit.retention is not None):
                yield Experience(line, style, Decimal(f"{own:g}"))
