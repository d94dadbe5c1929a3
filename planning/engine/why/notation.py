"""Changes as plain values, the same for forms, the API and stored jobs: `{"kind": "hours", "line": ...}`."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

from factory.records import PlanInput
from factory.tables.faults import BadInput, BadValue, Fault, quoted
from factory.tables.spec import MOST_AMOUNT, TABLES, Column, Kind, fold
from factory.tables.validate import as_text, clean_value, did_you_mean
from factory.text import gettext as _
from factory.text import gettext_noop
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.why import changes
from planning.engine.why.changes import Change
from planning.engine.why.shift_changes import MoveWorkers, SetShift


def _columns(table: str, *names: str) -> tuple[Column, ...]:
    return tuple(TABLES[table].column(name) for name in names)


_LINE, _MONTH, _HOURS = _columns("funds", "line", "month", "hours")
_MATERIAL, _DATE, _AMOUNT = _columns("supplies", "material", "date", "quantity")
_ANY_LINE = replace(_LINE, required=False)
_PERCENT = Column("percent", Kind.NUMBER, gettext_noop("Percent"), least=-100, most=1000, places=2)
_TO_DATE = replace(_DATE, name="to_date", label=gettext_noop("New date"))
_TO_LINE = replace(_LINE, name="to_line", label=gettext_noop("To line"))
_SHIFT = replace(TABLES["calendar"].column("shift_hours"), name="hours")
_WORKERS = Column("workers", Kind.WHOLE, gettext_noop("Workers"), most=100_000, positive=True)
_ORDER = _columns("orders", "customer", "style", "material", "quantity", "due")
_DUE = replace(TABLES["orders"].column("due"), required=True)

KINDS: Mapping[str, tuple[type[Change], tuple[Column, ...]]] = {
    "hours": (changes.Hours, (_LINE, _MONTH, replace(_HOURS, least=-_HOURS.most))),
    "percent": (changes.Percent, (_ANY_LINE, replace(_MONTH, required=False), _PERCENT)),
    "cloth": (changes.Cloth, (_MATERIAL, _DATE, replace(_AMOUNT, least=-MOST_AMOUNT))),
    "move_cloth": (changes.MoveCloth, (_MATERIAL, _DATE, _TO_DATE, _AMOUNT)),
    "order": (changes.RushOrder, _ORDER),
    "due": (changes.SetDue, (*_columns("orders", "reference", "item"), _DUE)),
    "shift": (SetShift, (_ANY_LINE, _DATE, _TO_DATE, _SHIFT)),
    "move_workers": (MoveWorkers, (_LINE, _TO_LINE, _DATE, _TO_DATE, _WORKERS)),
    "pin": (changes.SetPin, _columns("pins", "month", "style", "material", "quantity")),
    "release_pin": (changes.ReleasePin, (*_columns("pins", "month", "style", "material"), _ANY_LINE)),
    "lift_ban": (changes.LiftBan, (_LINE, _MATERIAL)),
    "rate": (changes.SetRate, _columns("rates", "line", "style", "minutes")),
}
_NAMES = {record: kind for kind, (record, _columns_) in KINDS.items()}


def write_changes(rows: Iterable[Change]) -> list[dict[str, Any]]:
    return [
        {"kind": _NAMES[type(row)]} | {field.name: _plain(getattr(row, field.name)) for field in fields(row)}
        for row in rows
    ]


def _plain(value: object) -> object:
    """Amounts have at most 15 digits, which a float holds."""
    if isinstance(value, int | Decimal):
        return int(value) if value == int(value) else float(value)
    return as_text(value)


def read_changes(tables: PlanInput, rows: Iterable[Mapping[str, Any]]) -> list[Change]:
    """Changes that can be made to the tables in this order. Raises `BadInput` with every row's fault."""
    codes = {
        table: {fold(record.code): record.code for record in getattr(tables, table)}
        for table in ("customers", "lines", "materials", "styles")
    }
    read, faults = [], []
    for number, row in enumerate(rows, 1):
        try:
            read.append(_change(tables, codes, row))
            tables = read[-1].apply(tables)
        except BadValue as error:
            faults.append(Fault(str(error), "changes", number))
        except BadInput as error:
            faults += [replace(fault, table="changes", row=number) for fault in error.faults]
    if faults:
        raise BadInput(faults)
    return read


def _change(tables: PlanInput, codes: Mapping[str, Mapping[str, str]], row: Mapping[str, Any]) -> Change:
    if (kind := str(row.get("kind"))) not in KINDS:
        message = _("The kind must be one of %(kinds)s.") % {"kinds": ", ".join(KINDS)}
        raise BadInput([Fault(message, column="kind")])
    record, columns = KINDS[kind]
    known = {"kind", *(column.name for column in columns)}
    faults = [
        Fault(_("A change of this kind has no such field."), column=key) for key in row if key not in known
    ]
    values = {}
    for column in columns:
        try:
            values[column.name] = _value(tables, codes, column, row.get(column.name))
        except BadValue as error:
            faults.append(Fault(str(error), column=column.name))
    if faults:
        raise BadInput(faults)
    product = (values.get("style"), values.get("material"))
    if all(product) and product not in known_products(tables):
        raise BadInput([Fault(_("That style is not sold in that material."), column="material")])
    return record(**values)


def known_products(tables: PlanInput) -> set[ProductKey]:
    """An order needs no row in the products table."""
    return {*map(product_key, tables.products), *map(product_key, tables.orders)}


def _value(tables: PlanInput, codes: Mapping[str, Mapping[str, str]], column: Column, given: object) -> Any:
    value = clean_value(column, given)
    if value and column.refers:
        if fold(value) not in codes[column.refers]:
            hint = did_you_mean(value, codes[column.refers].values())
            raise BadValue(_("The plan's data has no %(code)s.") % {"code": quoted(value)} + hint)
        return codes[column.refers][fold(value)]
    if value and column.kind is Kind.MONTH and value not in tables.horizon.months:
        raise BadValue(_("%(month)s is not a month of this plan.") % {"month": value})
    return value
