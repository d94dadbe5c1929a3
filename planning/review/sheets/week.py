"""A week's work: what each line sews, and what cutting must have ready for it."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from quicktions import Fraction

from factory.listing import Column, Table
from planning.engine.check.wording import order_name
from planning.engine.core.plan import Task
from planning.engine.core.stock import UNIT
from planning.review import tables
from planning.review.pickers import span
from planning.review.sheets.paper import Paper, standing_of_days
from planning.review.work import Work
from planning.sizes import SizeShare, in_words


def _task_columns() -> list[Column]:
    return [
        Column(_("Order"), "code"),
        *tables.product_columns(),
        Column(_("Colour")),
        Column(_("Sizes")),
        Column(_("Pieces"), "number", total=True),
    ]


def _task_cells(work: Work, task: Task, shares: Sequence[SizeShare]) -> tuple[object, ...]:
    order = order_name(task) if work.is_schedule else None
    product = work.facts.styles[task.style], work.facts.materials.get(task.material)
    return order, *product, *_colours_and_sizes(shares), task.quantity


def _table(title: str, columns: list[Column], rows: Sequence[Sequence[object]], *optional: str) -> Table:
    return Table(title, columns, rows).without_empty(
        _("Order"), _("Material"), _("Colour"), _("Sizes"), *optional
    )


def line_weeks(work: Work, first: dt.date, line: str = "") -> Iterator[Paper]:
    """A sheet for each line with work, with an empty column in which to note what was sewn."""
    days = work.weeks[first]
    columns = [
        Column(_("Day"), "day"),
        *_task_columns(),
        Column(_("Hours"), "hours", total=True),
        Column(_("Sewn")),
    ]
    subtitle, stamp = _("%(days)s, in sewing order") % {"days": span(days)}, standing_of_days(work, days)
    for code in (code for code in work.facts.lines if line in ("", code)):
        rows = [
            (task.date, *_task_cells(work, task, shares), hours, None)
            for (task, hours), shares in zip(work.timed(code), work.shares[code], strict=True)
            if days[0] <= task.date <= days[-1]
        ]
        if rows:
            title = work.facts.lines[code].name
            table = _table(title, columns, rows)
            size = "a4-wide" if len(table.columns) > 8 else "a4"
            yield Paper(title, subtitle, stamp, table, size=size, to_write_in=True)


def cutting_week(work: Work, first: dt.date, line: str = "") -> Iterator[Paper]:
    """What cutting begins in this week, so each piece is on one sheet. The first has the backlog too."""
    facts, days = work.facts, work.weeks[first]
    begins = {day: work.facts.in_store_by(day) for day in work.days}
    sewn = {day for day, begin in begins.items() if days[0] <= max(begin, work.days[0]) <= days[-1]}
    columns = [
        Column(_("Ready by"), "day"),
        Column(_("Cut from"), "day"),
        Column(_("Line"), "named"),
        *_task_columns(),
        Column(_("Cloth"), "amount"),
        Column(_("Unit")),
        Column(_("Cut")),
    ]
    rows = [
        (
            task.date,
            begins[task.date] if facts.settings.cutting_days else None,
            facts.lines[task.line],
            *_task_cells(work, task, shares),
            *_cloth(work, task),
            None,
        )
        for task, shares in work.tasks_with_shares
        if task.date in sewn and line in ("", task.line)
    ]
    subtitle = _("%(days)s. Pieces are ready by the morning of the day that they are sewn.") % {
        "days": span(days)
    }
    if count := facts.settings.cutting_days:
        subtitle += " " + ngettext(
            "Cutting takes %(count)s working day.", "Cutting takes %(count)s working days.", count
        ) % {"count": count}
    if rows:
        table = _table(_("Cutting"), columns, rows, _("Cut from"), _("Cloth"), _("Unit"))
        yield Paper(
            table.title, subtitle, standing_of_days(work, sewn), table, size="a4-wide", to_write_in=True
        )


def _cloth(work: Work, task: Task) -> tuple[Fraction | None, str]:
    if usage := work.facts.needs[task.style, task.material].get(task.material):
        return Fraction(usage * task.quantity, UNIT), work.facts.materials[task.material].unit
    return None, ""


def _colours_and_sizes(shares: Sequence[SizeShare]) -> tuple[str, str]:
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
