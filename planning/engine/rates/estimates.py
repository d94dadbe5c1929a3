"""From output records to an estimate, with its range and evidence, for each line and style."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, count

import numpy as np

from factory.records import CurvePoint, Experience, Factory
from factory.tables.spec import fold
from planning.engine.rates.curves import LearntCurve, experience, fit_curves
from planning.engine.rates.history import Day, History, Pair, history_of
from planning.engine.rates.pooling import Floats, Ints, Points, Pool
from planning.engine.rates.records import Records
from planning.engine.schedule.facts import ScheduleFacts

Range = tuple[Decimal, Decimal | None, Decimal | None]  # minutes, low, high

Z_90 = 1.645
DAYS_AHEAD = 30  # estimates are for a month after the last record
RECENT_DAYS = 91  # over which the estimates add up to the hours spent
OUTLIER_TRUST = 0.4
EFFICIENCIES = (1, 1000)  # the least and the most that a line can have
LEAN = 0.75  # a day weighs by the work done to this power, and by the time spent to the rest
LEAST_MINUTES = Decimal("0.01")
MOST_MINUTES = Decimal(99999)


@dataclass(frozen=True, slots=True)
class Estimate:
    """A pair's minutes, their range, and the pair's own records that have hours."""

    line: str
    style: str
    minutes: Decimal
    low: Decimal | None  # the true rate lies from `low` to `high` nine times in ten
    high: Decimal | None  # both None: the factory has no usable record, and `minutes` is as entered
    days: int
    pieces: int
    hours: float
    empty_days: int  # with hours and no pieces
    outliers: int  # days that were given little weight


@dataclass(frozen=True, slots=True)
class ForSchedules:
    """What goes with rates at full pace."""

    curves: tuple[LearntCurve, ...] = ()
    kept_curves: tuple[str, ...] = ()  # that were to be learnt, but have too few runs; "" stands for none
    experience: tuple[Experience, ...] = ()
    efficiencies: dict[str, Decimal] = field(default_factory=dict)  # of the lines that have no rates
    changeover_hours: float = 0.0  # that were taken off the recorded hours
    new_name: str = ""  # for the curve of the styles that have none; it is to become the setting `curve`

    def points(self) -> list[CurvePoint]:
        return [
            CurvePoint(curve.name or self.new_name, day, Decimal(percent))
            for curve in self.curves
            for day, percent in enumerate(curve.percents, 1)
        ]


@dataclass(frozen=True, slots=True)
class Estimates:
    rows: tuple[Estimate, ...]
    records: int  # output rows that have hours
    without_hours: int  # output rows that were left out
    slips: int = 0  # days that were taken for typing slips
    for_schedules: ForSchedules | None = None  # None: the rates include learning and changeovers


def estimate(factory: Factory, more_pairs: Iterable[Pair] = (), *, learn_curves: bool = False) -> Estimates:
    """For the pairs in `rates` and `output`, and any others asked for.

    A schedule adds learning to the rates. So those of a dated factory are at full pace: on its own curves,
    unless new ones are learnt.
    """
    facts, at_full_pace = ScheduleFacts(factory.for_schedule()), learn_curves or factory.is_dated
    rated = {(rate.line, rate.style) for rate in factory.rates}
    pairs = sorted({*rated, *((row.line, row.style) for row in factory.output), *more_pairs})
    entered = {pair: float(facts.piece_hours(*pair) * 60) for pair in pairs}
    history = history_of(facts, changeovers=at_full_pace)
    days = history.with_pieces()
    outliers = Counter(day.pair for day in days if day.is_slip)
    ranges: dict[Pair, Range] = {
        pair: (_as_entered(minutes), None, None) for pair, minutes in entered.items()
    }
    for_schedules = None
    if days := [day for day in days if not day.is_slip]:
        records = Records(facts, days)
        fit = fit_curves(facts, records, learn=learn_curves) if at_full_pace else None
        paces = records.paces(fit.curves, fit.starts) if fit else np.ones(len(days))
        pool, wanted = _fit(facts, records, paces, entered)
        outliers.update(
            day.pair for day, trust in zip(days, pool.trust, strict=True) if trust < OUTLIER_TRUST
        )
        means, deviations = pool.predict(wanted)
        number = {pair: n for n, pair in enumerate(pairs)}
        of_days = np.array([number[day.pair] for day in days])
        means += _to_add_up(history, days, records.earned * np.exp(means[of_days]) / paces)
        for pair, mean, deviation in zip(pairs, means, deviations, strict=True):
            middle, low, high = (_scaled(entered[pair], mean + z * deviation) for z in (0, -Z_90, Z_90))
            ranges[pair] = middle, low, high
        if fit:
            learnt = {curve.name for curve in fit.learnt}
            kept = (name for name in fit.curves if learn_curves and name not in learnt)
            for_schedules = ForSchedules(
                tuple(fit.learnt),
                tuple(kept),
                tuple(experience(facts, history, records, fit)),
                _efficiencies(facts, records, np.exp(means[of_days]), paces),
                round(sum(day.changeover for day in history.days), 2),
                _unused_name(factory) if "" in learnt else "",
            )
    by_pair = defaultdict(list)
    for day in history.days:
        by_pair[day.pair].append(day)
    rows = tuple(_with_evidence(pair, ranges[pair], by_pair[pair], outliers[pair]) for pair in pairs)
    timed, slips = sum(bool(row.hours) for row in factory.output), sum(day.is_slip for day in history.days)
    return Estimates(rows, timed, len(factory.output) - timed, slips, for_schedules)


def _unused_name(factory: Factory) -> str:
    used = {fold(name) for name in (*(p.curve for p in factory.curves), *(s.curve for s in factory.styles))}
    names = chain(["Learnt"], (f"Learnt {number}" for number in count(2)))
    return next(name for name in names if fold(name) not in used)


def _to_add_up(history: History, days: Sequence[Day], estimated: Floats) -> float:
    """The log of the factor by which the recent days' estimated hours come to the hours spent.

    The pooling finds a typical day. A plan must also hold the stoppages, and the days that finished nothing.
    """
    since = max(day.date for day in days) - dt.timedelta(RECENT_DAYS)
    spent = sum(day.sewing for day in days if day.date > since)
    spent += sum(day.sewing for day in history.fruitless() if day.date > since)
    return math.log(spent / estimated[[day.date > since for day in days]].sum())


def _efficiencies(
    facts: ScheduleFacts, records: Records, factors: Floats, paces: Floats
) -> dict[str, Decimal]:
    """Each gives its line's recent work the hours that the rates do. A line without records gets the mean."""
    since = max(day.date for day in records.days) - dt.timedelta(RECENT_DAYS)
    weight = records.earned / paces * np.where([day.date > since for day in records.days], 1, 1e-6)
    sums = np.bincount(records.line, weight * factors) / np.bincount(records.line, weight)
    factor = dict(zip(dict.fromkeys(run.line for run in records.runs), sums, strict=True))
    overall, rated = weight @ factors / weight.sum(), {rate.line for rate in facts.book.rates}
    return {
        code: Decimal(f"{np.clip(float(line.efficiency) / factor.get(code, overall), *EFFICIENCIES):.1f}")
        for code, line in facts.lines.items()
        if code not in rated
    }


def _fit(
    facts: ScheduleFacts, records: Records, paces: Floats, entered: dict[Pair, float]
) -> tuple[Pool, Points]:
    """The fitted model, and the point of each pair of `entered` in the time to come."""
    number = {pair: n for n, pair in enumerate(entered)}
    line, style = (np.unique(codes, return_inverse=True)[1] for codes in zip(*entered, strict=True))
    minutes = np.array(list(entered.values()))
    log_norm = np.log([float(facts.styles[code].minutes) for _, code in entered])
    pair_of = np.array([number[day.pair] for day in records.days])
    age = np.array([-day.date.toordinal() for day in records.days])
    age -= age.min()
    spent, earned = records.hours * paces, records.earned
    weight = earned**LEAN * spent ** (1 - LEAN) / paces

    def points(pairs: Ints, day: Floats) -> Points:
        centred = log_norm - log_norm[pair_of].mean()
        return Points(line[pairs], style[pairs], centred[pairs], (np.log(minutes) - log_norm)[pairs], day)

    # Days are grouped more coarsely the older they are, so years of records cost little more than a quarter.
    period = np.floor(2 * np.log2(1 + age / 14)).astype(np.int64)
    cells, cell_of = np.unique(np.column_stack([pair_of, period]), axis=0, return_inverse=True)
    cell_of = cell_of.ravel()
    day = -np.bincount(cell_of, age) / np.bincount(cell_of)
    pool = Pool(points(cells[:, 0], day), cell_of, np.log(spent / earned), weight / np.median(weight))
    return pool, points(np.arange(len(entered)), np.full(len(entered), float(DAYS_AHEAD)))


def _as_entered(minutes: float) -> Decimal:
    return Decimal(f"{minutes:.6f}".rstrip("0").rstrip("."))


def _scaled(minutes: float, log_factor: float) -> Decimal:
    """To two places, and to three below ten minutes."""
    value = min(max(Decimal(minutes * math.exp(log_factor)), LEAST_MINUTES), MOST_MINUTES)
    return round(value, 2 if value >= 10 else 3)


def _with_evidence(pair: Pair, minutes: Range, days: list[Day], outliers: int) -> Estimate:
    line, style = pair
    pieces, hours = sum(day.pieces for day in days), round(sum(day.hours for day in days), 2)
    return Estimate(
        line, style, *minutes, len(days), pieces, hours, sum(not d.pieces for d in days), outliers
    )
