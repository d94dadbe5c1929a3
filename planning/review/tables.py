"""A plan's extras, days, weeks and deliveries, laid out for reading."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from django.utils.translation import gettext as _
from quicktions import Fraction

from factory import formats, periods
from factory.listing import Cell, Column, Table
from factory.records import Order
from factory.text import listed
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import OrderKey, ProductKey, order_key
from planning.engine.core.plan import RunRow, Task
from planning.review.work import Work


def in_short(names: Iterable[str]) -> str:
    """The first three, naming none twice."""
    return listed(list(dict.fromkeys(names)), 3)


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
            _extra_hours(work, extra),
            extra.quantity * facts.profit[ProductKey(extra.style, extra.material)],
        )
        for extra in extras
    ]
    return Table(_("Extras"), columns, rows)


def _extra_hours(work: Work, extra: RunRow) -> Fraction:
    if not work.is_schedule:
        return extra.quantity * work.facts.piece_hours(extra.line, extra.style)
    key = OrderKey("", "", extra.style, extra.material)
    own = (hours for task, hours in work.timed(extra.line) if task.order == key and task.month == extra.month)
    return sum(own, Fraction(0))


def days_table(work: Work, first: dt.date, line: str = "") -> Table:
    heads = {day: formats.day(day) for day in work.weeks[first]}
    return _calendar(work, _("Days"), heads, lambda task: task.date, line)


def weeks_table(work: Work, month: str, line: str = "") -> Table:
    """Whole weeks, so the first and the last may reach into the months beside."""
    heads = {
        first: _("Week of %(day)s") % {"day": formats.day(first, "j M")}
        for first, days in work.weeks.items()
        if month in map(periods.month_of, days)
    }
    return _calendar(work, _("Weeks"), heads, lambda task: work.week_of(task.date), line)


def _calendar(
    work: Work, title: str, heads: Mapping[dt.date, str], column_of: Callable[[Task], dt.date], line: str
) -> Table:
    """A row for each product of each line, or in a schedule each order, in sewing order."""
    facts = work.facts
    sewn: dict[str, dict[OrderKey, Counter[dt.date]]] = {code: {} for code in facts.lines}
    for task in work.tasks:
        if line in ("", task.line) and (column := column_of(task)) in heads:
            sewn[task.line].setdefault(task.order, Counter())[column] += task.quantity
    columns = [
        Column(_("Line"), "named"),
        Column(_("Order"), "code"),
        *product_columns(),
        *(Column(head, "number", total=True) for head in (*heads.values(), _("Total"))),
    ]
    rows = [
        (
            facts.lines[code],
            order_name(key) if work.is_schedule else None,
            facts.styles[key.style],
            facts.materials.get(key.material),
            *(pieces.get(column) for column in heads),
            pieces.total(),
        )
        for code, products in sewn.items()
        for key, pieces in products.items()
    ]
    return Table(title, columns, rows).without_empty(_("Order"), _("Material"))


def orders_by_customer(work: Work, customer: str = "") -> dict[str, list[Order]]:
    customers = work.facts.customers
    orders: dict[str, list[Order]] = {}
    wanted = (o for o in work.facts.orders.values() if customer in ("", o.customer))
    for order in sorted(wanted, key=lambda o: (name_of(customers, o.customer), order_key(o))):
        orders.setdefault(order.customer, []).append(order)
    return orders


def partly_open(work: Work, keys: Iterable[OrderKey]) -> bool:
    """Whether the months do not add up to some order's quantity, for pieces done or allowed for rejects."""
    orders = work.facts.orders
    if work.is_schedule:
        return any(work.facts.open_pieces[key] != orders[key].quantity for key in keys)
    return any(orders[key].done or orders[key].allowance for key in keys)


def deliveries_of(work: Work, title: str, orders: Iterable[Order]) -> Table:
    """Colours, sizes and dates have a column only where an order has one."""
    optional = [Column(_("Colour")), Column(_("Sizes")), Column(_("Due"), "date"), Column(_("Ready"), "date")]
    orders = list(orders)
    months = [work.month_label(month, "M") for month in work.months]
    columns = [
        Column(_("Customer"), "named"),
        Column(_("Order"), "code"),
        *product_columns(),
        *optional,
        *(
            Column(label, "number", total=True)
            for label in (_("Ordered"), _("To sew"), *months, _("Unplanned"))
        ),
    ]
    facts, rows = work.facts, []
    for order in orders:
        key = order_key(order)
        left = work.unplanned(key)
        rows.append(
            (
                facts.customers.get(order.customer),
                order_name(key),
                facts.styles[order.style],
                facts.materials.get(order.material),
                *(order.colour, work.sizes.get(key), order.due, work.ready.get(key), order.quantity),
                facts.open_pieces[key],
                *(work.delivered.get((key, month)) for month in work.months),
                Cell(left, note=_("short"), tone="warn") if left else None,
            )
        )
    labels = (column.label for column in optional)
    table = Table(title, columns, rows).without_empty(_("Customer"), _("Material"), *labels)
    return table if partly_open(work, map(order_key, orders)) else table.without(_("To sew"))


def deliveries_table(work: Work, customer: str = "") -> Table:
    orders = (order for own in orders_by_customer(work, customer).values() for order in own)
    return deliveries_of(work, _("Deliveries"), orders)
