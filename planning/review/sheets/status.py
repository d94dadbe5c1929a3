"""Where a customer's orders stand. A sheet leaves the factory, so it names no other customer."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory import formats
from factory.listing import Column, Table
from factory.records import Order
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import OrderKey, order_key
from planning.review import tables
from planning.review.sheets.paper import Paper, standing
from planning.review.work import Work


def order_status(work: Work, customer: str = "") -> Iterator[Paper]:
    """A sheet for each customer: with dates in a schedule, and with months in a quarter plan."""
    stamp = standing(work, work.months, "deliveries")
    for code, orders in tables.orders_by_customer(work, customer).items():
        title = name_of(work.facts.customers, code) or _("Orders without a customer")
        if work.is_schedule:
            subtitle = _("Order status on %(day)s") % {"day": formats.day(work.start, "j F Y")}
            yield Paper(title, subtitle, stamp, _by_date(work, title, orders), size="a4-wide")
        else:
            subtitle = _("Delivery schedule, %(period)s: pieces by the month of sewing")
            table = (
                tables.deliveries_of(work, title, orders).without(_("Customer")).without_empty(_("Unplanned"))
            )
            size = "a4-wide" if len(table.columns) > 8 else "a4"
            yield Paper(title, subtitle % {"period": formats.period(work.months)}, stamp, table, size=size)


def _by_date(work: Work, title: str, orders: Sequence[Order]) -> Table:
    facts = work.facts
    columns = [
        Column(_("Order"), "code"),
        *tables.product_columns(),
        Column(_("Colour")),
        Column(_("Sizes")),
        *(Column(label, "number", total=True) for label in (_("Ordered"), _("Sewn"))),
        *(Column(label, "date") for label in (_("Sewing from"), _("Ready"), _("Due"))),
        Column(_("Status")),
    ]
    rows = [
        (
            order_name(key := order_key(order)),
            facts.styles[order.style],
            facts.materials.get(order.material),
            order.colour,
            work.sizes.get(key),
            order.quantity,
            min(order.with_allowance - facts.open_pieces[key], order.quantity) or None,
            min((strip.first_day for strip in work.strips_of[key]), default=None),
            work.ready.get(key),
            order.due,
            _status(work, key) + (_(", provisional") if order.status == "provisional" else ""),
        )
        for order in sorted(orders, key=lambda order: order.due or work.end)
    ]
    return Table(title, columns, rows).without_empty(_("Material"), _("Colour"), _("Sizes"), _("Sewn"))


def _status(work: Work, key: OrderKey) -> str:
    if left := work.unplanned(key):
        return _("No date yet for %(pieces)s") % {"pieces": formats.number(left)}
    if days := work.late.get(key):
        return ngettext("%(days)s day late", "%(days)s days late", days) % {"days": days}
    return _("On time") if work.facts.open_pieces[key] else _("Sewn")
