"""Stored rows by id: saving one, which may change its key, and deleting."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory.models import MODELS, Deletion
from factory.models.base import key_fields
from factory.store.checking import check_rules
from factory.store.clock import locked, tick
from factory.store.links import HOLDERS, IN_ONE_QUERY, Incoming, key_text, link, mend_links
from factory.store.reading import cells, has_due_dates
from factory.store.writing import clean, data_fields, fix_quarters, keep_quarter, keeping_the_past, stamped
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import TABLES, Table
from factory.tables.validate import as_text


class Conflict(BadInput):
    """Valid in itself, but at odds with what is stored."""


class Missing(LookupError):
    """No row has that id."""


@dataclass(frozen=True, slots=True)
class Use:
    """`count` rows of `table` depend on something."""

    table: Table
    count: int

    def __str__(self) -> str:
        text = ngettext("%(count)s row of %(table)s", "%(count)s rows of %(table)s", self.count)
        return text % {"count": f"{self.count:,}", "table": self.table.name}


def load_row(name: str, row_id: int) -> dict[str, Any]:
    """The row's columns, with `id`, `changed_at` and `changed_by`. Raises `Missing`."""
    rows = MODELS[name].objects.filter(id=row_id)
    for row in cells(TABLES[name], rows, ("id", "changed_at", "changed_by")):
        return row
    raise Missing


def save_row(
    name: str,
    values: Mapping[str, object],
    row_id: int | None = None,
    user: object = None,
    seen: dt.datetime | None = None,
) -> int:
    """Adds a row, or changes the given columns of row `row_id`, and returns the id.

    With `seen`, the row's stamp when the user opened it, a later change by someone else is a `Conflict`.
    """
    table = TABLES[name]
    with locked():
        old = {} if row_id is None else load_row(name, row_id)
        if seen and old["changed_at"] != seen:
            who = old["changed_by"] or _("Someone else")
            raise Conflict([Fault(_("%(who)s changed this row after you opened it.") % {"who": who}, name)])
        row = _checked(table, values, old)
        stored = MODELS[name].objects.filter(id=row_id or 0)
        if stored.filter(**{field: row.values[field] for field in data_fields(table)}).exists():
            return int(old["id"])
        if old and not stored.filter(**_exact_key(table, row)).exists():
            _release_key(table, stored)
        instance = MODELS[name](id=row_id, **{f: own for f, (own,) in stamped(table, [row], user).items()})
        with keeping_the_past(table, user):
            instance.save()
        mend_links(table)
        check_rules({name: [row]})
        return int(instance.id)


def uses(name: str, rows: QuerySet[Any]) -> list[Use]:
    """What depends on any of the rows."""
    found: dict[str, QuerySet[Any]] = {}  # a row may use them in two columns, and counts once
    for table, _link, dependants in _users(TABLES[name], rows):
        found[table.name] = found[table.name] | dependants if table.name in found else dependants
    return [Use(TABLES[other], count) for other, own in found.items() if (count := own.count())]


def used_rows(name: str, rows: QuerySet[Any]) -> QuerySet[Any]:
    """Those of the rows that something depends on."""
    used = Q(id__in=[])
    for _table, field, dependants in _users(TABLES[name], rows):
        used |= Q(id__in=dependants.values(field))
    return rows.filter(used)


def delete(name: str, rows: QuerySet[Any]) -> int:
    """Deletes all the rows of a query, or none if any is in use. Returns how many."""
    table = TABLES[name]
    with locked():
        _refuse_if_needed(table, rows, uses(name, rows), _("It cannot be deleted: it is used by %(uses)s."))
        if count := rows.count():
            erase(table, rows)
            check_rules({name: ()}, Conflict)
        return count


def erase(table: Table, rows: QuerySet[Any]) -> None:
    """Deletes rows that nothing uses, and notes them for the change feed. Call it only while `locked`."""
    stamp = tick()
    if table.name == "orders":
        _note_deletions(TABLES["sizes"], MODELS["sizes"].objects.filter(order__in=rows.values("id")), stamp)
    _note_deletions(table, rows, stamp)
    with keeping_the_past(table):
        rows.delete()


def _checked(table: Table, values: Mapping[str, object], old: dict[str, Any]) -> Incoming:
    kept = {name: old[name] for name in table.names if old and name not in values}
    row = Incoming(None, clean(table, kept | dict(values)), [n for n in table.names if n not in values])
    if old:
        keep_quarter(row, old)
    faults: list[Fault] = []
    fix_quarters(link(table, [row], faults, old.get("id")), faults)
    if faults:
        raise BadInput(faults)
    key = {field: row.values[field] for field in key_fields(table)}
    if other := MODELS[table.name].objects.filter(**key).exclude(id=old.get("id", 0)).first():
        details = {
            "key": key_text(table, load_row(table.name, other.id)),
            "table": table.name,
            "id": other.id,
        }
        message = _("%(key)s is already in the table %(table)s, with the id %(id)s.") % details
        raise Conflict([Fault(message, table.name, column=table.key[0])])
    return row


def _exact_key(table: Table, row: Incoming) -> dict[str, Any]:
    pairs = zip(table.names, data_fields(table), strict=True)
    return {field: row.values[field] for name, field in pairs if name in table.key}


def _release_key(table: Table, row: QuerySet[Any]) -> None:
    """A new code carries over to the rows that use it, so to a client they change too."""
    found = _dependants(table, row) if table.name in HOLDERS else ()
    holding = [Use(other, count) for other, _link, rows in found if (count := rows.count())]
    _refuse_if_needed(table, row, holding, _("It cannot become another one: it is used by %(uses)s."))
    stamp = tick()
    _note_deletions(table, row, stamp)
    for other, field, dependants in _dependants(table, row):
        if field in other.key:
            _note_deletions(other, dependants, stamp)
        dependants.update(changed_at=stamp)


def _refuse_if_needed(table: Table, rows: QuerySet[Any], found: list[Use], message: str) -> None:
    if table.name == "settings" and rows.filter(key="quarter_start").exists() and not has_due_dates():
        raise Conflict([Fault(_("Every plan needs quarter_start. Change its value instead."), table.name)])
    if found:
        raise Conflict([Fault(message % {"uses": ", ".join(map(str, found))}, table.name)])


def _users(table: Table, rows: QuerySet[Any]) -> Iterator[tuple[Table, str, QuerySet[Any]]]:
    """What keeps the rows from being deleted. An order's sizes are a part of it, and go with it."""
    for other, field, dependants in _dependants(table, rows):
        if (table.name, other.name) != ("orders", "sizes"):
            yield other, field, dependants


def _dependants(table: Table, rows: QuerySet[Any]) -> Iterator[tuple[Table, str, QuerySet[Any]]]:
    for other in TABLES.values():
        fields = [column.name for column in other.columns if column.refers == table.name]
        for field in [HOLDERS[table.name]] if other.within == table.name else fields:
            yield other, field, MODELS[other.name].objects.filter(**{f"{field}__in": rows.values("id")})


def _note_deletions(table: Table, rows: QuerySet[Any], stamp: dt.datetime) -> None:
    deletions = (
        Deletion(
            table=table.name,
            row_id=row["id"],
            key={name: as_text(row[name]) for name in table.key},
            deleted_at=stamp,
        )
        for row in cells(table, rows, ["id"])
    )
    Deletion.objects.bulk_create(deletions, batch_size=IN_ONE_QUERY)
