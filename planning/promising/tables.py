"""The tables of free capacity, and of late orders with their causes."""

from dataclasses import astuple

from django.urls import reverse
from django.utils.translation import gettext as _

from factory import store
from factory.listing import Cell, Column, Table
from planning.engine.check.wording import order_name
from planning.engine.core.keys import OrderKey
from planning.engine.promise.free import free_weeks
from planning.models import StoredPlan
from planning.promising.schedules import causes_of


def order_url(stored: StoredPlan, key: OrderKey) -> str:
    return reverse("promising:order", args=[stored.pk], query=key._asdict())


def free_table(stored: StoredPlan, style: str = "", *, short: bool = False) -> Table:
    facts, today = stored.schedule_facts(), store.today()
    labels = (_("Capacity, h"), _("Confirmed, h"), _("Provisional, h"), _("Free, h"), _("Free, pieces"))
    without = _("Pieces, if provisional orders fall away")
    columns = [
        *(Column(_("Week of"), "date"), Column(_("Shop"))),
        *(Column(label, "number", total=True) for label in (*labels, without)),
    ]
    weeks = list(free_weeks(facts, stored.tables(), style, since=today))
    table = Table(_("Free capacity"), columns, [astuple(week) for week in weeks]).without_empty(_("Shop"))
    return table.without(without) if short or not any(week.provisional for week in weeks) else table


def late_table(stored: StoredPlan) -> Table:
    facts, found = stored.schedule_facts(), causes_of(stored)
    columns = [
        *(Column(_("Order"), "code"), Column(_("Customer"), "named"), Column(_("Style"), "named")),
        *(
            Column(_("Pieces"), "number", total=True),
            Column(_("Due"), "date"),
            Column(_("Days late"), "number"),
        ),
        *(Column(_("Why")), Column(_("Remedies"), "code")),
    ]
    missed = (row for row in stored.tables().completions if row.order in found)
    rows = [
        (
            *(
                order_name(row),
                facts.customers.get(row.customer),
                facts.styles[row.style],
            ),
            *(
                row.quantity,
                row.due,
                Cell(row.days_late, note="" if row.ready else _("never ready"), tone="bad"),
            ),
            Cell(
                (cause := found[row.order]).sentence, note=_("in any plan") * cause.in_any_plan, tone="warn"
            ),
            Cell(_("What would help?"), order_url(stored, row.order)),
        )
        for row in sorted(missed, key=lambda row: (row.ready is not None, -(row.days_late or 0), row.due))
    ]
    return Table(_("Why late"), columns, rows).without_empty(_("Customer"))
