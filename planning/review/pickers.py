"""The drop-down lists that narrow a page."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.http import HttpRequest
from django.utils.translation import gettext as _

from factory import formats, periods, store
from factory.records import Customer, Line, Style
from factory.text import short_date
from planning.review.work import Work


@dataclass(frozen=True)
class Picker:
    name: str
    label: str
    options: Mapping[str, str]
    value: str

    def admits(self, value: str) -> bool:
        return self.value in ("", value)

    @property
    def neighbours(self) -> list[str]:
        """The values before and after the chosen one; empty at either end."""
        values = ["", *self.options, ""]
        at = values.index(self.value, 1)
        return [values[at - 1], values[at + 1]]


def pick(
    request: HttpRequest, name: str, label: str, options: Mapping[str, str], default: str = ""
) -> Picker:
    """What the query asks for if it is on offer, or else the default."""
    asked = request.GET.get(name, default)
    return Picker(name, label, options, asked if asked in options else default)


def _by_code(everything: str, things: Iterable[Customer | Line | Style]) -> dict[str, str]:
    return {"": everything} | {t.code: t.name if t.name == t.code else f"{t.name} ({t.code})" for t in things}


def line(request: HttpRequest, work: Work) -> Picker:
    return pick(request, "line", _("Line"), _by_code(_("All lines"), work.facts.lines.values()))


def style(request: HttpRequest, work: Work) -> Picker:
    sewn = [work.facts.styles[code] for code in {task.style for task in work.tasks}]
    sewn.sort(key=lambda style: (style.name, style.code))
    return pick(request, "style", _("Style"), _by_code(_("All styles"), sewn))


def customer(request: HttpRequest, work: Work) -> Picker:
    ordering = [
        work.facts.customers[code] for code in {o.customer for o in work.facts.orders.values()} - {""}
    ]
    ordering.sort(key=lambda customer: (customer.name, customer.code))
    return pick(request, "customer", _("Customer"), _by_code(_("All customers"), ordering))


def shop(request: HttpRequest, work: Work) -> Picker:
    return pick(request, "shop", _("Shop"), {"": _("All shops")} | {s: s for s in work.shops if s})


def month(request: HttpRequest, work: Work, everything: str = "") -> Picker:
    """Without a label for `everything` one month must be chosen: at first, that of today."""
    months = {month: formats.month(month) for month in work.months}
    if everything:
        return pick(request, "month", _("Month"), {"": everything} | months)
    return pick(request, "month", _("Month"), months, _current(months, periods.month_of(store.today())))


def whole(work: Work) -> str:
    """The label of all the plan's months together."""
    return _("Whole schedule") if work.is_schedule else _("Whole quarter")


def due_in(month: str) -> str:
    return _("Due in %(month)s") % {"month": formats.month(month)}


def week(request: HttpRequest, work: Work) -> Picker:
    """At first, the week of the next working day."""
    weeks = {str(first): span(days) for first, days in work.weeks.items()}
    today = store.today()
    coming = next((day for day in work.days if day >= today), today)
    return pick(request, "week", _("Week"), weeks, _current(weeks, str(work.week_of(coming))))


def span(days: list[dt.date]) -> str:
    """`4 Jan – 8 Jan 2027`."""
    last = short_date(days[-1])
    return f"{formats.day(days[0], 'j M')} – {last}" if days[0] != days[-1] else last


def _current(options: Mapping[str, str], now: str) -> str:
    return now if now in options else next(iter(options), "")
