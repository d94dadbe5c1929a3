"""Quick entry: one day's output or shipments, typed over what is stored."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from accounts.models import User
from factory import store
from factory.models import MODELS
from factory.store.queries import select
from factory.store.reading import cells
from factory.tables.faults import BadInput
from factory.tables.spec import TABLES
from factory.tables.validate import as_text, clean_row

Key = tuple[str, ...]  # the table's key without its date
Texts = tuple[str, ...]  # quantity and, for output, hours


@dataclass
class Entry:
    key: Key
    seen: Texts  # what was stored when the page was opened
    typed: Texts  # all empty: no record
    errors: list[str] = field(default_factory=list)


def value_names(table: str) -> list[str]:
    return [name for name in TABLES[table].names if name not in TABLES[table].key]


def recorded(table: str, day: dt.date) -> dict[Key, Texts]:
    return {key: texts for key, (_id, texts) in _stored(table, day).items()}


def _stored(table: str, day: dt.date) -> dict[Key, tuple[int, Texts]]:
    spec, names = TABLES[table], value_names(table)
    return {
        tuple(row[name] for name in spec.key[1:]): (row["id"], tuple(as_text(row[name]) for name in names))
        for row in cells(spec, select(spec, {"date": day}), ["id"])
    }


def save(table: str, day: dt.date, entries: Sequence[Entry], user: User) -> int | None:
    """Saves the changed entries and says how many; or none of them, leaving the reasons in their `errors`."""
    spec, names = TABLES[table], value_names(table)
    changed = [entry for entry in entries if entry.typed != entry.seen]
    with store.locked():
        stored = _stored(table, day)
        records: list[tuple[Entry, Any]] = []
        cleared = []
        for entry in changed:
            row_id, now = stored.get(entry.key, (0, ("",) * len(names)))
            if now not in (entry.seen, entry.typed):
                message = _("The record now reads “%(value)s”. Save again to replace it with yours.")
                entry.errors.append(message % {"value": " / ".join(filter(None, now))})
                entry.seen = now
            elif not any(entry.typed):
                cleared.append(row_id)
            else:
                try:
                    values = dict(zip((*spec.key, *names), (day, *entry.key, *entry.typed), strict=True))
                    records.append((entry, clean_row(spec, values)))
                except BadInput as error:
                    entry.errors += [f"{_(spec.column(f.column).label)}: {f.message}" for f in error.faults]
        if any(entry.errors for entry in changed):
            return None
        try:
            store.upsert({table: [record for _entry, record in records]}, user)
        except BadInput as error:
            for fault in error.faults:
                records[(fault.row or 1) - 1][0].errors.append(fault.message)
            return None
        store.delete(table, MODELS[table].objects.filter(id__in=cleared))
    return len(changed)
