"""The sheets for typing in a day's output and shipments."""

import json
from collections import Counter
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
from factory.periods import DAY
from factory.records import Customer
from factory.tables.spec import TABLES
from planning.actuals import entry
from planning.actuals.entry import Entry, Key
from planning.actuals.situation import AnySituation, ScheduleSituation, Situation, quarter_on, situation
from planning.actuals.tables import named
from planning.actuals.views.frame import show, situated
from planning.actuals.views.progress import shows_and_takes
from planning.engine.core.facts import Facts
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Task, totals
from planning.views.access import signed_in

ROWS_A_PAGE = 200
SCHEDULES_BACK = 10


@dataclass(frozen=True)
class EntryRow:
    entry: Entry
    things: tuple[Any, ...]  # each with a code and a name
    order: str  # of output, its reference and item; of a shipment, its item
    figures: tuple[int | None, ...]

    @property
    def token(self) -> str:
        return json.dumps([self.entry.key, self.entry.seen])

    @property
    def label(self) -> str:
        return ", ".join(thing.name for thing in self.things) + (f", {self.order}" if self.order else "")


@needs(Ability.READ, write=Ability.WRITE_DATA)
@shows_and_takes
@situated
def output(request: HttpRequest, now: AnySituation) -> HttpResponse:
    now = _on_entry_day(request, now)
    if isinstance(now, Situation) and periods.month_of(now.day) not in now.quarter.months:
        now = situation(quarter_on(now.day), date=now.day)
    facts, stored = _facts(now), entry.recorded("output", now.day)
    planned = Counter[Key]()
    for task in _tasks(request, now):
        if task.line in facts.lines and task.style in facts.styles:
            plain = (task.line, task.style, task.material, "", "")
            # A row that was recorded without its order must not be typed a second time with it.
            with_order = (task.line, task.style, task.material, task.reference, task.item)
            planned[plain if plain in stored else with_order] += task.quantity
    work = {
        json.dumps([*key.product, key.reference, key.item]): " / ".join(filter(None, key))
        for key in sorted(facts.orders if now.is_schedule else ())
    }
    for key in sorted(facts.price, key=lambda key: (facts.styles[key.style].name, key)):
        names = f"{facts.styles[key.style].name}, {facts.materials[key.material].name}"
        work[json.dumps([*key, "", ""])] = f"{names} ({' / '.join(key)})"
    offered = {key: (pieces,) for key, pieces in planned.items()}
    return _sheet(
        request, now, facts, "output", facts.lines, offered, products=work, lines=facts.lines.values()
    )


@needs(Ability.READ, write=Ability.WRITE_DATA)
@shows_and_takes
@situated
def shipments(request: HttpRequest, now: AnySituation) -> HttpResponse:
    now = _on_entry_day(request, now)
    facts = _facts(now)
    # With the day's output, but without its shipments, which are the ones being typed.
    earlier = tuple(row for row in facts.tables.shipments if row.date < now.day)
    if isinstance(now, Situation):
        progress = Situation(replace(now.quarter, shipments=earlier), now.plan, now.day + DAY).progress()
        shipped, ready = progress.shipped, progress.ready
    else:
        evening = replace(
            now.following, factory=replace(now.following.factory, shipments=earlier), day=now.day + DAY
        )
        accounts = evening.position.orders.accounts
        shipped = totals(earlier, order_key)
        ready = Counter({key: account.ready for key, account in accounts.items()})
    offered = {
        (key.reference, key.item, *key.product): (order.quantity, shipped[key], ready[key])
        for key, order in sorted(facts.orders.items())
    }
    owners = {
        order.reference: Customer(
            order.reference, named(facts.customers, order.customer).name or order.reference
        )
        for order in facts.orders.values()
    }
    return _sheet(request, now, facts, "shipments", owners, offered)


def _facts(now: AnySituation) -> Facts:
    return Facts(now.quarter if isinstance(now, Situation) else now.following.factory.for_schedule(now.day))


def _tasks(request: HttpRequest, now: AnySituation) -> list[Task]:
    """A day before the schedule in force has the tasks of the one that it followed."""
    if isinstance(now, Situation):
        return now.standing.tasks(now.day, now.day + DAY)
    plan = now.plan
    for _earlier in range(0 if request.GET.get("plan") else SCHEDULES_BACK):
        if plan and plan.parent and plan.records().horizon.first > now.day:
            plan = plan.parent
    return [task for task in plan.tables().days if task.date == now.day] if plan else []


def _on_entry_day(request: HttpRequest, now: AnySituation) -> AnySituation:
    """Unless a day is asked for: the last working day up to today, or else a quarter's first day."""
    if request.GET.get("date"):
        return now
    today = store.today()
    if isinstance(now, ScheduleSituation):
        day = _facts(now).capacity.working_days_after(today + DAY, -1)
        return replace(now, following=replace(now.following, day=day))
    past = (day for month in now.quarter.months for day in now.quarter.working_days(month) if day <= today)
    return replace(now, day=max(past, default=now.quarter.settings.quarter_start))


def _sheet(
    request: HttpRequest,
    now: AnySituation,
    facts: Facts,
    table: str,
    owners: Mapping[str, Any],
    offered: Mapping[Any, tuple[int | None, ...]],
    **context: Any,
) -> HttpResponse:
    names = entry.value_names(table)
    typed = list(_posted(request, len(TABLES[table].key) - 1, names)) if request.method == "POST" else []
    if request.method == "POST":
        if (count := entry.save(table, now.day, typed, signed_in(request))) is not None:
            saved = ngettext("Saved %(count)s row.", "Saved %(count)s rows.", count) % {"count": count}
            messages.success(request, saved if count else _("Nothing had changed."))
            return redirect(request.get_full_path())
        messages.error(request, _("Nothing was saved. Correct the marked rows."))

    stored, blank = entry.recorded(table, now.day), ("",) * len(names)

    def row_of(one: Entry) -> EntryRow:
        if table == "output":
            owner, style, material, *order = one.key
        else:
            owner, *order, style, material = one.key
        things = named(owners, owner), named(facts.styles, style), named(facts.materials, material)
        no_figures = (None,) * (1 if table == "output" else 3)
        return EntryRow(one, things, "/".join(filter(None, order)), offered.get(one.key, no_figures))

    keys = sorted(dict.fromkeys([*offered, *stored]), key=lambda key: key[0])
    rows = [row_of(Entry(key, stored.get(key, blank), stored.get(key, blank))) for key in keys]
    rows = [row for row in rows if matches(" ".join([row.label, *row.entry.key]), request.GET.get("q", ""))]
    page = Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
    return show(
        request,
        now,
        table,
        rows=[row_of(one) for one in typed] or page,
        page=page,
        has_orders=any(row.order for row in rows),
        previous=facts.capacity.working_days_after(now.day, -1),
        following=facts.capacity.working_days_after(now.day, 1),
        **context,
    )


def _posted(request: HttpRequest, key_length: int, names: list[str]) -> Iterator[Entry]:
    """The sheet's rows, then the one that the user added if anything is typed in it."""
    post = request.POST
    try:
        for token, *typed in zip(post.getlist("row"), *map(post.getlist, names), strict=True):
            key, seen = json.loads(token)
            yield Entry(
                _texts(key, key_length), _texts(seen, len(names)), tuple(text.strip() for text in typed)
            )
        if any(added := tuple(post.get(f"new_{name}", "").strip() for name in names)):
            key = [post.get("new_line", ""), *json.loads(post.get("new_product") or '["", "", "", ""]')]
            yield Entry(_texts(key, key_length), ("",) * len(names), added)
    except (ValueError, TypeError, RecursionError) as error:
        raise BadRequest from error


def _texts(values: Any, count: int) -> tuple[str, ...]:
    if len(values) != count or not all(isinstance(value, str) for value in values):
        raise ValueError(values)
    return tuple(values)
