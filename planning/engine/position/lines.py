"""What each line is running, and how far along its learning curve it is."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from quicktions import Fraction

from factory.records import Line, Output
from planning.engine.core.changed_hours import rounded_up
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Learning


class Running(NamedTuple):
    style: str
    days: Decimal  # of sewing, along the curve
    output: Sequence[Output]  # of this run; none if the lines table is all that is known


def running(
    facts: ScheduleFacts, output: Iterable[Output], entered_on: dt.date | None, ending: Mapping[str, str]
) -> dict[str, Running]:
    """A line's entered `running` is true on the morning of `entered_on`, or else until it has output.

    `ending` has the style with which a plan ended each line's last day.
    """
    by_line = defaultdict(list)
    for row in sorted(output, key=lambda row: row.date):
        by_line[row.line].append(row)
    found = {}
    for code, line in facts.lines.items():
        since = entered_on if entered_on and line.running else dt.date.min
        rows = [
            row for row in by_line[code] if row.quantity and row.date >= since and row.style in facts.styles
        ]
        if rows:
            found[code] = _last_run(facts, line, _in_sewing_order(facts, line, rows, ending.get(code)))
        else:
            found[code] = Running(line.running, line.running_days, ())
    return found


def _in_sewing_order(facts: ScheduleFacts, line: Line, rows: list[Output], last: str | None) -> list[Output]:
    """Output has no times. A day begins with the family of the day before, and ends with that of the next."""
    days = [list(own) for _day, own in groupby(rows, lambda row: row.date)]
    following = [{facts.family(row.style) for row in day} for day in days[1:]]
    following.append({facts.family(last)} if last in facts.styles and last else set())
    before, ordered = facts.family(line.running) if line.running else None, []
    for day, after in zip(days, following, strict=True):
        day.sort(key=lambda row: (facts.family(row.style) != before, facts.family(row.style) in after))
        ordered += day
        before = facts.family(day[-1].style)
    return ordered


def _last_run(facts: ScheduleFacts, line: Line, rows: list[Output]) -> Running:
    family, first = facts.family(rows[-1].style), len(rows)
    while first and facts.family(rows[first - 1].style) == family:
        first -= 1
    run, usual_day = rows[first:], facts.capacity.usual_day(line.code)
    if not usual_day:
        return Running(rows[-1].style, Decimal(len({row.date for row in run})), run)
    goes_on = not first and line.running and facts.family(line.running) == family
    days = (
        Fraction(line.running_days)
        if goes_on
        else facts.experience.get((line.code, run[0].style), Fraction(0))
    )
    practice = days * usual_day
    learning = {style: Learning(facts.curve(style), usual_day) for style in {row.style for row in run}}
    for row in run:
        if row.hours:
            practice += Fraction(row.hours)
        else:  # the hours that these pieces should have taken
            curve = learning[row.style]
            work = row.quantity * facts.piece_hours(line.code, row.style)
            practice = curve.hours_for(curve.work_in(practice) + work)
    return Running(rows[-1].style, rounded_up(practice / usual_day), run)
