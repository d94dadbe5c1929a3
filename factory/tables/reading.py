"""Grids to the records of every table in them, with all that is wrong or worth saying."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from factory.tables import rules
from factory.tables.amendments import typed_lines, typed_settings, with_mended_cells
from factory.tables.body import Body, read_body
from factory.tables.choosing import choose_sheets
from factory.tables.codes import Codes, Stored
from factory.tables.context import Context
from factory.tables.curve_sheets import days_between, usual_curve
from factory.tables.faults import BadInput, Fault
from factory.tables.grids import Grid
from factory.tables.layout import CROSSED, Layout, find_layout
from factory.tables.left_out import BadRow
from factory.tables.masters import MADE_TABLES, Masters
from factory.tables.options import Options, Question, Report
from factory.tables.order_rows import OrderReader
from factory.tables.order_values import OrderSheet
from factory.tables.rows import TableReader
from factory.tables.shipment_rows import ShipmentReader
from factory.tables.skills import ticks_to_rates
from factory.tables.spec import SCHEDULE_TABLES, TABLES, Table
from factory.tables.unused import ask_about_unused
from factory.tables.validate import settings_from
from factory.tables.values import SheetValues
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
    columns: dict[str, set[str]] = field(default_factory=dict)  # by table, those that the files speak of
    made: dict[str, bool] = field(default_factory=dict)  # tables that the orders add to; True if only they do
    bad_rows: list[BadRow] = field(default_factory=list)  # left out of `tables`
    readers: dict[str, TableReader] = field(default_factory=dict)  # of the tables with rules that span rows
    has_unread_orders: bool = False  # so it is not known yet which other tables are needed

    def add(self, name: str, records: Sequence[Any]) -> None:
        """They outrank those with the same key that the table has."""
        if earlier := self.tables.get(name):
            records = list({TABLES[name].key_of(row): row for row in (*earlier, *records)}.values())
        self.tables[name] = tuple(records)

    @property
    def filled(self) -> set[str]:
        """The tables that have more than a header."""
        return {name for name, grids in self.chosen.items() if any(len(grid.rows) > 1 for grid in grids)}

    def require(self, names: Collection[str]) -> None:
        """Reports those of these tables that the files lack."""
        if (not self.chosen or self.has_unread_orders) and self.report.obstacles:
            return
        names = self.needed(names) | (self.wanted - self.chosen.keys() if "orders" in names else set())
        for name in TABLES:
            if name not in names or name in self.made or self.tables.get(name):
                continue
            if name not in self.chosen:
                message = _("This table is missing. Add a file or a sheet named %(table)s.") % {"table": name}
                option = _("Or give each as --line CODE=WORKERS/HOURS/EFFICIENCY.") if name == "lines" else ""
                self.report.faults.append(Fault(message, name, option=option))
            elif not any(grid.rows or grid.trouble for grid in self.chosen[name]):
                message = _("This table is empty. It needs at least its header: %(columns)s.")
                self.report.faults.append(Fault(message % {"columns": ", ".join(TABLES[name].names)}, name))
        if "settings" in names and self.tables.get("settings") is not None and not self._settings_at_fault():
            try:
                settings_from(self.tables["settings"])
            except BadInput as error:
                self.report.faults += error.faults if not self.quarter_start else ()

    def raise_obstacles(self) -> None:
        if obstacles := self.report.obstacles:
            if self.report.only_rows_are_bad:
                advice = _("Give --skip-bad-rows to go on without such rows, or mend a cell with --cell.")
                for header in self.report.spare_dates.values():
                    advice += " " + _("--column %(header)s=spare_due takes those dates.") % {"header": header}
                obstacles[-1] = replace(obstacles[-1], option=f"{obstacles[-1].option} {advice}".strip())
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
    report = Report()
    reading = Reading(with_mended_cells(grids, options, report), report)
    reading.chosen = choose_sheets(reading.grids, need, options, report)
    if lines := typed_lines(options):
        reading.chosen.setdefault("lines", []).append(lines)
    context = Context(Codes(cache(stored)), options, report, reading.tables)
    reading.wanted = context.codes.wanted
    _read_settings(reading, context)
    reading.quarter_start = context.first_day
    # The orders are opened first, since they may make the tables that come before them.
    orders = [OrderSheet(body, context) for body in _bodies(reading, "orders", context)]
    reading.has_unread_orders = "orders" in context.codes.unchecked and "orders" in reading.filled
    is_dated = any(any(sheet["due"]) for sheet in orders) or any(
        order.due for order in context.known("orders")
    )
    context.codes.is_dated = reading.is_dated = is_dated
    masters = Masters(orders, context, reading.filled)
    for name in list(TABLES)[1:]:
        if name in reading.chosen:
            sheets = orders if name == "orders" else _sheets(reading, name, context)
            _read_table(reading, TABLES[name], sheets, context)
        if name in MADE_TABLES and name not in context.codes.unchecked and masters.makes(name):
            _add_made(reading, name, masters)
        if name in reading.tables and "code" in TABLES[name].key:
            context.codes.add_names(name, reading.tables[name])
    _complete_curves(reading, context)
    _check_rules(reading, context)
    if masters.is_flat and not context.known("settings"):
        message = _("No working days are set, so the lines work from Monday to Friday.")
        report.notes.append(
            Fault(message, option=_("Give --constant settings.work_days=Mon-Sat for others."))
        )
    reading.tables = {name: reading.tables[name] for name in TABLES if name in reading.tables}
    return reading


def referred_by(table: Table) -> set[str]:
    """The tables without which it cannot be read. An empty column needs none: see `Reading.wanted`."""
    always = (c.refers for c in table.columns if c.required or (c.name == "material" and table.within))
    return {table.within, *always} - {""}


def _read_settings(reading: Reading, context: Context) -> None:
    table = TABLES["settings"]
    if "settings" in reading.chosen:
        _read_table(reading, table, _sheets(reading, "settings", context), context)
    if typed := typed_settings(context.options):
        body = read_body(find_layout(typed, table, context.options, {}), reading.report)
        reading.add(
            "settings", TableReader(table, context).read([SheetValues(body, context)] if body else [])
        )
        reading.columns["settings"] = set(table.names)


def _sheets(reading: Reading, name: str, context: Context) -> list[SheetValues]:
    return [SheetValues(body, context) for body in _bodies(reading, name, context)]


def _bodies(reading: Reading, name: str, context: Context) -> list[Body]:
    report, codes, bodies = reading.report, context.codes, []
    edges = {edge: codes.known(edge) for edge in ("lines", "styles")} if name in CROSSED else {}
    for grid in reading.chosen.get(name, ()):
        body = None
        if isinstance(grid.trouble, Question):
            report.questions.append(grid.trouble)
        elif grid.trouble:
            report.faults.append(grid.trouble)
        elif grid.rows:
            layout = find_layout(grid, TABLES[name], context.options, edges)
            reading.layouts.append(layout)
            if grid.encoding:
                report.notes.append(
                    layout.fault(_("Read as %(encoding)s text.") % {"encoding": grid.encoding})
                )
            body = read_body(layout, report)
        if body:
            if name == "rates" and body.layout.across:
                ticks_to_rates(body, context)
            ask_about_unused(body, context)
            bodies.append(body)
        elif grid.rows or grid.trouble or not codes.stored(name):
            codes.unchecked.add(name)
    return bodies


def _read_table(reading: Reading, table: Table, sheets: Sequence[SheetValues], context: Context) -> None:
    codes = context.codes
    codes.unchecked |= {
        other
        for other in {table.within, *(column.refers for column in table.columns)} - {""}
        if other not in (*reading.chosen, *reading.made) and not codes.stored(other)
    }
    if table.name == "orders":
        reader: TableReader = OrderReader(context)
    else:
        reader = ShipmentReader(context) if table.name == "shipments" else TableReader(table, context)
    reading.add(table.name, reader.read(sheets))
    reading.columns[table.name] = reader.given
    reading.bad_rows += reader.bad_rows
    if table.name in rules.CONCERNED:
        reading.readers[table.name] = reader
    if isinstance(reader, OrderReader) and reader.sizes:
        reading.add("sizes", reader.size_records())


def _add_made(reading: Reading, name: str, masters: Masters) -> None:
    records = masters.records(name)
    reading.made[name] = not masters.is_kept_by_hand(name)
    if records:
        reading.add(name, records)
        reading.columns.setdefault(name, set(TABLES[name].names))
        if name == "products":
            masters.codes.keys_of(name).update(map(TABLES[name].key_of, records))


def _check_rules(reading: Reading, context: Context) -> None:
    def merged(name: str) -> list[Any]:
        rows = (*context.codes.stored(name), *reading.tables.get(name, ()))
        return list({TABLES[name].key_of(row): row for row in rows}.values())

    if any(fault.table == "curves" for fault in reading.report.obstacles):  # that may be the missing row
        return
    for table, record, column, message in rules.breaches(merged):
        placed = table in reading.readers and reading.readers[table].fault_about(record, column, message)
        reading.report.faults.append(placed or Fault(message, table, column=column))
    if "settings" in reading.tables:
        reading.tables["settings"] = rules.with_curve_spelt(reading.tables["settings"], merged("curves"))


def _complete_curves(reading: Reading, context: Context) -> None:
    if points := reading.tables.get("curves"):
        layout = next(layout for layout in reading.layouts if layout.table.name == "curves")
        reading.add("curves", days_between(points, layout, context))
        if settings := usual_curve(points, layout, context):
            reading.add("settings", settings)
            reading.columns["settings"] = set(TABLES["settings"].names)
