"""Grids to the records of every table in them, with all that is wrong or worth saying."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from factory.tables.body import read_body
from factory.tables.choosing import choose_sheets
from factory.tables.codes import Codes, Stored
from factory.tables.columns import DASHES
from factory.tables.faults import BadInput, Fault
from factory.tables.grids import Grid
from factory.tables.layout import CROSSED, Layout, find_layout, text_of
from factory.tables.options import Options, Question, Report
from factory.tables.rows import TableReader
from factory.tables.spec import SCHEDULE_TABLES, TABLES, Table
from factory.tables.validate import settings_from
from factory.text import gettext as _


@dataclass
class Reading:
    grids: Sequence[Grid]
    report: Report = field(default_factory=Report)
    chosen: dict[str, list[Grid]] = field(default_factory=dict)
    layouts: list[Layout] = field(default_factory=list)
    tables: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    quarter_start: dt.date | None = None  # or else the schedule's `start`
    is_dated: bool = False  # some order, in the files or stored, has a due date
    wanted: set[str] = field(default_factory=set)  # tables that are named by a code, and missing

    @property
    def filled(self) -> set[str]:
        """The tables that have more than a header."""
        return {name for name, grids in self.chosen.items() if any(len(grid.rows) > 1 for grid in grids)}

    def require(self, names: Collection[str]) -> None:
        """Reports those of these tables that the files lack."""
        if not self.chosen and self.report.obstacles:
            return
        names = self.needed(names) | (self.wanted - self.chosen.keys() if "orders" in names else set())
        for name in TABLES:
            if name in names and name not in self.chosen:
                message = _("This table is missing. Add a file or a sheet named %(table)s.") % {"table": name}
                self.report.faults.append(Fault(message, name))
            elif name in names and not any(grid.rows or grid.trouble for grid in self.chosen[name]):
                message = _("This table is empty. It needs at least its header: %(columns)s.")
                self.report.faults.append(Fault(message % {"columns": ", ".join(TABLES[name].names)}, name))
        if "settings" in names and self.tables.get("settings") is not None and not self._settings_at_fault():
            try:
                settings_from(self.tables["settings"])
            except BadInput as error:
                self.report.faults += error.faults if not self.quarter_start else ()

    def raise_obstacles(self) -> None:
        if obstacles := self.report.obstacles:
            raise BadInput(obstacles)

    def needed(self, names: Collection[str]) -> set[str]:
        """Those of the tables that this kind of factory cannot do without."""
        if self.is_dated:
            named = {TABLES[name].within for name in self.filled if not TABLES[name].loose}
            return {name for name in names if name in (*SCHEDULE_TABLES, *named, *self.wanted)}
        spared = {"funds"} if any(line.workers for line in self.tables.get("lines", ())) else set()
        return set(names) - spared

    def _settings_at_fault(self) -> bool:
        return any(fault.table == "settings" for fault in self.report.obstacles)


def read_grids(
    grids: Sequence[Grid], options: Options, need: Collection[str] = (), stored: Stored = lambda name: ()
) -> Reading:
    """Codes are looked up in the files and among the `stored` records.

    References to a table that neither has are not checked: `require` says once that it is missing.
    """
    reading = Reading(grids)
    reading.chosen = choose_sheets(grids, need, options, reading.report)
    codes = Codes(cache(stored))
    reading.quarter_start = _quarter_start(codes.stored("settings"))
    reading.wanted = codes.wanted
    codes.is_dated = reading.is_dated = _has_due_dates(reading, codes, options)
    for name, table in TABLES.items():
        if name not in reading.chosen:
            continue
        codes.unchecked |= {
            other
            for other in {table.within, *(column.refers for column in table.columns)} - {""}
            if other not in (*reading.chosen, *reading.tables) and not codes.stored(other)
        }
        if name == "orders":
            _read_orders(reading, codes, options)
        else:
            _read_table(reading, table, codes, options)
        if name == "settings":
            reading.quarter_start = _quarter_start(reading.tables[name]) or reading.quarter_start
        elif "code" in table.key:
            codes.add_names(name, reading.tables[name])
    return reading


def referred_by(table: Table) -> set[str]:
    """The tables without which it cannot be read. An empty column needs none: see `Reading.wanted`."""
    always = (c.refers for c in table.columns if c.required or (c.name == "material" and table.within))
    return {table.within, *always} - {""}


def _has_due_dates(reading: Reading, codes: Codes, options: Options) -> bool:
    for grid in reading.chosen.get("orders", ()):
        if grid.rows and not grid.trouble:
            layout = find_layout(grid, TABLES["orders"], options, {})
            rows = grid.rows[layout.first_row :]
            for index in layout.places.get("due", ()):
                if any(text_of(row[index]) not in ("", *DASHES) for row in rows if index < len(row)):
                    return True
    return any(order.due for order in codes.stored("orders"))


def _read_orders(reading: Reading, codes: Codes, options: Options) -> None:
    """A dated factory may keep no list of customers or materials. Its orders' codes are then that list."""
    implied = [
        name
        for name in ("customers", "materials")
        if reading.is_dated
        and name not in (*reading.chosen, *codes.wanted)
        and all(record.name == record.code for record in codes.stored(name))
        and not (name == "materials" and (codes.stored("products") or codes.stored("supplies")))
    ]
    codes.unchecked.update(implied)
    _read_table(reading, TABLES["orders"], codes, options)
    for name in implied:
        codes.unchecked.discard(name)
        codes.wanted.discard(name)
        stored = {record.code for record in codes.stored(name)}
        if new := [code for code in codes.known(name).values() if code not in stored]:
            reading.tables[name] = tuple(TABLES[name].record(code, code) for code in new)


def _read_table(reading: Reading, table: Table, codes: Codes, options: Options) -> None:
    report = reading.report
    reader = TableReader(table, codes, options, report, reading.quarter_start)
    if table.name == "orders":
        products = (*codes.stored("products"), *reading.tables.get("products", ()))
        reader.prices = {(product.style, product.material): product.price for product in products}
    edges = {name: codes.known(name) for name in ("lines", "styles")} if table.name in CROSSED else {}
    for grid in reading.chosen[table.name]:
        body = None
        if isinstance(grid.trouble, Question):
            report.questions.append(grid.trouble)
        elif grid.trouble:
            report.faults.append(grid.trouble)
        elif grid.rows:
            layout = find_layout(grid, table, options, edges)
            reading.layouts.append(layout)
            if grid.encoding:
                report.notes.append(
                    layout.fault(_("Read as %(encoding)s text.") % {"encoding": grid.encoding})
                )
            body = read_body(layout, report)
        if body:
            reader.read(body)
        elif grid.rows or grid.trouble or not codes.stored(table.name):
            codes.unchecked.add(table.name)
    reading.tables[table.name] = reader.finish()


def _quarter_start(settings: Sequence[Any]) -> dt.date | None:
    values = {row.key: row.value for row in settings}
    first = values.get("quarter_start") or values.get("start")
    return dt.date.fromisoformat(first) if first else None
