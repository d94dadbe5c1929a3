"""Many rows at once, matched by natural key, all or nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice
from typing import Any

from django.db import connection
from django.db.models import DateField, DecimalField
from django.utils.translation import gettext as _

from factory import periods
from factory.models import MODELS, DroppedOrder
from factory.models.base import FOLDED, key_fields
from factory.records import Factory
from factory.store import past
from factory.store.checking import check_rules
from factory.store.clock import locked, tick
from factory.store.links import (
    HOLDERS,
    IN_ONE_QUERY,
    Incoming,
    column_of,
    key_text,
    link,
    mend_links,
    picked,
    stored_by_key,
)
from factory.store.reading import current_quarter, today
from factory.tables.faults import BadInput, BadValue, Fault
from factory.tables.spec import ADDED_UP, TABLES, Kind, Table, fold
from factory.tables.validate import as_text, clean_row, clean_value, did_you_mean, settings_rows


@dataclass(frozen=True, slots=True)
class Counts:
    created: int
    updated: int
    unchanged: int


def upsert(tables: Mapping[str, Sequence[Any]], user: object = None) -> dict[str, Counts]:
    """Stores records, by table name. Raises `BadInput`; a fault's row counts the table's records from 1."""
    counts, written = {}, {}
    with locked():
        for name in sorted(tables, key=list(TABLES).index):
            table = TABLES[name]
            rows = [Incoming(number, values_of(table, row)) for number, row in enumerate(tables[name], 1)]
            counts[name], written[name] = _upsert(table, rows, [], user), rows
        check_rules(written)
    return counts


@contextmanager
def keeping_the_past(table: Table, user: object = None) -> Iterator[None]:
    """Wraps every write, so that a new usage or a new `done` does not change what earlier output means."""
    before = past.usages_in_use() if table.name in ("products", "components") else {}
    yield
    if ended := past.ended_usages(before):
        upsert({"usages": ended}, user)
    if table.name == "orders":
        past.note_done()


def save_factory(factory: Factory, user: object = None) -> dict[str, Counts]:
    """Upserts every table. Stored rows that the factory lacks stay."""
    tables = {name: getattr(factory, name) for name in TABLES}
    return upsert(tables | {"settings": settings_rows(factory.settings)}, user)


def upsert_cells(
    name: str, rows: Iterable[Mapping[str, object]], user: object = None, reached: set[int] | None = None
) -> Counts:
    """Like `upsert`, for values not yet validated. A column that a row leaves out keeps its stored value.

    `reached` gains the ids of the stored rows that were sent again.
    """
    table = TABLES[name]
    valid, faults = [], []
    for number, row in enumerate(rows, 1):
        try:
            valid.append(Incoming(number, clean(table, row), [key for key in table.names if key not in row]))
        except BadInput as error:
            faults += [replace(fault, row=number) for fault in error.faults]
    with locked():
        counts = _upsert(table, valid, faults, user)
        check_rules({name: valid})
    if reached is not None:
        reached.update(row.values["id"] for row in valid if "id" in row.values)
    return counts


def clean(table: Table, row: Mapping[str, object]) -> dict[str, Any]:
    """Validated values. An unknown column is refused: a misspelt optional one would lose its value."""
    unknown = sorted(row.keys() - table.names)[: len(table.names)]
    faults = [
        Fault(_("There is no such column.") + did_you_mean(name[:50], table.names), table.name, column=name)
        for name in unknown
    ]
    try:
        record = clean_row(table, row)
    except BadInput as error:
        raise BadInput([*error.faults, *faults]) from None
    if faults:
        raise BadInput(faults)
    return values_of(table, record)


def values_of(table: Table, record: object) -> dict[str, Any]:
    return dict(zip(table.names, table.values_of(record), strict=True))


def data_fields(table: Table) -> list[str]:
    """The model's fields for the table's columns."""
    return [f"{column.name}_id" if column.refers else column.name for column in table.columns]


def fix_quarters(rows: Sequence[Incoming], faults: list[Fault]) -> None:
    """An order with no quarter or due date gets the current quarter, and stays in it as time moves on."""
    empty = [row for row in rows if row.values.get("quarter") == "" and not row.values["due"]]
    current = current_quarter() if empty else ""
    if empty and not current and any(row.values["due"] for row in rows):
        current = periods.quarter_of(today())
    for row in empty:
        row.values["quarter"] = current
        if not current:
            message = _("Give the order's due date or quarter, or first set quarter_start in the settings.")
            faults.append(Fault(message, "orders", row.number, "quarter"))


def keep_quarter(row: Incoming, old: Mapping[str, Any]) -> None:
    """A stored order stays in its quarter unless it is given another, or a new due date."""
    if "quarter" not in row.values or (row.values["quarter"] and "quarter" not in row.omitted):
        return
    due = row.values["due"]
    stays = not due or (due == old["due"] and "quarter" in row.omitted)
    row.values["quarter"] = old["quarter"] if stays else ""


def stamped(table: Table, rows: Sequence[Incoming], user: object) -> dict[str, list[Any]]:
    """For every field of the model but the id, each row's value. By columns, since that is much quicker."""
    fields = data_fields(table)
    fields += [field for field in key_fields(table) if field.startswith(FOLDED)]
    fields += [f"{HOLDERS[table.within]}_id"] if table.within else []
    columns = {field: column_of(rows, field) for field in fields}
    texts = [
        columns[c.name] if c.kind is not Kind.DATE else map(cache(as_text), columns[c.name])
        for c in table.columns
        if not (c.refers or c.numeric or c.choices)
    ]
    words = list(map(fold, map(" ".join, zip(*texts, strict=True)))) if texts else [""] * len(rows)
    return columns | {
        "changed_at": [tick()] * len(rows),
        "changed_by": [str(user or "")] * len(rows),
        "words": words,
    }


def _write(table: Table, rows: list[Incoming], user: object, *, is_stored: bool) -> None:
    """Plain SQL that SQLite and PostgreSQL share: `bulk_create` takes five times as long to build it."""
    if not rows:
        return
    meta, quote = MODELS[table.name]._meta, connection.ops.quote_name
    columns = stamped(table, rows, user) | ({"id": column_of(rows, "id")} if is_stored else {})
    is_sqlite = connection.vendor == "sqlite"
    for field in meta.concrete_fields:
        if isinstance(field, DateField | DecimalField):
            adapted = {own: field.get_db_prep_save(own, connection) for own in set(columns[field.attname])}
            if is_sqlite:  # as its driver would, for each cell
                adapted = {own: None if value is None else str(value) for own, value in adapted.items()}
            columns[field.attname] = list(map(adapted.__getitem__, columns[field.attname]))
    names = list(map(quote, columns))
    insert = f"INSERT INTO {quote(meta.db_table)} ({', '.join(names)}) VALUES"
    blanks = f"({', '.join(['%s'] * len(names))})"
    updates = ", ".join(f"{name} = excluded.{name}" for name in names)
    otherwise = f"ON CONFLICT (id) DO UPDATE SET {updates}" if is_stored else ""
    values = zip(*columns.values(), strict=True)
    with connection.cursor() as cursor:
        if is_sqlite:
            cursor.executemany(f"{insert} {blanks} {otherwise}", list(values))
        while not is_sqlite and (batch := list(islice(values, IN_ONE_QUERY // len(names)))):
            cursor.execute(f"{insert} {', '.join([blanks] * len(batch))} {otherwise}", list(chain(*batch)))


def _upsert(table: Table, rows: list[Incoming], faults: list[Fault], user: object) -> Counts:
    by_key = _add_up(table, link(table, rows, faults), faults)
    _hold_to_limits(table, list(by_key.values()), faults)
    fields = data_fields(table)
    stored = stored_by_key(table, by_key, "id", *fields)
    spelt = [name for name in table.key if name in fields]
    field_of = dict(zip(table.names, fields, strict=True))
    dropped = dict(DroppedOrder.objects.values_list("order_id", "status")) if table.name == "orders" else {}
    new, changed = [], []
    for key, row in by_key.items():
        if (old := stored.get(key)) is None:
            new.append(row)
            continue
        row.values.update(
            {name: old[name] for name in ("id", *spelt, *(field_of[name] for name in row.omitted))}
        )
        if old["id"] in dropped and "status" in row.omitted:
            row.values["status"] = dropped[old["id"]]
        keep_quarter(row, old)
        fix_quarters([row], faults)
        if any(row.values[field] != old[field] for field in fields):
            changed.append(row)
    fix_quarters(new, faults)
    if faults:
        raise BadInput(sorted(faults, key=lambda fault: fault.row or 0))
    if new or changed:
        with keeping_the_past(table, user):
            _write(table, new, user, is_stored=False)
            _write(table, changed, user, is_stored=True)
        mend_links(table)
    return Counts(len(new), len(changed), len(by_key) - len(new) - len(changed))


def _add_up(table: Table, rows: list[Incoming], faults: list[Fault]) -> dict[Any, Incoming]:
    """One row for each key, by the rule for the rows of one file."""
    matched = key_fields(table)
    pairs = zip(table.names, data_fields(table), strict=True)
    alike = {name: field for name, field in pairs if name not in (*table.key, *ADDED_UP)}
    by_key: dict[Any, Incoming] = {}
    for row, key in zip(rows, picked(rows, matched), strict=True):
        first = by_key.setdefault(key, row)
        if first is row:
            continue
        details = {"key": key_text(table, row.values), "row": first.number}
        if not table.adds_up:
            message = _("%(key)s is already on row %(row)s.") % details
            faults.append(Fault(message, table.name, row.number, table.key[-1]))
            continue
        fix_quarters([first, row] if first.values.get("quarter") != row.values.get("quarter") else [], [])
        for name, field in alike.items():
            if row.values[field] != first.values[field]:
                message = _("%(key)s is also on row %(row)s, with another value in this column.") % details
                faults.append(Fault(message, table.name, row.number, name))
        for name in ADDED_UP:
            if row.values.get(name) is not None:
                first.values[name] = (first.values[name] or 0) + row.values[name]
        first.omitted = [name for name in first.omitted if name in row.omitted]
    return by_key


def _hold_to_limits(table: Table, rows: Sequence[Incoming], faults: list[Fault]) -> None:
    """Sums and computed records have met no limit yet, and SQLite stores numbers that it cannot read back."""
    for column in table.columns:
        if column.choices or column.kind not in (Kind.CODE, Kind.TEXT):
            mended: dict[Any, Any] = {}
            for value in set(column_of(rows, column.name)):
                if type(value) is int and column.numeric and max(column.least, 1) <= value <= column.most:
                    continue
                try:
                    if (cleaned := clean_value(column, value)) != value:
                        mended[value] = cleaned
                except BadValue as error:
                    mended[value] = error
            for row in (row for row in rows if row.values[column.name] in mended) if mended else ():
                if isinstance(found := mended[row.values[column.name]], BadValue):
                    faults.append(Fault(str(found), table.name, row.number, column.name))
                else:
                    row.values[column.name] = found
