"""The tables of the actuals pages, also for their workbooks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from factory.listing import Cell, Column, Table
from factory.records import Line
from planning.engine.check.verdict import Kind, Problem
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.carry import Carried
from planning.engine.replan.changes import Shift
from planning.engine.replan.progress import Progress

GROUPS = {
    "line": ("line",),
    "product": ("line", "style", "material"),
    "day": ("date", "line", "style", "material"),
}


def named(things: Mapping[str, Any], code: str) -> Any:
    """A plan may name something that has been deleted since."""
    return things.get(code) or Line(code, code)


def _product_columns() -> list[Column]:
    return [Column(_("Style"), "named"), Column(_("Material"), "named")]


def _product(facts: QuarterFacts, row: Any) -> tuple[Any, Any]:
    return named(facts.styles, row.style), named(facts.materials, row.material)


def _pieces(*labels: str) -> list[Column]:
    return [Column(label, "number", total=True) for label in labels]


def sewing(progress: Progress, by: str) -> Table:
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
    columns += _product_columns() * (by != "line") + _pieces(_("Planned"), _("Sewn"))
    columns += [Column(_("Difference"), "signed", total=True), Column(_("Of plan"), "percent")]
    return Table(_("Plan against actual"), columns, rows)


def risks(progress: Progress) -> Table:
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


def orders(progress: Progress) -> Table:
    facts = progress.facts
    columns = [Column(_("Order")), Column(_("Customer"), "named"), *_product_columns()]
    columns += _pieces(_("Ordered"), _("Shipped"), _("Ready"), _("To sew"), _("At risk"))
    rows = [
        (
            row.reference,
            facts.customers[row.customer],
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


def surplus(progress: Progress) -> Table:
    facts = progress.facts
    rows = [(facts.styles[s], facts.materials[m], n) for (s, m), n in sorted(progress.surplus.items())]
    return Table(_("Sewn beyond the orders"), _product_columns() + _pieces(_("Pieces")), rows)


def changes(facts: QuarterFacts, shifts: Sequence[Shift]) -> Table:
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
        *_product_columns(),
        Column(_("Change")),
    ]
    columns += [*_pieces(_("Was"), _("Now")), Column(_("Difference"), "signed", total=True)]
    columns += [Column(_("Old start"), "day"), Column(_("New start"), "day")]
    rows = [
        (
            *(row.month, named(facts.lines, row.line), *_product(facts, row), words[row.how]),
            *(row.was, row.now, row.now - row.was, row.started, row.starts),
        )
        for row in shifts
    ]
    return Table(_("What changed"), columns, rows)


def carried(facts: QuarterFacts, rows: Sequence[Carried]) -> Table:
    columns = [Column(_("New order")), Column(_("Customer"), "named"), *_product_columns()]
    columns += _pieces(_("Carried so far"), _("To carry"))
    cells = [
        (
            r.order.reference,
            facts.customers[r.order.customer],
            *_product(facts, r.order),
            r.was or None,
            r.order.quantity,
        )
        for r in rows
    ]
    return Table(_("Unfinished orders"), columns, cells)
