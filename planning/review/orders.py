"""A schedule by order: when each is due and ready, and the sequence in which each line sews them."""

import datetime as dt
from collections.abc import Callable, Iterable
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from factory import periods
from factory.listing import Cell, Column, Table
from factory.records import Order
from factory.text import figure
from planning.engine.check.wording import order_name
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Completion, Strip
from planning.promising.schedules import causes_of
from planning.promising.tables import order_url
from planning.review.chances import of_plan
from planning.review.tables import partly_open, product_columns
from planning.review.work import Work

TIGHT_DAYS = 2  # with no more slack than this, one bad day on the line may make an order late


def slack(row: Completion) -> int | None:
    """Calendar days from ready to due: below zero if late."""
    return (row.due - row.ready).days if row.ready else None


SHOWS: dict[str, tuple[str, Callable[[int | None], bool]]] = {
    "": (gettext_noop("All orders"), lambda days: True),
    "late": (gettext_noop("Late"), lambda days: days is not None and days < 0),
    "unplanned": (gettext_noop("Not fully planned"), lambda days: days is None),
    "tight": (gettext_noop("Just in time"), lambda days: days is not None and 0 <= days <= TIGHT_DAYS),
    "on-time": (gettext_noop("On time"), lambda days: days is not None and days >= 0),
}


def worst_first(rows: Iterable[Completion]) -> list[Completion]:
    """The latest, then those that are not fully planned, then the rest by due date."""
    return sorted(rows, key=lambda row: (-(row.days_late or 0), row.ready is not None, row.due))


def orders_table(work: Work, completions: Iterable[Completion]) -> Table:
    facts = work.facts
    lines_page = reverse("planning:lines", args=[work.stored.pk])
    columns = [
        Column(_("Order"), "code"),
        Column(_("Customer"), "named"),
        Column(_("Style"), "named"),
        Column(_("Pieces"), "number", total=True),
        # The dates come before the details, so that they show on a small screen.
        *(Column(label, "date") for label in (_("Ready"), _("Due"))),
        Column(_("Slack, days"), "signed"),
        Column(_("On time, %"), "number"),
        Column(_("9 times in 10 by"), "date"),
        Column(_("Material"), "named"),
        *(Column(label, "number", total=True) for label in (_("To sew"), _("Not planned"))),
        Column(_("Lines")),
        Column(_("Starts"), "date"),
        Column(_("Why")),
    ]
    rows, chances, causes = [], of_plan(work.stored), causes_of(work.stored)
    for row in (shown := worst_first(completions)):
        own = work.strips_of[row.order]
        lines = ", ".join(dict.fromkeys(strip.line for strip in own))
        why = order_url(work.stored, row.order) if row.order in causes else ""
        rows.append(
            (
                Cell(order_name(row.order), why, _note(facts.orders[row.order])),
                facts.customers.get(row.customer),
                facts.styles[row.style],
                *(row.quantity, row.ready, row.due, slack_cell(row)),
                *(chances.cell(row), chances.orders[row.order].nine_in_ten),
                facts.materials.get(row.material),
                *(facts.open_pieces[row.order], work.unplanned(row.order) or None),
                Cell(lines, f"{lines_page}?{_query_of(row.order)}") if lines else None,
                min((strip.first_day for strip in own), default=None),
                Cell(causes[row.order].sentence, why) if why else None,
            )
        )
    table = Table(_("Orders"), columns, rows)
    table = table.without_empty(_("Customer"), _("Material"), _("Not planned"), _("Why"))
    return table if partly_open(work, (row.order for row in shown)) else table.without(_("To sew"))


def _note(order: Order) -> str:
    weight = _("weight %(weight)s") % {"weight": figure(order.weight, 2)} if order.weight != 1 else ""
    return ", ".join(filter(None, (_("provisional") if order.status == "provisional" else "", weight)))


def _query_of(key: OrderKey) -> str:
    return urlencode({name: value for name, value in key._asdict().items() if value})


def slack_cell(row: Completion) -> Cell:
    if (days := slack(row)) is None:
        return Cell(None, note=_("never ready"), tone="bad")
    return Cell(days, note=_("late") if days < 0 else "", tone="bad")


def in_month(strip: Strip, month: str) -> bool:
    return periods.month_of(strip.first_day) <= month <= periods.month_of(strip.last_day)


def strips_table(work: Work, strips: Iterable[Strip]) -> Table:
    facts, numbers = work.facts, {code: number for number, code in enumerate(work.facts.lines)}
    due: dict[OrderKey, dt.date] = {row.order: row.due for row in work.plan.completions}
    columns = [
        Column(_("Line"), "named"),
        Column(_("No."), "number"),
        Column(_("Order"), "code"),
        *product_columns(),
        Column(_("Pieces"), "number", total=True),
        *(Column(label, "date") for label in (_("First day"), _("Last day"), _("Due"))),
    ]
    rows = [
        (
            facts.lines[strip.line],
            Cell(strip.position, note=_("pinned") if strip.pinned else "", tone="info"),
            order_name(strip.order),
            facts.styles[strip.style],
            facts.materials.get(strip.material),
            strip.quantity,
            strip.first_day,
            strip.last_day,
            Cell(due.get(strip.order), note=_("late") if strip.order in work.late else "", tone="bad"),
        )
        for strip in sorted(strips, key=lambda strip: (numbers[strip.line], strip.position))
    ]
    return Table(_("Lines"), columns, rows).without_empty(_("Material"))
