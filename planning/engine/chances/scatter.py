"""How far the lines' output and the cloth's arrival stray from the tables, measured on the records."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from planning.engine.rates.history import history_of
from planning.engine.rates.pooling import Floats
from planning.engine.rates.records import Curves, Records, entered_curves, numbered, tried_starts
from planning.engine.schedule.facts import ScheduleFacts

OUTPUT_DAYS = 183  # before the last record; older output is of other people and styles
LEAST_LINE_DAYS = 20
LEAST_DELIVERIES = 10
LATEST_DELIVERIES = 200
DRIFT = 0.02  # of the whole factory, from its records to the weeks that are planned
DEFAULT_WEIGHT = 2  # in each measured spread, the default counts as this many observations


@dataclass(frozen=True)
class Scatter:
    """A level is the hours that work takes over the hours planned. A spread is its standard deviation.

    The defaults stand in where there are too few records.
    """

    level: float = 1.0
    factory: float = 0.03  # the spread that all lines share
    line: float = 0.05  # of a line without records
    family: float = 0.10  # of one family on one line
    day: float = 0.15
    lines: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # their own level and spread
    delays: tuple[int, ...] = (0,) * 23 + tuple(range(1, 11))  # of a delivery, in days; each is as likely
    line_days: int = 0  # of output that it was measured on; 0 for the default
    deliveries: int = 0  # likewise
    recorded: Mapping[str, frozenset[str]] = field(default_factory=dict)  # families, by line that has rates

    def of_family(self, line: str, family: str) -> float:
        """A line's rates may have been fitted to its records. They then fit a new family less well."""
        is_new = line in self.recorded and family not in self.recorded[line]
        return max(self.family, Scatter.family) if is_new else self.family


def scatter_of(facts: ScheduleFacts) -> Scatter:
    return _with_deliveries(facts, _of_output(facts))


def _with_deliveries(facts: ScheduleFacts, scatter: Scatter) -> Scatter:
    """Cloth that came early counts as on time: no plan should rely on that."""
    came = sorted(
        (supply.date, max((supply.date - supply.promised).days, 0))
        for supply in facts.book.supplies
        if supply.promised and supply.date <= facts.horizon.first
    )[-LATEST_DELIVERIES:]
    if len(came) < LEAST_DELIVERIES:
        return scatter
    return replace(scatter, delays=tuple(sorted(delay for _date, delay in came)), deliveries=len(came))


def _of_output(facts: ScheduleFacts) -> Scatter:
    history = history_of(facts)
    last = max((day.date for day in history.days), default=facts.horizon.first)

    def counts(date: dt.date) -> bool:
        return (last - date).days < OUTPUT_DAYS

    days = [day for day in history.with_pieces() if counts(day.date) and not day.is_slip]
    line_days = numbered((day.run.line, day.date) for day in days)
    if not days or line_days.max() + 1 < LEAST_LINE_DAYS:
        return Scatter()
    records, curves = Records(facts, days), entered_curves(facts)
    usual_day = np.array([history.usual_day[day.run.line] for day in days])
    # In days of a line at full pace: what the pieces took, and what the tables allow for them
    took = records.hours * records.paces(curves, _starts(records, curves)) / usual_day
    # Hours that never led to a piece are lost all the same.
    lost = sum(day.sewing for day in history.fruitless() if counts(day.date)) / records.hours.sum()
    scatter = _spreads(records, took * (1 + lost), records.earned / usual_day)
    recorded = {
        line: frozenset(run.family for run in records.runs if run.line == line)
        for line in {rate.line for rate in facts.book.rates}
    }
    return replace(scatter, line_days=int(line_days.max()) + 1, recorded=recorded)


def _starts(records: Records, curves: Curves) -> Floats:
    """A run starts at the line's experience, as in a schedule, unless it shows that it did not.

    The experience may have been gained in that very run, and a line's first run may have begun earlier.
    """
    entered = records.entered_starts
    tried = np.array([entered, *tried_starts(records, curves)])
    misfits = records.misfits(curves, entered, tried)
    misfits[1, [run.earlier_days > 0 for run in records.runs]] = np.inf
    misfits[2:, [not run.opens_records for run in records.runs]] = np.inf
    chosen: Floats = tried[misfits.argmin(axis=0), np.arange(len(entered))]
    return chosen


def _spreads(records: Records, took: Floats, allowed: Floats) -> Scatter:
    """An analysis of variance: days within families, families within lines, and lines."""
    default, family = Scatter(), records.family
    line = records.line[np.unique(family, return_index=True)[1]]  # of each family
    level = float(took.sum() / allowed.sum())
    family_level = np.bincount(family, took) / np.bincount(family, allowed)
    line_level = np.bincount(records.line, took) / np.bincount(records.line, allowed)

    def variance(squares: float, freedom: float, guess: float, size: float = 1.0) -> float:
        prior = DEFAULT_WEIGHT * size
        return float((max(squares, 0) + prior * guess**2) / (freedom + prior))

    expected = allowed * family_level[family]
    squares = ((took - expected) ** 2 / np.maximum(expected, took)).sum()
    day = variance(squares, len(took) - len(family_level), default.day)

    size = np.bincount(family, allowed) * line_level[line]
    line_size = np.bincount(line, size)
    share = np.bincount(line, size**2) / line_size**2  # one over the number of families, if all are alike
    squares = size @ (family_level / line_level[line] - 1) ** 2 - day * (len(size) - len(line_size))
    own = variance(float(squares), float(line_size @ (1 - share)), default.family, size.mean())

    error = own * share + day / line_size  # of each line's level
    off = line_level / level - 1
    squares = (off**2 / error).sum() - (len(off) - 1)
    between = variance(squares, (1 / error).mean() * (len(off) - 1), default.line, (1 / error).mean())
    trust = between / (between + error)
    codes = dict.fromkeys(run.line for run in records.runs)
    lines = {
        code: (float(level * (1 + trust[n] * off[n])), float(np.sqrt(trust[n] * error[n])))
        for n, code in enumerate(codes)
    }
    shared = (1 - trust.mean()) ** 2 / (1 / (between + error)).sum() + DRIFT**2
    return Scatter(level, float(shared**0.5), between**0.5, own**0.5, day**0.5, lines)
