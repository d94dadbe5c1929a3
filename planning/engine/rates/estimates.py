"""From output records to an estimate, with its range and evidence, for each line and style."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from factory.records import Factory, Output
from planning.engine.rates.pooling import Floats, Ints, Points, Pool

Pair = tuple[str, str]  # line, style
Range = tuple[Decimal, Decimal | None, Decimal | None]  # minutes, low, high

Z_90 = 1.645
DAYS_AHEAD = 30  # estimates are for a month after the last record
OUTLIER_TRUST = 0.4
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
class Estimates:
    rows: tuple[Estimate, ...]
    records: int  # output rows that have hours
    without_hours: int  # output rows that were left out


@dataclass(slots=True)
class _Day:
    pair: Pair
    date: dt.date
    pieces: int
    hours: float


def estimate(factory: Factory, more_pairs: Iterable[Pair] = ()) -> Estimates:
    """For the pairs in `rates` and `output`, and any others asked for."""
    norm = {style.code: style.minutes for style in factory.styles}
    rated = {(rate.line, rate.style): rate.minutes for rate in factory.rates}
    pairs = sorted({*rated, *((row.line, row.style) for row in factory.output), *more_pairs})
    entered = {pair: rated.get(pair, norm[pair[1]]) for pair in pairs}
    timed = [row for row in factory.output if row.hours]
    by_pair = _days_by_pair(timed)
    days = [day for own in by_pair.values() for day in _with_pieces(own)]

    outliers: dict[Pair, int] = defaultdict(int)
    ranges: dict[Pair, Range] = {pair: (minutes, None, None) for pair, minutes in entered.items()}
    if days:
        pool, wanted = _fit(days, entered, norm)
        for day, trust in zip(days, pool.trust, strict=True):
            outliers[day.pair] += bool(trust < OUTLIER_TRUST)
        for pair, mean, deviation in zip(pairs, *pool.predict(wanted), strict=True):
            middle, low, high = (_scaled(entered[pair], mean + z * deviation) for z in (0, -Z_90, Z_90))
            ranges[pair] = middle, low, high
    rows = (_with_evidence(pair, ranges[pair], by_pair.get(pair, []), outliers[pair]) for pair in pairs)
    return Estimates(tuple(rows), len(timed), len(factory.output) - len(timed))


def _days_by_pair(output: Iterable[Output]) -> dict[Pair, list[_Day]]:
    """A style's materials are added up within a day."""
    by_pair: dict[Pair, list[_Day]] = defaultdict(list)
    for row in sorted(output, key=lambda row: (row.line, row.style, row.date, row.material)):
        own = by_pair[row.line, row.style]
        if not own or own[-1].date != row.date:
            own.append(_Day((row.line, row.style), row.date, 0, 0.0))
        own[-1].pieces += row.quantity
        own[-1].hours += float(row.hours or 0)
    return by_pair


def _with_pieces(days: list[_Day]) -> list[_Day]:
    """Hours that finished nothing went into the next day's pieces; with no such day they say nothing."""
    kept, hours = [], 0.0
    for day in days:
        hours += day.hours
        if day.pieces:
            kept.append(_Day(day.pair, day.date, day.pieces, hours))
            hours = 0.0
    return kept


def _fit(days: list[_Day], entered: dict[Pair, Decimal], norm: dict[str, Decimal]) -> tuple[Pool, Points]:
    """The fitted model, and the point of each pair of `entered` in the time to come."""
    number = {pair: n for n, pair in enumerate(entered)}
    line, style = (np.unique(codes, return_inverse=True)[1] for codes in zip(*entered, strict=True))
    minutes = np.array([float(value) for value in entered.values()])
    log_norm = np.log([float(norm[code]) for _, code in entered])
    pair_of = np.array([number[day.pair] for day in days])
    age = np.array([-day.date.toordinal() for day in days])
    age -= age.min()
    spent = np.array([day.hours * 60 for day in days])
    earned = np.array([day.pieces for day in days]) * minutes[pair_of]
    weight = earned**LEAN * spent ** (1 - LEAN)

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


def _scaled(minutes: Decimal, log_factor: float) -> Decimal:
    """To two places, and to three below ten minutes."""
    value = min(max(Decimal(float(minutes) * math.exp(log_factor)), LEAST_MINUTES), MOST_MINUTES)
    return round(value, 2 if value >= 10 else 3)


def _with_evidence(pair: Pair, minutes: Range, days: list[_Day], outliers: int) -> Estimate:
    line, style = pair
    pieces, hours = sum(day.pieces for day in days), round(sum(day.hours for day in days), 2)
    return Estimate(
        line, style, *minutes, len(days), pieces, hours, sum(not d.pieces for d in days), outliers
    )
