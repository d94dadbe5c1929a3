"""A table's values to records: codes, links to other tables, rows that share a key, and rows with faults."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse
from typing import Any

from factory import periods
from factory.tables.body import Body
from factory.tables.context import Context
from factory.tables.faults import BadInput, BadValue, Fault, quoted
from factory.tables.grids import address
from factory.tables.layout import text_of
from factory.tables.left_out import BadRow, cells_of, why
from factory.tables.spec import ADDED_UP, MOST_DAYS, SETTINGS, TABLES, Column, Kind, Table, fold
from factory.tables.statuses import STATUS_COLUMNS, read_statuses
from factory.tables.validate import as_text, clean_value, make_record, setting_key
from factory.tables.values import SheetValues, Values
from factory.text import gettext as _

Key = tuple[Any, ...]
Problems = dict[str, BadValue]  # of one row, by column


@dataclass
class Part:
    """One sheet's rows on their way to records."""

    sheet: SheetValues
    columns: dict[str, Values]  # the table's own
    problems: dict[int, Problems] = field(default_factory=lambda: defaultdict(dict))

    def find_problems(self, columns: dict[str, Values]) -> None:
        for name, values in columns.items():
            if any(issubclass(kind, BadValue) for kind in set(map(type, values))):
                for at, value in enumerate(values):
                    if isinstance(value, BadValue):
                        self.problems[at][name] = value


class TableReader:
    """Gathers one table's records from any number of sheets."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context, self.codes, self.report = table, context, context.codes, context.report
        self.records: dict[Key, Any] = {}
        self.given: set[str] = set()  # the columns that the files speak of
        self.bad_rows: list[BadRow] = []
        self._firsts: dict[Key, tuple[Body, int]] = {}
        self._added: dict[Key, list[int]] = {}  # the rows that were added to the first
        self._repeats: list[tuple[Body, int]] = []

    def read(self, sheets: Sequence[SheetValues]) -> tuple[Any, ...]:
        parts = [self._part(sheet) for sheet in sheets]
        self._complete(parts)
        for part in parts:
            self._link(part)
            self._keep_rows(part)
            self._report_problems(part)
        self._say_what_was_merged()
        if self.context.options.skip_bad_rows:
            self.codes.keep_only(self.table, self.records)
        return tuple(self.records.values())

    def fault_about(self, record: Any, column: str, message: str) -> Fault | None:
        """None if the record is not from these sheets."""
        first = self._firsts.get(self.table.key_of(record))
        return first and first[0].fault(message, first[1], column)

    def _part(self, sheet: SheetValues) -> Part:
        self.given.update(sheet.body.cells)
        if self.table.name == "settings":
            part = Part(sheet, self._settings(sheet))
        else:
            if sheet.body.layout.grid.is_typed:  # such a line has no funds, so it would have no hours
                sheet.columns["workers"] = replace(sheet.columns["workers"], required=True)
            part = Part(sheet, {column.name: self._resolved(sheet, column) for column in self.table.columns})
            side = {name: sheet[name] for name in ("unit", "pack", "currency", "until") if name in sheet}
            part.find_problems(side)
            if any(name in sheet for name in STATUS_COLUMNS):
                self._cancel(part)
        part.find_problems(part.columns)
        return part

    def _complete(self, parts: Sequence[Part]) -> None:
        """For what needs the rows of all sheets at once."""

    def _resolved(self, sheet: SheetValues, column: Column) -> Values:
        values = sheet[column.name]
        if column.kind is not Kind.CODE or column.name not in sheet:
            return values
        resolve = self.codes.resolver(self.table, column)
        codes = {
            code: resolve(code) if code and isinstance(code, str) else code for code in dict.fromkeys(values)
        }
        return list(map(codes.__getitem__, values))

    def _settings(self, sheet: SheetValues) -> dict[str, Values]:
        """Each value is a column of its own, of the kind that its key has."""
        cells = sheet.body.cells
        keys = [setting_key(text_of(cell)) or BadValue(_("A value is needed here.")) for cell in cells["key"]]
        values = []
        for at, (key, cell) in enumerate(zip(keys, cells["value"], strict=True)):
            column = SETTINGS.get(key) if isinstance(key, str) else None
            value = sheet.distinct(column, [cell], "value", at)[cell] if column else ""
            values.append(BadValue(f"{key}: {value}") if type(value) is BadValue else value)
        return {"key": keys, "value": values}

    def _cancel(self, part: Part) -> None:
        """A cancelled row counts as 0, which also takes back what an earlier import stored for it."""
        statuses = read_statuses(part.sheet)
        part.find_problems({"status": statuses})
        rows = [at for at, status in enumerate(statuses) if status == "cancelled"]
        for at in rows:
            part.columns["quantity"][at] = 0
            if "hours" in part.columns:
                part.columns["hours"][at] = None
        if rows:
            message = _("This row is cancelled, so it counts as 0. Such rows in all: %(count)s.")
            self.report.notes.append(
                part.sheet.body.fault(message % {"count": len(rows)}, rows[0], "quantity")
            )

    def _link(self, part: Part) -> None:
        """Checks each row's product or order. A faulty one still counts, so that its users are not blamed."""
        table, within, columns = self.table, self.table.within, part.columns
        if table.name in ("products", "orders"):
            self.codes.keys_of(table.name).update(zip(*(columns[name] for name in table.key), strict=True))
        if not within or within in self.codes.unchecked or (table.loose and self.codes.is_dated):
            return
        names = TABLES[within].key
        keys = list(zip(*(columns[name] for name in names), strict=True))
        unlinked = set(filterfalse(self._is_linked, set(keys)))
        for at, key in enumerate(keys) if unlinked else ():
            if key in unlinked and not any(isinstance(code, BadValue) for code in key):
                part.problems[at] |= self._unmatched(dict(zip(names, key, strict=True)))

    def _is_linked(self, key: Key) -> bool:
        return key in self.codes.keys_of(self.table.within)

    def _unmatched(self, key: dict[str, str]) -> Problems:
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

    def _keep_rows(self, part: Part) -> None:
        for at, row in enumerate(zip(*part.columns.values(), strict=True)):
            if not part.problems.get(at):
                part.problems[at] = self._keep(dict(zip(part.columns, row, strict=True)), part, at)

    def _report_problems(self, part: Part) -> None:
        body = part.sheet.body
        refused: dict[tuple[int, int | None], list[Fault]] = {
            (row, None): [body.layout.fault(message, row)] for row, message in body.refused.items()
        }
        for at, problems in sorted(part.problems.items()):
            if faults := [
                body.fault(str(p), at, name) for name, p in problems.items() if type(p) is BadValue
            ]:
                refused[body.rows[at], at] = faults
        # A cross table's header belongs to many rows, and its fault is said once.
        faults = list(dict.fromkeys(fault for found in refused.values() for fault in found))
        if self.table.name == "settings" or body.layout.grid.is_typed:
            self.report.faults += faults
            return
        self.bad_rows += [self._bad_row(part, row, at, found) for (row, at), found in refused.items()]
        self.report.row_faults += faults
        self.report.faults += () if self.context.options.skip_bad_rows else faults

    def _bad_row(self, part: Part, row: int, at: int | None, faults: list[Fault]) -> BadRow:
        body = part.sheet.body
        read = {} if at is None else {name: values[at] for name, values in part.columns.items()}
        texts = {name: as_text(value) for name, value in read.items() if not isinstance(value, BadValue)}
        key = {name: texts[name] for name in self.table.key if name in texts}
        sheet, cells = body.layout.grid.name, cells_of(body, row, at)
        given = {address(row, index): text_of(cell) for index, cell in enumerate(body.layout.grid.rows[row])}
        shown = tuple((fault, given.get(fault.cell, "")) for fault in faults)
        quantity = texts.get("quantity", "")
        return BadRow(self.table.name, sheet, row + 1, key, quantity, why(faults), cells, shown)

    def _keep(self, row: dict[str, Any], part: Part, at: int) -> Problems:
        try:
            for one in self._days(row, part.sheet["until"][at]) if "until" in part.sheet else (row,):
                if problems := self._keep_record(make_record(self.table, one), part.sheet.body, at):
                    return problems
        except BadInput as error:
            return {fault.column: BadValue(fault.message) for fault in error.faults}
        return {}

    def _days(self, row: dict[str, Any], last: dt.date | None) -> Iterator[dict[str, Any]]:
        """A holiday from one date to another is a row for each day."""
        days = (last - row["date"]).days if last else 0
        if not 0 <= days <= MOST_DAYS:
            message = _("The last day must be within a year after the first.")
            raise BadInput([Fault(message, column="until")])
        return (row | {"date": row["date"] + dt.timedelta(day)} for day in range(days + 1))

    def _keep_record(self, record: Any, body: Body, at: int) -> Problems:
        table = self.table
        key = table.key_of(record)
        if key not in self.records:
            self.records[key], self._firsts[key] = record, (body, at)
            return {}
        other, first = self._firsts[key]
        where = str(other.rows[first] + 1) + ("" if other is body else f" ({other.layout.grid.name})")
        if table.adds_up:
            if "size" not in body.cells or table.name == "sizes":
                self._added.setdefault(key, []).append(body.rows[at])
            return self._add_up(key, record, where)
        if record == self.records[key]:
            self._repeats.append((body, at))
            return {}
        message = _("%(key)s is repeated with other values: row %(row)s has it already.")
        words = {"key": ", ".join(quoted(as_text(part)) for part in key if part != ""), "row": where}
        return {[name for name in table.key if name in body.cells][-1]: BadValue(message % words)}

    def _add_up(self, key: Key, record: Any, where: str) -> Problems:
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
            elif before != now and self._meaning(column, before) != self._meaning(column, now):
                message = _("Row %(row)s has the same reference and product with %(other)s here.")
                return {column.name: BadValue(message % {"row": where, "other": quoted(as_text(before))})}
        self.records[key] = replace(first, **changes)
        return {}

    def _meaning(self, column: Column, value: object) -> object:
        if column.kind is Kind.QUARTER and not value and (first := self.context.first_day):
            return periods.quarter_of(first)
        return value

    def _say_what_was_merged(self) -> None:
        for key, rows in self._added.items():
            body, at = self._firsts[key]
            listed = ", ".join(str(row + 1) for row in [body.rows[at], *rows[:9]]) + (
                ", ..." if rows[9:] else ""
            )
            message = _("Rows %(rows)s have the same key and were added up: %(total)s in all.")
            total = as_text(self.records[key].quantity)
            self.report.notes.append(body.fault(message % {"rows": listed, "total": total}, at, "quantity"))
        if self._repeats:
            body, at = self._repeats[0]
            message = _("This row repeats an earlier one, and counts once. Such rows in all: %(count)s.")
            self.report.notes.append(body.fault(message % {"count": len(self._repeats)}, at))
