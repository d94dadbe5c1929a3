"""Where a table lies in a grid: its header, its columns and the rows that hold data."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from factory.tables import dates, meanings
from factory.tables.faults import Fault
from factory.tables.grids import MOST_COLUMNS, Cell, Grid, Merged, address
from factory.tables.headers import is_clean, match_headers, squeezed, subject_of, words
from factory.tables.options import Options, Topic
from factory.tables.side_columns import columns_by_name
from factory.tables.spec import SETTINGS, Table, fold
from factory.tables.units import OTHER, unit_named
from factory.tables.validate import as_text, setting_key, tidy

Codes = Mapping[str, Collection[str]]  # a table -> its folded codes

# The two columns that a cross table has along its edges, and the one in its middle.
CROSSED = {
    "rates": ("line", "style", "minutes"),
    "funds": ("line", "month", "hours"),
    "experience": ("line", "style", "days"),
}
USUAL_CURVE = "usual"  # the name of a curve that has none
_WHEN_OR_WHAT = {"due", "quarter", "material"}
_SEARCHED = 50  # rows with cells, from the top


@dataclass
class Layout:
    grid: Grid
    table: Table
    header_row: int
    first_row: int
    headers: list[str]
    places: dict[str, list[int]]  # of each column that was found
    across: str = ""  # in a cross table, the column whose values are the headers
    spread: list[int] = field(default_factory=list)  # and the places of those headers
    constants: dict[str, str] = field(default_factory=dict)  # by column, for the rows that give no value
    units: dict[int, str] = field(default_factory=dict)  # what a second row of the header says, by place

    @property
    def is_clean(self) -> bool:
        return is_clean(self.table, self.headers)

    def header_of(self, column: str) -> str:
        return self.headers[self.places[column][0]] if column in self.places else ""

    @property
    def found(self) -> set[str]:
        return set(CROSSED[self.table.name]) if self.across else set(self.places)

    @property
    def missing(self) -> list[str]:
        found = self.found | self.constants.keys()
        found |= {"quantity"} if found & {"value", "size_quantity"} else set()
        required = (column for column in self.table.columns if column.required or column.name == "value")
        missing = [column.name for column in required if column.name not in found]
        # An order sheet without cloth can only be scheduled, and that takes dates.
        is_undated = self.table.name == "orders" and "minutes" in found and not found & _WHEN_OR_WHAT
        return missing + ["due"] * is_undated

    @property
    def unknown(self) -> list[int]:
        used = {index for places in (*self.places.values(), self.spread) for index in places}
        return [index for index, header in enumerate(self.headers) if header and index not in used]

    def fault(
        self, message: str, row: int | None = None, column: str = "", index: int | None = None
    ) -> Fault:
        """`row` and `index` count from 0."""
        sheet = "" if self.grid.name in (self.table.name, f"{self.table.name}.csv") else self.grid.name
        cell = "" if row is None or index is None else address(row, index)
        return Fault(message, self.table.name, None if row is None else row + 1, column, sheet, cell)


def text_of(cell: Cell) -> str:
    return tidy(as_text(cell))


def find_layout(grid: Grid, table: Table, options: Options, codes: Codes) -> Layout:
    """The header is the row that names the most columns; above it there may be any titles."""
    numbers, seen = [], 0
    for number, row in enumerate(grid.rows):
        if len(row) > row.count(""):
            numbers.append(number)
            seen += len(row)
        if len(numbers) == _SEARCHED or seen > 2 * MOST_COLUMNS:
            break
    layouts = []
    for number in numbers or [0]:
        layouts.append(_layout_at(grid, table, number, options, codes))
        if len(layouts[-1].found) > 1 and not layouts[-1].missing and not layouts[-1].unknown:
            return layouts[-1]
    widest = max(sum(map(bool, layout.headers)) for layout in layouts)
    best = max(layouts, key=lambda layout: _merit(layout, widest))
    if table.name == "settings" and best.missing:
        return _bare_settings(layouts) or best
    return best


def _merit(layout: Layout, widest: int) -> tuple[int, bool]:
    """A title such as `Buyer` names a column too, but is narrower than the table."""
    is_wide = 2 * sum(map(bool, layout.headers)) > widest
    return len(layout.found) if is_wide or len(layout.found) > 1 else 0, is_wide


def _layout_at(grid: Grid, table: Table, number: int, options: Options, codes: Codes) -> Layout:
    cells = list(grid.rows[number]) if grid.rows else []
    first_row = number + 1
    # A merged header may be two rows deep. The lower names a column where the upper does not.
    lower = grid.rows[first_row] if first_row < len(grid.rows) else ()
    units = {}
    if any(isinstance(cell, Merged) and cell.below for cell in lower):
        named = match_headers(table, list(map(text_of, lower)), options)
        upper = match_headers(table, list(map(text_of, cells)), options)
        kept = {index for name, places in upper.items() if name not in named for index in places}
        cells += [""] * (len(lower) - len(cells))
        for index, cell in enumerate(lower):
            if text_of(cell) and index not in kept:
                cells[index] = cell
            elif not isinstance(cell, Merged):
                units[index] = text_of(cell)
        first_row += 1
    headers = list(map(text_of, cells))
    layout = Layout(grid, table, number, first_row, headers, match_headers(table, headers, options))
    layout.units = units
    for name in (
        columns_by_name(table.name)
        if options.answers.get(Topic.CONSTANT) and table.name != "settings"
        else ()
    ):
        if constant := options.about(Topic.CONSTANT, f"{table.name}.{name}"):
            layout.constants[name] = constant
    if squeezed(layout.header_of("unit")) == "unit" and table.name != "materials":
        _doubt_units(layout, options)
    if table.name == "curves" and "curve" not in layout.places:
        layout.constants.setdefault("curve", USUAL_CURVE)
    if table.name == "orders" and "style" in layout.places:
        _find_sizes(layout, options)
    if table.name in CROSSED and layout.missing and not _is_long(layout):
        _cross(layout, cells, codes)
    return layout


def _doubt_units(layout: Layout, options: Options) -> None:
    """A column called `Unit` may name a part of the factory."""
    index, subject = layout.places["unit"][0], subject_of(layout.table, "unit")
    cells = {row[index] for row in layout.grid.rows[layout.first_row :] if index < len(row)}
    is_chosen = options.about(Topic.COLUMN, subject) or options.about(Topic.COLUMN, "unit")
    named = filter(None, (unit_named(text_of(cell)) for cell in cells))
    if not (is_chosen or subject in options.remembered or any(u.measures != OTHER for u in named)):
        del layout.places["unit"]


def _find_sizes(layout: Layout, options: Options) -> None:
    """Two or more headers side by side such as `S`, `M`, `L`, or three such as 28, 30, 32."""
    found = [
        index
        for index in layout.unknown
        if meanings.size_in(header := layout.headers[index])
        and not options.about(Topic.COLUMN, subject := subject_of(layout.table, header))
        and not options.about(Topic.COLUMN, words(header))
        and subject not in options.remembered
    ]
    chosen = {*found, *layout.places.get("size_quantity", ())}
    least = 3 if all(layout.headers[index].isdigit() for index in found) else 2
    if found and len(chosen) >= least and any(index + 1 in chosen for index in chosen):
        layout.places["size_quantity"] = sorted(chosen)


def _is_long(layout: Layout) -> bool:
    return all(name in layout.places for name in CROSSED[layout.table.name][:2])


def _cross(layout: Layout, cells: Sequence[Cell], codes: Codes) -> None:
    """Makes it a cross table if the headers are lines, styles or months."""
    first, second, _middle = CROSSED[layout.table.name]
    below = [row for row in layout.grid.rows[layout.first_row : layout.first_row + _SEARCHED] if row]

    def is_a(name: str, cell: Cell) -> bool:
        if name == "month":
            text = text_of(cell)[:60]
            spelled = dates.month_from(text) or dates.day_readings(text) or dates.serial_readings(text)
            # `Jan` has no year, and is refused for that once the table is known to be a cross table.
            return isinstance(cell, dt.date) or bool(
                spelled or (text.isalpha() and dates.month_from(f"{text} 2000"))
            )
        return fold(text_of(cell)) in codes.get(f"{name}s", ())

    ways = []
    for across, down in ((second, first), (first, second)):
        heads = [index for index, cell in enumerate(cells) if is_a(across, cell)]
        if not heads:
            continue
        # Codes such as 1, 2, 3 may fit either way round; then the corner or the first column tells.
        sides = {i: sum(i < len(row) and is_a(down, row[i]) for row in below) for i in range(heads[0])}
        corner = [i for i in sides if squeezed(layout.headers[i]).startswith(down)]
        named = layout.places.get(down) or corner
        side = named[0] if named else max(sides, key=sides.__getitem__, default=None)
        if side is not None and (named or sides[side]) and not is_a(down, cells[side]):
            ways.append(((bool(named), len(heads) + sides.get(side, 0)), across, down, side, heads))
    if not ways or (len(ways) == 2 and ways[0][0] == ways[1][0]):
        return
    _merit, layout.across, down, side, heads = max(ways)
    layout.places = {down: [side]}
    # A misspelled code among the headers must be refused, not passed over.
    layout.spread = [
        index
        for index, header in enumerate(layout.headers)
        if index in heads or (index > side and header and not _is_margin(header))
    ]


def _is_margin(header: str) -> bool:
    endings = ("name", "description", "shop", "total", "totals", "sum", "average", "note", "notes", "comment")
    is_norm = squeezed(header) in ("norm", "smv", "sam")
    return is_norm or squeezed(header).endswith(endings) or squeezed(header).startswith(("total", "comment"))


def _bare_settings(layouts: list[Layout]) -> Layout | None:
    """Settings are often just keys with their values beside them."""
    for layout in layouts:
        for index, header in enumerate(layout.headers):
            if setting_key(header) in SETTINGS:
                places = {"key": [index], "value": [index + 1]}
                headers = [""] * index + ["key", "value"]
                return Layout(
                    layout.grid, layout.table, layout.header_row, layout.header_row, headers, places
                )
    return None
