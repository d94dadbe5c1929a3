"""Turns the codes in incoming rows into the stored rows that they name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import compress
from typing import Any, TypeVar

from django.db.models import OuterRef, Q, Subquery
from django.utils.translation import gettext as _

from factory.models import MODELS, DroppedOrder, Order, Product
from factory.models.base import FOLDED, key_field, key_fields
from factory.store.reading import has_due_dates
from factory.tables.faults import Fault, quoted
from factory.tables.rules import Items
from factory.tables.spec import TABLES, Column, Table, fold
from factory.tables.validate import as_text, did_you_mean

T = TypeVar("T")
IN_ONE_QUERY = 900  # below the least limit that SQLite may set on parameters
MOST_SUGGESTIONS = 20  # each one searches all codes
HOLDERS = {"products": "product", "orders": "order"}  # the field that links a row to the table it is `within`

UNKNOWN = 0  # in place of the id for a code that no row has
# Codes that have no table of their own, and where they are used.
SPELT_ALIKE = {"shop": ("styles", "lines"), "family": ("styles",), "curve": ("curves",)}


@dataclass(slots=True)
class Incoming:
    """A valid row on its way in. `values` holds the columns, and gains the model's other fields."""

    number: int | None
    values: dict[str, Any]
    omitted: Sequence[str] = ()  # columns in which a stored row keeps what it has

    def pick(self, fields: Iterable[str]) -> tuple[Any, ...]:
        return tuple(map(self.values.__getitem__, fields))


def column_of(rows: Iterable[Incoming], field: str) -> list[Any]:
    return [row.values[field] for row in rows]


def picked(rows: Sequence[Incoming], fields: Iterable[str]) -> list[tuple[Any, ...]]:
    """The same as each row's `pick`, but several times faster."""
    return list(zip(*(column_of(rows, field) for field in fields), strict=True))


def chunks(items: Sequence[T], size: int = IN_ONE_QUERY) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def key_text(table: Table, values: dict[str, Any]) -> str:
    return " / ".join(quoted(as_text(values[name])) for name in table.key if values[name] != "")


def stored_by_key(table: Table, keys: Iterable[tuple[Any, ...]], *fields: str) -> dict[Any, dict[str, Any]]:
    """The `fields` of at least the stored rows with these keys, without reading the whole table."""
    matched = key_fields(table)
    found: dict[Any, dict[str, Any]] = {}
    wanted = list({key[0] for key in keys})
    if len(wanted) > IN_ONE_QUERY and not MODELS[table.name].objects.exists():
        return found
    for firsts in chunks(wanted):
        among = Q(**{f"{matched[0]}__in": firsts})
        rows = MODELS[table.name].objects.filter(among | Q(**{matched[0]: None}) if None in firsts else among)
        for row in rows.values(*{*matched, *fields}):
            found[tuple([row[field] for field in matched])] = row
    return found


def link(
    table: Table, rows: list[Incoming], faults: list[Fault], row_id: int | None = None
) -> list[Incoming]:
    """The rows whose codes are all known; the others add to `faults`. `row_id` is the row being edited."""
    for column in table.columns:
        if column.refers:
            faults += _link_codes(table, column, rows)
        elif column.name in table.key and (field := key_field(column)).startswith(FOLDED):
            name, folded = column.name, cache(fold)
            for row in rows:
                row.values[field] = folded(row.values[name])
    links = [key_field(column) for column in table.columns if column.refers]
    rows = [row for row in rows if UNKNOWN not in row.pick(links)] if faults else rows
    for name in SPELT_ALIKE.keys() & table.names:
        _spell_alike(table, name, rows, row_id)
    if table.within == "orders" or (table.name == "orders" and not row_id):
        rows = list(_fill_items(table, rows, faults))
    return list(_link_holders(table, rows, faults)) if table.within else rows


def _link_codes(table: Table, column: Column, rows: list[Incoming]) -> Iterator[Fault]:
    target, field = TABLES[column.refers], key_field(column)
    keys = {code: (fold(code),) for code in {row.values[column.name] for row in rows} if code}
    stored = stored_by_key(target, keys.values(), "id")
    messages = _unknown(target, sorted(code for code, key in keys.items() if key not in stored))
    ids = {"": None, **{code: stored[key]["id"] if key in stored else UNKNOWN for code, key in keys.items()}}
    for row in rows:
        code = row.values[column.name]
        row.values[field] = ids[code]
        if code in messages:
            yield Fault(messages[code], table.name, row.number, column.name)


def _unknown(target: Table, codes: list[str]) -> dict[str, str]:
    known = MODELS[target.name].objects.values_list("code", flat=True)
    return {
        code: _("%(code)s is not in the table %(table)s.") % {"code": quoted(code), "table": target.name}
        + (did_you_mean(code, known) if index < MOST_SUGGESTIONS else "")
        for index, code in enumerate(codes)
    }


def _fill_items(table: Table, rows: list[Incoming], faults: list[Fault]) -> Iterator[Incoming]:
    """A program that knows no items must reach the stored order, and not add its double."""
    fields = (FOLDED, "style_id", "material_id")
    unsaid = [not row.values["item"] and (table.name != "orders" or "item" in row.omitted) for row in rows]
    stored = {}
    if any(unsaid) and Order.objects.exclude(item="").exists():
        keys = [row.pick(fields) for row in compress(rows, unsaid)]
        stored = stored_by_key(TABLES["orders"], keys, "item")
    items = Items((tuple(order[field] for field in fields), order["item"]) for order in stored.values())
    for row, is_unsaid in zip(rows, unsaid, strict=True):
        item = items.meant(row.pick(fields)) if is_unsaid and stored else ""
        if item is None:
            faults.append(Fault(items.doubt(row.pick(fields)), table.name, row.number, "item"))
            continue
        if item:
            row.values |= {"item": item, key_field(table.column("item")): fold(item)}
        yield row


def _link_holders(table: Table, rows: list[Incoming], faults: list[Fault]) -> Iterator[Incoming]:
    holder = TABLES[table.within]
    matched = key_fields(holder)
    spelt = [name for name in holder.key if not holder.column(name).refers]
    keys, field = picked(rows, matched), f"{HOLDERS[holder.name]}_id"
    stored = stored_by_key(holder, keys, "id", *spelt)
    is_loose = table.loose and (any(row.values.get("due") for row in rows) or has_due_dates())
    for row, key in zip(rows, keys, strict=True):
        if found := stored.get(key):
            row.values[field] = found["id"]
            for name in spelt:
                row.values[name] = found[name]
            yield row
        elif is_loose:
            row.values[field] = None
            yield row
        elif holder.name == "products" and not row.values["material"]:
            message = _("A value is needed here, unless the orders have due dates.")
            faults.append(Fault(message, table.name, row.number, "material"))
        else:
            details = {"code": key_text(holder, row.values), "table": holder.name}
            message = _("%(code)s is not in the table %(table)s.") % details
            faults.append(Fault(message, table.name, row.number, spelt[0] if spelt else holder.key[-1]))


def mend_links(written: Table) -> None:
    if written.name == "orders":
        DroppedOrder.objects.exclude(order__status="closed").delete()
    if written.name == "products":  # a dated factory may add one after the rows that name it
        match = Product.objects.filter(style=OuterRef("style"), material=OuterRef("material"))
        for name in [name for name, table in TABLES.items() if table.loose]:
            unlinked = MODELS[name].objects.filter(product=None, material__isnull=False)
            unlinked.update(product=Subquery(match.values("id")))


def _spell_alike(table: Table, name: str, rows: list[Incoming], row_id: int | None) -> None:
    spellings: dict[str, str] = {}
    for source in SPELT_ALIKE[name]:
        others = MODELS[source].objects.exclude(id=row_id or 0 if source == table.name else 0)
        spellings |= {fold(code): code for code in others.values_list(name, flat=True).distinct()}
    for row in rows:
        row.values[name] = spellings.setdefault(fold(row.values[name]), row.values[name])
