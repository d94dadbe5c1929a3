"""The input tables in the database. Pages, API, admin and commands all read and write them here."""

from factory.store.clock import last_change, locked
from factory.store.editing import Conflict, Missing, delete, load_row, save_row, uses
from factory.store.past import with_days_of_done
from factory.store.reading import (
    cautions,
    current_quarter,
    has_due_dates,
    load_factory,
    load_settings,
    load_table,
    quarters,
    stored_settings,
    time_zone,
    today,
)
from factory.store.writing import Counts, save_factory, upsert, upsert_cells

__all__ = [
    "Conflict",
    "Counts",
    "Missing",
    "cautions",
    "current_quarter",
    "delete",
    "has_due_dates",
    "last_change",
    "load_factory",
    "load_row",
    "load_settings",
    "load_table",
    "locked",
    "quarters",
    "save_factory",
    "save_row",
    "stored_settings",
    "time_zone",
    "today",
    "upsert",
    "upsert_cells",
    "uses",
    "with_days_of_done",
]
