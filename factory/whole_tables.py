"""An import's files as whole tables: the stored rows that they lack, named or removed."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from factory import store
from factory.comparing import TableChange
from factory.records import Order
from factory.store.replacing import dropped_orders
from factory.tables import rules
from factory.tables.absent import Absent, carried_over, find_absent
from factory.tables.cautions import name_of
from factory.tables.faults import Fault, quoted
from factory.tables.reading import Reading
from factory.tables.spec import TABLES, Table, fold
from factory.tables.validate import as_text
from factory.text import listed

# A file of these usually adds to the stored rows, so it is no news that it lacks them.
ADDED_TO = ("settings", "output", "shipments", "counts", "finished", "usages")
MOST_NAMED = 10


def absent_rows(
    reading: Reading, changes: Sequence[TableChange], stored: rules.Tables, replaced: Collection[str]
) -> dict[str, Absent]:
    """Also amends the changes, for orders that come back or change colour, and reports to the reading."""
    by_name = {change.table.name: change for change in changes}
    for name in sorted(set(replaced) - reading.chosen.keys()):
        message = _("The files have no sheet for this table, so they cannot replace it.")
        reading.report.faults.append(Fault(message, name))
    if reading.report.obstacles:  # a row that could not be read is not absent
        return {}
    if "orders" in by_name and "status" not in reading.columns["orders"]:
        _reopen(reading, by_name["orders"], stored)

    @cache
    def after(name: str) -> Sequence[Any]:
        if name not in by_name:
            return stored(name)
        changed = dict(by_name[name].changed)
        return [*(changed.get(row, row) for row in stored(name)), *by_name[name].added]

    whole = {*replaced, *(["sizes"] if "orders" in replaced else [])}
    names = [name for name in by_name if name in reading.chosen or name == "sizes"]
    keys = {name: set(map(TABLES[name].key_of, reading.tables[name])) for name in names if stored(name)}
    found = find_absent(stored, after, keys, whole, store.today(), _Spared(reading))
    if "orders" in found and "orders" in whole:
        heirs = {new: carried_over(old, new, reading.columns["orders"]) for old, new in found["orders"].moved}
        by_name["orders"].added = [heirs.get(order, order) for order in by_name["orders"].added]
    if not rules.CONCERNED.isdisjoint(whole):
        gone = {row for name in whole & found.keys() for row in found[name].removed}
        breaches = rules.breaches(lambda name: [row for row in after(name) if row not in gone])
        reading.report.faults += [
            Fault(f"{name_of(b.table, b.record)}: {b.message}", b.table, column=b.column) for b in breaches
        ]
    return found


def absence_notes(absences: Mapping[str, Absent]) -> Iterator[Fault]:
    """For the command line, which has no room for the rows themselves."""
    for name, absent in absences.items():
        if absent.replaced:
            arrived = set(absent.arrived)
            kept = [row for row in absent.kept if row not in arrived]
            groups = {
                _("Not in the file, so removed: %(rows)s."): absent.removed,
                _("Not in the file, and closed, since they have a history: %(rows)s."): absent.closed,
                _("Not in the file, but kept, as they are in use or were left out: %(rows)s."): kept,
            }
            yield from (
                Fault(text % {"rows": _names(name, rows)}, name) for text, rows in groups.items() if rows
            )
            yield from (Fault(text, name) for text in surprises(absent))
        elif name not in ADDED_TO:
            message = _("Stored but not in the file, and kept: %(rows)s.") % {
                "rows": _names(name, absent.rows)
            }
            option = _("If the file is the whole table, give --replace %(table)s.") % {"table": name}
            yield Fault(message, name, option=option)
        if absent.moved:
            moves = [
                f"{name_of(name, old)} ({what_moved(absent.table, old, new)})" for old, new in absent.moved
            ]
            message = _("These seem to have changed: %(rows)s.") % {"rows": listed(moves, MOST_NAMED)}
            yield Fault(message if absent.replaced else f"{message} {_('Each now counts twice.')}", name)


def surprises(absent: Absent) -> Iterator[str]:
    """What a replacement does that its author may not expect."""
    gone = (*absent.removed, *absent.closed) if absent.table.name == "orders" else ()
    moved = dict(absent.moved)
    if booked := [order for order in gone if order.status == "provisional" and order not in moved]:
        message = _(
            "The file lacks these provisional orders, so no plan will keep room for them: %(rows)s. If the"
            " buyer is still deciding, add them to the file."
        )
        yield message % {"rows": _names("orders", booked)}
    if absent.arrived:
        message = _(
            "These deliveries are older than the last output, so they are taken to have come, and are kept:"
            " %(rows)s. If one never came, delete it."
        )
        latest_first = sorted(absent.arrived, key=lambda row: row.date, reverse=True)
        yield message % {"rows": _names("supplies", latest_first)}


def what_moved(table: Table, old: object, new: object) -> str:
    """`date 2027-04-05 to 2027-05-17`"""
    words = _("%(column)s %(old)s to %(new)s")
    values = ((name, as_text(getattr(old, name)), as_text(getattr(new, name))) for name in table.key)
    return ", ".join(
        words % {"column": name, "old": quoted(was), "new": quoted(now)}
        for name, was, now in values
        if was != now
    )


def _names(table: str, rows: Sequence[Any]) -> str:
    return listed([name_of(table, row) if n < MOST_NAMED else "" for n, row in enumerate(rows)], MOST_NAMED)


def _reopen(reading: Reading, change: TableChange, stored: rules.Tables) -> None:
    """A file without statuses leaves closed orders closed, but for those that only its absence had closed."""
    key_of, dropped = change.table.key_of, dropped_orders()
    keys, changed = set(map(key_of, reading.tables["orders"])), dict(change.changed)
    back, over = list[Order](), list[Order]()
    for old in stored("orders"):
        if not old.is_open and key_of(old) in keys:
            if status := dropped.get(key_of(old)):
                change.same -= old not in changed
                latest: Order = changed.get(old) or old
                changed[old] = replace(latest, status=status)
            (back if status else over).append(old)
    change.changed = list(changed.items())
    for message, orders in (
        (_("These orders are back in the file, and are open again: %(rows)s."), back),
        (_("These orders stay closed or cancelled, as the file gives no status: %(rows)s."), over),
    ):
        if orders:
            reading.report.notes.append(Fault(message % {"rows": _names("orders", orders)}, "orders"))


class _Spared:
    """Whether a stored row may be one that was left out for a fault, by as much of its key as was read."""

    def __init__(self, reading: Reading) -> None:
        self.keys: dict[tuple[str, tuple[str, ...]], set[tuple[str, ...]]] = {}
        for row in reading.bad_rows:
            # An item is worked out only for good rows, and a delivery's date may have moved.
            unsure = ("item", "date") if row.table == "supplies" else ("item",)
            key = {name: fold(text) for name, text in row.key.items() if text and name not in unsure}
            for table in (row.table, *(["sizes"] if row.table == "orders" else [])):
                self.keys.setdefault((table, tuple(key)), set()).add(tuple(key.values()))

    def __call__(self, table: Table, record: object) -> bool:
        return any(
            tuple(fold(as_text(getattr(record, name))) for name in names) in keys
            for (own, names), keys in self.keys.items()
            if own == table.name
        )
