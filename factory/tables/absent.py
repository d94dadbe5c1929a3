"""The stored rows that a file lacks, and what becomes of them if the file is the whole table."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from factory.records import Order, Supply
from factory.tables.rules import Tables
from factory.tables.spec import TABLES, Table

FEW_ROWS = 5  # removing fewer than this is no accident worth a second question
# An absent row and a new one are the same thing if they agree in one of these sets. The surest is first.
ALIKE = {
    "supplies": (
        ("material", "reference", "quantity"),
        ("material", "reference"),
        ("reference", "date", "quantity"),
    ),
    "orders": (
        ("reference", "style", "item"),
        ("reference", "style", "material"),
        ("reference", "style", "quantity"),
        ("reference", "item", "material", "quantity"),
    ),
}
# What a planner may have added to an order, and what holds for it in any colour.
CARRIED_OVER = ("customer", "due", "earliest", "weight", "allowance")


@dataclass
class Absent:
    table: Table
    replaced: bool  # if not, every row stays, and the lists say what a replacement would do
    live: int  # stored rows, but for orders that are over
    removed: list[Any] = field(default_factory=list)
    closed: list[Order] = field(default_factory=list)  # they have a history
    kept: list[Any] = field(default_factory=list)  # other rows use them, or their row in the file has a fault
    moved: list[tuple[Any, Any]] = field(default_factory=list)  # an absent row, and its successor in the file
    arrived: list[Supply] = field(default_factory=list)  # those of `kept` that have come

    @property
    def rows(self) -> list[Any]:
        return [*self.removed, *self.closed, *self.kept]

    @property
    def lost(self) -> int:
        """The live rows that go, and have no successor."""
        moved = {old for old, _new in self.moved}
        return sum(_is_live(row) and row not in moved for row in (*self.removed, *self.closed))

    @property
    def removes_most(self) -> bool:
        lost = self.lost
        return self.replaced and 2 * lost > self.live and (lost >= FEW_ROWS or lost == self.live > 1)


def find_absent(
    before: Tables,
    after: Tables,
    listed: Mapping[str, Collection[tuple[Any, ...]]],
    replaced: Collection[str],
    today: dt.date,
    is_spared: Callable[[Table, Any], bool] = lambda table, record: False,
) -> dict[str, Absent]:
    """`listed` has the keys that came for each table, and `after` the tables with those rows stored."""
    found: dict[str, Absent] = {}

    def remaining(name: str) -> Sequence[Any]:
        gone = set(found[name].removed) if name in found and name in replaced else ()
        return [row for row in after(name) if row not in gone] if gone else after(name)

    for name in sorted(listed, key=_users_first):
        table, keys = TABLES[name], listed[name]
        lacking = [row for row in before(name) if table.key_of(row) not in keys]
        if not lacking:
            continue
        found[name] = absent = Absent(table, name in replaced, sum(map(_is_live, before(name))))
        is_used = _history(remaining) if name == "orders" else _usage(table, remaining)
        for row in lacking:
            if is_spared(table, row):
                absent.kept.append(row)
            elif not is_used(row):
                absent.removed.append(row)
            elif name != "orders":
                absent.kept.append(row)
            elif row.is_open:
                absent.closed.append(row)
        if name in ALIKE:
            stored = set(map(table.key_of, before(name)))
            new = [row for row in after(name) if table.key_of(row) not in stored]
            absent.moved = list(_moves(name, filter(_is_live, (*absent.removed, *absent.closed)), new))
            if name == "supplies":
                _keep_arrived(absent, after, new, today)
    return {name: found[name] for name in TABLES if name in found and found[name].rows}


def carried_over(old: Order, new: Order, given: Collection[str]) -> Order:
    """An order that has changed colour keeps its date and weight, unless the file speaks of them."""
    kept = {name: getattr(old, name) for name in CARRIED_OVER if name not in given}
    if "quarter" not in given and kept.get("due", new.due) == old.due:
        kept["quarter"] = old.quarter
    return replace(new, **kept)


def in_removal_order(names: Collection[str]) -> list[str]:
    return sorted(names, key=_users_first)


def _users_first(name: str) -> int:
    """A table is used only by those after it, but a setting may name a curve."""
    return -len(TABLES) if name == "settings" else -list(TABLES).index(name)


def _is_live(row: object) -> bool:
    return not isinstance(row, Order) or row.is_open


def _history(tables: Tables) -> Callable[[Order], bool]:
    """Output that names no order may have been for any order of its product. Erased, that order would
    pass its pieces on to the others."""
    shipped = {(row.reference, row.item, row.style, row.material) for row in tables("shipments")}
    sewn = {(row.reference, row.item, row.style, row.material) for row in tables("output") if row.quantity}

    def has_history(order: Order) -> bool:
        key = order.reference, order.item, order.style, order.material
        vague = {key, (order.reference, "", *key[2:]), ("", "", *key[2:])}
        return bool(order.done) or key in shipped or not vague.isdisjoint(sewn)

    return has_history


def _keep_arrived(absent: Absent, tables: Tables, new: Sequence[Supply], today: dt.date) -> None:
    """A list of open deliveries lacks those that have come. Their cloth is in store, or has been sewn.

    It is no such list for a material of which it has as early a delivery, or a new one that is there already.
    """
    last_output = max((row.date for row in tables("output")), default=dt.date.min)
    lacking, moved = set(absent.rows), dict(absent.moved)
    listed_from: dict[str, dt.date] = defaultdict(lambda: dt.date.max)
    for row in set(tables("supplies")) - lacking:
        listed_from[row.material] = min(listed_from[row.material], row.date)
    restated = {row.material for row in set(new) - set(moved.values()) if row.date <= today}

    def has_come(row: Supply) -> bool:
        is_before_the_list = row.date < listed_from[row.material] and row.material not in restated
        return row.date <= last_output and is_before_the_list and row not in moved

    absent.arrived = list(filter(has_come, absent.removed))
    absent.removed = [row for row in absent.removed if not has_come(row)]
    absent.kept += absent.arrived


def _usage(table: Table, tables: Tables) -> Callable[[Any], bool]:
    if table.name == "settings":
        return lambda row: row.key == "quarter_start" and not any(order.due for order in tables("orders"))
    used: set[Any] = set()
    for other in TABLES.values():
        if other.within == table.name:
            used.update(map(table.key_of, tables(other.name)))
        for column in other.columns:
            if column.refers == table.name:
                used.update((getattr(row, column.name),) for row in tables(other.name))
    return lambda row: table.key_of(row) in used


def _moves(name: str, absent: Iterator[Any], new: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    olds, free = dict.fromkeys(absent), dict.fromkeys(new)
    for number, names in enumerate(ALIKE[name]):
        sign, alike = attrgetter(*names), defaultdict(list)
        for row in reversed(free):
            # Without a reference, only a delivery of the same material and quantity is a sign.
            if row.reference or (name == "supplies" and not number):
                alike[sign(row)].append(row)
        for old in list(olds):
            if candidates := alike.get(sign(old)):
                row = candidates.pop()
                del olds[old], free[row]
                yield old, row
