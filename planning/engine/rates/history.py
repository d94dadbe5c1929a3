"""The output table as the lines' past runs: what each sewed on each day, and how far into its run."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from statistics import median
from typing import NamedTuple

from factory.records import Output
from planning.engine.schedule.facts import ScheduleFacts

Pair = tuple[str, str]  # line, style

# Beyond these multiples of what is usual on its line, a figure is taken for a typing slip.
SLIP_HOURS = 4.0
SLIP_PACE = 6.0


@dataclass(eq=False, slots=True)
class Run:
    """An unbroken stretch of one family on a line."""

    line: str
    family: str
    style: str  # its first
    opens_records: bool  # it may have begun before the line's records do
    earlier_days: float  # that the line had sewn the family for
    days: float = 0.0  # of the learning curve


@dataclass(slots=True)
class Day:
    """One style on one line on one day, all its orders and materials together."""

    pair: Pair
    date: dt.date
    pieces: int
    hours: float
    run: Run
    begins: float  # days of the learning curve since the run began
    ends: float
    changeover: float = 0.0  # the part of `hours` that was no sewing
    is_slip: bool = False

    @property
    def sewing(self) -> float:
        return self.hours - self.changeover


@dataclass(slots=True)
class _Sums:
    """Of a style's rows on one day. Rows without hours tell nothing of the pace, but they give practice."""

    pieces: int = 0
    hours: float = 0.0
    untimed_pieces: int = 0


class _Turn(NamedTuple):
    date: dt.date
    style: str
    sums: _Sums
    begins_run: bool
    hours_of_day: float  # of all the line's styles


@dataclass
class History:
    days: list[Day] = field(default_factory=list)  # those with hours, by line and in sewing order
    runs: list[Run] = field(default_factory=list)
    usual_day: dict[str, float] = field(default_factory=dict)  # person-hours, by line

    def with_pieces(self) -> list[Day]:
        """Hours that finished nothing went into the pair's next pieces, or else are left out."""
        kept: list[Day] = []
        waiting: dict[Pair, float] = defaultdict(float)
        for day in self.days:
            if not day.pieces:
                waiting[day.pair] += 0.0 if day.is_slip else day.sewing
                continue
            more = waiting.pop(day.pair, 0.0)
            begins = max(day.begins - more / self.usual_day[day.pair[0]], 0.0)
            hours = day.sewing + more
            kept.append(Day(day.pair, day.date, day.pieces, hours, day.run, begins, day.ends, 0, day.is_slip))
        return kept

    def fruitless(self) -> list[Day]:
        """The days that `with_pieces` leaves out. Their hours were spent all the same."""
        last = {day.pair: day.date for day in self.days if day.pieces}
        return [day for day in self.days if day.date > last.get(day.pair, dt.date.min) and not day.is_slip]


def history_of(facts: ScheduleFacts, *, changeovers: bool = True) -> History:
    """With `changeovers`, those that the recorded hours seem to include are taken off them."""
    by_line: dict[str, list[Output]] = defaultdict(list)
    for row in facts.book.output:
        if row.quantity or row.hours:
            by_line[row.line].append(row)
    sums = {line: _sums(rows) for line, rows in sorted(by_line.items())}
    history, recorded_day = History(), {}
    for line, dates in sums.items():
        totals = [sum(own.hours for own in styles.values()) for styles in dates.values()]
        recorded_day[line] = median(list(filter(None, totals)) or [0.0])
        if usual := float(facts.capacity.usual_day(line)) or recorded_day[line]:
            history.usual_day[line] = usual
    turns = {line: list(_in_sewing_order(facts, sums[line])) for line in history.usual_day}
    deduct = changeovers and _hours_include_changeovers(facts, turns, history.usual_day)
    for line, usual in history.usual_day.items():
        days, runs = _line_history(facts, line, turns[line], usual, recorded_day[line], deduct)
        _mark_slips_in_pieces(facts, days)
        history.days += days
        history.runs += runs
    return history


Dates = dict[dt.date, dict[str, _Sums]]  # of one line: by date, then by style


def _sums(rows: Iterable[Output]) -> Dates:
    dates: Dates = defaultdict(lambda: defaultdict(_Sums))
    for row in sorted(rows, key=lambda row: (row.date, row.style, row.hours or 0)):
        own = dates[row.date][row.style]
        if row.hours:
            own.pieces += row.quantity
            own.hours += float(row.hours)
        else:
            own.untimed_pieces += row.quantity
    return dates


def _in_sewing_order(facts: ScheduleFacts, dates: Dates) -> Iterator[_Turn]:
    """Within a family, yesterday's styles come first and tomorrow's last."""
    styles = [set(), *map(set, dates.values()), set()]
    for date, before, today, after in zip(dates, styles, styles[1:], styles[2:], strict=False):
        running = {facts.family(style) for style in before}
        turns = sorted((facts.family(s), (s in after) - (s in before), s) for s in today)
        hours = sum(own.hours for own in dates[date].values())
        for family, _place, style in turns:
            yield _Turn(date, style, dates[date][style], family not in running, hours)
            running.add(family)


def _changeover(facts: ScheduleFacts, line: str, style: str) -> float:
    return float(facts.setup_hours(style) * facts.capacity.crew(line))


def _hours_include_changeovers(
    facts: ScheduleFacts, turns: dict[str, list[_Turn]], usual: dict[str, float]
) -> bool:
    """They do if, on most days with a changeover, the recorded hours leave the line no time for it."""
    included = []
    for line in usual:
        for turn in turns[line]:
            if turn.begins_run and turn.sums.hours and (hours := _changeover(facts, line, turn.style)):
                included.append(usual[line] - turn.hours_of_day < min(hours, usual[line]) / 2)
    return 2 * sum(included) > len(included)


def _line_history(
    facts: ScheduleFacts, line: str, turns: list[_Turn], usual: float, recorded_day: float, deduct: bool
) -> tuple[list[Day], list[Run]]:
    days: list[Day] = []
    runs: list[Run] = []
    latest: dict[str, Run] = {}
    owed: dict[Run, float] = defaultdict(float)  # hours of its changeover that are still to be taken off
    first_date = turns[0].date
    for date, style, own, begins_run, _hours in turns:
        family = facts.family(style)
        if begins_run:
            earlier = latest[family].earlier_days + latest[family].days if family in latest else 0.0
            latest[family] = Run(line, family, style, date == first_date, earlier)
            runs.append(latest[family])
            if deduct and date != first_date:
                owed[latest[family]] = _changeover(facts, line, style)
        run = latest[family]
        # Pieces took some of the hours, however long the changeover is said to be.
        changeover = min(owed[run], own.hours * (0.9 if own.pieces else 1))
        owed[run] = owed[run] - changeover if own.hours and not own.pieces else 0.0
        is_slip = own.hours > SLIP_HOURS * max(recorded_day, usual)
        begins = run.days
        run.days += 1 if is_slip else (own.hours - changeover) / usual
        if own.hours:
            days.append(
                Day((line, style), date, own.pieces, own.hours, run, begins, run.days, changeover, is_slip)
            )
        if own.untimed_pieces:
            run.days += min(own.untimed_pieces * float(facts.piece_hours(line, style)) / usual, 1)
    return days, runs


def _mark_slips_in_pieces(facts: ScheduleFacts, days: list[Day]) -> None:
    """Of one line. A day counts whole, since its hours are often shared out among its styles by guess."""
    by_date = [list(own) for _date, own in groupby(days, lambda day: day.date)]
    paces = [
        sum(day.pieces * float(facts.piece_hours(*day.pair)) for day in own) / sum(day.hours for day in own)
        for own in by_date
    ]
    most = SLIP_PACE * median(list(filter(None, paces)) or [0.0])
    for own, pace in zip(by_date, paces, strict=True):
        for day in own:
            day.is_slip |= pace > most
