"""A table's cells to records: values, codes, money into pieces, and rows that share a key."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from factory import periods
from factory.tables.body import Body
from factory.tables.codes import Codes
from factory.tables.columns import ColumnReader, Undecided, marks_shown
from factory.tables.faults import BadInput, BadValue, Fault, quoted
from factory.tables.grids import Cell
from factory.tables.headers import columns_of
from factory.tables.layout import text_of
from factory.tables.options import Options, Report
from factory.tables.spec import ADDED_UP, SETTINGS, TABLES, Column, Kind, Table, fold
from factory.tables.validate import as_text, clean_value, make_record, setting_key
from factory.text import gettext as _

Key = tuple[Any, ...]


@dataclass
class TableReader:
    """Gathers one table's records from any number of sheets."""

    table: Table
    codes: Codes
    options: Options
    report: Report
    quarter_start: dt.date | None = None
    prices: Mapping[Key, Decimal] = field(default_factory=dict)
    records: dict[Key, Any] = field(default_factory=dict)
    _firsts: dict[Key, tuple[Body, int]] = field(default_factory=dict)
    _added: dict[Key, list[int]] = field(default_factory=dict)  # the rows that were added to the first

    def read(self, body: Body) -> None:
        table = self.table
        if table.name == "settings":
            columns = self._settings(body)
        else:
            columns = {column.name: self._values(body, column) for column in columns_of(table)}
        if table.name == "orders":
            self._to_pieces(columns, body)
        problems_at: dict[int, dict[str, BadValue]] = defaultdict(dict)
        for name, values in columns.items():
            for at in [at for at, value in enumerate(values) if isinstance(value, BadValue)]:
                problems_at[at][name] = values[at]
        columns = {name: columns[name] for name in table.names}
        self._link(columns, problems_at)
        faults: dict[Fault, None] = {}  # a cross table's header belongs to many rows
        for at, row in enumerate(zip(*columns.values(), strict=True)):
            problems = problems_at.get(at) or self._keep(dict(zip(columns, row, strict=True)), body, at)
            for name, problem in problems.items():
                if not isinstance(problem, Undecided):
                    faults[body.fault(str(problem), at, name)] = None
        self.report.faults += faults

    def finish(self) -> tuple[Any, ...]:
        for key, rows in self._added.items():
            body, at = self._firsts[key]
            listed = ", ".join(str(row + 1) for row in [body.rows[at], *rows[:9]]) + (
                ", ..." if rows[9:] else ""
            )
            message = _("Rows %(rows)s have the same key and were added up: %(total)s in all.")
            total = as_text(self.records[key].quantity)
            self.report.notes.append(body.fault(message % {"rows": listed, "total": total}, at, "quantity"))
        return tuple(self.records.values())

    def _values(self, body: Body, column: Column) -> list[Any]:
        if column.name == "quantity" and "value" in body.cells:
            column = replace(column, required=False, default=None)
        if column.name not in body.cells:
            return [column.default] * len(body.rows)
        cells = body.cells[column.name]
        values = self._read(body, column, column.name, cells, 0)
        if column.kind is Kind.CODE:
            resolve = self.codes.resolver(self.table, column)
            values |= {cell: resolve(code) for cell, code in values.items() if code and isinstance(code, str)}
        return [values[cell] for cell in cells]

    def _read(
        self, body: Body, column: Column, name: str, cells: Sequence[Cell], start: int
    ) -> dict[Cell, Any]:
        numeric = [c.name for c in columns_of(self.table) if c.numeric or c.name == "value"]
        reader = ColumnReader(
            column,
            f"{self.table.name}.{column.name}",
            body.layout.grid,
            self.options,
            self.report,
            place=lambda cell: body.fault("", start + cells.index(cell), name),
            sheet_marks=lambda: marks_shown(cell for other in numeric for cell in body.cells.get(other, ())),
            near=self.quarter_start,
        )
        return reader.read(cells)

    def _settings(self, body: Body) -> dict[str, list[Any]]:
        """Each value is a column of its own, of the kind that its key has."""
        keys = [
            setting_key(text_of(cell)) or BadValue(_("A value is needed here.")) for cell in body.cells["key"]
        ]
        values = []
        for at, (key, cell) in enumerate(zip(keys, body.cells["value"], strict=True)):
            column = SETTINGS.get(key) if isinstance(key, str) else None
            value = self._read(body, column, "value", [cell], at)[cell] if column else ""
            values.append(BadValue(f"{key}: {value}") if type(value) is BadValue else value)
        return {"key": keys, "value": values}

    def _to_pieces(self, columns: dict[str, list[Any]], body: Body) -> None:
        """An order's value counts only where it has no quantity. Afterwards `value` holds only faults."""
        quantities, values = columns["quantity"], columns["value"]
        for at, quantity in enumerate(quantities):
            value, values[at] = values[at], None
            if quantity is None:
                price = self.prices.get((columns["style"][at], columns["material"][at]))
                if price is None and self.codes.is_dated:  # no product, and no fault for that
                    price = Decimal(0)
                try:
                    quantities[at] = self._pieces(value, price, body, at)
                except BadValue as error:
                    values[at] = error

    def _pieces(self, value: Decimal | BadValue | None, price: Decimal | None, body: Body, at: int) -> int:
        if isinstance(value, BadValue):
            raise value
        if value is None:
            raise BadValue(_("A quantity or a value is needed here."))
        if price is None:  # the product has a fault of its own
            raise Undecided
        if not price:
            raise BadValue(_("The product's price is 0, so its value gives no number of pieces."))
        pieces: int = clean_value(
            self.table.column("quantity"), (value / price).to_integral_value(ROUND_HALF_UP)
        )
        if abs(pieces * price - value) >= min(price / 100, Decimal("0.005")):
            message = _(
                "%(value)s at %(price)s a piece is %(exact)s pieces; rounded to %(pieces)s, worth %(worth)s."
            )
            figures = {"value": value, "price": price, "pieces": pieces, "worth": pieces * price}
            figures["exact"] = round(value / price, 3)
            words = {name: as_text(figure) for name, figure in figures.items()}
            self.report.notes.append(body.fault(message % words, at, "value"))
        return pieces

    def _link(self, columns: dict[str, list[Any]], problems_at: dict[int, dict[str, BadValue]]) -> None:
        """Checks each row's product or order. A faulty one still counts, so that its users are not blamed."""
        table, within = self.table, self.table.within
        if table.name in ("products", "orders"):
            self.codes.keys_of(table.name).update(zip(*(columns[name] for name in table.key), strict=True))
        if not within or within in self.codes.unchecked or (table.loose and self.codes.is_dated):
            return
        names, known = TABLES[within].key, self.codes.keys_of(within)
        for at, key in enumerate(zip(*(columns[name] for name in names), strict=True)):
            if key not in known and not any(isinstance(part, BadValue) for part in key):
                problems_at[at] |= self._unmatched(dict(zip(names, key, strict=True)))

    def _unmatched(self, key: dict[str, str]) -> dict[str, BadValue]:
        words = {name: quoted(code) for name, code in key.items()}
        if "reference" not in key and not key["material"]:
            return {"material": BadValue(_("A value is needed here."))}
        if "reference" not in key:
            message = _("The style %(style)s in the material %(material)s is not in products.")
            return {"material": BadValue(message % words)}
        message = _("Orders has no %(reference)s for the style %(style)s in the material %(material)s.")
        if key["item"]:
            words["reference"] += " " + _("with the item %(item)s") % words
        is_known = fold(key["reference"]) in self.codes.known("orders.reference")
        hint = "" if is_known else self.codes.suggestion("orders.reference", key["reference"])
        return {"reference": BadValue(message % words + hint)}

    def _keep(self, row: dict[str, Any], body: Body, at: int) -> dict[str, BadValue]:
        table = self.table
        try:
            record = make_record(table, row)
        except BadInput as error:
            return {fault.column: BadValue(fault.message) for fault in error.faults}
        key = table.key_of(record)
        if key not in self.records:
            self.records[key], self._firsts[key] = record, (body, at)
            return {}
        other, first = self._firsts[key]
        where = str(other.rows[first] + 1) + ("" if other is body else f" ({other.layout.grid.name})")
        if not table.adds_up:
            message = _("%(key)s is repeated: row %(row)s has it already.")
            words = {"key": ", ".join(quoted(as_text(part)) for part in key), "row": where}
            return {table.key[-1]: BadValue(message % words)}
        self._added.setdefault(key, []).append(body.rows[at])
        return self._add_up(key, record, where)

    def _add_up(self, key: Key, record: Any, where: str) -> dict[str, BadValue]:
        first, changes = self.records[key], {}
        for column in self.table.columns:
            before, now = getattr(first, column.name), getattr(record, column.name)
            if column.name in ADDED_UP and None in (before, now):
                # Hours for a part of the pieces would make the line look faster than it is.
                without = first if before is None else record
                changes[column.name] = None if without.quantity else now if before is None else before
            elif column.name in ADDED_UP:
                try:
                    changes[column.name] = clean_value(column, before + now)
                except BadValue as error:
                    return {column.name: BadValue(_("Added to row %(row)s:") % {"row": where} + f" {error}")}
            elif self._meaning(column, before) != self._meaning(column, now):
                message = _("Row %(row)s has the same reference and product with %(other)s here.")
                return {column.name: BadValue(message % {"row": where, "other": quoted(as_text(before))})}
        self.records[key] = replace(first, **changes)
        return {}

    def _meaning(self, column: Column, value: object) -> object:
        if column.kind is Kind.QUARTER and not value and self.quarter_start:
            return periods.quarter_of(self.quarter_start)
        return value
