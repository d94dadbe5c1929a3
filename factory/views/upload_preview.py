"""A preview, laid out for its page and for its workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from factory.importing import Change, Preview
from factory.tables.faults import Fault
from factory.tables.grids import Grid, address
from factory.tables.headers import subject_of, words
from factory.tables.layout import Layout, text_of
from factory.tables.options import NONE, Topic
from factory.tables.side_columns import columns_of
from factory.tables.spec import TABLES
from factory.tables.validate import as_text
from factory.tables.write import Sheet

CODE_PAGES = tuple(f"windows-{number}" for number in (1250, 1251, 1252, 1253, 1254, 1257))
MOST_MESSAGES = 1000
MOST_ROWS = 20
_MOST_HEADERS = 60


@dataclass(frozen=True, slots=True)
class Choice:
    """A drop-down list. What is chosen now has the empty value, so that only changes are posted."""

    name: str
    options: list[tuple[str, str]]


def preview_context(seen: Preview) -> dict[str, Any]:
    reading, report = seen.reading, seen.reading.report
    layouts = {layout.grid.name: layout for layout in reading.layouts}
    tables = {grid.name: name for name, grids in reading.chosen.items() for grid in grids}
    is_ready = not report.faults and not report.questions
    sheets = [
        _sheet(grid, tables.get(grid.name, NONE), layouts.get(grid.name))
        for grid in reading.grids
        if grid.rows or grid.trouble
    ]
    return {
        "seen": seen,
        "report": report,
        "faults": report.faults[:MOST_MESSAGES],
        "notes": report.notes[:MOST_MESSAGES],
        "is_ready": is_ready,
        "digest": seen.digest() if is_ready else "",
        "sheets": sheets,
        "needs_choices": not is_ready and (not tables or any(sheet["is_open"] for sheet in sheets)),
        "changes": [_change(change) for change in seen.changes],
    }


def preview_sheets(seen: Preview) -> list[Sheet]:
    """Every message and every changed row, of which the page shows only the first."""
    report = seen.reading.report
    sheets = [_messages(_("faults"), report.obstacles), _messages(_("notes"), report.notes)]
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
    pages = {page: page for page in CODE_PAGES}
    return {
        "name": grid.name,
        "table": _choice(Topic.TABLE, grid.name, labels, table),
        "encoding": grid.encoding and _choice(Topic.ENCODING, grid.name, pages, grid.encoding),
        "layout": layout,
        "columns": list(islice(_columns(layout), _MOST_HEADERS)) if layout else [],
        "is_open": bool(layout and (layout.missing or any(len(at) > 1 for at in layout.places.values()))),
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


def _change(change: Change) -> dict[str, Any]:
    table = change.table
    pairs = [*change.changed[:MOST_ROWS], *((None, record) for record in change.added[:MOST_ROWS])]
    rows = [
        {
            "is_new": old is None,
            "cells": [
                {"now": as_text(now), "was": None if was == now else as_text(was), "numeric": column.numeric}
                for column, was, now in zip(
                    table.columns, table.values_of(old or new), table.values_of(new), strict=True
                )
            ],
        }
        for old, new in pairs
    ]
    return {
        "label": _(table.label),
        "change": change,
        "headings": [(_(column.label), column.numeric) for column in table.columns],
        "rows": rows,
        "more": len(change.added) + len(change.changed) - len(rows),
    }
