"""The A4 sheets: the monthly plan, a line's week, a customer's delivery schedule."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from factory import formats, periods
from factory.listing import Column, Table
from planning.engine.core.plan import Task, totals
from planning.models import PlanKind, State
from planning.review import tables
from planning.review.pickers import span
from planning.review.work import Work


@dataclass(frozen=True)
class Paper:
    """What begins on a new sheet."""

    title: str
    subtitle: str
    standing: str
    table: Table
    by_style: bool = False

    def groups(self) -> list[Table]:
        """The rows of each style where the sheet totals its batches, or else all rows as one group."""
        grouped = groupby(self.table.rows, lambda row: self.by_style and row[0])
        return [replace(self.table, rows=list(rows)) for _style, rows in grouped]


def standing(work: Work, months: Iterable[str], source: str) -> str:
    """A sheet outlives the screen, so it says whether it may be worked to."""
    stored = work.stored
    states = {month: stored.month_states[month] for month in months}
    approved = [formats.month(month, "F") for month, state in states.items() if state == State.APPROVED]
    if stored.kind == PlanKind.WHAT_IF:
        return _("What-if: not for sewing")
    if len(approved) == len(states):
        return _("Approved")
    if approved:
        return _("Approved for %(months)s only") % {"months": ", ".join(approved)}
    if State.SUPERSEDED in states.values():
        return _("Superseded")
    return _("Outdated draft") if source in stored.outdated else _("Draft: not approved")


def monthly_plan(work: Work, months: Sequence[str]) -> Iterator[Paper]:
    """A sheet for each shop."""
    facts = work.facts
    planned = [row for row in work.plan.months if row.month in months]
    pieces = totals(planned, lambda row: (row.style, row.material, row.month))
    labels = [formats.month(month, "F") for month in months] + [_("Total")] * (len(months) > 1)
    columns = [*tables.product_columns(), *(Column(label, "number", total=True) for label in labels)]
    by_shop = defaultdict(list)
    for style, material in sorted({key[:2] for key in pieces}):
        cells = [pieces.get((style, material, month)) for month in months]
        row = facts.styles[style], facts.materials[material], *cells, sum(filter(None, cells))
        by_shop[facts.styles[style].shop].append(row[: len(columns)])
    subtitle = formats.period(months)
    if before := work.settled.before:
        subtitle += " · " + _("work from %(day)s on") % {"day": formats.day(before, "j M Y")}
    for shop, rows in by_shop.items():
        title = _("Monthly plan: %(shop)s") % {"shop": shop} if shop else _("Monthly plan")
        yield Paper(title, subtitle, standing(work, months, "months"), Table(title, columns, rows), True)


def line_weeks(work: Work, monday: dt.date, line: str = "") -> Iterator[Paper]:
    """A sheet for each line with work, with an empty column in which to note what was sewn."""
    facts, days = work.facts, work.weeks[monday]
    by_line: dict[str, list[Task]] = {code: [] for code in facts.lines if line in ("", code)}
    for task in work.tasks:
        if task.date in days and task.line in by_line:
            by_line[task.line].append(task)
    columns = [
        Column(_("Day"), "day"),
        *tables.product_columns(),
        Column(_("Pieces"), "number", total=True),
        Column(_("Hours"), "hours", total=True),
        Column(_("Sewn")),
    ]
    stamp = standing(work, sorted(set(map(periods.month_of, days))), "days")
    for code, tasks in by_line.items():
        rows = [
            (
                task.date,
                facts.styles[task.style],
                facts.materials[task.material],
                task.quantity,
                task.quantity * facts.piece_hours(code, task.style),
                None,
            )
            for task in tasks
        ]
        if rows:
            title = facts.lines[code].name
            subtitle = _("%(days)s, in sewing order") % {"days": span(days)}
            yield Paper(title, subtitle, stamp, Table(title, columns, rows))


def delivery_schedules(work: Work, customer: str = "") -> Iterator[Paper]:
    columns, stamp = tables.order_columns(work), standing(work, work.months, "deliveries")
    subtitle = _("Delivery schedule, %(period)s: pieces by the month of sewing") % {
        "period": formats.period(work.months)
    }
    for code, orders in tables.orders_by_customer(work, customer).items():
        rows = [tables.order_row(work, order) for order in orders]
        shown = len(columns) - (not any(row[-1] for row in rows))  # "Unplanned" only where something is
        title = work.facts.customers[code].name
        yield Paper(title, subtitle, stamp, Table(title, columns[:shown], [row[:shown] for row in rows]))
