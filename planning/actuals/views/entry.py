"""The sheets for typing in a day's output and shipments."""

import datetime as dt
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.roles import Ability, needs
from factory import periods, store
from factory.listing import matches
from planning.actuals import entry
from planning.actuals.entry import Entry, Key
from planning.actuals.situation import Situation, quarter_on, situation
from planning.actuals.tables import named
from planning.actuals.views.frame import show, situated
from planning.actuals.views.progress import shows_and_takes
from planning.engine.core.plan import totals
from planning.engine.quarter.facts import QuarterFacts
from planning.views.access import signed_in

ROWS_A_PAGE = 200
ONE_DAY = dt.timedelta(1)


@dataclass(frozen=True)
class Row:
    entry: Entry
    things: tuple[Any, ...]  # each with a code and a name
    figures: tuple[int | None, ...]

    @property
    def token(self) -> str:
        return json.dumps([self.entry.key, self.entry.seen])

    @property
    def label(self) -> str:
        return ", ".join(thing.name for thing in self.things)


@needs(Ability.READ, write=Ability.WRITE_DATA)
@shows_and_takes
@situated
def output(request: HttpRequest, now: Situation) -> HttpResponse:
    now = _on_entry_day(request, now)
    if periods.month_of(now.day) not in now.quarter.months:
        now = situation(quarter_on(now.day), date=now.day)
    facts = QuarterFacts(now.quarter)
    tasks = now.standing.tasks(now.day, now.day + ONE_DAY)
    planned = totals(tasks, lambda task: (task.line, task.style, task.material))
    offered: dict[Key, tuple[int | None, ...]] = {
        key: (pieces,) for key, pieces in planned.items() if key[0] in facts.lines and key[1:] in facts.price
    }
    products = {
        json.dumps(key): f"{facts.styles[key[0]].name}, {facts.materials[key[1]].name} ({' / '.join(key)})"
        for key in sorted(facts.price, key=lambda key: (facts.styles[key[0]].name, key))
    }
    return _sheet(request, now, "output", facts.lines, offered, (None,), products=products)


@needs(Ability.READ, write=Ability.WRITE_DATA)
@shows_and_takes
@situated
def shipments(request: HttpRequest, now: Situation) -> HttpResponse:
    now = _on_entry_day(request, now)
    # With the day's output, but without its shipments, which are the ones being typed.
    earlier = tuple(row for row in now.quarter.shipments if row.date < now.day)
    progress = Situation(replace(now.quarter, shipments=earlier), now.plan, now.day + ONE_DAY).progress()
    offered: dict[Key, tuple[int | None, ...]] = {
        key: (order.quantity, progress.shipped[key], progress.ready[key])
        for key, order in sorted(progress.facts.orders.items())
    }
    customers = progress.facts.customers
    orders = {o.reference: replace(customers[o.customer], code=o.reference) for o in now.quarter.orders}
    return _sheet(request, now, "shipments", orders, offered, (None,) * 3)


def _on_entry_day(request: HttpRequest, now: Situation) -> Situation:
    """Unless a day is asked for: the quarter's last working day up to today, or else its first day."""
    if request.GET.get("date"):
        return now
    quarter, today = now.quarter, store.today()
    past = (day for month in quarter.months for day in quarter.working_days(month) if day <= today)
    return replace(now, day=max(past, default=quarter.settings.quarter_start))


def _sheet(
    request: HttpRequest,
    now: Situation,
    table: str,
    owners: Mapping[str, Any],
    offered: Mapping[Key, tuple[int | None, ...]],
    no_figures: tuple[None, ...],
    **context: Any,
) -> HttpResponse:
    names = entry.value_names(table)
    typed = list(_posted(request, names)) if request.method == "POST" else []
    if request.method == "POST":
        if (count := entry.save(table, now.day, typed, signed_in(request))) is not None:
            saved = ngettext("Saved %(count)s row.", "Saved %(count)s rows.", count) % {"count": count}
            messages.success(request, saved if count else _("Nothing had changed."))
            return redirect(request.get_full_path())
        messages.error(request, _("Nothing was saved. Correct the marked rows."))

    facts, stored, blank = QuarterFacts(now.quarter), entry.recorded(table, now.day), ("",) * len(names)

    def row_of(one: Entry) -> Row:
        things = tuple(map(named, (owners, facts.styles, facts.materials), one.key))
        return Row(one, things, offered.get(one.key, no_figures))

    keys = sorted(dict.fromkeys([*offered, *stored]), key=lambda key: key[0])
    rows = [row_of(Entry(key, stored.get(key, blank), stored.get(key, blank))) for key in keys]
    rows = [row for row in rows if matches(" ".join([row.label, *row.entry.key]), request.GET.get("q", ""))]
    page = Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
    working = [day for days in facts.days.values() for day in days]
    return show(
        request,
        now,
        table,
        rows=[row_of(one) for one in typed] or page,
        page=page,
        previous=max((day for day in working if day < now.day), default=now.day - ONE_DAY),
        following=min((day for day in working if day > now.day), default=now.day + ONE_DAY),
        **context,
    )


def _posted(request: HttpRequest, names: list[str]) -> Iterator[Entry]:
    """The sheet's rows, then the one that the user added if anything is typed in it."""
    post = request.POST
    try:
        for token, *typed in zip(post.getlist("row"), *map(post.getlist, names), strict=True):
            key, seen = json.loads(token)
            yield Entry(_texts(key, 3), _texts(seen, len(names)), tuple(text.strip() for text in typed))
        if any(added := tuple(post.get(f"new_{name}", "").strip() for name in names)):
            key = [post.get("new_line", ""), *json.loads(post.get("new_product") or '["", ""]')]
            yield Entry(_texts(key, 3), ("",) * len(names), added)
    except (ValueError, TypeError, RecursionError) as error:
        raise BadRequest from error


def _texts(values: Any, count: int) -> tuple[str, ...]:
    if len(values) != count or not all(isinstance(value, str) for value in values):
        raise ValueError(values)
    return tuple(values)
