"""The cells under a header, column by column, without empty rows, totals and remarks."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter

from factory.tables import numbers, units
from factory.tables.columns import DASHES
from factory.tables.faults import Fault, quoted
from factory.tables.grids import Cell, Merged, Unreadable
from factory.tables.headers import could_be
from factory.tables.layout import CROSSED, Layout, text_of
from factory.tables.options import Report
from factory.tables.side_columns import REPEATABLE, columns_of
from factory.tables.spec import Column, Kind
from factory.tables.validate import did_you_mean, tidy
from factory.text import gettext as _

_MOST_SETTINGS = 200
_TOTAL = r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt|итого|всего|kokku|kopā|iš viso|viso"
_IS_TOTAL = re.compile(rf"(?:{_TOTAL}) ?:?", re.IGNORECASE)
_SAYS_TOTAL = re.compile(rf"(?:{_TOTAL})[ :].*|.* (?:{_TOTAL}):?", re.IGNORECASE)


@dataclass
class Body:
    layout: Layout
    rows: list[int] = field(default_factory=list)  # in the grid
    cells: dict[str, list[Cell]] = field(default_factory=dict)  # by column, one for each row
    spots: list[int] = field(default_factory=list)  # in a cross table, each row's place across
    refused: dict[int, str] = field(default_factory=dict)  # rows of the grid that do not split into cells
    _by_place: dict[int, list[Cell]] = field(default_factory=dict)

    def cells_at(self, index: int) -> list[Cell]:
        """Always the same list, so that what is filled into it stays."""
        if index not in self._by_place:
            rows = list(map(self.layout.grid.rows.__getitem__, self.rows))
            try:
                self._by_place[index] = list(map(itemgetter(index), rows))
            except IndexError:
                self._by_place[index] = [_at(row, index) for row in rows]
        return self._by_place[index]

    def fault(self, message: str, at: int, column: str = "", index: int | None = None) -> Fault:
        layout, row = self.layout, self.rows[at]
        if index is not None:
            return layout.fault(message, row, column, index)
        if column in layout.places:
            return layout.fault(message, row, column, layout.places[column][0])
        if layout.across:
            return layout.fault(
                message, layout.header_row if column == layout.across else row, column, self.spots[at]
            )
        return layout.fault(message, row, column)


def read_body(layout: Layout, report: Report) -> Body | None:
    """None if the header will not do."""
    if not _check_header(layout, report):
        return None
    if layout.table.name == "settings" and sum(map(bool, layout.grid.rows)) > _MOST_SETTINGS:
        report.faults.append(layout.fault(_("There are far more rows than settings.")))
        return None
    grid_rows = layout.grid.rows
    sorter = _Rows(layout, report)
    rows = sorter.with_data()
    body = Body(layout, rows, refused=sorter.refused)
    if layout.across:
        spots = [(row, index) for row in rows for index in layout.spread]
        spots = [(row, index) for row, index in spots if _is_figure(_at(grid_rows[row], index))]
        body.rows, body.spots = [row for row, _index in spots], [index for _row, index in spots]
        body.cells[layout.across] = [layout.headers[index] for index in body.spots]
        body.cells[CROSSED[layout.table.name][2]] = [grid_rows[row][index] for row, index in spots]
    for name, places in layout.places.items():
        body.cells[name] = body.cells_at(places[0])
    for name, constant in layout.constants.items():
        cells = body.cells.setdefault(name, [""] * len(body.rows))
        cells[:] = [cell if text_of(cell) or isinstance(cell, Unreadable) else constant for cell in cells]
    return body


def _at(row: Sequence[Cell], index: int) -> Cell:
    return row[index] if index < len(row) else ""


def _is_blank(cell: Cell) -> bool:
    return not tidy(cell) if isinstance(cell, str) else isinstance(cell, Merged)


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or text_of(cell) not in ("", *DASHES)


def _has_figure(text: str) -> bool:
    """`'000 pcs` has none."""
    is_unit = units.stated_in(text) and (not text.isdigit() or text == "000")
    return not is_unit and any(char.isdigit() for char in text)


def _names_the_row(column: Column) -> bool:
    return (column.required and not column.numeric) or column.name in ("customer", "material", "day")


def _check_header(layout: Layout, report: Report) -> bool:
    row, before = layout.header_row, len(report.faults)
    unknown = [layout.headers[index] for index in layout.unknown]
    for name in layout.missing:
        fault = layout.fault(_("This column is missing."), row, name)
        if unknown:
            others = _("Is it one of %(headers)s?") % {"headers": ", ".join(map(quoted, unknown[:12]))}
            option = _("Then give --column HEADER=%(name)s.") % {"name": name}
            fault = replace(fault, message=f"{fault.message} {others}", option=option)
        if layout.table.name != "settings":
            option = _("--constant %(table)s.%(name)s=VALUE gives every row the same.")
            option %= {"table": layout.table.name, "name": name}
            fault = replace(fault, option=f"{fault.option} {option}".strip())
        report.faults.append(fault)
    for name, places in layout.places.items():
        if len(places) > 1 and name not in REPEATABLE:
            message = _("Both %(first)s and %(second)s could be this column. Choose one.")
            first, second = (quoted(layout.headers[index]) for index in places[:2])
            fault = layout.fault(message % {"first": first, "second": second}, row, name, places[1])
            report.faults.append(replace(fault, option=_("Give --column HEADER=%(name)s.") % {"name": name}))
    if len(report.faults) > before:
        return False
    absent = [name for name in layout.table.names if name not in layout.found]
    for index, header in zip(layout.unknown, unknown, strict=True):
        names = {"header": quoted(header)}
        message = _("The column %(header)s is not used.") % names + did_you_mean(header, absent, cutoff=0.75)
        if rival := next((name for name in could_be(layout.table, header) if name in layout.places), ""):
            names |= {"taken": quoted(layout.header_of(rival)), "name": rival}
            message = _("%(taken)s is read as %(name)s. The column %(header)s is not used.") % names
        report.notes.append(layout.fault(message, row, "", index))
    return True


class _Rows:
    """Tells data from the rest. A row that might be data stays, and is refused later if it is wrong."""

    def __init__(self, layout: Layout, report: Report) -> None:
        self.layout, self.report = layout, report
        self.refused: dict[int, str] = {}
        found = [(c, index) for c in columns_of(layout.table) for index in layout.places.get(c.name, ())]
        self.used = [index for _column, index in found] + layout.spread
        self.figures = [index for column, index in found if column.numeric] + layout.spread
        self.labels = [index for column, index in found if not column.numeric]
        self.needed = [index for column, index in found if _names_the_row(column)]
        self.is_dated = {index for column, index in found if column.kind in (Kind.DATE, Kind.MONTH)}
        self.width = len(layout.headers)

    def with_data(self) -> list[int]:
        layout, grid = self.layout, self.layout.grid
        header = grid.rows[layout.header_row] if layout.first_row > layout.header_row else None
        kept: list[int] = []
        odd, since = self._odd_rows(), 0
        for number in range(layout.first_row, len(grid.rows)):
            row = grid.rows[number]
            if number not in odd and row != header:
                kept.append(number)
            elif row == header or all(_is_blank(_at(row, index)) for index in self.used):
                self._check_outside(number, row)
            elif self._is_total(row) or self._sums_up(kept, since, number):
                self._note(_("This totals row is left out."), number)
                since = len(kept)
            elif not kept and self._is_units(row):
                layout.units |= {index: text_of(_at(row, index)) for index in self.figures}
                self._note(_("This row is read as the columns' units."), number)
            elif self._is_remark(number, row):
                self._note(_("This row is taken for a remark, and left out."), number)
            elif self._fits(number, row):
                kept.append(number)
        if len(kept) > 1 and self._sums_up(kept[:-1], 0, kept[-1]):
            self._note(_("This totals row is left out."), kept.pop())
        self._check_unnamed(kept)
        return kept

    def _odd_rows(self) -> Collection[int]:
        """The few rows that need a closer look: one of the right length with all its codes is data."""
        rows = self.layout.grid.rows
        if len(self.needed) < 2:
            return range(len(rows))
        lengths = range(max(self.needed) + 1, self.width + 1)
        odd = {number for number, length in enumerate(map(len, rows)) if length not in lengths}
        for index in self.needed:
            cells = [row[index] if len(row) > index else "" for row in rows]
            blanks = set(filter(_is_blank, set(cells)))
            odd.update(number for number, cell in enumerate(cells if blanks else ()) if cell in blanks)
        return odd

    def _note(self, message: str, number: int, index: int | None = None) -> None:
        self.report.notes.append(self.layout.fault(message, number, "", index))

    def _check_outside(self, number: int, row: Sequence[Cell]) -> None:
        if row and not any(map(text_of, (_at(row, index) for index in self.used))) and any(map(text_of, row)):
            self._note(_("This row has nothing in the table's columns, and is left out."), number)

    def _is_total(self, row: Sequence[Cell]) -> bool:
        """A customer may be called Total, so the word alone does not make a totals row."""
        empty = [index for index in self.needed if _is_blank(_at(row, index))]
        if not empty and len(self.needed) > 1:
            return False
        labels = [text for index in self.labels if (text := self._own_text(row, index))]
        if any(_IS_TOTAL.fullmatch(self._own_text(row, index)) for index in range(min(len(row), self.width))):
            words = [text for text in labels if not numbers.readings(text[:60])]
            is_alone = not words or (len(words) == 1 and bool(_IS_TOTAL.fullmatch(words[0])))
            return is_alone or len(empty) > 1
        return bool(empty) and len(labels) == 1 and bool(_SAYS_TOTAL.fullmatch(labels[0]))

    @staticmethod
    def _own_text(row: Sequence[Cell], index: int) -> str:
        cell = _at(row, index)
        return "" if isinstance(cell, Merged) else text_of(cell)

    def _is_remark(self, number: int, row: Sequence[Cell]) -> bool:
        """One cell of text: a comment, a heading merged across the table, or a footer set apart."""
        if len(row) - row.count("") > 1 and not any(isinstance(cell, Merged) for cell in row):
            return False
        own = [index for index, cell in enumerate(row) if not _is_blank(cell)]
        if len(own) > 1 or not isinstance(text := row[own[0]], str) or len(self.used) < 2:
            return False
        beside = _at(row, own[0] + 1)
        if text.startswith(("# ", "```")) or (
            isinstance(beside, Merged) and not beside.below and len(self.used) > 2
        ):
            return True
        if " " not in text.strip() or (
            own[0] in self.is_dated and re.search(r"\d{4}$", text) and len(text) < 18
        ):
            return False
        for above in reversed(self.layout.grid.rows[max(self.layout.first_row, number - 10) : number]):
            filled = sum(not _is_blank(cell) for cell in above)
            if not filled or self._is_total(above):
                return True
            if filled > 1:
                break
        return False

    def _is_units(self, row: Sequence[Cell]) -> bool:
        """Under the header, `pcs` or `EUR` where the figures go, and no codes."""
        texts = [text for index in self.figures if (text := text_of(_at(row, index)))]
        has_codes = not all(_is_blank(_at(row, index)) for index in self.needed)
        return bool(texts) and not has_codes and not any(map(_has_figure, texts))

    def _fits(self, number: int, row: Sequence[Cell]) -> bool:
        """An unquoted `13,75` in a comma file would otherwise read as 13."""
        grid = self.layout.grid
        if (
            grid.delimiter in ("", "\t")
            or len(row) <= self.width
            or self.layout.first_row == self.layout.header_row
        ):
            return True
        split = grid.delimiter == "," and any(
            re.fullmatch(r"-?[\d .]+,\d+", f"{row[index]},{row[index + 1]}") for index in self.figures
        )
        if split or any(map(text_of, row[self.width :])):
            message = _(
                "The row has %(cells)s cells and the header %(columns)s. "
                "A number or a name with %(mark)s in it needs quotation marks."
            ) % {"cells": len(row), "columns": self.width, "mark": quoted(grid.delimiter)}
            self.refused[number] = message
            return False
        return True

    def _sums_up(self, kept: list[int], since: int, last: int) -> bool:
        """Whether a row has no label, and a figure that is the sum of the rows kept since the last totals."""
        rows = self.layout.grid.rows
        if len(kept) == since or any(text_of(_at(rows[last], index)) for index in self.labels):
            return False
        if len(kept) > since + 1 and not any(text_of(_at(rows[kept[-1]], i)) for i in self.labels):
            return False  # rows without labels are the data here
        for index in self.figures:
            if isinstance(_at(rows[last], index), Unreadable):
                return True
            cells = (_at(rows[number], index) for number in (*kept[since:], last))
            texts = (numbers.without_currency(text_of(cell)[:60])[0] for cell in cells)
            readings = list(map(numbers.readings, texts))
            for mark in readings[-1]:
                *parts, total = (float(reading.get(mark, 0)) for reading in readings)
                if total and abs(sum(parts) - total) < 0.01:
                    return True
        return False

    def _check_unnamed(self, kept: list[int]) -> None:
        rows, headers = self.layout.grid.rows, self.layout.headers
        for index in range(min(max((len(rows[number]) for number in kept), default=0), self.width + 20)):
            if index >= self.width or not headers[index]:
                number = next((n for n in kept if not _is_blank(_at(rows[n], index))), None)
                if number is not None:
                    self._note(_("This column has no header, and is not used."), number, index)
