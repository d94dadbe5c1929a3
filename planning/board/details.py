"""All that the board tells of one strip, and which lines may take it."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.http import Http404

from planning.engine.board import edits as e
from planning.engine.board.best_place import lines_that_may_take
from planning.engine.board.board import Board
from planning.engine.board.lines import Placed, StripKey
from planning.engine.check.wording import name_of
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Task
from planning.review.orders import TIGHT_DAYS


def of_strip(board: Board, key: StripKey) -> dict[str, Any]:
    facts, work = board.facts, board.lines.get(key.line)
    if work is None or not 1 <= key.position <= len(work.placed):
        raise Http404
    own = work.placed[key.position - 1]
    order, loose = own.order, next((part for part in work.open if part.origin == key), None)
    cloth, ready = _cloth_days(board, own), board.ready(order)
    others = [(line, other) for line, other in board.strips_of(order) if other is not own]
    found = {
        "key": key,
        "strip": own,
        "name": board.name(order),
        "first_day": own.tasks[0].date,
        "last_day": own.tasks[-1].date,
        "line": facts.lines[key.line],
        "style": facts.styles[order.style],
        "material": facts.materials.get(order.material),
        "cloth_from": cloth[0] if cloth else None,
        "cloth_complete": cloth[-1] if len(cloth) > 1 else None,
        "open_pieces": loose.quantity if loose else 0,
        "frozen_pieces": own.quantity - (loose.quantity if loose else 0),
        "most": max(task.quantity for task in own.tasks),
        "others": [
            {
                "line": name_of(facts.lines, line),
                "strip": other,
                "open": other.tasks[-1].date >= board.open_from,
            }
            for line, other in others
        ],
    }
    if not order.reference:
        return found
    due, number = facts.due(order), facts.horizon.number
    assert ready
    return found | {
        "order": facts.orders[order],
        "buyer": facts.customers.get(facts.orders[order].customer),
        "earliest": day if (day := facts.earliest(order)) > facts.horizon.first else None,
        "ready": ready,
        "due": due,
        "days_late": board.days_late(order),
        "slack": (due - ready).days,
        "tight": (due - ready).days <= TIGHT_DAYS,
        "unplanned": board.unplanned(order),
        "window": {"from": number(max([facts.earliest(order), *cloth[:1]])), "to": number(due) + 1},
    }


def _cloth_days(board: Board, own: Placed) -> list[dt.date]:
    """The days from which more of its pieces have all they need, beside what the other strips take."""
    if not board.facts.needs[own.order.product]:
        return []
    stock = board.stock.after(Task(t.date, t.line, t.style, t.material, -t.quantity) for t in own.tasks)
    return [
        day
        for day, _pieces in stock.piece_arrivals(own.order.product, own.quantity, board.facts.horizon.first)
    ]


def takers(board: Board, edit: e.MoveStrip | e.PlaceOrder) -> list[str]:
    """The lines that may take what the edit lifts, wherever it is to go."""
    if isinstance(edit, e.PlaceOrder):
        order = order_key(edit)
        return (
            lines_that_may_take(board, order, board.unplanned(order)) if order in board.facts.orders else []
        )
    work, without = board.lines.get(edit.line), board.copy()
    origins = [own.origin for own in work.open] if work else []
    if work is None or (edit.line, edit.position) not in origins:
        return []
    index = origins.index(StripKey(edit.line, edit.position))
    pieces = Counter[OrderKey]()
    for own in work.run_around(index) if edit.whole_run else [work.open[index]]:
        pieces[own.order] += without.take_off(edit.line, own).quantity
    able = [set(lines_that_may_take(without, order, count)) for order, count in pieces.items()]
    return sorted(set.intersection(*able) | {edit.line})


def edited_strip(board: Board, edits: Sequence[e.BoardEdit]) -> StripKey | None:
    """Where the strip that the last edit named is now. Pass the edited copy, which knows their origins."""
    edit = edits[-1]
    found = None
    for line in sorted(board.touched):
        for position, own in enumerate(board.lines[line].placed, 1):
            if isinstance(edit, e.OfStrip) and own.origin == (edit.line, edit.position):
                if found is None or own.tasks[-1].date >= board.open_from:  # not the frozen part that stayed
                    found = StripKey(line, position)
            elif isinstance(edit, e.OfOrder) and own.order == order_key(edit) and not own.origin:
                found = found or StripKey(line, position)
    return found
