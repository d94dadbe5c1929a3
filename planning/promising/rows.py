"""What a proposal changes in the book, as changes to the factory's stored rows."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from accounts.models import User
from factory import store
from factory.records import DatedBook
from factory.store.queries import with_key
from factory.tables.spec import TABLES, Table
from factory.tables.validate import as_text

RowChange = dict[
    str, Any
]  # `table`, `key`, and then `values` (None deletes the row) or `add` (to its quantity)
CHANGED = ("styles", "rates", "bans", "calendar", "orders")  # each after those that it refers to


def row_changes(before: DatedBook, after: DatedBook) -> list[RowChange]:
    """A book holds what is left of the stored rows today, so only the cells that differ are written."""
    changes = [change for name in CHANGED for change in _of_table(TABLES[name], before, after)]
    table, added = TABLES["supplies"], defaultdict[Any, Decimal](Decimal)
    for book, sign in ((before, -1), (after, 1)):
        for row in book.supplies:
            added[table.key_of(row)] += sign * row.quantity
    return changes + [_place(table, key) | {"add": str(amount)} for key, amount in added.items() if amount]


def _of_table(table: Table, before: DatedBook, after: DatedBook) -> Iterator[RowChange]:
    old, new = ({table.key_of(row): row for row in getattr(book, table.name)} for book in (before, after))
    for key in old.keys() - new.keys():
        yield _place(table, key) | {"values": None}
    for key, row in new.items():
        if row != old.get(key):
            names = (n for n in table.names if key not in old or getattr(row, n) != getattr(old[key], n))
            yield _place(table, key) | {"values": {name: as_text(getattr(row, name)) for name in names}}


def _place(table: Table, key: tuple[Any, ...]) -> RowChange:
    return {"table": table.name, "key": dict(zip(table.key, map(as_text, key), strict=True))}


def write(changes: list[RowChange], user: User | None) -> None:
    """Call it while the store is locked."""
    for change in changes:
        table, key, values = TABLES[change["table"]], change["key"], change.get("values")
        rows = with_key(table, key)
        if "add" in change:
            quantity = sum(rows.values_list("quantity", flat=True), Decimal(change["add"]))
            values = {"quantity": quantity} if quantity else None
        if values is None:
            store.delete(table.name, rows)
        else:
            store.save_row(table.name, key | values, rows.values_list("id", flat=True).first(), user)
