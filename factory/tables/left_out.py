"""Rows that have a fault, kept whole so that they can be mended, downloaded or shown beside a plan."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from factory.tables.body import Body
from factory.tables.faults import Fault, printable
from factory.tables.layout import text_of
from factory.tables.write import Sheet
from factory.text import gettext as _

WHY = "why it was left out"


@dataclass(frozen=True, slots=True)
class BadRow:
    table: str
    sheet: str
    row: int  # as a spreadsheet numbers it
    key: Mapping[str, str]  # those of the table's key columns that could be read
    quantity: str  # empty if it could not be read
    why: str
    cells: Mapping[str, str]  # by header
    faults: tuple[tuple[Fault, str], ...] = field(default=(), repr=False)  # each with the text of its cell

    @property
    def label(self) -> str:
        return " · ".join(filter(None, self.key.values()))

    @property
    def pieces(self) -> int:
        return int(self.quantity) if self.table == "orders" and self.quantity.isdigit() else 0


def cells_of(body: Body, row: int, at: int | None) -> dict[str, str]:
    """The row with all that it took from elsewhere, so that it means the same in a file of its own."""
    layout = body.layout
    if layout.across and at is not None:
        return {name: printable(text_of(cells[at])) for name, cells in body.cells.items()}
    cells = {}
    given = layout.grid.rows[row]
    for index, header in enumerate(layout.headers):
        own = body.cells_at(index)[at] if at is not None else given[index] if index < len(given) else ""
        if header:
            cells[printable(f"{header} ({unit})" if (unit := layout.units.get(index)) else header)] = (
                printable(text_of(own))
            )
    return cells | {name: text for name, text in layout.constants.items() if name not in layout.places}


def why(faults: Iterable[Fault]) -> str:
    return " ".join(f"{fault.column}: {fault.message}" if fault.column else fault.message for fault in faults)


def sheets_to_mend(rows: Iterable[BadRow]) -> list[Sheet]:
    """They import again once they are mended."""
    groups: dict[tuple[str, tuple[str, ...]], list[list[str]]] = defaultdict(list)
    for row in rows:
        cells = {header: text for header, text in row.cells.items() if header != WHY}
        groups[row.table, tuple(cells)].append([*cells.values(), row.why])
    return [Sheet(table, (*headers, WHY), lines) for (table, headers), lines in groups.items()]


def left_out_sheet(rows: Iterable[BadRow]) -> Sheet:
    """The list that goes with a plan's tables."""
    lines = [(row.table, row.sheet, row.row, row.label, row.pieces or None, row.why) for row in rows]
    return Sheet("left_out", ("table", "sheet", "row", "subject", "pieces", "message"), lines)


def left_out_sentence(count: int, pieces: int) -> str:
    words = {"count": f"{count:,}", "pieces": f"{pieces:,}"}
    if pieces:
        return _("Faulty rows left out of the input: %(count)s, with %(pieces)s ordered pieces.") % words
    return _("Faulty rows left out of the input: %(count)s.") % words
