"""Working time from calendars: a country's holidays, and a line's fund from its crew."""

import datetime as dt
import re
import statistics
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

import holidays
from holidays.registry import COUNTRIES

from factory.records import CalendarDay, Line
from factory.tables.spec import TEXT_LENGTH

USUAL_SHIFT = Decimal(8)


def fund_hours(workers: Decimal, shift_hours: Decimal, days: int, absence_percent: Decimal) -> Decimal:
    hours = workers * shift_hours * days * (100 - absence_percent) / 100
    return hours.quantize(Decimal("0.01"), ROUND_HALF_UP)


def countries() -> dict[str, str]:
    """Names by ISO code, in the order of the names."""
    names = {code: re.sub("(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()}
    return dict(sorted(names.items(), key=lambda item: item[1]))


def regions(country: str) -> dict[str, str]:
    """Names by code of the parts of a country that have holidays of their own."""
    calendar = holidays.country_holidays(country)
    aliases = calendar.get_subdivision_aliases()
    return {code: (aliases.get(code) or [code])[0] for code in calendar.subdivisions}


def exchanged_days(country: str, region: str, year: int) -> list[dt.date]:
    """The weekend days that the country works in exchange for a day off, which may be in another year."""
    found = holidays.country_holidays(country, subdiv=region or None, years=range(year - 1, year + 2))
    return sorted(day for day in found.weekend_workdays if day.year == year)


def usual_shifts(day: dt.date, lines: Sequence[Line]) -> list[CalendarDay]:
    """Rows that open a day: one for all lines, and one for each line whose shift differs from most."""
    usual = statistics.mode(line.shift_hours for line in lines) if lines else USUAL_SHIFT
    odd = [CalendarDay(line.code, day, line.shift_hours) for line in lines if line.shift_hours != usual]
    return [CalendarDay("", day, usual), *odd]


def public_holidays(country: str, region: str, year: int, language: str) -> dict[dt.date, str]:
    """Named in `language` where the calendar has it, or else in the country's own."""
    spoken = holidays.country_holidays(country).supported_languages
    chosen = next((code for code in spoken if code.partition("_")[0] == language.partition("-")[0]), None)
    found = holidays.country_holidays(country, subdiv=region or None, years=year, language=chosen)
    return {day: name[:TEXT_LENGTH] for day, name in sorted(found.items())}
