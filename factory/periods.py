"""Months are written `2027-01` and quarters `2027-Q1`, so that both sort as text."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY = timedelta(1)


@lru_cache(maxsize=4096)  # asked for each of a plan's rows, again and again
def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def quarter_of(day: date) -> str:
    return f"{day.year:04}-Q{(day.month + 2) // 3}"


def fiscal_quarter(day: date, quarter_start: date) -> str:
    """The quarter that holds the day, where quarters follow `quarter_start` in steps of three months.

    Each is named after the calendar quarter in which it begins.
    """
    months = (day.year - quarter_start.year) * 12 + day.month - quarter_start.month
    return quarter_of(first_day(add_months(month_of(day), -(months % 3))))


def first_day(month: str) -> date:
    return date(int(month[:4]), int(month[5:7]), 1)


def last_day(month: str) -> date:
    return day_after(month) - DAY


def day_after(month: str) -> date:
    return first_day(add_months(month, 1))


def days_between(first: date, last: date) -> list[date]:
    """Both included."""
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def add_months(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:7]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def quarters_between(earlier: str, later: str) -> int:
    return (int(later[:4]) - int(earlier[:4])) * 4 + int(later[6]) - int(earlier[6])


def week_of(day: date, week_starts: str) -> date:
    """The first day of the week that holds this day."""
    return day - timedelta((day.weekday() - WEEKDAYS.index(week_starts)) % 7)


def months_between(first: date, last: date) -> tuple[str, ...]:
    """The months of both days, and all between."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return tuple(add_months(month_of(first), n) for n in range(count))


@dataclass(frozen=True, slots=True)
class Horizon:
    """The days that a plan may use. They are numbered from 0, and earlier days below it."""

    first: date
    last: date

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    @property
    def months(self) -> tuple[str, ...]:
        return months_between(self.first, self.last)

    def number(self, day: date) -> int:
        return (day - self.first).days

    def day(self, number: int) -> date:
        return self.first + timedelta(number)
