"""A table as it was read from files, beside the same table as it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from factory import periods, store
from factory.tables.reading import Reading
from factory.tables.spec import Table


@dataclass
class TableChange:
    table: Table
    added: list[Any] = field(default_factory=list)
    changed: list[tuple[Any, Any]] = field(default_factory=list)  # as stored, and as it will be
    same: int = 0
    untouched: int = 0  # stored rows that the files do not mention

    @property
    def rows(self) -> list[Any]:
        """Those to write."""
        return [*self.added, *(new for _old, new in self.changed)]


def compare(table: Table, reading: Reading, stored: Sequence[Any]) -> TableChange:
    """A column that the files leave out keeps its stored values."""
    given = reading.columns.get(table.name, table.names)
    absent = [c.name for c in table.columns if not c.required and c.name not in (*given, *table.key)]
    current = periods.quarter_of(reading.quarter_start) if reading.quarter_start else ""
    is_dated = any(row.key == "quarter_start" for row in reading.tables.get("settings", ()))
    by_key = {table.key_of(record): record for record in stored}
    change = TableChange(table)
    for record in reading.tables[table.name]:
        old = by_key.pop(table.key_of(record), None) if by_key else None
        if old == record:
            change.same += 1
            continue
        kept = {name: getattr(old, name) for name in absent} if old else {}
        if table.name == "orders" and not record.quarter:
            # An order stays in its quarter when the factory moves on, unless the files say which they mean.
            kept["quarter"] = old.quarter if old and not is_dated else current
            if due := kept.get("due", record.due):
                kept["quarter"] = old.quarter if old and old.due == due and "quarter" in absent else ""
            elif not kept["quarter"]:
                kept["quarter"] = current or periods.quarter_of(store.today())
        if any(getattr(record, name) != value for name, value in kept.items()):
            record = table.record(*map(kept.get, table.names, table.values_of(record)))
        if old is None:
            change.added.append(record)
        elif old != record:
            change.changed.append((old, record))
        else:
            change.same += 1
    change.untouched = len(by_key)
    return change
