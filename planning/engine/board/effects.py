"""What edits do to a schedule, in figures and in a planner's sentence."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from factory.text import day_and_month, figure
from factory.text import gettext as _
from planning.engine.board.board import Board
from planning.engine.check.wording import order_name
from planning.engine.core.keys import OrderKey

MOST_NAMED = 2  # orders in one sentence, besides those that were edited


class OrderEffect(NamedTuple):
    order: OrderKey
    ready: dt.date | None  # None: nothing of it is planned
    days_late: int
    days_late_before: int
    unplanned: int
    unplanned_before: int


@dataclass(frozen=True, slots=True)
class Effect:
    edited: tuple[OrderEffect, ...]
    others: tuple[OrderEffect, ...]  # those whose lateness changes, the most delayed first
    late_piece_days: float  # here and below: the change in the plan's figure
    changeovers: int
    line_hours: float

    @property
    def harms(self) -> bool:
        return any(
            o.days_late > o.days_late_before or o.unplanned > o.unplanned_before
            for o in self.edited + self.others
        )

    @property
    def cost(self) -> tuple[float, float]:
        """Less is better, in the order of a schedule's goals."""
        return round(self.late_piece_days, 2), round(self.line_hours, 2)

    def sentence(self) -> str:
        """`ready 14 May; PO-4471 becomes 2 days late; one more changeover`"""
        later = [o for o in self.others if o.days_late > o.days_late_before]
        sooner = [o for o in reversed(self.others) if o.days_late < o.days_late_before]
        parts = list(_of_edited(self.edited))
        for found, rest in (
            (later, _("%(count)s more orders become late, or later")),
            (sooner, _("%(count)s more orders are less late")),
        ):
            named = found if len(found) == MOST_NAMED + 1 else found[:MOST_NAMED]
            parts += map(_of_other, named)
            parts += [rest % {"count": len(found) - len(named)}] if len(found) > len(named) else []
        if not later:
            parts.append(_("no other order is made late") if self.edited else _("no order is made late"))
        return "; ".join((*parts, *_of_hours(self.changeovers, self.line_hours)))


def effect_of(before: Board, after: Board, edited: Iterable[OrderKey] = ()) -> Effect:
    own = [order for order in dict.fromkeys(edited) if order.reference]
    lines = [(before.lines[line], after.lines[line]) for line in sorted(after.touched)]
    ends = [{(s.order, s.tasks[-1].date) for pair in lines for s in pair[side].open} for side in (0, 1)]
    slid = sorted({order for order, _day in ends[0] ^ ends[1] if order.reference and order not in own})

    def outcome(order: OrderKey) -> OrderEffect:
        late = after.days_late(order), before.days_late(order)
        return OrderEffect(order, after.ready(order), *late, after.unplanned(order), before.unplanned(order))

    mine = tuple(map(outcome, own))
    others = [outcome(order) for order in slid if after.days_late(order) != before.days_late(order)]
    others.sort(key=lambda o: o.days_late_before - o.days_late)
    price = after.facts.late_day_price
    return Effect(
        mine,
        tuple(others),
        float(sum((o.days_late - o.days_late_before) * price(o.order) for o in (*mine, *others))),
        sum(new.changeovers - old.changeovers for old, new in lines),
        sum(new.hours - old.hours for old, new in lines),
    )


def _days(count: int) -> str:
    return _("1 day") if count == 1 else _("%(count)s days") % {"count": count}


def _of_edited(edited: tuple[OrderEffect, ...]) -> Iterator[str]:
    if to_tray := sum(max(o.unplanned - o.unplanned_before, 0) for o in edited):
        yield _("%(pieces)s pieces go to the tray") % {"pieces": figure(to_tray)}
    elif waiting := sum(o.unplanned for o in edited):
        yield _("%(pieces)s pieces stay in the tray") % {"pieces": figure(waiting)}
    whole = [o for o in edited if o.ready and not o.unplanned]
    if not whole:
        return
    worst = max(whole, key=lambda o: o.days_late)
    ready = day_and_month(max(o.ready for o in whole if o.ready))
    words = {"day": ready, "days": _days(worst.days_late), "order": order_name(worst.order)}
    if len(whole) == 1:
        yield (_("ready %(day)s, %(days)s late") if worst.days_late else _("ready %(day)s, on time")) % words
    elif late := sum(o.days_late > 0 for o in whole):
        message = _("all ready by %(day)s; %(late)s of them late, %(order)s by %(days)s")
        yield message % (words | {"late": late})
    else:
        yield _("all ready by %(day)s, on time") % words


def _of_other(outcome: OrderEffect) -> str:
    if not outcome.days_late:
        message = _("%(order)s is no longer late")
    elif outcome.days_late_before:
        message = _("%(order)s is %(days)s late, not %(before)s")
    else:
        message = _("%(order)s becomes %(days)s late")
    name = order_name(outcome.order)
    return message % {"order": name, "days": _days(outcome.days_late), "before": outcome.days_late_before}


def _of_hours(changeovers: int, hours: float) -> Iterator[str]:
    if abs(changeovers) == 1:
        yield _("one more changeover") if changeovers > 0 else _("one changeover fewer")
    elif changeovers:
        message = _("%(count)s more changeovers") if changeovers > 0 else _("%(count)s changeovers fewer")
        yield message % {"count": abs(changeovers)}
    if round(hours):
        message = _("%(hours)s h more work") if hours > 0 else _("%(hours)s h less work")
        yield message % {"hours": figure(abs(round(hours)))}
