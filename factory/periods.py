"""Months are written `2027-01` and quarters `2027-Q1`, so that both sort as text."""

from datetime import date, timedelta

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def quarter_of(day: date) -> str:
    return f"{day.year:04}-Q{(day.month + 2) // 3}"


def first_day(month: str) -> date:
    return date(int(month[:4]), int(month[5:7]), 1)


def last_day(month: str) -> date:
    return first_day(add_months(month, 1)) - timedelta(1)


def add_months(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:7]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def quarters_between(earlier: str, later: str) -> int:
    return (int(later[:4]) - int(earlier[:4])) * 4 + int(later[6]) - int(earlier[6])


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())
