"""Database to records."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import fields
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection
from django.db.models import F, QuerySet
from django.utils.timezone import get_default_timezone

from factory import periods, time_zones
from factory.models import MODELS, MovedSupply, Order
from factory.records import Factory, Settings
from factory.store.clock import consistently
from factory.tables.cautions import cautions as find_cautions
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import PLACES, TABLES, Column, Kind, Setting, Table
from factory.tables.validate import as_text, settings_from


def path(column: Column) -> str:
    """Where a query finds the column's value."""
    return f"{column.name}__code" if column.refers else column.name


def cells(table: Table, rows: QuerySet[Any], extra: Iterable[str] = ()) -> Iterator[dict[str, Any]]:
    """Each row's columns by name, as records hold them, and any `extra` fields."""
    extra = tuple(extra)
    names = (*table.names, *extra)
    amounts = [column.name for column in table.columns if column.kind is Kind.NUMBER]
    links = [column.name for column in table.columns if column.refers and not column.required]
    for values in rows.values_list(*map(path, table.columns), *extra):
        row = dict(zip(names, values, strict=True))
        for name in amounts:
            if row[name] is not None:
                row[name] = Decimal(as_text(row[name]))  # without the zeros that the database pads it with
        for name in links:
            row[name] = row[name] or ""
        yield row


def load_table(name: str) -> tuple[Any, ...]:
    """The table's records, in the order they were first stored."""
    table = TABLES[name]
    # Django would convert every cell. Here each different value is converted once, which is much quicker.
    query = MODELS[name].objects.order_by("id").values_list(*map(path, table.columns)).query
    with connection.cursor() as cursor:
        cursor.execute(*query.sql_with_params())
        columns: dict[str, Iterable[Any]] = dict(
            zip(table.names, zip(*cursor.fetchall(), strict=True), strict=False)
        )
    for column in table.columns if columns else ():
        if column.kind is Kind.NUMBER or column.refers:
            meant = {value: _as_held(column, value) for value in set(columns[column.name])}
            columns[column.name] = map(meant.__getitem__, columns[column.name])
    in_order = [columns[field.name] for field in fields(table.record) if field.name in columns]
    return tuple(map(table.record, *in_order)) if columns else ()


def _as_held(column: Column, value: Any) -> Any:
    if column.refers:
        return value or ""
    return None if value is None else Decimal(as_text(round(Decimal(as_text(value)), PLACES)))


def records_by_id(name: str, rows: QuerySet[Any] | None = None) -> dict[int, Any]:
    table = TABLES[name]
    found = cells(table, MODELS[name].objects.order_by("id") if rows is None else rows, ["id"])
    return {row.pop("id"): table.record(**row) for row in found}


def has_due_dates() -> bool:
    """Then the factory needs no products, funds or `quarter_start`."""
    return Order.objects.filter(due__isnull=False).exists()


def load_settings() -> Settings | None:
    """None until a first day is set, or an order has a due date."""
    try:
        return _settings(load_table("settings"))
    except BadInput:
        return None


def stored_settings(today: dt.date) -> Settings:
    """Even before the factory is set up: `today` stands in for a first day that is not given."""
    return settings_from(load_table("settings"), today)


def cautions(orders: Iterable[Any] | None = None) -> list[Fault]:
    """What a planner should see before planning. A caller that has all the `orders` spares their reading."""
    names = ("lines", "funds", "calendar", "curves", "sizes", "products", "supplies", "counts")
    tables: dict[str, Any] = {name: load_table(name) for name in names}
    tables["orders"] = load_table("orders") if orders is None else tuple(orders)
    # Giving one of the two another reference says that both are real.
    pairs = list(MovedSupply.objects.filter(old__folded=F("new__folded")).values_list("old_id", "new_id"))
    supplies = records_by_id("supplies") if pairs else {}
    moved = [(supplies[old], supplies[new]) for old, new in pairs if old in supplies and new in supplies]
    return find_cautions(Factory(stored_settings(today()), **tables), moved)


def load_factory() -> Factory:
    """All tables as they stood at one moment. Raises `BadInput` while `load_settings` gives None."""
    tables: dict[str, Any] = consistently(lambda: {name: load_table(name) for name in TABLES})
    return Factory(_settings(tables.pop("settings")), **tables)


def _settings(rows: tuple[Setting, ...]) -> Settings:
    needs_today = not any(row.key == "quarter_start" for row in rows) and has_due_dates()
    return settings_from(rows, today() if needs_today else None)


def current_quarter() -> str:
    """The quarter of `quarter_start`; empty while there are no settings."""
    settings = load_settings()
    return periods.quarter_of(settings.quarter_start) if settings else ""


def quarters() -> list[str]:
    """The quarters that have orders, and the current one."""
    ordered = Order.objects.values_list("quarter", flat=True).distinct()
    days = Order.objects.filter(quarter="").dates("due", "month")
    start = stored_settings(today()).quarter_start if days else dt.date.min
    return sorted({*ordered, *(periods.fiscal_quarter(day, start) for day in days), current_quarter()} - {""})


def time_zone() -> dt.tzinfo:
    """The factory's; by default the server's own."""
    name = next((row.value for row in load_table("settings") if row.key == "time_zone"), "")
    proper = name and time_zones.proper_name(name)  # release 1.0.0 stored it as typed
    return ZoneInfo(proper) if proper else get_default_timezone()


def today() -> dt.date:
    return dt.datetime.now(time_zone()).date()
