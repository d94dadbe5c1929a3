"""Columns that a file may have but no table keeps. Each is worked into the table's own columns."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from factory.tables.spec import MOST_AMOUNT, MOST_PIECES, TABLES, Column, Kind, Table
from factory.text import gettext_noop as _

# A sheet may have any number of each of these.
REPEATABLE = ("status", "remark", "cancelled_mark", "closed_mark", "also_earliest", "size_quantity")


def _side(name: str, kind: Kind, label: str, **details: Any) -> Column:
    default = "" if kind in (Kind.CODE, Kind.TEXT) else None
    return Column(name, kind, label, required=False, default=default, **details)


def _borrowed(table: str, name: str, label: str) -> Column:
    column = TABLES[table].column(name)
    return replace(column, label=label, required=False, default=None if column.numeric else "")


_UNIT = _side("unit", Kind.TEXT, _("Unit"))
_COUNTED = (_UNIT, _side("pack", Kind.NUMBER, _("Pieces in a pack"), most=100_000, positive=True))
_CURRENCY = _side("currency", Kind.TEXT, _("Currency"))
_REMARK = _side("remark", Kind.TEXT, _("Remark that may cancel the row"))
_CANCELLED = _side("cancelled_mark", Kind.TEXT, _("Marked if cancelled"))
_CANCELLING = (_side("status", Kind.TEXT, _("Status")), _REMARK, _CANCELLED)
_UNTIL = _side("until", Kind.DATE, _("Last day"))

_SIDE_COLUMNS: Mapping[str, tuple[Column, ...]] = {
    "orders": (
        _side("value", Kind.NUMBER, _("Value"), most=MOST_AMOUNT * 10**4),
        _borrowed("styles", "minutes", _("SMV of the style")),
        _side("style_name", Kind.TEXT, _("Name of the style")),
        _borrowed("styles", "family", _("Family of the style")),
        _borrowed("products", "usage", _("Cloth for one piece")),
        _side("spare_due", Kind.DATE, _("Due, where that has no date")),
        _side("also_earliest", Kind.DATE, _("Another day to wait for")),
        _side("cancelled_pieces", Kind.WHOLE, _("Pieces cancelled"), most=MOST_PIECES),
        _side("priority", Kind.TEXT, _("Priority, 1 or High first")),
        _side("shipped", Kind.WHOLE, _("Pieces shipped"), most=MOST_PIECES),
        _side("balance", Kind.WHOLE, _("Pieces left to sew"), most=MOST_PIECES, least=-MOST_PIECES),
        _side("size", Kind.CODE, _("Size")),
        _side("size_quantity", Kind.WHOLE, _("Pieces of the size in the header"), most=MOST_PIECES),
        _side("closed_mark", Kind.TEXT, _("Marked if shipped or closed")),
        _side("open_mark", Kind.TEXT, _("Marked if still to be sewn here")),
        *(_CANCELLED, _REMARK, *_COUNTED, _CURRENCY),
    ),
    "products": (_UNIT, _CURRENCY),
    "supplies": (_UNIT, *_CANCELLING),
    "shipments": (_side("colour", Kind.TEXT, _("Colour")), *_COUNTED, *_CANCELLING),
    "output": (*_COUNTED, *_CANCELLING),
    "holidays": (_UNTIL,),
    "calendar": (_UNTIL,),
    **dict.fromkeys(("sizes", "demand", "pins", "market", "finished"), _COUNTED),
    **dict.fromkeys(("components", "counts", "styles", "rates", "funds"), (_UNIT,)),
}


def columns_of(table: Table) -> tuple[Column, ...]:
    """All that a header can stand for."""
    return (*table.columns, *_SIDE_COLUMNS.get(table.name, ()))


@cache
def columns_by_name(table: str) -> Mapping[str, Column]:
    return {column.name: column for column in columns_of(TABLES[table])}
