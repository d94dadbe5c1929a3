"""A sheet's columns as clean values in the factory's units. Each is read when it is first wanted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from factory.tables import units
from factory.tables.body import Body
from factory.tables.columns import PERCENTS, ColumnReader, marks_shown
from factory.tables.context import Context
from factory.tables.conversions import Conversion, as_percents, scaled
from factory.tables.grids import Cell
from factory.tables.side_columns import columns_by_name
from factory.tables.spec import Column, Kind

Values = list[Any]  # for each row, its value or the `BadValue` that says why it has none


class SheetValues:
    def __init__(self, body: Body, context: Context) -> None:
        self.body, self.context, self.table = body, context, body.layout.table
        self.columns = dict(columns_by_name(self.table.name))
        self._read: dict[str, Values] = {}

    def __len__(self) -> int:
        return len(self.body.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.body.cells

    def __getitem__(self, name: str) -> Values:
        if name not in self._read:
            column = self.columns[name]
            if name not in self:
                return [column.default] * len(self)
            self._read[name] = self.of(column, self.body.cells[name])
        return self._read[name]

    def __setitem__(self, name: str, values: Values) -> None:
        self._read[name] = values

    def of(self, column: Column, cells: Sequence[Cell]) -> Values:
        factors = Conversion(self, column).factors() if column.numeric else None
        if factors is None:
            values = self.distinct(column, cells)
            if column.name in PERCENTS:
                values = as_percents(self, column, values)
            return list(map(values.__getitem__, cells))
        # Half a dozen is a whole number of pieces, so the limits apply only after the conversion.
        loose = replace(column, kind=Kind.NUMBER, most=10**15, default=None)
        values = self.distinct(loose, cells)
        pairs = list(zip(cells, factors, strict=True))
        converted = {(cell, factor): scaled(column, values[cell], factor) for cell, factor in set(pairs)}
        return list(map(converted.__getitem__, pairs))

    def distinct(
        self, column: Column, cells: Sequence[Cell], name: str = "", start: int = 0
    ) -> dict[Cell, Any]:
        """Each different cell's value. The cells are those of the column `name` from the row `start` on."""
        body, context = self.body, self.context
        numeric = [other.name for other in self.columns.values() if other.numeric or other.name == "value"]
        in_header = units.stated_in(body.layout.header_of(column.name)).unit
        reader = ColumnReader(
            column,
            f"{self.table.name}.{column.name}",
            body.layout.grid,
            context.options,
            context.report,
            place=lambda cell: body.fault("", start + cells.index(cell), name or column.name),
            sheet_marks=lambda: marks_shown(cell for other in numeric for cell in body.cells.get(other, ())),
            near=context.first_day,
            currency=in_header or units.currency_named(context.setting("currency")),
        )
        return reader.read(cells)
