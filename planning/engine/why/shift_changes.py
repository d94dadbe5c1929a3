"""Changes to a line's days: another shift, or workers lent to another line."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

from quicktions import Fraction

from factory.records import Line, PlanInput
from factory.tables.faults import BadValue
from factory.text import day_and_month, figure
from factory.text import gettext as _
from planning.engine.check.wording import name_of
from planning.engine.core.capacity import Capacity
from planning.engine.core.changed_hours import (
    Shift,
    Tables,
    shifts,
    with_shifts,
)
from planning.engine.core.facts import Facts
from planning.engine.why.naming import names

LONGEST_PERIOD = 366  # days


@dataclass(frozen=True, slots=True)
class SetShift:
    """Overtime, short days or a shutdown, on one line or on all. Only a single day can open a closed one."""

    line: str
    date: dt.date
    to_date: dt.date
    hours: Decimal  # of each worker

    def apply(self, tables: Tables) -> Tables:
        capacity = Capacity(tables)
        new: dict[tuple[str, dt.date], Shift] = {}
        for line in (line.code for line in tables.lines if self.line in ("", line.code)):
            crews = {day: s.workers for day, s in shifts(capacity, line, *_period(tables, self)).items()}
            if self.date == self.to_date and capacity.crew(line):
                crews.setdefault(self.date, capacity.crew(line))
            new |= {(line, day): Shift(workers, Fraction(self.hours)) for day, workers in crews.items()}
        if not new:
            raise BadValue(_("Nothing is sewn there on those days. Open a closed day on its own."))
        return with_shifts(tables, new)

    def words(self, facts: Facts) -> str:
        text = _("Work %(hours)s h a day on %(line)s %(days)s") if self.hours else _("Shut %(line)s %(days)s")
        line = name_of(facts.lines, self.line) or _("all lines")
        return text % {"line": line, "hours": figure(self.hours, 2), "days": _days(self)}


@dataclass(frozen=True, slots=True)
class MoveWorkers:
    """On the days on which both lines work. The workers take on the hours and the pace of their new line."""

    line: str
    to_line: str
    date: dt.date
    to_date: dt.date
    workers: int

    def apply(self, tables: Tables) -> Tables:
        if self.line == self.to_line:
            raise BadValue(_("Choose two different lines."))
        capacity, period = Capacity(tables), _period(tables, self)
        before = {code: shifts(capacity, code, *period) for code in (self.line, self.to_line)}
        if not (days := sorted(before[self.line].keys() & before[self.to_line].keys())):
            raise BadValue(_("The two lines have no working day in common then."))
        new = {}
        for line in (line for line in tables.lines if line.code in before):
            gain = self.workers if line.code == self.to_line else -self.workers
            for day in days:
                workers = before[line.code][day].workers + gain
                _require_crew(line, day, workers, gain)
                new[line.code, day] = Shift(workers, before[line.code][day].hours)
        return with_shifts(tables, new)

    def words(self, facts: Facts) -> str:
        if self.workers == 1:
            text = _("Move 1 worker from %(line)s to %(to_line)s %(days)s")
        else:
            text = _("Move %(workers)s workers from %(line)s to %(to_line)s %(days)s")
        return text % (names(facts, self) | {"workers": figure(self.workers), "days": _days(self)})


def _require_crew(line: Line, day: dt.date, workers: Fraction, gain: int) -> None:
    words = {"line": line.name or line.code, "day": day_and_month(day), "workers": figure(workers - gain, 1)}
    if gain < 0 and workers < (line.min_workers or 0):
        text = _("%(line)s has %(workers)s workers on %(day)s, and must keep %(limit)s.")
        raise BadValue(text % (words | {"limit": figure(line.min_workers or 0)}))
    if gain > 0 and line.max_workers is not None and workers > line.max_workers:
        text = _("%(line)s has %(workers)s workers on %(day)s, and room for %(limit)s.")
        raise BadValue(text % (words | {"limit": figure(line.max_workers)}))


def _period(tables: PlanInput, change: SetShift | MoveWorkers) -> tuple[dt.date, dt.date]:
    if not 0 <= (change.to_date - change.date).days < LONGEST_PERIOD:
        raise BadValue(_("The last day must be on or after the first, and within a year of it."))
    if change.date > tables.horizon.last or change.to_date < tables.horizon.first:
        raise BadValue(_("Those days are not in this plan."))
    return change.date, change.to_date


def _days(change: SetShift | MoveWorkers) -> str:
    text = _("on %(first)s") if change.date == change.to_date else _("from %(first)s to %(last)s")
    return text % {"first": day_and_month(change.date), "last": day_and_month(change.to_date)}
