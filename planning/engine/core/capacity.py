"""The capacity calendar: each line's person-hours on each day, in exact arithmetic."""

import datetime as dt
import math
from bisect import bisect_left
from collections import defaultdict
from itertools import accumulate

from quicktions import Fraction

from factory import periods
from factory.periods import DAY
from factory.records import CalendarDay, Line, PlanInput


class LineHours:
    """One line's hours over the horizon, by day number. A moment is the line's hours since the start."""

    def __init__(self, ticks_by_day: list[int], ticks_an_hour: int) -> None:
        # A tick is a part of an hour so small that every day has a whole number of them.
        self.ticks_before = [0, *accumulate(ticks_by_day)]
        self.ticks_an_hour = ticks_an_hour

    def before(self, day: int) -> Fraction:
        """All hours from the start until the morning of this day."""
        if not 0 <= day < len(self.ticks_before):
            day = 0 if day < 0 else -1
        return Fraction(self.ticks_before[day], self.ticks_an_hour)

    def on(self, day: int) -> Fraction:
        return self.before(day + 1) - self.before(day)

    @property
    def total(self) -> Fraction:
        return Fraction(self.ticks_before[-1], self.ticks_an_hour)

    @property
    def first_day(self) -> int:
        """That has any hours."""
        return bisect_left(self.ticks_before, 1) - 1

    def day_of(self, moment: Fraction) -> int:
        """The day on which work that ends at this moment is finished; beyond the horizon, its length."""
        ticks = -(-moment.numerator * self.ticks_an_hour // moment.denominator)
        return bisect_left(self.ticks_before, ticks) - 1


class Capacity:
    """A day's hours are given by the first of these that applies:

    the line's calendar row; the row for all lines; none on a holiday or outside the working week;
    the month's fund over all the line's working days in that month; workers times shift hours.
    """

    def __init__(self, tables: PlanInput) -> None:
        self.horizon = tables.horizon
        self._lines = {line.code: line for line in tables.lines}
        self._week = {periods.WEEKDAYS.index(day) for day in tables.settings.work_days}
        self._holidays: dict[str, set[dt.date]] = defaultdict(set)
        for holiday in tables.holidays:
            self._holidays[holiday.line].add(holiday.date)
        self._funds: dict[str, dict[str, Fraction]] = defaultdict(dict)
        for fund in tables.funds:
            self._funds[fund.line][fund.month] = Fraction(fund.hours)
        self._rows: dict[str, dict[dt.date, CalendarDay]] = defaultdict(dict)
        for row in tables.calendar:
            self._rows[row.line][row.date] = row
        days = periods.days_between(self.horizon.first, self.horizon.last)
        self._open_month = [periods.month_of(day) if self.is_working_day(day) else "" for day in days]
        self._hours: dict[str, LineHours] = {}
        self._crews: dict[str, Fraction] = {}
        self._days_after: dict[tuple[dt.date, int], dt.date] = {}

    def is_working_day(self, day: dt.date, line: str = "") -> bool:
        """Of the factory, or of one line. Calendar rows change hours, not working days."""
        return (
            day.weekday() in self._week and day not in self._holidays[""] and day not in self._holidays[line]
        )

    def working_days_after(self, day: dt.date, count: int) -> dt.date:
        """A count below zero goes back."""
        if (day, count) not in self._days_after:
            found, step = day, dt.timedelta(1 if count > 0 else -1)
            for _ in range(abs(count)):
                found += step
                while not self.is_working_day(found):
                    found += step
            self._days_after[day, count] = found
        return self._days_after[day, count]

    def first_day_after(self, first: dt.date, working_days: int) -> dt.date:
        """The morning after so many working days, counted from `first`: where frozen days end."""
        return self.working_days_after(first - DAY, working_days) + DAY

    def crew(self, line: str) -> Fraction:
        """The line's workers; or, if it has only funds, as many as its first fund pays for."""
        if line not in self._crews:
            record = self._lines[line]
            months = sorted(m for m in self._funds[line] if m >= periods.month_of(self.horizon.first))
            shares = (self._share_of_fund(line, month) for month in months)
            first_share = next(filter(None, shares), Fraction(0))
            self._crews[line] = Fraction(record.workers or 0) or first_share / Fraction(record.shift_hours)
        return self._crews[line]

    def usual_day(self, line: str) -> Fraction:
        """The person-hours of sewing that make one day of a learning curve."""
        return self.crew(line) * Fraction(self._lines[line].shift_hours)

    def hours_on(self, line: str, day: dt.date) -> Fraction:
        """Zero outside the horizon."""
        return self.of_line(line).on(self.horizon.number(day))

    def hours_between(self, line: str, first: dt.date, last: dt.date) -> Fraction:
        """Both days included."""
        hours, number = self.of_line(line), self.horizon.number
        return max(hours.before(number(last) + 1) - hours.before(number(first)), Fraction(0))

    def of_line(self, line: str) -> LineHours:
        if line not in self._hours:
            self._hours[line] = self._line_hours(self._lines[line])
        return self._hours[line]

    def fund_days(self, line: str, month: str) -> list[dt.date]:
        """The line's working days in the whole month, over which its fund is spread."""
        days = periods.days_between(periods.first_day(month), periods.last_day(month))
        return [day for day in days if self.is_working_day(day, line)]

    def fund(self, line: str, month: str) -> Fraction:
        """As entered, or else what the line's workers give. Calendar rows are not counted."""
        record = self._lines[line]
        plain = Fraction(record.workers or 0) * Fraction(record.shift_hours)
        return self._funds[line].get(month, plain * len(self.fund_days(line, month)))

    def calendar_of(self, line: str) -> dict[dt.date, CalendarDay]:
        """The calendar rows that hold for the line."""
        return self._rows[""] | self._rows[line]

    def _share_of_fund(self, line: str, month: str) -> Fraction:
        count = len(self.fund_days(line, month))
        return self._funds[line][month] / count if count else Fraction(0)

    def _line_hours(self, line: Line) -> LineHours:
        plain = Fraction(line.workers or 0) * Fraction(line.shift_hours)
        by_month = dict.fromkeys(self._open_month, plain) | {"": Fraction(0)}
        by_month |= {m: self._share_of_fund(line.code, m) for m in self._funds[line.code] if m in by_month}
        special = dict.fromkeys(self._holidays[line.code], Fraction(0))
        for day, row in self.calendar_of(line.code).items():
            workers = self.crew(line.code) if row.workers is None else Fraction(row.workers)
            special[day] = Fraction(row.shift_hours) * workers
        unit = math.lcm(*(hours.denominator for hours in (*by_month.values(), *special.values())))
        ticks_of_month = {month: int(hours * unit) for month, hours in by_month.items()}
        ticks = [ticks_of_month[month] for month in self._open_month]
        for day, hours in special.items():
            if day in self.horizon:
                ticks[self.horizon.number(day)] = int(hours * unit)
        return LineHours(ticks, unit)
