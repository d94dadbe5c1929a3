"""What the user adds to the files without editing them: mended cells, lines and settings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from factory.tables.faults import Fault, quoted
from factory.tables.grids import MOST_COLUMNS, Grid
from factory.tables.options import Options, Report, Topic
from factory.text import gettext as _

_ADDRESS = re.compile(r"([A-Za-z]{1,3})([1-9]\d{0,6})")


def with_mended_cells(grids: Sequence[Grid], options: Options, report: Report) -> list[Grid]:
    mends = options.answers.get(Topic.CELL, {})
    by_name = {grid.name: replace(grid, rows=list(grid.rows)) if mends else grid for grid in grids}
    for subject, text in mends.items():
        sheet, _mark, address = subject.rpartition("!")
        grid = by_name.get(sheet or (grids[0].name if len(grids) == 1 else ""))
        parts = _ADDRESS.fullmatch(address)
        row = int(parts[2]) - 1 if parts else 0
        column = sum((ord(c) - 64) * 26**n for n, c in enumerate(parts[1].upper()[::-1])) - 1 if parts else 0
        if not parts or grid is None or row >= len(grid.rows) or column >= MOST_COLUMNS:
            message = _("There is no such cell to mend. Write it like %(sheet)s!E7.")
            report.faults.append(Fault(message % {"sheet": grids[0].name if grids else ""}, sheet=subject))
            continue
        assert isinstance(grid.rows, list)
        cells = [*grid.rows[row], *[""] * (column + 1 - len(grid.rows[row]))]
        cells[column] = "" if text == "-" else text
        grid.rows[row] = cells
        message = _("Read as %(text)s, as you asked.") % {"text": quoted(cells[column])}
        report.notes.append(Fault(message, sheet=grid.name, row=row + 1, cell=address.upper()))
    return list(by_name.values())


def typed_lines(options: Options) -> Grid | None:
    """Each is given as `workers/hours/efficiency`; the last two may be left out."""
    rows = [[code, *text.split("/")] for code, text in options.answers.get(Topic.LINE, {}).items()]
    header = ["Line", "Workers", "Hours", "Efficiency"]
    return Grid(_("typed lines"), "lines", [header, *rows], delimiter=";", is_typed=True) if rows else None


def typed_settings(options: Options) -> Grid | None:
    constants = options.answers.get(Topic.CONSTANT, {})
    rows = [[key.partition(".")[2], text] for key, text in constants.items() if key.startswith("settings.")]
    return (
        Grid(_("typed settings"), "settings", [["key", "value"], *rows], delimiter=",", is_typed=True)
        if rows
        else None
    )
