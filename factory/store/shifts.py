"""Shutdowns, overtime and short days for some lines over a range of dates, as rows of the calendar."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db.models import Q

from factory.models import MODELS
from factory.records import CalendarDay
from factory.store.clock import locked
from factory.store.editing import delete
from factory.store.reading import cells, load_table
from factory.store.writing import upsert
from factory.tables.spec import TABLES

_ROWS = MODELS["calendar"].objects


def set_days(rows: Iterable[CalendarDay], user: object = None) -> None:
    """A row for all lines also removes the lines' own rows of that day, which would outrank it."""
    rows = list(rows)
    with locked():
        for_all = [row.date for row in rows if not row.line]
        delete("calendar", _ROWS.filter(date__in=for_all, line__isnull=False))
        upsert({"calendar": rows}, user)


def clear_days(lines: Collection[str], first: dt.date, last: dt.date, user: object = None) -> None:
    """Gives these lines their usual hours. The other lines keep what a row for all lines gave them."""
    with locked():
        within = _ROWS.filter(date__range=(first, last))
        rows = [CalendarDay(**row) for row in cells(TABLES["calendar"], within)]
        own = {(row.line, row.date) for row in rows}
        others = [line.code for line in load_table("lines") if line.code not in lines]
        kept = [
            replace(row, line=line)
            for row in rows
            for line in (() if row.line else others)
            if (line, row.date) not in own
        ]
        delete("calendar", within.filter(Q(line=None) | Q(line__code__in=lines)))
        upsert({"calendar": kept}, user)
