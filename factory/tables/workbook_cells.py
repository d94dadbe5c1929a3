"""The process that reads a workbook: its bytes on standard input, pickled grids on standard output."""

import gc
import io
import pickle
import sys
from contextlib import suppress
from typing import Any

import python_calamine as calamine

from factory.tables.faults import Fault
from factory.tables.grids import MEGABYTE, MOST_ROWS, MOST_SHEETS, Grid, Merged
from factory.tables.workbook_blanks import without_blank_rows
from factory.tables.workbook_marks import Marks, marks_of
from factory.tables.workbooks import LOCKED, TOO_LARGE

_MOST_MEMORY = 2048 * MEGABYTE


def grids_of(data: bytes, cells: int) -> list[Grid]:
    """A sheet that would take more than the `cells` still allowed comes without rows."""
    data = without_blank_rows(data)
    marks = marks_of(data)
    # The reader unfolds all sheets of an ods file as soon as it opens one.
    if marks.eager and sum(reach.rows * reach.columns for reach in marks.extents.values()) > cells:
        name, reach = max(marks.extents.items(), key=lambda pair: pair[1].rows * pair[1].columns)
        return [Grid(name, name, trouble=Fault("", cell=str(reach)))]
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = []
    for about in book.sheets_metadata[: MOST_SHEETS + 1]:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        grid = Grid(about.name, about.name, hidden=hidden, from_1904=marks.from_1904)
        reach = marks.extents[about.name]
        if reach.rows > MOST_ROWS + 1 or reach.rows * reach.columns > cells:
            grid.trouble = Fault("", cell=str(reach))
        else:
            cells -= reach.rows * reach.columns
            grid.rows = _rows(book.get_sheet_by_name(about.name), marks)
        grids.append(grid)
    return grids


def _rows(sheet: calamine.CalamineSheet, marks: Marks) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.start else []
    for cells in rows:
        if bool in map(type, cells):  # or TRUE would count as 1
            cells[:] = [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]
    for (row, column), value in marks.cells[sheet.name].items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = value
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or marks.merges[sheet.name]:
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "":
            below, beside = Merged(rows[top][left], below=True), Merged(rows[top][left], below=False)
            for cells in rows[top : bottom + 1]:
                for column in range(left, min(right + 1, len(cells))):
                    if cells[column] == "":
                        cells[column] = below if column == left else beside
    for cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
    return rows


def main() -> int:
    gc.disable()  # it would walk all rows again and again, and this process ends soon
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    data = sys.stdin.buffer.read()
    if not data.startswith(b"PK") and "EncryptedPackage".encode("utf-16-le") in data:
        return LOCKED
    try:
        grids = grids_of(data, int(sys.argv[1]))
    except calamine.PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    pickle.dump(grids, sys.stdout.buffer)
    return 0


if __name__ == "__main__":
    sys.exit(main())
