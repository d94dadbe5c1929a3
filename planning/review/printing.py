"""The A4 sheets: the monthly plan, a line's week, a customer's delivery schedule."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from factory import formats, periods
from factory.listing import Column, Table
from planning.engine.check.wording import name_of
from planning.engine.core.plan import totals
from planning.models import PlanKind, State
from planning.review import tables
from planning.review.pickers import span
from planning.review.work import Work
from planning.sizes import Share, in_words

MONTHS_A_SHEET = 3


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
    approved = [work.month_label(month) for month, state in states.items() if state == State.APPROVED]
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
    """A sheet for each shop and three months: more would not fit across the paper."""
    for first in range(0, len(months), MONTHS_A_SHEET):
        yield from _months(work, months[first : first + MONTHS_A_SHEET])


def _months(work: Work, months: Sequence[str]) -> Iterator[Paper]:
    facts = work.facts
    planned = [row for row in work.plan.months if row.month in months]
    pieces = totals(planned, lambda row: (row.style, row.material, row.month))
    labels = [work.month_label(month) for month in months] + [_("Total")] * (len(months) > 1)
    columns = [*tables.product_columns(), *(Column(label, "number", total=True) for label in labels)]
    by_shop = defaultdict(list)
    for style, material in sorted({key[:2] for key in pieces}):
        cells = [pieces.get((style, material, month)) for month in months]
        row = facts.styles[style], facts.materials.get(material), *cells, sum(filter(None, cells))
        by_shop[facts.styles[style].shop].append(row[: len(columns)])
    subtitle = formats.period(months)
    if before := work.settled.before:
        subtitle += " · " + _("work from %(day)s on") % {"day": formats.day(before, "j M Y")}
    for shop, rows in by_shop.items():
        title = _("Monthly plan: %(shop)s") % {"shop": shop} if shop else _("Monthly plan")
        yield Paper(title, subtitle, standing(work, months, "months"), Table(title, columns, rows), True)


def line_weeks(work: Work, first: dt.date, line: str = "") -> Iterator[Paper]:
    """A sheet for each line with work, with an empty column in which to note what was sewn."""
    facts, days = work.facts, work.weeks[first]
    columns = [
        Column(_("Day"), "day"),
        Column(_("Order"), "code"),
        *tables.product_columns(),
        Column(_("Colour")),
        Column(_("Sizes")),
        Column(_("Pieces"), "number", total=True),
        Column(_("Hours"), "hours", total=True),
        Column(_("Sewn")),
    ]
    optional = _("Order"), _("Material"), _("Colour"), _("Sizes")
    stamp = standing(work, sorted(set(map(periods.month_of, days))), "days")
    for code in (code for code in facts.lines if line in ("", code)):
        rows = [
            (
                task.date,
                tables.order_name(task) if work.is_schedule else None,
                facts.styles[task.style],
                facts.materials.get(task.material),
                *_colours_and_sizes(shares),
                *(task.quantity, hours, None),
            )
            for (task, hours), shares in zip(work.timed(code), work.shares[code], strict=True)
            if days[0] <= task.date <= days[-1]
        ]
        if rows:
            title = facts.lines[code].name
            subtitle = _("%(days)s, in sewing order") % {"days": span(days)}
            yield Paper(title, subtitle, stamp, Table(title, columns, rows).without_empty(*optional))


def _colours_and_sizes(shares: Sequence[Share]) -> tuple[str, str]:
    """A day of a quarter plan may sew several orders."""
    colours: dict[str, Counter[str]] = defaultdict(Counter)
    for share in shares:
        colours[share.colour].update(share.sizes)
    if len(colours) == 1:
        return next((colour, in_words(sizes)) for colour, sizes in colours.items())
    sized = (f"{colour or '?'}: {text}" for colour, sizes in colours.items() if (text := in_words(sizes)))
    return ", ".join(f"{colour or '?'} {sizes.total()}" for colour, sizes in colours.items()), "; ".join(
        sized
    )


def delivery_schedules(work: Work, customer: str = "") -> Iterator[Paper]:
    """A sheet for each customer. That of a schedule gives dates, and so needs no column for each month."""
    stamp = standing(work, work.months, "deliveries")
    subtitle = _("Delivery schedule, %(period)s") % {"period": formats.period(work.months)}
    left_out = {_("Customer")}
    if work.is_schedule:
        left_out.update(work.month_label(month, "M") for month in work.months)
    else:
        subtitle += _(": pieces by the month of sewing")
    for code, orders in tables.orders_by_customer(work, customer).items():
        title = name_of(work.facts.customers, code) or _("Orders without a customer")
        table = tables.deliveries_of(work, title, orders).without(*left_out).without_empty(_("Unplanned"))
        yield Paper(title, subtitle, stamp, table)
