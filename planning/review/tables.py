"""A plan's extras, days, weeks and deliveries, laid out for reading."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from factory import formats, periods
from factory.listing import Cell, Column, Table
from factory.records import Order
from planning.engine.core.plan import RunRow, Task
from planning.review.work import Work


def product_columns() -> list[Column]:
    return [Column(_("Style"), "named"), Column(_("Material"), "named")]


def extras_table(work: Work, extras: Iterable[RunRow]) -> Table:
    facts = work.facts
    columns = [
        Column(_("Month"), "month"),
        Column(_("Line"), "named"),
        *product_columns(),
        Column(_("Pieces"), "number", total=True),
        Column(_("Hours"), "hours", total=True),
        Column(_("Profit"), "money", total=True),
    ]
    rows = [
        (
            extra.month,
            facts.lines[extra.line],
            facts.styles[extra.style],
            facts.materials[extra.material],
            extra.quantity,
            extra.quantity * facts.piece_hours(extra.line, extra.style),
            extra.quantity * facts.profit[extra.style, extra.material],
        )
        for extra in extras
    ]
    return Table(_("Extras"), columns, rows)


def days_table(work: Work, monday: dt.date, line: str = "") -> Table:
    heads = {day: formats.day(day) for day in work.weeks[monday]}
    return _calendar(work, _("Days"), heads, lambda task: task.date, line)


def weeks_table(work: Work, month: str, line: str = "") -> Table:
    """Whole weeks, so the first and the last may reach into the months beside."""
    heads = {
        monday: _("Week of %(day)s") % {"day": formats.day(monday, "j M")}
        for monday, days in work.weeks.items()
        if month in map(periods.month_of, days)
    }
    return _calendar(work, _("Weeks"), heads, lambda task: periods.monday_of(task.date), line)


def _calendar(
    work: Work, title: str, heads: Mapping[dt.date, str], column_of: Callable[[Task], dt.date], line: str
) -> Table:
    """A row for each product of each line, in sewing order."""
    facts = work.facts
    sewn: dict[str, dict[tuple[str, str], Counter[dt.date]]] = {code: {} for code in facts.lines}
    for task in work.tasks:
        if line in ("", task.line) and (column := column_of(task)) in heads:
            sewn[task.line].setdefault((task.style, task.material), Counter())[column] += task.quantity
    columns = [
        Column(_("Line"), "named"),
        *product_columns(),
        *(Column(head, "number", total=True) for head in (*heads.values(), _("Total"))),
    ]
    rows = [
        (
            facts.lines[code],
            facts.styles[style],
            facts.materials[material],
            *(pieces.get(column) for column in heads),
            pieces.total(),
        )
        for code, products in sewn.items()
        for (style, material), pieces in products.items()
    ]
    return Table(title, columns, rows)


def orders_by_customer(work: Work, customer: str = "") -> dict[str, list[Order]]:
    customers = work.facts.customers
    orders: dict[str, list[Order]] = {}
    wanted = (o for o in work.facts.orders.values() if customer in ("", o.customer))
    for order in sorted(wanted, key=lambda o: (customers[o.customer].name, o.reference, o.style, o.material)):
        orders.setdefault(order.customer, []).append(order)
    return orders


def order_columns(work: Work) -> list[Column]:
    months = [formats.month(month, "M") for month in work.months]
    return [
        Column(_("Order")),
        *product_columns(),
        *(Column(label, "number", total=True) for label in (_("Ordered"), *months, _("Unplanned"))),
    ]


def order_row(work: Work, order: Order) -> Sequence[Any]:
    key = order.reference, order.style, order.material
    by_month = [work.delivered.get((key, month)) for month in work.months]
    left = order.quantity - sum(filter(None, by_month))
    return (
        order.reference,
        work.facts.styles[order.style],
        work.facts.materials[order.material],
        order.quantity,
        *by_month,
        Cell(left, note=_("short"), tone="warn") if left > 0 else None,
    )


def deliveries_table(work: Work, customer: str = "") -> Table:
    rows = [
        (work.facts.customers[code], *order_row(work, order))
        for code, orders in orders_by_customer(work, customer).items()
        for order in orders
    ]
    return Table(_("Deliveries"), [Column(_("Customer"), "named"), *order_columns(work)], rows)
