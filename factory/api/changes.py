"""A page of a table, or of its changes since a client last looked.

Pages follow ids rather than positions, so a row deleted meanwhile cannot make another one slip past.
Whatever changes while a client is paging is stamped later than `as_of`, and so comes with its next visit.
"""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from factory import store
from factory.api.base import MOST_PAGE_SIZE, PAGE_SIZE
from factory.models import Deletion
from factory.store.clock import NEVER
from factory.store.queries import select
from factory.store.reading import cells
from factory.tables.faults import BadInput, BadValue, Fault, quoted
from factory.tables.spec import Column, Kind, Table
from factory.tables.validate import clean_value

MICROSECOND = dt.timedelta(microseconds=1)
SIZE = Column("page_size", Kind.WHOLE, "", required=False, default=PAGE_SIZE, positive=True, most=10**9)
STAMPS = ("id", "changed_at", "changed_by")


@dataclass(frozen=True, slots=True)
class Cursor:
    as_of: dt.datetime
    deletion: int = 0  # the last ids sent
    row: int = 0

    def __str__(self) -> str:
        return f"{(self.as_of - NEVER) // MICROSECOND}-{self.deletion}-{self.row}"


def page(table: Table, parameters: Mapping[str, Any]) -> tuple[dict[str, Any], Cursor | None]:
    """The page, and where the next starts. All deletions come before any row, as a key may be used again."""
    size = min(_read(parameters, "page_size", lambda text: clean_value(SIZE, text)), MOST_PAGE_SIZE)
    since = _read(parameters, "changed_since", _moment)
    cursor = _read(parameters, "cursor", _cursor)
    rows, deleted = select(table, parameters), []
    if since:
        rows = rows.filter(changed_at__gt=since)
        gone = Deletion.objects.filter(table=table.name, deleted_at__gt=since, deleted_at__lte=cursor.as_of)
        deleted = list(gone.filter(id__gt=cursor.deletion).order_by("id")[: size + 1])
    room = size + 1 - len(deleted)
    results = list(cells(table, rows.filter(id__gt=cursor.row).order_by("id")[:room], STAMPS))
    more = len(deleted) + len(results) > size
    if more:
        (results or deleted).pop()
    if deleted:
        cursor = replace(cursor, deletion=deleted[-1].id)
    if results:
        cursor = replace(cursor, row=results[-1]["id"])
    blank = dict.fromkeys(table.key, "")  # a key may have gained columns since the deletion
    body = {
        "count": rows.count(),
        "as_of": cursor.as_of,
        "deleted": [{"id": row.row_id, **blank, **row.key, "deleted_at": row.deleted_at} for row in deleted],
        "results": results,
    }
    return body, cursor if more else None


def _read(parameters: Mapping[str, Any], name: str, parse: Any) -> Any:
    try:
        return parse(parameters.get(name, ""))
    except BadValue as error:
        raise BadInput([Fault(str(error), column=name)]) from None


def _moment(text: str) -> dt.datetime | None:
    if not text:
        return None
    try:
        # A plus sign that was not escaped arrives as a space.
        moment = dt.datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d(:?\d\d)?$)", r"\1+", text))
        return (moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)).astimezone(dt.UTC)
    except (ValueError, OverflowError):
        message = _("%(value)s is not a time. Send the as_of of your last visit, like 2027-01-31T08:00:00Z.")
        raise BadValue(message % {"value": quoted(text)}) from None


def _cursor(text: str) -> Cursor:
    if not text:
        return Cursor(store.last_change())
    if not (parts := re.fullmatch(r"(\d{1,17})-(\d{1,18})-(\d{1,18})", text, re.ASCII)):
        raise BadValue(_("This is not a cursor. Follow the link in next as it is."))
    return Cursor(NEVER + int(parts[1]) * MICROSECOND, int(parts[2]), int(parts[3]))
