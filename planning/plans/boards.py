"""A stored schedule as a board: which days are open, what waits in the tray, and what an edit would do."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from factory import periods, store
from factory.records import CalendarDay, Order
from planning.engine.board import edits as e
from planning.engine.board.applying import Edited, apply
from planning.engine.board.board import Board, board_of
from planning.engine.board.intake import with_orders
from planning.engine.check.verdict import Kind
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft
from planning.engine.schedule.facts import ScheduleFacts
from planning.models import PlanKind, StoredPlan
from planning.plans.carrying_on import schedule_in_force
from planning.plans.inputs import current_book
from planning.plans.locks import locked_months


def open_from(stored: StoredPlan) -> dt.date:
    """The first day that an edit may change: not before today, nor before the end of an approved month.

    A schedule that lies wholly in the past is a study, and stays open.
    """
    days = [stored.records().horizon.first]
    days += [periods.day_after(month) for month in locked_months(stored)]
    if (today := store.today()) <= periods.last_day(stored.months[-1]):
        days.append(today)
    return max(days)


def searched_from(stored: StoredPlan) -> dt.date:
    """A search also leaves the next few days alone, as a replan does: their cloth is being cut."""
    facts, first = stored.schedule_facts(), open_from(stored)
    if hasattr(stored, "replanning"):
        days = stored.replanning.frozen_days
    else:
        days = facts.settings.frozen_days if schedule_in_force() else 0
    today = max(min(store.today(), first), facts.horizon.first)
    return max(facts.capacity.first_day_after(today, days), first)


def board(stored: StoredPlan) -> Board:
    """Shared: edit only a copy."""
    return board_of(stored.schedule_facts(), stored.tables(), open_from(stored))


def try_edits(stored: StoredPlan, edits: Sequence[e.BoardEdit]) -> Edited:
    """What the edits would do. Nothing is saved; `plans.edit` makes them."""
    return _applied(board_for(stored, edits), tuple(edits))


def board_for(stored: StoredPlan, edits: Sequence[e.BoardEdit]) -> Board:
    """With the new orders that the edits name taken in."""
    start = board(stored)
    named = frozenset(order_key(edit) for edit in edits if isinstance(edit, e.OfOrder))
    if not named <= start.facts.orders.keys() and (latest := latest_facts(stored)):
        new = frozenset(key for key in named if key in latest.orders and key not in start.facts.orders)
        start = _with_orders(start, latest, new)
    return start


def draft_after(stored: StoredPlan, edits: Sequence[e.BoardEdit], edited: Edited) -> Draft:
    hours = {(row.line, row.date): row for row in stored.draft().hours}
    for edit in edits:
        if isinstance(edit, e.SetHours):
            hours[edit.line, edit.day] = CalendarDay(edit.line, edit.day, edit.shift_hours, edit.workers)
    return replace(stored.draft(), plan=edited.board.plan(), hours=tuple(hours.values()))


class Waiting(NamedTuple):
    order: OrderKey
    record: Order
    pieces: int
    facts: ScheduleFacts  # which know the order
    new: bool


def tray(stored: StoredPlan) -> list[Waiting]:
    """The orders that came after the plan, and the pieces that it leaves unplanned; by due date."""
    facts, latest = stored.schedule_facts(), latest_facts(stored)
    waiting = [
        Waiting(key := order_key(problem), facts.orders[key], round(problem.amount), facts, False)
        for problem in stored.problems()
        if problem.kind in (Kind.UNPLANNED, Kind.NO_LINE)
    ]
    if latest:
        waiting += [
            Waiting(k, latest.orders[k], latest.open_pieces[k], latest, True) for k in new_orders(stored)
        ]
    return sorted(waiting, key=lambda own: (own.facts.due(own.order), own.order))


def new_orders(stored: StoredPlan) -> list[OrderKey]:
    """Those of `latest_facts` that came after the plan was made and have pieces to sew, by due date."""
    known, latest = stored.schedule_facts().orders, latest_facts(stored)
    if latest is None:
        return []
    new = (key for key, pieces in latest.open_pieces.items() if pieces and key not in known)
    return sorted(new, key=lambda key: (latest.due(key), key))


def latest_facts(stored: StoredPlan) -> ScheduleFacts | None:
    """Today's data, from the plan's start. A what-if differs from the data on purpose, and has none."""
    if stored.kind == PlanKind.WHAT_IF or store.load_settings() is None:
        return None
    return _latest_facts(stored.records().horizon.first, store.last_change(), store.today())


_applied = lru_cache(maxsize=4)(apply)  # a drop saves the edit that the drag has just tried


@lru_cache(maxsize=2)
def _latest_facts(start: dt.date, _changed_at: dt.datetime, _today: dt.date) -> ScheduleFacts:
    return ScheduleFacts(current_book(start))


@lru_cache(maxsize=2)
def _with_orders(start: Board, latest: ScheduleFacts, orders: frozenset[OrderKey]) -> Board:
    """Kept, since an order that is dragged out of the tray is tried in many places."""
    facts = ScheduleFacts(with_orders(start.facts.book, latest.book, orders))
    taken_in = Board(facts, start.plan(), start.open_from)
    for short in taken_in.stock.shortages():
        message = _(
            "The supplies of %(material)s have changed, and no longer cover this plan."
            " Make a new plan from today's data: it will hold the new orders too."
        )
        raise Refused(message % {"material": short.material})
    return taken_in
