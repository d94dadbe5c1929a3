"""What the tables read so far mean for the next."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from factory.tables.codes import Codes
from factory.tables.options import Options, Report


@dataclass
class Context:
    codes: Codes
    options: Options
    report: Report
    tables: dict[str, tuple[Any, ...]] = field(default_factory=dict)  # from the files

    def known(self, table: str) -> tuple[Any, ...]:
        """The stored records, then those of the files, which outrank them."""
        return (*self.codes.stored(table), *self.tables.get(table, ()))

    def setting(self, key: str) -> str:
        return next((str(row.value) for row in reversed(self.known("settings")) if row.key == key), "")

    @property
    def first_day(self) -> dt.date | None:
        """`quarter_start`, or else the schedule's `start`."""
        first = self.setting("quarter_start") or self.setting("start")
        return dt.date.fromisoformat(first) if first else None

    def prices(self) -> dict[tuple[str, str], Decimal]:
        return {(product.style, product.material): product.price for product in self.known("products")}
