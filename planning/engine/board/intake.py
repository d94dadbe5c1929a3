"""Takes orders that came after a schedule was made into its input, with all that they need."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from factory.records import DatedBook
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.stock import Needs


def with_orders(book: DatedBook, latest: DatedBook, orders: Collection[OrderKey]) -> DatedBook:
    """`book` with these orders of `latest`. Of the materials that they need, it gets the latest supplies.

    Adding only new supplies would count one twice whose date has changed.
    """
    products = {key.product for key in orders}
    materials = set(Needs(latest).of((product, 1) for product in products))
    styles = {key.style for key in orders} - {style.code for style in book.styles}
    unplanned = products - {(order.style, order.material) for order in book.orders}
    lines, curves = {line.code for line in book.lines}, {point.curve for point in book.curves}
    named = materials | {key.material for key in orders}
    buyers = {order.customer for order in latest.orders if order_key(order) in orders}
    from_latest: dict[str, Callable[[Any], bool]] = {
        "orders": lambda row: order_key(row) in orders,
        "sizes": lambda row: order_key(row) in orders,
        "customers": lambda row: row.code in buyers,
        "styles": lambda row: row.code in styles,
        "rates": lambda row: row.style in styles and row.line in lines,
        "experience": lambda row: row.style in styles and row.line in lines,
        "curves": lambda row: row.curve not in curves,
        "products": lambda row: (row.style, row.material) in unplanned,
        "components": lambda row: any(row.style == s and row.material in ("", m) for s, m in products),
        "materials": lambda row: row.code in named,
        "bans": lambda row: row.material in named and row.line in lines,
        "supplies": lambda row: row.material in materials,
        "counts": lambda row: row.material in materials,
    }
    tables: dict[str, Any] = {
        name: (
            *(row for row in getattr(book, name) if not wanted(row)),
            *filter(wanted, getattr(latest, name)),
        )
        for name, wanted in from_latest.items()
    }
    return replace(book, **tables)
