"""Shipments that name no item, of orders that have several."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from factory.records import Order
from factory.tables.context import Context
from factory.tables.rows import Key, Part, Problems, TableReader
from factory.tables.spec import TABLES, fold
from factory.text import gettext as _


class ShipmentReader(TableReader):
    """Their pieces go to the items of their colour, the earliest due first."""

    def __init__(self, context: Context) -> None:
        super().__init__(TABLES["shipments"], context)
        self._key_of = TABLES["orders"].key_of
        self._items: dict[Key, list[Order]] = defaultdict(list)
        self._shipped: Counter[Key] = Counter()
        self._is_said = False
        orders = {self._key_of(order): order for order in context.known("orders")}.values()
        for order in sorted(orders, key=lambda o: (o.status == "cancelled", o.due or dt.date.max, o.quarter)):
            self._items[order.reference, order.style, order.material].append(order)

    def _complete(self, parts: Sequence[Part]) -> None:
        names = ("date", "reference", "style", "material")
        again = {key for part in parts for key in zip(*(part.columns[name] for name in names), strict=True)}
        for row in self.codes.stored("shipments"):
            if (row.date, row.reference, row.style, row.material) not in again:
                self._shipped[self._key_of(row)] += row.quantity

    def _is_linked(self, key: Key) -> bool:
        reference, item, style, material = key
        return super()._is_linked(key) or (not item and (reference, style, material) in self._items)

    def _keep(self, row: dict[str, Any], part: Part, at: int) -> Problems:
        orders = self._items.get((row["reference"], row["style"], row["material"]), [])
        is_exact = "item" in part.sheet and any(order.item == row["item"] for order in orders)
        if row["item"] or is_exact or not orders:
            return super()._keep(row, part, at)
        colour = part.sheet["colour"][at] if "colour" in part.sheet else ""
        orders = [o for o in orders if isinstance(colour, str) and fold(o.colour) == fold(colour)] or orders
        if orders[1:] and not self._is_said:
            message = _(
                "The order has several items, and the row names none. The earliest due is taken first."
            )
            self.report.notes.append(part.sheet.body.fault(message, at, "reference"))
            self._is_said = True
        left = row["quantity"]
        problems: Problems = {}
        for order in orders if left >= 0 else orders[::-1]:
            key, is_last = self._key_of(order), order is orders[-1 if row["quantity"] >= 0 else 0]
            room = max(order.quantity - self._shipped[key], 0) if left >= 0 else -max(self._shipped[key], 0)
            pieces = left if is_last else min(left, room, key=abs)
            if pieces or (is_last and not row["quantity"]):
                problems |= super()._keep(row | {"item": order.item, "quantity": pieces}, part, at)
                self._shipped[key] += pieces
                left -= pieces
        return problems
