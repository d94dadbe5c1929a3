"""Undoing the last import, as long as nobody has changed its rows since."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from factory.models import MODELS, Deletion, DroppedOrder, LastImport, LeftOutRow
from factory.store.checking import check_rules
from factory.store.clock import last_change, locked
from factory.store.editing import Conflict, erase, uses
from factory.store.reading import load_table, records_by_id
from factory.store.writing import upsert
from factory.tables.absent import in_removal_order
from factory.tables.cautions import name_of
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import TABLES, fold
from factory.tables.validate import as_text, clean_row
from factory.text import listed

VERSION = 1
_OF_LEFT_OUT = ("table", "sheet", "row", "quantity", "why", "key", "cells")


@contextmanager
def recording(user: object) -> Iterator[dict[str, list[Any]]]:
    """Wraps an import, which puts in the dictionary each stored row that it changes or removes, as it was.

    Added rows are known by their ids. An import that changes nothing leaves the one before it to be undone.
    """
    earlier: dict[str, list[Any]] = {}
    with locked():
        stamp, last_ids = last_change(), _last_ids()
        totals = {name: model.objects.count() for name, model in MODELS.items()}
        dropped = list(DroppedOrder.objects.values_list("order_id", "status"))
        left_out, settings = list(LeftOutRow.objects.values(*_OF_LEFT_OUT)), load_table("settings")
        yield earlier
        if last_change() == stamp:
            return
        earlier["settings"] = list(set(settings) - set(load_table("settings")))
        tables, counts = {}, {}
        for name, last_id in _last_ids().items():
            rows, table, stored = earlier.get(name, []), TABLES[name], MODELS[name].objects
            added = stored.filter(id__gt=last_ids[name]).count()
            if rows or added:
                texts = [list(map(as_text, table.values_of(row))) for row in rows]
                tables[name] = {"added": [last_ids[name] + 1, last_id], "columns": table.names, "rows": texts}
                removed = totals[name] + added - stored.count()
                counts[name] = {"added": added, "changed": len(rows) - removed, "removed": removed}
        LastImport.objects.all().delete()
        document = {"version": VERSION, "tables": tables, "dropped": dropped, "left_out": left_out}
        LastImport.objects.create(
            made_at=last_change(), made_by=str(user or ""), counts=counts, document=document
        )


def last_import() -> LastImport | None:
    return LastImport.objects.defer("document").first()


def undo_import(user: object = None, made_at: str = "") -> LastImport:
    """Raises `Conflict`. With `made_at`, only if that is still the time of the last import."""
    with locked():
        last = LastImport.objects.first()
        if last is None:
            raise Conflict([Fault(_("There is no import to undo. Only the last one can be undone, once."))])
        if made_at and made_at != last.made_at.isoformat():
            raise Conflict([Fault(_("There has been another import meanwhile. Nothing was undone."))])
        tables = last.document["tables"]
        earlier = {name: _records(name, part) for name, part in tables.items()}
        if faults := [f for name in tables for f in _changed_since(last, name, earlier[name], tables[name])]:
            raise Conflict(faults)
        last_usage = _last_ids()["usages"]
        try:
            upsert(earlier, user)
        except BadInput as error:  # what a removed row named has gone too
            reason = _("The import cannot be undone: %(why)s")
            raise Conflict(Fault(reason % {"why": f.message}, f.table) for f in error.faults) from None
        for name in in_removal_order(tables):
            added = MODELS[name].objects.filter(id__range=tables[name]["added"])
            if found := uses(name, added):
                message = _("The import cannot be undone: rows that it added are now used by %(uses)s.")
                raise Conflict([Fault(message % {"uses": ", ".join(map(str, found))}, name)])
            erase(TABLES[name], added)
        # Going back to a usage is no new change of it.
        noted = MODELS["usages"].objects.filter(id__gt=last_usage)
        restored = set(earlier.get("usages", ()))
        wrong = [row_id for row_id, row in records_by_id("usages", noted).items() if row not in restored]
        erase(TABLES["usages"], noted.filter(id__in=wrong))
        check_rules(dict.fromkeys(tables, ()), Conflict)
        closed = set(MODELS["orders"].objects.filter(status="closed").values_list("id", flat=True))
        dropped = [DroppedOrder(order_id=i, status=was) for i, was in last.document["dropped"] if i in closed]
        DroppedOrder.objects.bulk_create(dropped, ignore_conflicts=True)
        LeftOutRow.objects.all().delete()
        LeftOutRow.objects.bulk_create(LeftOutRow(**row) for row in last.document["left_out"])
        LastImport.objects.all().delete()
    return last


def _last_ids() -> dict[str, int]:
    return {name: model.objects.aggregate(last=Max("id"))["last"] or 0 for name, model in MODELS.items()}


def _records(name: str, part: Mapping[str, Any]) -> list[Any]:
    return [clean_row(TABLES[name], dict(zip(part["columns"], row, strict=True))) for row in part["rows"]]


def _changed_since(
    last: LastImport, name: str, earlier: Sequence[Any], part: Mapping[str, Any]
) -> Iterator[Fault]:
    """Undoing must not take back what somebody did afterwards."""
    table, (first_id, last_id) = TABLES[name], part["added"]

    def key(record: object) -> tuple[str, ...]:
        return tuple(fold(as_text(value)) for value in table.key_of(record))

    concerned = {key(record): record for record in earlier}
    later = records_by_id(name, MODELS[name].objects.filter(changed_at__gt=last.made_at))
    rows = [row for row_id, row in later.items() if first_id <= row_id <= last_id or key(row) in concerned]
    for gone in Deletion.objects.filter(table=name, deleted_at__gt=last.made_at):
        if record := concerned.get(tuple(fold(gone.key[column]) for column in table.key)):
            rows.append(record)
    if rows:
        message = _("The import cannot be undone: these of its rows have been changed since: %(rows)s.")
        yield Fault(message % {"rows": listed([name_of(name, row) for row in rows])}, name)
