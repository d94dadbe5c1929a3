"""A printed sheet, and the stamp that says whether it may be worked to."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from factory import periods
from factory.listing import Table
from planning.models import PlanKind, State
from planning.review.work import Work


@dataclass(frozen=True)
class Paper:
    """What begins on a new sheet."""

    title: str
    subtitle: str
    standing: str
    table: Table
    by_style: bool = False
    size: str = "a4"  # or `a4-wide`, `a3-wide`: the classes of paper.css
    to_write_in: bool = False  # the last column is left empty for a pen

    def groups(self) -> list[Table]:
        """The rows of each style where the sheet totals its batches, or else all rows as one group."""
        grouped = groupby(self.table.rows, lambda row: self.by_style and row[0])
        return [replace(self.table, rows=list(rows)) for _style, rows in grouped]


def standing(work: Work, months: Iterable[str], source: str) -> str:
    """The stamp on a printed sheet: approved, draft, superseded or what-if."""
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


def standing_of_days(work: Work, days: Iterable[dt.date]) -> str:
    return standing(work, sorted(set(map(periods.month_of, days))), "days")
