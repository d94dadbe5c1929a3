"""Two plans side by side: by figures, and by every cell in which they differ."""

import datetime as dt
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from factory.listing import Cell, Column, Table
from factory.records import Style
from planning.engine.check.wording import order_name
from planning.engine.core.plan import Completion, totals
from planning.models import StoredPlan
from planning.review.orders import slack
from planning.review.work import Work

# Less is better in all but the last.
FIGURES = {
    "broken": gettext_noop("Broken rules"),
    "unplanned_value": gettext_noop("Unplanned value"),
    "late_value": gettext_noop("Late value"),
    "missed_milestones": gettext_noop("Missed milestones"),
    "small_batches": gettext_noop("Small batches"),
    "small_runs": gettext_noop("Small runs"),
    "batch_spread": gettext_noop("Spread of batches"),
    "runs": gettext_noop("Runs"),
    "sewing_hours": gettext_noop("Sewing hours"),
    "cost_hours": gettext_noop("Hours with changeovers"),
    "extra_profit": gettext_noop("Extra profit"),
}
SCHEDULE_FIGURES = {
    "broken": gettext_noop("Broken rules"),
    "unplanned_pieces": gettext_noop("Unplanned pieces"),
    "late_orders": gettext_noop("Late orders"),
    "late_piece_days": gettext_noop("Pieces times days late"),
    "changeovers": gettext_noop("Changeovers"),
    "line_hours": gettext_noop("Hours of the lines"),
    "small_runs": gettext_noop("Short runs"),
    "extra_profit": gettext_noop("Extra profit"),
}
# A schedule and a quarter plan count lateness and hours differently, so only these can stand side by side.
SHARED_FIGURES = {name: FIGURES[name] for name in ("broken", "unplanned_value", "extra_profit")}


def figures_table(first: StoredPlan, second: StoredPlan) -> Table:
    old, new = (plan.summary | {"broken": plan.broken_count} for plan in (first, second))
    rows = []
    figures = (FIGURES, SHARED_FIGURES, SCHEDULE_FIGURES)[first.is_schedule + second.is_schedule]
    for name, label in figures.items():
        change = round(new[name] - old[name], 2)
        better = (change > 0) == (name == "extra_profit")
        verdict = Cell(change, note=_("better") if better else _("worse"), tone="good" if better else "bad")
        rows.append((_(label), old[name], new[name], verdict if change else None))
    columns = [
        Column(_("Figure")),
        Column("A", "figure"),
        Column("B", "figure"),
        Column(_("Change"), "change"),
    ]
    return Table(_("Figures"), columns, rows)


@dataclass(frozen=True)
class Cells:
    """One of a plan's tables as pieces by key."""

    label: str
    key: tuple[str, ...]
    rows: Callable[[Work], Any] | None = None

    def pieces(self, work: Work) -> Counter[tuple[Any, ...]]:
        if self.rows:
            return totals(self.rows(work), lambda row: tuple(getattr(row, name) for name in self.key))
        orders = work.facts.orders
        return Counter(
            {
                (month, orders[key].customer, order_name(key), *key.product): pieces
                for (key, month), pieces in work.delivered.items()
            }
        )


_PRODUCT = "style", "material"
CELLS = {
    "months": Cells(gettext_noop("Monthly plan"), ("month", *_PRODUCT), lambda work: work.plan.months),
    "runs": Cells(gettext_noop("Lines"), ("month", "line", *_PRODUCT), lambda work: work.plan.runs),
    "days": Cells(gettext_noop("Days"), ("date", "line", *_PRODUCT), lambda work: work.tasks),
    "deliveries": Cells(gettext_noop("Deliveries"), ("month", "customer", "reference", *_PRODUCT)),
    "extras": Cells(gettext_noop("Extras"), ("month", "line", *_PRODUCT), lambda w: w.stored.tables().extras),
}


def _thing(named: dict[Any, Any], code: Any) -> Any:
    """An order may have no customer, and no material."""
    return named.get(code, code or None)


class _Dates(NamedTuple):
    order: str
    style: Style
    due: dt.date
    in_a: Cell
    in_b: Cell
    days_later: int | None


def dates_table(first: Work, second: Work) -> Table:
    """The orders of two schedules that are ready on different days: those that B makes latest first."""
    old, new = ({row.order: row for row in work.plan.completions} for work in (first, second))
    styles, rows = first.facts.styles | second.facts.styles, []
    for key in sorted(old.keys() | new.keys()):
        a, b = old.get(key), new.get(key)
        if a is None or b is None or a.ready != b.ready:
            moved = (b.ready - a.ready).days if a and b and a.ready and b.ready else None
            rows.append(
                _Dates(order_name(key), styles[key.style], (b or old[key]).due, _ready(a), _ready(b), moved)
            )
    rows.sort(key=lambda row: (not row.in_b.note, not row.in_a.note, -(row.days_later or 0)))
    columns = [
        Column(_("Order"), "code"),
        Column(_("Style"), "named"),
        *(Column(label, "date") for label in (_("Due"), _("Ready in A"), _("Ready in B"))),
        Column(_("Change, days"), "signed"),
    ]
    return Table(_("Ready dates"), columns, rows)


def _ready(row: Completion | None) -> Cell:
    if row is None:
        return Cell(None, note=_("not in it"))
    days = slack(row)
    return Cell(row.ready, note=_("not planned") if days is None else _("late") * (days < 0), tone="bad")


def cells_table(first: Work, second: Work, cells: Cells) -> Table:
    heads = {
        "month": Column(_("Month"), "month"),
        "date": Column(_("Date"), "day"),
        "reference": Column(_("Order"), "code"),
        "customer": Column(_("Customer"), "named"),
        "line": Column(_("Line"), "named"),
        "style": Column(_("Style"), "named"),
        "material": Column(_("Material"), "named"),
    }
    things: list[dict[Any, Any]] = [
        getattr(first.facts, f"{name}s") | getattr(second.facts, f"{name}s")
        if heads[name].kind == "named"
        else {}
        for name in cells.key
    ]
    old, new = cells.pieces(first), cells.pieces(second)
    rows = [
        (*map(_thing, things, key), old[key], new[key], new[key] - old[key])
        for key in sorted(key for key in old.keys() | new.keys() if old[key] != new[key])
    ]
    columns = [
        *(heads[name] for name in cells.key),
        Column("A", "number", total=True),
        Column("B", "number", total=True),
        Column(_("Change"), "signed", total=True),
    ]
    return Table(_(cells.label), columns, rows)
