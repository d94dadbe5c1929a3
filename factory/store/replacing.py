"""Making a table hold just the rows that were sent. `factory.tables.absent` decides what that takes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from factory.models import MODELS, DroppedOrder, MovedSupply
from factory.records import Supply
from factory.store.checking import check_rules
from factory.store.editing import Conflict, erase
from factory.store.links import chunks
from factory.store.reading import cells, load_table, records_by_id, today
from factory.store.undoing import recording
from factory.store.writing import Counts, upsert, upsert_cells
from factory.tables.absent import Absent, carried_over, find_absent, in_removal_order
from factory.tables.faults import Fault
from factory.tables.spec import TABLES


class RemovesMost(Conflict):
    """The replacement is allowed, but only if the user says so a second time."""


def refuse_large_removals(absences: Iterable[Absent]) -> None:
    message = _("This would remove or close %(lost)s of its %(live)s rows. Is it really the whole table?")
    faults = [
        Fault(message % {"lost": f"{absent.lost:,}", "live": f"{absent.live:,}"}, absent.table.name)
        for absent in absences
        if absent.removes_most
    ]
    if faults:
        raise RemovesMost(faults)


def remove_absent(absences: Mapping[str, Absent], user: object) -> dict[str, list[Any]]:
    """Call it while `locked`, after the new rows are stored. Returns the rows as they were, by table."""
    earlier: dict[str, list[Any]] = {"sizes": []}
    names = in_removal_order([name for name, absent in absences.items() if absent.replaced])
    for name in names:
        absent, table = absences[name], TABLES[name]
        ids = {table.key_of(row): row_id for row_id, row in records_by_id(name).items()}
        earlier.setdefault(name, []).extend((*absent.removed, *absent.closed))
        if absent.closed:
            upsert({name: [replace(order, status="closed") for order in absent.closed]}, user)
            dropped = (DroppedOrder(order_id=ids[table.key_of(o)], status=o.status) for o in absent.closed)
            DroppedOrder.objects.bulk_create(dropped)
        for part in chunks([ids[table.key_of(row)] for row in absent.removed]):
            if name == "orders":
                sizes = cells(TABLES["sizes"], MODELS["sizes"].objects.filter(order__in=part))
                earlier["sizes"] += [TABLES["sizes"].record(**row) for row in sizes]
            erase(table, MODELS[name].objects.filter(id__in=part))
    check_rules(dict.fromkeys(names, ()), Conflict)
    return earlier


def replace_cells(
    name: str, rows: Sequence[Mapping[str, object]], user: object = None, *, sure: bool = False
) -> tuple[Counts, Absent]:
    """Like `upsert_cells`, but the rows are the whole table. It can be undone like an import."""
    table = TABLES[name]
    with recording(user) as earlier:
        before = records_by_id(name)
        reached: set[int] = set()
        counts = upsert_cells(name, rows, user, reached)
        after = cache(load_table)
        keys = {table.key_of(before[row_id]) for row_id in reached}
        found = find_absent(lambda _name: list(before.values()), after, {name: keys}, [name], today())
        absent = found.get(name) or Absent(table, replaced=True, live=len(before))
        if not sure:
            refuse_large_removals([absent])
        if name == "orders":
            given = {column for row in rows for column in row}
            upsert({name: [carried_over(old, new, given) for old, new in absent.moved]}, user)
        same = set(after(name))
        earlier.update(remove_absent(found, user))
        earlier.setdefault(name, []).extend(row for row in before.values() if row not in same)
    return counts, absent


def dropped_orders() -> dict[tuple[Any, ...], str]:
    """By key, the status that each gets back if it is sent again without one."""
    table, statuses = TABLES["orders"], dict(DroppedOrder.objects.values_list("order_id", "status"))
    orders = records_by_id("orders", MODELS["orders"].objects.filter(status="closed")) if statuses else {}
    return {table.key_of(orders[row_id]): status for row_id, status in statuses.items()}


def note_moved_supplies(moved: Sequence[tuple[Supply, Supply]], listed: Collection[tuple[Any, ...]]) -> None:
    """Remembers them for the warning before planning. A file that has both rows of a pair clears it."""
    if not moved and not MovedSupply.objects.exists():
        return
    key_of = TABLES["supplies"].key_of
    ids = {key_of(supply): row_id for row_id, supply in records_by_id("supplies").items()}
    sent = {ids.get(key) for key in listed}
    for pair in MovedSupply.objects.all():
        if pair.old_id in sent and pair.new_id in sent:
            pair.delete()
    pairs = (MovedSupply(old_id=ids[key_of(old)], new_id=ids[key_of(new)]) for old, new in moved)
    MovedSupply.objects.bulk_create(pairs)
