"""A plan's problems, each with the page on which a planner deals with it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from factory.listing import Cell, Column, Table
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.keys import OrderKey
from planning.models import StoredPlan

_MONTHS = "planning:months", ("style", "month")
_LINES = "planning:lines", ("month", "line")
_DAYS = "review:board", ("month",)
_ORDERS = "review:deliveries", ("customer",)
_EXTRAS = "review:extras", ("month", "line")
_STRIPS = "planning:lines", OrderKey._fields
_DATES = "review:orders", OrderKey._fields

# The name of each kind, its page, and the fields of a problem that find the place on that page
KINDS: dict[Kind, tuple[str, tuple[str, tuple[str, ...]]]] = {
    Kind.BAD_ROW: (gettext_noop("Impossible row"), _MONTHS),
    Kind.MISMATCH: (gettext_noop("Tables disagree"), _MONTHS),
    Kind.OVER_ORDER: (gettext_noop("More than ordered"), _MONTHS),
    Kind.OVER_DEMAND: (gettext_noop("More than can be sold"), _EXTRAS),
    Kind.CANNOT_SEW: (gettext_noop("Wrong line"), _LINES),
    Kind.OVER_FUND: (gettext_noop("Over capacity"), _LINES),
    Kind.DAY_OVERLOAD: (gettext_noop("Day overloaded"), _DAYS),
    Kind.DAY_OFF: (gettext_noop("Work on a day off"), _DAYS),
    Kind.CLOTH_SHORT: (gettext_noop("Cloth short"), ("review:stock", ("material",))),
    Kind.SMALL_EXTRA: (gettext_noop("Small extra"), _EXTRAS),
    Kind.TOO_EARLY: (gettext_noop("Too early"), _DAYS),
    Kind.TOO_MANY_LINES: (gettext_noop("On too many lines"), _STRIPS),
    Kind.SMALL_SHARE: (gettext_noop("Small share"), _STRIPS),
    Kind.PIN: (gettext_noop("Pin not kept"), _MONTHS),
    Kind.NO_LINE: (gettext_noop("No line"), _ORDERS),
    Kind.UNPLANNED: (gettext_noop("Unplanned"), _ORDERS),
    Kind.LATE: (gettext_noop("Late"), ("review:milestones", ("customer",))),
    Kind.SMALL_BATCH: (gettext_noop("Small batch"), _MONTHS),
    Kind.SMALL_RUN: (gettext_noop("Short run"), _LINES),
    Kind.BATCH_SPREAD: (gettext_noop("Uneven months"), _MONTHS),
}
_IN_A_SCHEDULE = {
    **dict.fromkeys((Kind.NO_LINE, Kind.UNPLANNED, Kind.LATE, Kind.OVER_ORDER), _DATES),
    Kind.PIN: ("planning:lines", ("style", "material", "month")),
    Kind.SMALL_RUN: ("review:batch", ("style", "month")),
}


def label(kind: Kind) -> str:
    return _(KINDS[kind][0])


def place_of(stored: StoredPlan, problem: Problem) -> str:
    route, fields = KINDS[problem.kind][1]
    if stored.is_schedule:
        route, fields = _IN_A_SCHEDULE.get(problem.kind, (route, fields))
    query = urlencode({name: getattr(problem, name) for name in fields if getattr(problem, name)})
    return f"{reverse(route, args=[stored.pk])}?{query}".removesuffix("?")


def foremost(problems: Sequence[Problem], count: int) -> list[Problem]:
    """In the checker's order, with the first of every kind chosen before the second of any."""
    met: Counter[Kind] = Counter()
    turns = []
    for index, problem in enumerate(problems):
        met[problem.kind] += 1
        turns.append((met[problem.kind], index))
    return [problems[index] for index in sorted(index for _turn, index in sorted(turns)[:count])]


def problems_table(stored: StoredPlan, problems: Iterable[Problem]) -> Table:
    columns = [Column(_("Kind")), Column(_("What is wrong")), Column(_("Month"), "month")]
    rows = [
        (
            Cell(label(problem.kind), note=_("broken rule") if problem.kind.hard else "", tone="bad"),
            Cell(problem.message, place_of(stored, problem)),
            problem.month or None,
        )
        for problem in problems
    ]
    return Table(_("Problems"), columns, rows)
