"""A preview, laid out for its page and for its workbook."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from factory import store
from factory.comparing import TableChange
from factory.importing import Preview
from factory.models import MODELS
from factory.tables.faults import Fault
from factory.tables.grids import Grid, address
from factory.tables.headers import subject_of, words
from factory.tables.layout import USUAL_CURVE, Layout, text_of
from factory.tables.options import NONE, Options, Topic
from factory.tables.side_columns import REPEATABLE, columns_of
from factory.tables.spec import TABLES
from factory.tables.validate import as_text
from factory.tables.write import Sheet

CODE_PAGES = tuple(f"windows-{number}" for number in (1250, 1251, 1252, 1253, 1254, 1257))
MOST_MESSAGES = 1000
MOST_BAD_ROWS = 200
MOST_ROWS = 20
_MOST_HEADERS = 60
_MOST_CODES = 30
_SPARE_LINES = 8
FIRST_PLAN_SECONDS = 20


@dataclass(frozen=True, slots=True)
class Choice:
    """A drop-down list. What is chosen now has the empty value, so that only changes are posted."""

    name: str
    options: list[tuple[str, str]]


def preview_context(seen: Preview, options: Options, asked: Mapping[str, str]) -> dict[str, Any]:
    reading, report = seen.reading, seen.reading.report
    layouts = {layout.grid.name: layout for layout in reading.layouts}
    tables = {grid.name: name for name, grids in reading.chosen.items() for grid in grids}
    can_import = not report.faults and not report.questions
    sheets = [
        _sheet(grid, tables.get(grid.name, NONE), layouts.get(grid.name))
        for grid in reading.grids
        if grid.rows or grid.trouble
    ]
    lines = _line_grid(seen, options)
    lacks_lines = bool(lines) and "lines" not in reading.chosen
    faults = [fault for fault in report.faults if not (lacks_lines and fault.table == "lines")]
    has_spare_sheet = any(not grid.hidden and grid.rows and grid.name not in tables for grid in reading.grids)
    return {
        "seen": seen,
        "report": report,
        "faults": faults[:MOST_MESSAGES],
        "all_faults": faults,
        "notes": report.notes[:MOST_MESSAGES],
        "can_import": can_import,
        "is_ready": can_import and not reading.bad_rows,
        "digest": seen.digest() if can_import else "",
        "sheets": sheets,
        "needs_choices": bool(faults)
        and (not tables or has_spare_sheet or any(s["is_open"] for s in sheets)),
        "has_spare_sheet": has_spare_sheet and "orders" not in reading.tables,
        "many_twins": sum(question.topic is Topic.SAME for question in report.questions) > 2,
        "bad_rows": reading.bad_rows[:MOST_BAD_ROWS],
        "bad_pieces": sum(row.pieces for row in reading.bad_rows),
        "lines": lines,
        "lacks_lines": lacks_lines,
        "book": _book(seen),
        "plan": _plan(seen, asked) if can_import and seen.does_anything else None,
        "changes": [_change(change) for change in seen.changes],
    }


def _line_grid(seen: Preview, options: Options) -> list[list[str]]:
    """For orders that come to a factory without lines: those typed so far, and room for more."""
    typed = options.answers.get(Topic.LINE, {})
    has_lines = "lines" in seen.reading.chosen or MODELS["lines"].objects.exists()
    if not typed and (has_lines or "orders" not in seen.reading.filled):
        return []
    rows = [[code, *text.split("/"), "", ""][:4] for code, text in typed.items()]
    return rows + [["", "", "", ""]] * (_SPARE_LINES // 2 if typed else _SPARE_LINES)


def _book(seen: Preview) -> dict[str, Any] | None:
    """What the orders come to, and what they make."""
    orders = seen.reading.tables.get("orders")
    if not orders:
        return None
    current = [order for order in orders if order.is_open]
    new = {
        change.table.name: change.added for change in seen.changes if change.table.name in seen.reading.made
    }
    made = {_(TABLES[name].label): [row.code for row in new[name]] for name in new if name != "products"}
    made[_("Colours")] = list(dict.fromkeys(order.colour for order in orders if order.colour))
    dates = [order.due for order in current if order.due]
    return {
        "open": len(current),
        "over": len(orders) - len(current),
        "to_sew": sum(max(order.with_allowance - order.done, 0) for order in current),
        "done": sum(order.done for order in current),
        "first": min(dates, default=None),
        "last": max(dates, default=None),
        "due_from": [x.header_of("due") for x in seen.reading.layouts if "due" in x.places],
        "made": [(label, len(codes), codes[:_MOST_CODES]) for label, codes in made.items() if codes],
    }


def _plan(seen: Preview, asked: Mapping[str, str]) -> dict[str, Any] | None:
    """What a first schedule needs besides the files. Later ones start from where the factory stands."""
    reading = seen.reading
    has_lines = reading.tables.get("lines") or MODELS["lines"].objects.exists()
    if (
        not (reading.is_dated and reading.tables.get("orders") and has_lines)
        or MODELS["orders"].objects.exists()
    ):
        return None
    settings = {
        row.key: row.value for row in (*store.load_table("settings"), *reading.tables.get("settings", ()))
    }
    weeks = {
        "Mon-Fri": _("Monday to Friday"),
        "Mon-Sat": _("Monday to Saturday"),
        "Sat-Thu": _("Saturday to Thursday"),
        "Sun-Thu": _("Sunday to Thursday"),
        "Mon-Sun": _("Every day"),
    }
    return {
        "days": asked.get("work_days"),
        "start": asked.get("start")
        or settings.get("start")
        or settings.get("quarter_start")
        or store.today().isoformat(),
        "weeks": {} if "work_days" in settings else weeks,
        "seconds": FIRST_PLAN_SECONDS if len(reading.tables["orders"]) < 500 else 3 * FIRST_PLAN_SECONDS,
    }


def preview_sheets(seen: Preview) -> list[Sheet]:
    """Every message and every changed row, of which the page shows only the first."""
    report = seen.reading.report
    sheets = [
        _messages(_("faults"), [*report.obstacles, *report.row_faults]),
        _messages(_("notes"), report.notes),
    ]
    for change in seen.changes:
        table = change.table
        rows = [(_("add"), *table.values_of(record)) for record in change.added]
        for old, new in change.changed:
            rows += [(_("change from"), *table.values_of(old)), (_("change to"), *table.values_of(new))]
        if rows:
            sheets.append(Sheet(_("%(table)s to import") % {"table": table.name}, ("", *table.names), rows))
    return sheets


def _messages(name: str, faults: Sequence[Fault]) -> Sheet:
    headings = (_("Table"), _("Sheet"), _("Row"), _("Column"), _("Cell"), _("Message"))
    return Sheet(name, headings, [(f.table, f.sheet, f.row, f.column, f.cell, f.message) for f in faults])


def _choice(topic: Topic, subject: str, labels: dict[str, str], current: str) -> Choice:
    return Choice(
        f"{topic}:{subject}", [("" if key == current else key, label) for key, label in labels.items()]
    )


def _sheet(grid: Grid, table: str, layout: Layout | None) -> dict[str, Any]:
    labels = {NONE: _("Leave out"), **{name: _(table.label) for name, table in TABLES.items()}}
    rivals = layout and any(at[1:] and name not in REPEATABLE for name, at in layout.places.items())
    pages = {page: page for page in CODE_PAGES}
    return {
        "name": grid.name,
        "table": _choice(Topic.TABLE, grid.name, labels, table),
        "encoding": grid.encoding and _choice(Topic.ENCODING, grid.name, pages, grid.encoding),
        "layout": layout,
        "columns": list(islice(_columns(layout), _MOST_HEADERS)) if layout else [],
        "is_open": bool(layout and (layout.missing or rivals)),
        **(_constants(layout) if layout and table != "settings" else {}),
    }


def _constants(layout: Layout) -> dict[str, Any]:
    """A box for each column that has or needs a constant, and a list of the others."""
    labels = {f"{layout.table.name}.{c.name}": (c.name, _(c.label)) for c in columns_of(layout.table)}
    given = layout.constants.keys() - ({"curve"} if layout.constants.get("curve") == USUAL_CURVE else set())
    boxed = {subject for subject, (name, _label) in labels.items() if name in (*given, *layout.missing)}
    return {
        "constants": [
            (s, label, layout.constants.get(name, "")) for s, (name, label) in labels.items() if s in boxed
        ],
        "others": [
            (s, label) for s, (name, label) in labels.items() if s not in boxed and name != "size_quantity"
        ],
    }


def _columns(layout: Layout) -> Iterator[dict[str, Any]]:
    labels = {NONE: _("Not used"), **{column.name: _(column.label) for column in columns_of(layout.table)}}
    used = {index: name for name, places in layout.places.items() for index in places}
    below = layout.grid.rows[layout.first_row : layout.first_row + 10]
    for index, header in enumerate(layout.headers):
        if words(header) and index not in layout.spread:
            samples = [text for row in below if index < len(row) and (text := text_of(row[index]))]
            yield {
                "header": header,
                "cell": address(layout.header_row, index),
                "samples": samples[:3],
                "choice": _choice(
                    Topic.COLUMN, subject_of(layout.table, header), labels, used.get(index, NONE)
                ),
            }


def _change(change: TableChange) -> dict[str, Any]:
    table = change.table
    pairs = [*change.changed[:MOST_ROWS], *((None, record) for record in change.added[:MOST_ROWS])]
    # Of the many optional columns, only those that some row uses.
    records = [record for pair in pairs for record in pair if record]
    columns = [
        c for c in table.columns if c.required or any(getattr(r, c.name) != c.default for r in records)
    ]
    rows = [
        {
            "is_new": old is None,
            "cells": [
                {"now": as_text(now), "was": None if was == now else as_text(was), "numeric": column.numeric}
                for column in columns
                for was, now in [(getattr(old or new, column.name), getattr(new, column.name))]
            ],
        }
        for old, new in pairs
    ]
    return {
        "label": _(table.label),
        "change": change,
        "headings": [(_(column.label), column.numeric) for column in columns],
        "rows": rows,
        "more": len(change.added) + len(change.changed) - len(rows),
    }
