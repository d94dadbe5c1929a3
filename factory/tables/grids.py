"""A sheet's cells as the file has them, and the limits on how many there may be."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from factory.tables.faults import BadInput, Fault
from factory.tables.options import Question
from factory.tables.validate import as_text
from factory.text import gettext as _

MEGABYTE = 1024 * 1024
MOST_FILE_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 300 * MEGABYTE
MOST_SHEETS = 200
MOST_ROWS = 500_000
MOST_COLUMNS = 16_384  # as in Excel
MOST_CELLS = 12_000_000


@dataclass(frozen=True, slots=True)
class Unreadable:
    """An error such as `#N/A`, or, if `shown` is empty, a formula that has no stored value."""

    shown: str = ""

    def __str__(self) -> str:
        return self.shown


Value = str | int | float | dt.date | dt.time | dt.timedelta | Unreadable


@dataclass(frozen=True, slots=True)
class Merged:
    """A cell covered by a merge. It is `below` the cell with the value, or else to the right of it."""

    value: Value
    below: bool

    def __str__(self) -> str:
        return as_text(self.value) if self.below else ""


Cell = Value | Merged


@dataclass
class Grid:
    name: str  # as messages and options call it
    title: str  # the sheet's name, or the file's without its ending
    rows: Sequence[Sequence[Cell]] = ()  # from A1; they may differ in length
    file: str = ""  # the workbook that it is a sheet of
    book: str = ""  # that name without its ending, if this is the only sheet with cells
    delimiter: str = ""  # empty in a workbook
    hidden: bool = False
    is_typed: bool = False  # by the user, as options or in the preview
    from_1904: bool = False
    encoding: str = ""  # if it had to be worked out
    trouble: Fault | Question | None = None  # why there are no rows; it matters only if the sheet is wanted


class Budget:
    """What one import may still unpack and read, over all of its files."""

    def __init__(self) -> None:
        self.unpacked, self.cells, self.sheets = MOST_UNPACKED_BYTES, MOST_CELLS, MOST_SHEETS

    def spend(self, name: str, *, unpacked: int = 0, cells: int = 0, sheets: int = 0) -> None:
        if unpacked > self.unpacked:
            most = MOST_UNPACKED_BYTES // MEGABYTE
            raise refusal(name, _("It unpacks to more than the limit of %(most)s MB.") % {"most": most})
        if cells > self.cells:
            raise refusal(name, too_large())
        if sheets > self.sheets:
            raise refusal(name, _("There are more than %(most)s files and sheets.") % {"most": MOST_SHEETS})
        self.unpacked -= unpacked
        self.cells -= cells
        self.sheets -= sheets


def is_worksheet(part: str) -> bool:
    """Of an xlsx file."""
    return part.lower().startswith("xl/worksheets/")


def too_large(farthest: str = "") -> str:
    """`farthest` names the cells that lie farthest down and across."""
    limit = _("It is beyond the limit of %(rows)s rows a sheet and %(cells)s cells in all.")
    reach = _("It reaches to %(cell)s.") % {"cell": farthest} if farthest else ""
    remedy = _("Delete stray cells far from the table, or import it in parts.")
    sentences = (limit % {"rows": f"{MOST_ROWS:,}", "cells": f"{MOST_CELLS:,}"}, reach, remedy)
    return " ".join(filter(None, sentences))


def refusal(name: str, message: str, row: int | None = None) -> BadInput:
    return BadInput([Fault(message, sheet=name, row=row)])


def address(row: int, column: int) -> str:
    """Row 0 and column 27 are `AB1`."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"
