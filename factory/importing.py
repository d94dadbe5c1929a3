"""Files into the database and out again: what an import would change, and changing exactly that."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from factory import left_out, remembering, store
from factory.comparing import TableChange, compare
from factory.store.clock import consistently
from factory.store.replacing import note_moved_supplies, refuse_large_removals, remove_absent
from factory.store.undoing import recording
from factory.tables.absent import Absent
from factory.tables.codes import Stored
from factory.tables.faults import Fault
from factory.tables.grids import Grid
from factory.tables.options import Options
from factory.tables.reading import Reading, read_grids, referred_by
from factory.tables.spec import PLANNING_TABLES, TABLES
from factory.tables.write import Sheet, table_sheet
from factory.whole_tables import absent_rows


class Stale(Exception):
    """The stored data has changed, so the import would not do what its preview showed."""


@dataclass
class Preview:
    reading: Reading
    changes: list[TableChange]
    settled: list[int] = field(default_factory=list)  # rows left out earlier that these files have again
    absent: dict[str, Absent] = field(default_factory=dict)  # by table, the stored rows that the files lack

    @property
    def does_anything(self) -> bool:
        return bool(self.added or self.changed or self.dropped or self.settled or self.reading.bad_rows)

    @property
    def added(self) -> int:
        return sum(len(change.added) for change in self.changes)

    @property
    def changed(self) -> int:
        return sum(len(change.changed) for change in self.changes)

    @property
    def dropped(self) -> list[Any]:
        """The stored rows that are removed or closed."""
        replaced = (absent for absent in self.absent.values() if absent.replaced)
        return [row for absent in replaced for row in (*absent.removed, *absent.closed)]

    def digest(self) -> str:
        """The same for two previews that would write the same."""
        digest = hashlib.sha256()
        for change in self.changes:
            for row in (*change.added, *change.changed):
                digest.update(repr(row).encode())
        digest.update(repr((self.reading.bad_rows, self.dropped)).encode())
        return digest.hexdigest()


def preview(grids: Sequence[Grid], options: Options, replace: Collection[str] = ()) -> Preview:
    """For the tables in `replace`, the files are the whole table."""
    stored = cache(store.load_table)
    reading = read_grids(grids, remembering.recall(options), stored=stored)
    _require_the_rest(reading, stored)
    changes = [compare(TABLES[name], reading, stored(name)) for name in reading.tables]
    absent = absent_rows(reading, changes, stored, replace)
    outdated = [id for id, row in left_out.stored().items() if row.table in replace] if replace else []
    return Preview(reading, changes, [*left_out.settled_by(reading), *outdated], absent)


def apply(
    grids: Sequence[Grid],
    options: Options,
    user: object = None,
    digest: str | None = None,
    *,
    replace: Collection[str] = (),
    sure: Collection[str] = (),
    settings: Sequence[Mapping[str, str]] = (),
) -> Preview:
    """All or nothing. Raises `BadInput`, or `Stale` if the changes differ from a preview's `digest`.

    Only the tables in `sure` may lose most of their rows. `settings` are stored with the files' rows.
    """
    with recording(user) as earlier:
        seen = preview(grids, options, replace)
        if digest is not None and digest != seen.digest():
            raise Stale
        seen.reading.raise_obstacles()
        refuse_large_removals(absent for name, absent in seen.absent.items() if name not in sure)
        store.upsert({c.table.name: c.rows for c in seen.changes if c.added or c.changed}, user)
        earlier.update(remove_absent(seen.absent, user))
        for change in seen.changes:
            earlier.setdefault(change.table.name, []).extend(old for old, _new in change.changed)
        if settings:
            store.upsert_cells("settings", settings, user)
        if supplies := seen.reading.tables.get("supplies"):
            absent = seen.absent.get("supplies")
            moved = absent.moved if absent and not absent.replaced else []
            note_moved_supplies(moved, list(map(TABLES["supplies"].key_of, supplies)))
        left_out.replace(seen.settled, seen.reading.bad_rows)
        remembering.remember_made_tables(seen.reading)
    return seen


def stored_sheets() -> list[Sheet]:
    return consistently(lambda: [table_sheet(name, store.load_table(name)) for name in TABLES])


def _require_the_rest(reading: Reading, stored: Stored) -> None:
    """Tables may come one by one, after those they refer to. Orders with settings or SMVs are a factory."""
    given = reading.filled
    need = {other for name in given for other in referred_by(TABLES[name])} | reading.wanted
    if "orders" in given and ("settings" in given or "styles" in reading.made):
        need.update(PLANNING_TABLES)
    if "settings" in given or any(not order.quarter for order in reading.tables.get("orders", ())):
        need.add("settings")
    reading.require({name for name in need if not stored(name)})
    if not reading.layouts and not reading.report.obstacles:
        reading.report.faults.append(Fault(_("There is no table to import.")))
