"""The tables of the actuals pages, also for their workbooks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from factory.listing import Cell, Column, Table
from factory.records import Line
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import order_name
from planning.engine.core.facts import Facts
from planning.engine.core.keys import order_key
from planning.engine.replan.carry import Carried
from planning.engine.replan.changes import RunChange
from planning.engine.replan.order_changes import OrderChange
from planning.engine.replan.outlook import OrderOutlook, Outlook
from planning.engine.replan.progress import QuarterProgress
from planning.review.tables import product_columns

GROUPS = {
    "line": ("line",),
    "product": ("line", "style", "material"),
    "day": ("date", "line", "style", "material"),
}


def named(things: Mapping[str, Any], code: str) -> Any:
    """A plan may name something that has been deleted since."""
    return things.get(code) or Line(code, code)


def _product(facts: Facts, row: Any) -> tuple[Any, Any]:
    return named(facts.styles, row.style), named(facts.materials, row.material)


def pieces_columns(*labels: str) -> list[Column]:
    return [Column(label, "number", total=True) for label in labels]


def sewing(progress: QuarterProgress | Outlook, by: str) -> Table:
    facts, names = progress.facts, GROUPS[by]
    sums: dict[tuple[Any, ...], list[int]] = defaultdict(lambda: [0, 0])
    for row in progress.sewing:
        pieces = sums[tuple(getattr(row, name) for name in names)]
        pieces[0] += row.planned
        pieces[1] += row.sewn
    things: dict[str, Any] = {"line": facts.lines, "style": facts.styles, "material": facts.materials}
    rows = []
    for key in sorted(sums, key=lambda key: (-key[0].toordinal(), key) if by == "day" else key):
        planned, sewn = sums[key]
        gap = Cell(sewn - planned, note=_("behind") if sewn < planned else "", tone="warn")
        if not planned:
            gap = Cell(sewn, note=_("not in the plan"), tone="info")
        cells = [
            named(things[n], value) if n in things else value for n, value in zip(names, key, strict=True)
        ]
        rows.append((*cells, planned, sewn, gap, 100 * sewn / planned if sewn < 2 * planned else None))
    columns = [Column(_("Day"), "day")] * (by == "day") + [Column(_("Line"), "named")]
    columns += product_columns() * (by != "line") + pieces_columns(_("Planned"), _("Sewn"))
    columns += [Column(_("Difference"), "signed", total=True), Column(_("Of plan"), "percent")]
    return Table(_("Plan against actual"), columns, rows)


def risks(progress: QuarterProgress) -> Table:
    """A customer's milestones of one month overlap, so only the worst is listed."""
    worst: dict[tuple[str, str], Problem] = {}
    for risk in sorted(progress.risks, key=lambda risk: -risk.amount):
        worst.setdefault((risk.customer if risk.kind == Kind.LATE else risk.subject, risk.month), risk)
    rows = [
        (
            Cell(risk.message, note=_("late") if risk.kind == Kind.LATE else _("short"), tone="warn"),
            risk.amount,
        )
        for risk in worst.values()
    ]
    return Table(_("At risk"), [Column(_("What is at risk")), Column(_("Value"), "money")], rows)


def orders(progress: QuarterProgress) -> Table:
    facts = progress.facts
    columns = [Column(_("Order")), Column(_("Customer"), "named"), *product_columns()]
    columns += pieces_columns(_("Ordered"), _("Shipped"), _("Ready"), _("To sew"), _("At risk"))
    rows = [
        (
            order_name(row),
            named(facts.customers, row.customer),
            *_product(facts, row),
            row.ordered,
            Cell(row.shipped, note=_("more than ordered") if row.shipped > row.ordered else "", tone="info"),
            row.ready,
            row.to_sew,
            Cell(row.at_risk, note=_("short"), tone="warn") if row.at_risk else None,
        )
        for row in progress.orders
    ]
    return Table(_("Orders"), columns, rows)


def surplus(progress: QuarterProgress) -> Table:
    facts = progress.facts
    rows = [(facts.styles[s], named(facts.materials, m), n) for (s, m), n in sorted(progress.surplus.items())]
    return Table(_("Sewn beyond the orders"), product_columns() + pieces_columns(_("Pieces")), rows)


def changes(facts: Facts, shifts: Sequence[RunChange]) -> Table:
    words = {
        "new": _("New"),
        "dropped": _("Dropped"),
        "more": _("More"),
        "fewer": _("Fewer"),
        "earlier": _("Starts earlier"),
        "later": _("Starts later"),
    }
    columns = [
        Column(_("Month"), "month"),
        Column(_("Line"), "named"),
        *product_columns(),
        Column(_("Change")),
    ]
    columns += [*pieces_columns(_("Was"), _("Now")), Column(_("Difference"), "signed", total=True)]
    columns += [Column(_("Old start"), "day"), Column(_("New start"), "day")]
    rows = [
        (
            *(row.month, named(facts.lines, row.line), *_product(facts, row), words[row.how]),
            *(row.was, row.now, row.now - row.was, row.started, row.starts),
        )
        for row in shifts
    ]
    return Table(_("What changed"), columns, rows)


def carried(facts: Facts, rows: Sequence[Carried]) -> Table:
    columns = [Column(_("New order")), Column(_("Customer"), "named"), *product_columns()]
    columns += pieces_columns(_("Carried so far"), _("To carry"))
    cells = [
        (
            order_name(r.order),
            named(facts.customers, r.order.customer),
            *_product(facts, r.order),
            r.was or None,
            r.order.quantity,
        )
        for r in rows
    ]
    return Table(_("Unfinished orders"), columns, cells)


def _order_columns() -> list[Column]:
    columns = [Column(_("Order"), "code"), Column(_("Item"), "code"), Column(_("Customer"), "named")]
    return [*columns, Column(_("Style"), "named")]


def _order(facts: Facts, row: OrderOutlook | OrderChange, url: str = "") -> tuple[Any, ...]:
    customer = named(facts.customers, row.customer) if row.customer else None
    return Cell(row.reference, url), row.item, customer, named(facts.styles, row.style)


def outlook(facts: Facts, orders: Sequence[OrderOutlook], query: dict[str, Any]) -> Table:
    columns = _order_columns() + pieces_columns(_("Ordered"), _("To sew"), _("Behind"))
    columns += [Column(label, "date") for label in (_("Due"), _("Ready in the plan"), _("Ready now"))]
    columns += [Column(_("Days late"), "number"), *pieces_columns(_("Not planned"))]
    page = reverse("actuals:position")
    rows = [
        (
            *_order(facts, row, f"{page}?{urlencode(query | {'show': 'order'} | order_key(row)._asdict())}"),
            *(row.ordered, row.to_sew, row.behind or None, row.due, row.planned, row.expected),
            Cell(row.days_late, note=_("late"), tone="bad") if row.days_late else None,
            Cell(row.at_risk, note=_("short"), tone="bad") if row.at_risk else None,
        )
        for row in orders
    ]
    return Table(_("Orders"), columns, rows).without_empty(_("Item"), _("Customer"), _("Not planned"))


def order_changes(facts: Facts, changes: Sequence[OrderChange]) -> Table:
    words = {
        "unplanned": _("Not wholly planned"),
        "late": _("Newly late"),
        "later": _("Later still"),
        "saved": _("Saved"),
        "less-late": _("Less late"),
        "moved": _("Moved to another line"),
        "new": _("New"),
        "gone": _("Gone from the book"),
        "shifted": _("Another day"),
    }
    columns = [Column(_("Change"), "code"), *_order_columns(), *pieces_columns(_("Ordered"))]
    columns += [Column(label, "date") for label in (_("Due"), _("Was ready"), _("Now ready"))]
    columns += [Column(_("Days late"), "number"), Column(_("Lines"))]
    rows = [
        (
            words[row.how],
            *_order(facts, row),
            *(row.quantity, row.due, row.was_ready, row.ready),
            Cell(row.days_late, note=_("late"), tone="bad") if row.days_late else None,
            " → ".join(map(", ".join, (row.was_lines, row.lines) if row.is_moved else (row.lines,))),
        )
        for row in changes
    ]
    return Table(_("What changed"), columns, rows).without_empty(_("Item"), _("Customer"))
