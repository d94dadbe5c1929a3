"""A copy of the tables in which lines have other hours, however those were entered."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, TypeVar

from quicktions import Fraction

from factory import periods
from factory.records import CalendarDay, Fund, PlanInput
from planning.engine.core.capacity import Capacity

PLACES = 6  # as many as the tables hold
Tables = TypeVar("Tables", bound=PlanInput)


class Shift(NamedTuple):
    """One line on one day."""

    workers: Fraction
    hours: Fraction  # of each worker


def shifts(capacity: Capacity, line: str, first: dt.date, last: dt.date) -> dict[dt.date, Shift]:
    """Of the days on which the line works. A fund that allows for absence shortens each worker's hours."""
    rows, found = capacity.calendar_of(line), {}
    for day in periods.days_between(first, last):
        if hours := capacity.hours_on(line, day):
            named = rows[day].workers if day in rows else None
            workers = capacity.crew(line) if named is None else Fraction(named)
            found[day] = Shift(workers, hours / workers)
    return found


def with_shifts(tables: Tables, new: Mapping[tuple[str, dt.date], Shift]) -> Tables:
    """With a calendar row for each of these lines and days."""
    kept = (row for row in tables.calendar if (row.line, row.date) not in new)
    rows = (CalendarDay(*key, rounded_up(s.hours), rounded_up(s.workers)) for key, s in new.items())
    return replace(tables, calendar=(*kept, *rows))


def with_funds(tables: Tables, hours: Mapping[tuple[str, str], Fraction]) -> Tables:
    """With these funds, by line and month. Days that have a calendar row keep their hours."""
    given = {(fund.line, fund.month): fund for fund in tables.funds}
    given |= {key: Fund(*key, rounded_up(amount)) for key, amount in hours.items()}
    return replace(_with_own_rows(tables, {line for line, _ in hours}), funds=tuple(given.values()))


def with_hours_times(tables: Tables, factor: Decimal, funds: list[tuple[str, str]]) -> Tables:
    """Every day of these lines and months has `factor` times its hours."""
    capacity = Capacity(tables)
    tables = with_funds(tables, {key: capacity.fund(*key) * Fraction(factor) for key in funds})
    rows = (
        replace(row, workers=row.workers * factor)
        if row.workers and (row.line, periods.month_of(row.date)) in funds
        else row
        for row in tables.calendar
    )
    return replace(tables, calendar=tuple(rows))


def _with_own_rows(tables: Tables, lines: set[str]) -> Tables:
    """These lines' calendar rows name their workers, who would otherwise follow from the first fund."""
    if not tables.calendar:
        return tables
    capacity = Capacity(tables)
    own = (
        replace(
            row, line=line, workers=rounded_up(capacity.crew(line)) if row.workers is None else row.workers
        )
        for line in sorted(lines)
        for row in capacity.calendar_of(line).values()
    )
    return replace(tables, calendar=(*(row for row in tables.calendar if row.line not in lines), *own))


def rounded_up(amount: Fraction) -> Decimal:
    return Decimal(math.ceil(amount * 10**PLACES)) / Decimal(10) ** PLACES
