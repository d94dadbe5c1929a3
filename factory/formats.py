"""How figures read on pages. Workbooks round with the same function, so the two always agree."""

import datetime as dt
from collections.abc import Sequence

from django.utils import dateformat

from factory import periods
from factory.text import Number

MISSING = "–"


def rounded(value: Number, places: int) -> int | float:
    """As summary.json rounds, and never to a negative zero."""
    return round(float(value), places) + 0.0 if places else round(value)


def number(value: Number | str | None, places: int = 0) -> str:
    """`1,234.50`. A template hands in an empty string for what it cannot find."""
    if value is None or value == "":
        return MISSING
    if isinstance(value, str):
        return value
    return f"{rounded(value, places):,.{places}f}"


def signed(value: Number | str | None, places: int = 0) -> str:
    rises = value is not None and not isinstance(value, str) and rounded(value, places) > 0
    return ("+" if rises else "") + number(value, places)


def hours(value: Number | str | None) -> str:
    return number(value, 2)


def money(value: Number | str | None, currency: str = "") -> str:
    text = number(value, 2)
    return f"{text}\N{NO-BREAK SPACE}{currency}" if currency and text != MISSING else text


def percent(value: Number | str | None, places: int = 0) -> str:
    text = number(value, places)
    return text if text == MISSING else f"{text}%"


def month(value: str, pattern: str = "F Y") -> str:
    """`2027-05` reads `May 2027`."""
    return dateformat.format(periods.first_day(value), pattern) if value else MISSING


def period(months: Sequence[str]) -> str:
    """`January – March 2027`, or `December 2026 – February 2027`."""
    first, last = months[0], months[-1]
    if first == last:
        return month(last)
    return f"{month(first, 'F' if first[:4] == last[:4] else 'F Y')} – {month(last)}"


def day(value: dt.date | None, pattern: str = "D j M") -> str:
    """`Mon 3 May`."""
    return dateformat.format(value, pattern) if value else MISSING
