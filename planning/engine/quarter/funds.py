"""Changing a line's hours in a month, however they were entered."""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from factory import periods
from factory.records import Fund, Quarter
from planning.engine.core.capacity import Capacity

PLACES = 6  # as many as the tables hold


def with_funds(quarter: Quarter, hours: Mapping[tuple[str, str], Fraction]) -> Quarter:
    """With these funds, by line and month. Days that have a calendar row keep their hours."""
    given = {(fund.line, fund.month): fund for fund in quarter.funds}
    given |= {key: Fund(*key, _rounded_up(amount)) for key, amount in hours.items()}
    return replace(_with_own_rows(quarter, {line for line, _ in hours}), funds=tuple(given.values()))


def with_hours_times(quarter: Quarter, factor: Decimal, funds: list[tuple[str, str]]) -> Quarter:
    """Every day of these lines and months has `factor` times its hours."""
    capacity = Capacity(quarter)
    quarter = with_funds(quarter, {key: capacity.fund(*key) * Fraction(factor) for key in funds})
    rows = (
        replace(row, workers=row.workers * factor)
        if row.workers and (row.line, periods.month_of(row.date)) in funds
        else row
        for row in quarter.calendar
    )
    return replace(quarter, calendar=tuple(rows))


def _with_own_rows(quarter: Quarter, lines: set[str]) -> Quarter:
    """These lines' calendar rows name their workers, who would otherwise follow from the first fund."""
    if not quarter.calendar:
        return quarter
    capacity = Capacity(quarter)
    own = (
        replace(
            row, line=line, workers=_rounded_up(capacity.crew(line)) if row.workers is None else row.workers
        )
        for line in sorted(lines)
        for row in capacity.calendar_of(line).values()
    )
    return replace(quarter, calendar=(*(row for row in quarter.calendar if row.line not in lines), *own))


def _rounded_up(amount: Fraction) -> Decimal:
    return Decimal(math.ceil(amount * 10**PLACES)) / Decimal(10) ** PLACES
